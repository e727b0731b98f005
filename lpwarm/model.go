package lpwarm

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/kernels"
	"github.com/dgfast/dgfast/lpwarm/internal/clp"
)

// ErrNumerical marks a solve that CLP could finish neither warm nor cold.
var ErrNumerical = clp.ErrNotOptimal

// Problem is one minimax LP.
type Problem struct {
	// A holds the rows. Its entries must be finite.
	A kernels.Block
	// Keys names the rows, each differently. A row keeps its place in the basis
	// if the last problem had its key, and must then be the same row. Nil keys
	// match nothing.
	Keys []int
	// Cost, if not nil, adds Costᵀz to the objective, as if it were added to
	// every row. Such rows match no others, so Keys is ignored.
	Cost []float64
	// Enough, if not nil, sees the bounds after each round and may end the solve
	// before the optimum.
	Enough func(lower, upper float64) bool
	// Columns are likely to be in the support, and join the model first.
	Columns []int
	// AllColumns hands the whole LP to CLP, without column generation.
	AllColumns bool
	// Cold forgets the basis before every CLP call. It is there for comparison.
	Cold bool
}

// Solution is a pair of distributions that enclose the optimum. Its slices are
// valid until the Model's next solve.
type Solution struct {
	Support []int     // the columns that z uses
	Weights []float64 // z on those columns
	Upper   float64   // max(A·z)
	Dual    []float64 // a distribution p on the rows
	Gains   []float64 // −Aᵀp, by column
	Lower   float64   // min(Aᵀp)
}

// Stats counts a Model's work.
type Stats struct {
	Solves     int
	Rounds     int // of pricing
	Pivots     int // of the simplex method
	ReusedRows int // rows that stayed in the model from one solve to the next
	Retries    int // failed attempts that were repeated cold
}

// Model solves a sequence of problems. It is for one goroutine, and must be
// closed. Different Models may solve at the same time.
type Model struct {
	machine  *kernels.Machine
	selector *kernels.Selector
	lp       clp.Model
	stats    Stats

	problem Problem
	careful bool
	warm    bool // lp holds the optimal basis of the last problem
	scale   kernels.Affine
	rows    []row
	columns []int
	member  []bool // by column of A
	vertex  clp.Vertex

	solution Solution
	gain     []float64 // by column of A: how much it promises
	entries  kernels.Buffer
	picked   []float64
	byRow    []float64
}

// row is a row of the CLP model.
type row struct {
	key      int
	position int // in the problem's A, or relaxed
}

const relaxed = -1

// New returns an empty Model that prices on m.
func New(m *kernels.Machine) *Model { return &Model{machine: m, selector: m.NewSelector()} }

// Close frees the CLP model.
func (m *Model) Close() {
	m.lp.Close()
	m.warm = false
}

// Stats returns the counts so far.
func (m *Model) Stats() Stats {
	s := m.stats
	s.Pivots = m.lp.Pivots()
	return s
}

// Solve solves p, from the last basis where that helps. A failed attempt is
// repeated once from nothing, with CLP's sturdier settings. If ctx ends first,
// Solve returns its error.
func (m *Model) Solve(ctx context.Context, p Problem) (Solution, error) {
	rows, cols := p.A.Size()
	if rows == 0 || cols == 0 || p.Keys != nil && len(p.Keys) != rows || p.Cost != nil && len(p.Cost) != cols {
		return Solution{}, fmt.Errorf("lpwarm: a %d×%d problem with %d keys and %d costs", rows, cols, len(p.Keys), len(p.Cost))
	}
	if len(m.member) != cols {
		m.member, m.gain = make([]bool, cols), make([]float64, cols)
		m.warm, m.columns = false, nil
	}
	if p.Cost != nil {
		p.Keys = nil
	}
	m.problem, m.careful = p, false
	m.stats.Solves++
	err := m.attempt(ctx)
	if err != nil && ctx.Err() == nil {
		m.stats.Retries++
		m.warm, m.careful = false, true
		err = m.attempt(ctx)
		m.lp.Close()
	}
	if err == nil && slices.ContainsFunc(m.gain, math.IsNaN) {
		err = errors.New("an entry is not finite")
	}
	m.warm = err == nil && p.Keys != nil && !m.careful
	if err != nil {
		return Solution{}, fmt.Errorf("solving a %d×%d LP: %w", rows, cols, err)
	}
	return m.solution, nil
}

func (m *Model) attempt(ctx context.Context) error {
	if err := m.start(ctx); err != nil {
		return err
	}
	for round := 0; ; round++ {
		if err := m.price(); err != nil {
			return err
		}
		s := &m.solution
		if m.problem.Enough != nil && m.problem.Enough(s.Lower, s.Upper) {
			return nil
		}
		entering := m.entering()
		if len(entering) == 0 {
			return nil
		}
		if err := m.extend(ctx, entering, round); err != nil {
			return err
		}
	}
}

// start brings the model to an optimum over the problem's rows and some columns.
func (m *Model) start(ctx context.Context) error {
	p := m.problem
	if m.warm && p.Keys != nil && !p.Cold && !p.AllColumns && m.matchRows() {
		return m.swapRows(ctx)
	}
	rows, _ := p.A.Size()
	m.rows = m.rows[:0]
	for r := range rows {
		m.rows = append(m.rows, row{position: r})
		if p.Keys != nil {
			m.rows[r].key = p.Keys[r]
		}
	}
	m.chooseFirstColumns()
	return m.rebuild(ctx)
}

// rebuild loads the chosen rows and columns afresh and solves.
func (m *Model) rebuild(ctx context.Context) error {
	entries, err := m.gather(ctx, m.columns)
	if err != nil {
		return err
	}
	m.scale = fitScale(entries)
	if err := ctx.Err(); err != nil {
		return err
	}
	rescale(entries, m.scale)
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := m.lp.Load(ctx, len(m.rows), entries, m.careful); err != nil {
		return err
	}
	return m.optimise(ctx, m.careful)
}

// tolerance is CLP's primal and dual tolerance, in units of a typical entry.
const tolerance = 1e-12

func (m *Model) optimise(ctx context.Context, dual bool) error {
	tol := tolerance
	if m.careful {
		tol *= 100
	}
	return m.lp.Solve(ctx, dual, tol, &m.vertex)
}

// price turns CLP's vertex into two distributions and finds their true bounds.
func (m *Model) price() error {
	m.stats.Rounds++
	s := &m.solution
	rows, _ := m.problem.A.Size()
	s.Support, s.Weights, s.Dual = s.Support[:0], s.Weights[:0], append(s.Dual[:0], make([]float64, rows)...)
	for c, w := range m.vertex.Weights {
		if w > negligible {
			s.Support, s.Weights = append(s.Support, m.columns[c]), append(s.Weights, w)
		}
	}
	for r, p := range m.vertex.Duals {
		if at := m.rows[r].position; at != relaxed && p > negligible {
			s.Dual[at] = p
		}
	}
	if !normalise(s.Weights) || !normalise(s.Dual) {
		return ErrNumerical
	}
	m.picked = slices.Grow(m.picked[:0], rows)[:rows]
	m.machine.Scan(kernels.Block{Matrix: kernels.MatrixOf(rows, len(s.Support), m.pick(s.Support))},
		kernels.Products{Y: s.Weights, RY: m.picked})
	s.Upper = m.machine.Max(m.picked)
	m.priceAgainst(s.Dual)
	s.Gains, s.Lower = m.gain, -m.machine.Max(m.gain)
	return nil
}

// negligible weights are the rounding errors of degenerate basic variables.
const negligible = 1e-15

// normalise scales w to sum to 1, and reports whether it was close to that.
func normalise(w []float64) bool {
	sum := 0.0
	for _, x := range w {
		sum += x
	}
	for i := range w {
		w[i] /= sum
	}
	return math.Abs(sum-1) < 1e-3
}
