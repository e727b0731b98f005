package interior

import (
	"errors"
	"fmt"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/ldl"
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Analysis is what the pattern of a sparse game tells of its Newton system.
//
// The unknowns are both players' weights, and then the bounds: a multiplier for each equation of their spaces. With G the
// payoffs, and Ex = e and Fy = f the players' spaces, the system's blocks off the diagonal are
//
//	    x    y    u    v
//	x        G   −Eᵀ
//	y   Gᵀ             Fᵀ
//	u  −E
//	v        F
type Analysis struct {
	game   *core.View
	matrix ldl.Matrix
	// These are where each player's unknowns start. Only a compressed copy has added ones, which come last.
	weights, bounds, added [2]int
	scanWork               float64 // of the losses of an iterate

	width     int
	order     *ldl.Order // nil until Order
	dissected bool
}

// sign is that of the diagonal at a player's weights. Its bounds have the other.
var sign = [2]float64{core.Row: -1, core.Col: 1}

// Analyse builds the system of a game with few nonzero payoffs, or of a tree. For any other, it returns nil.
func Analyse(game *core.View) (*Analysis, error) {
	lines, ok, err := game.Compressed()
	switch {
	case ok:
		return analyse(game, lines, game.LossMap(core.Col).Scale) // a shift changes no direction
	case err != nil || game.Depth() == 1:
		return nil, err
	}
	const entryBytes = 90 // in the lines, the system and its factor
	if err := (&Analysis{game: game}).require(entryBytes * game.Entries()); err != nil {
		return nil, err
	}
	all := core.All(game.Size)
	for _, p := range core.Players {
		rows, cols := game.Size[p], game.Size[p.Other()]
		a := kernels.Sparse{Rows: rows, Cols: cols, Start: make([]int64, rows+1), Index: make([]int32, rows*cols), F64: make([]float64, rows*cols)}
		for k := range a.Index {
			a.Index[k], a.Start[k/cols+1] = int32(k%cols), int64(k+1)
		}
		if err := core.Gather(game, p.Other(), all[p], all[p.Other()], a.F64); err != nil {
			return nil, err
		}
		lines[p] = a
	}
	vec.Negate(game.Machine, lines[core.Col].F64)
	return analyse(game, lines, 1)
}

// variables counts each player's weights, with any that its equations add.
func variables(game *core.View) [2]int {
	size := game.Size
	for p, s := range game.Spaces {
		if lifted, is := s.(space.Lifted); is {
			size[p] = lifted.Variables()
		}
	}
	return size
}

// unknown returns the place in the system of a player's line.
func (a *Analysis) unknown(p, line int) int32 {
	if beyond := line - a.game.Size[p]; beyond >= 0 {
		return int32(a.added[p] + beyond)
	}
	return int32(a.weights[p] + line)
}

// analyse takes each player's strategies by their payoffs, and the factor that brings those to a method's units.
func analyse(game *core.View, lines [2]kernels.Sparse, scale float64) (*Analysis, error) {
	n := variables(game)
	a := &Analysis{game: game, weights: [2]int{0, n[core.Row]}, scanWork: game.ScanWork()}
	a.bounds[core.Row] = n[core.Row] + n[core.Col]
	a.bounds[core.Col] = a.bounds[core.Row] + game.Spaces[core.Row].Rows()
	a.added[core.Row] = a.bounds[core.Col] + game.Spaces[core.Col].Rows()
	a.added[core.Col] = a.added[core.Row] + lines[core.Row].Rows - game.Size[core.Row]
	size := a.added[core.Col] + lines[core.Col].Rows - game.Size[core.Col]
	entries := 2 * (len(lines[core.Row].Index) + size)
	if err := a.require(12 * float64(entries)); err != nil {
		return nil, err
	}
	// Each row is counted, and then filled.
	m, next := &a.matrix, make([]int64, size+1)
	for p, own := range lines {
		for i := range own.Rows {
			next[a.unknown(p, i)+1] = own.Start[i+1] - own.Start[i]
		}
	}
	a.eachConstraint(func(i, j int, _ float64) { next[i+1]++; next[j+1]++ })
	for i := range size {
		next[i+1] += next[i]
	}
	m.Start, m.Index, m.Values = append([]int64(nil), next...), make([]int32, next[size]), kernels.Alloc[float64](int(next[size]))
	put := func(i, j int, value float64) {
		m.Index[next[i]], m.Values[next[i]] = int32(j), value
		next[i]++
	}
	for p, own := range lines {
		vec.OverRows(game.Machine, own.Start, func(i int) {
			for k := own.Start[i]; k < own.Start[i+1]; k++ {
				put(int(a.unknown(p, i)), int(a.unknown(1-p, int(own.Index[k]))), scale*own.Value(k))
			}
		})
	}
	a.eachConstraint(func(i, j int, value float64) { put(i, j, value); put(j, i, value) })
	return a, nil
}

// AnalyseWithin returns an ordered Analysis if the method would take less than the given work, and otherwise nil.
func AnalyseWithin(game *core.View, work float64) (*Analysis, error) {
	a, err := Analyse(game)
	if a == nil || err != nil || a.OrderingWork() > work {
		return nil, err
	}
	if err = a.Order(); err != nil || a.Work(usualIterations) > work {
		return nil, err
	}
	return a, nil
}

// eachConstraint lists the entries of −E and F, each with its bound and its weight.
func (a *Analysis) eachConstraint(do func(bound, weight int, value float64)) {
	for p, s := range a.game.Spaces {
		s.Entries(func(row, weight int, value float64) { do(a.bounds[p]+row, a.weights[p]+weight, sign[p]*value) })
	}
}

func (a *Analysis) require(bytes float64) error {
	return a.game.Memory.Require(fmt.Sprintf("the interior-point method on the sparse %d×%d game", a.game.Size[core.Row], a.game.Size[core.Col]), bytes)
}

// The cost of the stages, in payoffs read by a dense scan.
const (
	// Building the system takes this for each entry and unknown, and so does finding its width.
	buildWork = 100
	// AMD takes this for each entry and unknown, and slows with the square of the separators.
	degreeWork, degreeWidthWork = 500, 8
	// Dissection takes this for each entry, and for each unknown.
	dissectionWork, dissectionRowWork = 1200, 8000
	// An iteration takes this for each multiplication and entry of the factor, for each entry of the system, and for each unknown.
	productWork, factorEntryWork, entryWork, unknownWork = 0.5, 40, 60, 600
	// dissectionGain is the share of AMD's multiplications that dissection is expected to leave.
	dissectionGain = 0.5
)

// LeastAnalysisWork is about what Analyse and Order take where the separators are small.
func LeastAnalysisWork(game *core.View, nonzeros float64) float64 {
	work := (buildWork + degreeWork) * (2*nonzeros + 3*float64(game.Size[core.Row]+game.Size[core.Col]))
	if !game.Sparse() {
		const slower = 10 // than a scan
		work += slower * game.Entries()
	}
	return work
}

// OrderingWork is about what Order takes.
func (a *Analysis) OrderingWork() float64 {
	if a.width == 0 && a.game.Depth() == 1 { // in deeper spaces the levels are wide, and yet the separators small
		a.width = a.matrix.Width()
	}
	return degreeWork*float64(len(a.matrix.Index)+a.matrix.Size()) + degreeWidthWork*float64(a.width)*float64(a.width)
}

// Ordered reports whether Order has been called.
func (a *Analysis) Ordered() bool { return a.order != nil }

// Order finds a first order, after which the factor's size and work are known.
func (a *Analysis) Order() (err error) {
	if a.order != nil {
		return nil
	}
	if err := a.require(ldl.OrderingBytes(a.matrix)); err != nil {
		return err
	}
	a.order, err = ldl.MinimumDegree(a.game.Ctx, a.matrix)
	return tooLarge(err)
}

func tooLarge(err error) error {
	if errors.Is(err, ldl.ErrTooLarge) {
		return fmt.Errorf("%w: %w", core.ErrTooLarge, err)
	}
	return err
}

func (a *Analysis) factorWork() float64 {
	return productWork*a.order.Work + factorEntryWork*a.order.Entries
}

// Work is about what so many iterations take, by the better order.
func (a *Analysis) Work(iterations float64) float64 {
	rest := iterations * (entryWork*float64(len(a.matrix.Index)) + unknownWork*float64(a.matrix.Size()) + 2*a.scanWork)
	return rest + min(iterations*a.factorWork(), a.dissectedWork(iterations))
}

func (a *Analysis) dissectedWork(iterations float64) float64 {
	if a.dissected {
		return iterations * a.factorWork()
	}
	return dissectionWork*float64(len(a.matrix.Index)) + dissectionRowWork*float64(a.matrix.Size()) +
		iterations*(a.factorWork()-(1-dissectionGain)*productWork*a.order.Work)
}

// Bytes is about the memory that the method takes by the better order.
func (a *Analysis) Bytes() float64 {
	const vectors = 30
	bytes := a.order.Bytes()
	if !a.dissected {
		bytes *= dissectionGain
	}
	return bytes + 8*vectors*float64(a.matrix.Size())
}

// usualIterations is what the choice of an order assumes.
const usualIterations = 25

// settle tries dissection where that should pay or the factor would not fit, and refuses a factor that is too large even so.
func (a *Analysis) settle() error {
	if err := a.Order(); err != nil {
		return err
	}
	if !a.dissected && (a.dissectedWork(usualIterations) < usualIterations*a.factorWork() || a.require(a.order.Bytes()) != nil) {
		if err := a.require(ldl.OrderingBytes(a.matrix)); err != nil {
			return err
		}
		other, err := ldl.Dissection(a.game.Ctx, a.game.Machine, a.matrix)
		if err != nil {
			return tooLarge(err)
		}
		if other.Work < a.order.Work {
			a.order = other
		}
	}
	a.dissected = true
	return a.require(a.Bytes())
}
