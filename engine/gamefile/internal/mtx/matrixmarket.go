package mtx

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"math/big"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
	"github.com/dgfast/dgfast/kernels"
)

const (
	mtxRemedy = "write the matrix again, for example with scipy.io.mmwrite"
	mtxRepeat = "the symmetry already fixes row %d, column %d; list one triangle, or call the matrix general"
)

// mtxReader reads a MatrixMarket file. A list of coordinates stays
// sparse where that is smaller.
type mtxReader struct {
	input.Words
	coordinate, pattern bool
	mirror              float64 // the factor from entry (i, j) to (j, i), or 0
	rows, cols          int
	count               int64     // of coordinates
	data                []float64 // the dense matrix, or the sparse payoffs
	keepTyped           bool
	typed               []*big.Rat
	sparse              bool
	rowIndex, colIndex  []int32
}

// Read reads a real matrix, and its payoffs as fractions too if keepTyped holds.
func Read(src *input.Source, keepTyped bool) (*input.Game, error) {
	r := mtxReader{Words: input.Words{Src: src}, keepTyped: keepTyped}
	if err := r.banner(); err != nil {
		return nil, err
	}
	if err := r.shape(); err != nil {
		return nil, err
	}
	body := r.array
	if r.coordinate {
		body = r.coordinates
	}
	if err := body(); err != nil {
		return nil, err
	}
	r.skipComments()
	if err := r.End("the file has more entries than its size line says"); err != nil {
		return nil, err
	}
	g, err := r.game()
	return &input.Game{Game: g, Typed: r.typed}, err
}

func (r *mtxReader) game() (game.Game, error) {
	if !r.sparse {
		return game.FromSlice(r.rows, r.cols, r.data)
	}
	g, err := game.FromCoordinates(r.rows, r.cols, r.rowIndex, r.colIndex, r.data)
	if s, ok := game.AsSparse(g); ok && r.mirror != 0 && s.Nonzeros() < int64(len(r.data)) {
		return nil, r.findRepeat()
	}
	return g, input.PlaceSparse(err, false)
}

// findRepeat names a cell of a symmetric matrix that was given twice.
func (r *mtxReader) findRepeat() error {
	cells := make([]int64, len(r.data))
	for k, i := range r.rowIndex {
		cells[k] = int64(i)<<32 | int64(r.colIndex[k])
	}
	slices.Sort(cells)
	k := 1
	for cells[k] != cells[k-1] {
		k++
	}
	return fmt.Errorf(mtxRepeat, cells[k]>>32+1, cells[k]&(1<<32-1)+1)
}

func (r *mtxReader) banner() error {
	r.Read("")
	var chosen [4]string
	for k, choices := range [][]string{
		{"matrix"},
		{"array", "coordinate"},
		{"real", "double", "integer", "unsigned-integer", "pattern"},
		{"general", "symmetric", "skew-symmetric", "hermitian"},
	} {
		chosen[k] = strings.ToLower(r.Read(""))
		if !slices.Contains(choices, chosen[k]) {
			return r.Unexpected(chosen[k], strings.Join(choices, " or "), "give a real matrix")
		}
	}
	r.coordinate, r.pattern = chosen[1] == "coordinate", chosen[2] == "pattern"
	r.mirror = map[string]float64{"symmetric": 1, "hermitian": 1, "skew-symmetric": -1}[chosen[3]]
	if r.pattern && !r.coordinate {
		return r.Fail("an array cannot be a pattern; %s", mtxRemedy)
	}
	return nil
}

func (r *mtxReader) skipComments() {
	for r.Take('%') {
		for c := r.PeekByte(); c != 0 && c != '\n' && c != '\r'; c = r.PeekByte() {
			r.Next()
		}
	}
}

// whole reads a number from least to most.
func (r *mtxReader) whole(what string, least, most int) (int, error) {
	r.skipComments()
	word := r.Read("")
	n, err := strconv.Atoi(word)
	if err != nil || n < least || n > most {
		return 0, r.Unexpected(word, fmt.Sprintf("%s from %d to %d", what, least, most), mtxRemedy)
	}
	return n, nil
}

func (r *mtxReader) shape() (err error) {
	if r.rows, err = r.whole("a number of rows", 1, game.MaxStrategies); err != nil {
		return err
	}
	if r.cols, err = r.whole("a number of columns", 1, game.MaxStrategies); err != nil {
		return err
	}
	if r.mirror != 0 && r.rows != r.cols {
		return r.Fail("a %d×%d matrix cannot be symmetric; %s", r.rows, r.cols, mtxRemedy)
	}
	if r.coordinate {
		count, err := r.whole("a number of entries", 0, 1<<62)
		if err != nil {
			return err
		}
		held := float64(count) * (1 + math.Abs(r.mirror))
		r.count, r.sparse = int64(count), !r.keepTyped && input.StaysSparse(r.rows, r.cols, held)
		if r.sparse {
			if err := input.CheckSparse(r.rows, r.cols, held, r.Src.Memory); err != nil {
				return r.Fail("%w", err)
			}
			return nil
		}
	}
	if err := input.CheckShape(r.rows, r.cols, 8, r.Src.Memory); err != nil {
		return r.Fail("%w", err)
	}
	r.data = kernels.Alloc[float64](r.rows * r.cols)
	if r.keepTyped {
		r.typed = slices.Repeat([]*big.Rat{new(big.Rat)}, len(r.data))
	}
	return nil
}

// array reads column by column, and of a symmetric matrix the lower triangle.
func (r *mtxReader) array() error {
	for j := range r.cols {
		first := map[float64]int{1: j, -1: j + 1}[r.mirror]
		for i := first; i < r.rows; i++ {
			if err := r.entry(i, j); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *mtxReader) coordinates() (err error) {
	for count := r.count; count > 0 && err == nil; count-- {
		var i, j int
		if i, err = r.whole("a row", 1, r.rows); err != nil {
			return err
		}
		if j, err = r.whole("a column", 1, r.cols); err != nil {
			return err
		}
		err = r.entry(i-1, j-1)
	}
	return err
}

// entry reads the value of a cell. Repeated cells of a general matrix add up.
func (r *mtxReader) entry(i, j int) error {
	var unused float64
	plain := "1"
	value, cell := 1.0, &unused
	if !r.sparse {
		cell = &r.data[i*r.cols+j]
	}
	if !r.pattern {
		r.skipComments()
		word, ok := r.Read(""), false
		plain = strings.Replace(strings.ToLower(word), "d", "e", 1)
		if value, ok = number.Plain(plain); !ok || !number.Finite(value+*cell) {
			return r.Unexpected(word, "a finite number", "correct it")
		}
	}
	if r.mirror != 0 && *cell != 0 || r.mirror < 0 && i == j && value != 0 {
		return r.Fail(mtxRepeat, i+1, j+1)
	}
	if r.sparse {
		r.list(i, j, value)
		if i != j {
			r.list(j, i, r.mirror*value)
		}
		return nil
	}
	if r.keepTyped {
		exact := cmp.Or(number.PlainRat(plain), new(big.Rat))
		r.typed[i*r.cols+j] = exact.Add(exact, r.typed[i*r.cols+j])
		if r.mirror != 0 && i != j {
			r.typed[j*r.cols+i] = new(big.Rat).Mul(exact, number.Shortest(r.mirror))
		}
	}
	*cell += value
	if r.mirror != 0 && i != j {
		r.data[j*r.cols+i] = r.mirror * value
	}
	return nil
}

func (r *mtxReader) list(i, j int, value float64) {
	if value != 0 {
		r.rowIndex, r.colIndex, r.data = append(r.rowIndex, int32(i)), append(r.colIndex, int32(j)), append(r.data, value)
	}
}
