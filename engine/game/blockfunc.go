package game

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dgfast/dgfast/kernels"
)

// BlockFunc describes a game by a function that makes many payoffs in a call. It
// suits vectorised code, and calls into another language.
type BlockFunc struct {
	Rows, Cols int
	// Payoffs sets dst[r·len(cols)+c] to R[rows[r], cols[c]]. The lists are in any
	// order, and never empty. It must not change them, nor keep them or dst.
	//
	// It is called from as many goroutines at once as the solve has threads, and
	// must always give the same payoff for the same cell.
	Payoffs func(rows, cols []int, dst []float64) error
	// BlockSize is the most payoffs that a scan asks for in one call. Zero means 65,536.
	// A method that picks single payoffs may ask for more.
	BlockSize int
}

// FromBlockFunc returns the game that f describes, which is also a [CellReader].
// A payoff that is not finite, a panic or an error from the function ends the
// solve with a [*PayoffError]. After a panic the function is called on parts of
// the block, to find the cell.
func FromBlockFunc(f BlockFunc) (Game, error) {
	if err := checkShape(f.Rows, f.Cols); err != nil {
		return nil, err
	}
	if f.Payoffs == nil {
		return nil, errors.New("a BlockFunc needs Payoffs")
	}
	if f.BlockSize < 0 {
		return nil, fmt.Errorf("the size of a block cannot be %d", f.BlockSize)
	}
	// A block of this many payoffs repays a dear call, and stays in the L2 cache until it is summed.
	const defaultBlockSize = 1 << 16
	return &blockGame{rows: f.Rows, cols: f.Cols, payoffs: f.Payoffs, blockSize: cmp.Or(f.BlockSize, defaultBlockSize)}, nil
}

// blockGame is a game whose payoffs are made on demand, a block at a time.
type blockGame struct {
	rows, cols, blockSize int
	payoffs               func(rows, cols []int, dst []float64) error
}

func (g *blockGame) Size() (rows, cols int) { return g.rows, g.cols }

func (g *blockGame) tile(rows, cols []int) (t tiling, flipped bool) {
	// A block's rows are kept long, since vectorised code pays for each row that it starts.
	const width, shardsDown = 8192, 64
	rows, cols = orAll(rows, g.rows), orAll(cols, g.cols)
	if len(rows) == 0 || len(cols) == 0 {
		return t, false
	}
	widest := min(g.blockSize, max(width, g.blockSize/len(rows)))
	across := (len(cols)-1)/widest + 1
	height := g.blockSize / ((len(cols)-1)/across + 1)
	t = tiling{rows: len(rows), cols: len(cols), down: (len(rows)-1)/height + 1, across: across, shardsDown: shardsDown, entryBytes: 8}
	t.fill = func(m *kernels.Machine, a kernels.Matrix, top, left int) error {
		return g.Cells(m, rows[top:][:a.Rows], cols[left:][:a.Cols], a.F64)
	}
	return t, false
}

func (g *blockGame) Rows(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	lines := buf.Matrix(len(which), g.cols, 8)
	t, _ := g.tile(orAll(which, 0), nil)
	err := t.each(m, t.down, t.across, func(_, _ int, a kernels.Matrix, top, left int) {
		for r := range a.Rows {
			copy(lines.F64[(top+r)*g.cols+left:], a.F64[r*a.Cols:][:a.Cols])
		}
	})
	return kernels.Block{Matrix: lines}, err
}

func (g *blockGame) Cols(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	lines := buf.Matrix(len(which), g.rows, 8)
	t, _ := g.tile(nil, orAll(which, 0))
	err := t.each(m, t.down, t.across, func(_, _ int, a kernels.Matrix, top, left int) {
		for c := range a.Cols {
			line := lines.F64[(left+c)*g.rows+top:][:a.Rows]
			for r := range line {
				line[r] = a.F64[r*a.Cols+c]
			}
		}
	})
	return kernels.Block{Matrix: lines}, err
}

func (g *blockGame) Survey(m *kernels.Machine) (Survey, error) {
	if !smallFunc(g.rows, g.cols) {
		return Probe(m, g)
	}
	return tiler(g.tile).survey(m, g.rows, g.cols)
}

func (g *blockGame) Scan(m *kernels.Machine, f kernels.Affine, p kernels.Products) (int64, error) {
	return tiler(g.tile).scan(m, f, p)
}

// Cells is one call of the function. Every other way to the payoffs goes through it.
func (g *blockGame) Cells(m *kernels.Machine, rows, cols []int, dst []float64) error {
	if err := m.Err(); err != nil || len(rows) == 0 || len(cols) == 0 {
		return err
	}
	dst = dst[:len(rows)*len(cols)]
	cause, err := g.call(rows, cols, dst)
	if cause != nil {
		return g.findPanic(rows, cols, dst, cause)
	}
	if err != nil {
		return &PayoffError{Row: only(rows), Col: only(cols), Cause: err.Error(), Err: err}
	}
	if finite(floats.Sum(dst)) { // much faster than a test of each payoff
		return nil
	}
	if k := slices.IndexFunc(dst, func(a float64) bool { return !finite(a) }); k >= 0 {
		return notFinite(rows[k/len(cols)], cols[k%len(cols)], dst[k])
	}
	return nil // only the sum overflowed
}

// call returns the value of the function's panic, or else its error.
func (g *blockGame) call(rows, cols []int, dst []float64) (cause any, err error) {
	defer func() { cause = recover() }()
	dst = slices.Clip(dst[:len(rows)*len(cols)])
	clear(dst)
	return nil, g.payoffs(slices.Clip(rows), slices.Clip(cols), dst)
}

// findPanic halves a block for as long as one of the halves still panics.
func (g *blockGame) findPanic(rows, cols []int, dst []float64, cause any) error {
	var halves [][2][]int
	if h := len(rows) / 2; h > 0 {
		halves = append(halves, [2][]int{rows[:h], cols}, [2][]int{rows[h:], cols})
	}
	if h := len(cols) / 2; h > 0 {
		halves = append(halves, [2][]int{rows, cols[:h]}, [2][]int{rows, cols[h:]})
	}
	for _, half := range halves {
		if again, _ := g.call(half[0], half[1], dst); again != nil {
			return g.findPanic(half[0], half[1], dst, again)
		}
	}
	return panicked(only(rows), only(cols), cause)
}

// only returns the index in a list of one, and otherwise −1.
func only(index []int) int {
	if len(index) == 1 {
		return index[0]
	}
	return -1
}
