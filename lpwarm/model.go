package lpwarm

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/dgfast/dgfast/kernels"
	"github.com/dgfast/dgfast/lpwarm/internal/clp"
	"github.com/dgfast/dgfast/lpwarm/internal/tableau"
)

// ErrNumerical marks a solve that neither solver could finish, warm or cold.
var ErrNumerical = errors.New("the simplex method found no optimum")

// ErrWorkLimit marks a solve that was ended by [Problem.MaxWork].
var ErrWorkLimit = tableau.ErrLimit

// Model solves a sequence of problems. It is for one goroutine, and must be
// closed. Different Models may solve at the same time.
type Model struct {
	machine *kernels.Machine
	isDense bool
	stats   Stats
	work    int64
	*state  // nil in a dense Model that holds no problem
}

// state is what a Model keeps from solve to solve.
type state struct {
	lp       solver // one of the next two
	clp      clpSolver
	dense    denseSolver
	selector *kernels.Selector

	problem Problem
	warm    bool // lp holds the optimal basis of the last problem
	rows    []row
	columns []int
	member  []bool // by column of A

	record

	solution Solution
	gain     []float64 // by column of A: how much it promises
	entries  []float64
	picked   []float64
	byRow    []float64
}

// record is what CLP's two ways to a first basis have cost.
type record struct {
	kept struct{ changes, pivots int } // of all swaps of rows
	// fresh counts the loads whose guess was taken and refused, and the pivots after the last that was taken.
	fresh struct{ guessed, refused, pivots int }
}

// states holds the room of closed dense Models, since allocating it takes longer
// than solving a small game.
var states = sync.Pool{New: func() any { return new(state) }}

// pooledEntries bounds the room that is worth keeping.
const pooledEntries = 1 << 21

// row is a row of the solver's model.
type row struct {
	key      int
	position int // in the problem's A, or relaxed
}

const relaxed = -1

// New returns an empty Model that solves with CLP and prices on m.
func New(m *kernels.Machine) *Model { return &Model{machine: m, state: new(state)} }

// NewDense returns an empty Model that solves on a dense tableau, and pivots and
// prices on m. It is cheap enough to make one for each small game.
func NewDense(m *kernels.Machine) *Model { return &Model{machine: m, isDense: true} }

// Close frees the solver.
func (m *Model) Close() {
	if m.state == nil {
		return
	}
	m.clp.Close()
	m.warm = false
	if !m.isDense {
		m.dense.Model = tableau.Model{}
		return
	}
	if m.dense.Room()+cap(m.gain) <= pooledEntries {
		m.problem, m.selector, m.dense.machine = Problem{}, nil, nil
		states.Put(m.state)
	}
	m.state = nil
}

// Stats returns the counts so far.
func (m *Model) Stats() Stats { return m.stats }

// ResetStats sets the counts to zero.
func (m *Model) ResetStats() { m.stats = Stats{} }

// Work counts the entries of the tableau that all solves so far have passed,
// with a like measure of their pricing.
func (m *Model) Work() int64 { return m.work }

// Solve solves p, from the last basis where that helps. A failed attempt is
// repeated from nothing, and then on the other solver. If ctx ends first, Solve
// returns its error.
func (m *Model) Solve(ctx context.Context, p Problem) (Solution, error) {
	rows, cols := p.A.Size()
	if rows == 0 || cols == 0 || p.Keys != nil && len(p.Keys) != rows || p.Cost != nil && len(p.Cost) != cols {
		return Solution{}, fmt.Errorf("lpwarm: a %d×%d problem with %d keys and %d costs", rows, cols, len(p.Keys), len(p.Cost))
	}
	if !p.Start.within(rows, cols) {
		return Solution{}, fmt.Errorf("lpwarm: the start's rows %v and columns %v do not all lie in the %d×%d problem", p.Start.Rows, p.Start.Columns, rows, cols)
	}
	if !m.isDense || p.Cold || len(p.Start.Rows) == 0 {
		p.Start = Supports{}
	}
	if m.state == nil {
		m.state = states.Get().(*state)
	}
	if len(m.member) != cols {
		m.member, m.gain = zeros(m.member, cols), zeros(m.gain, cols)
		m.warm, m.columns = false, m.columns[:0]
	}
	if p.Cost != nil {
		p.Keys = nil
	}
	if p.Keys == nil { // it owes nothing to an earlier problem
		m.record = record{}
	}
	m.problem, m.dense.machine, m.clp.NoGuess = p, m.machine, p.SmallSupport
	m.stats.Solves++
	before := m.clp.Pivots() + m.dense.Pivots
	m.dense.CountFrom(m.work, p.MaxWork)
	err := m.attemptInTurn(ctx)
	m.work = m.dense.Work
	m.stats.Pivots += m.clp.Pivots() + m.dense.Pivots - before
	if err == nil && slices.ContainsFunc(m.gain, math.IsNaN) {
		err = tableau.ErrNotFinite
	}
	if err != nil {
		m.warm = false
		return Solution{}, fmt.Errorf("solving a %d×%d LP: %w", rows, cols, err)
	}
	return m.solution, nil
}

// route is a solver with its settings.
type route uint8

const (
	onCLP route = iota
	onCarefulCLP
	onTableau
)

// attemptInTurn tries the Model's own solver, that solver cold, and the other.
func (m *Model) attemptInTurn(ctx context.Context) (err error) {
	routes := [...]route{onCLP, onCarefulCLP, onTableau}
	if m.isDense {
		routes = [...]route{onTableau, onTableau, onCarefulCLP}
	}
	for turn, r := range routes {
		m.lp, m.clp.careful = &m.clp, r == onCarefulCLP
		if r == onTableau {
			m.lp = &m.dense
		}
		err = m.attempt(ctx)
		m.problem.Start = Supports{} // a retry is cold
		m.warm = err == nil && m.problem.Keys != nil && r == routes[0]
		if r == onCarefulCLP {
			m.clp.Close()
		}
		switch {
		case err == nil:
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		case errors.Is(err, ErrWorkLimit), turn > 0 && !numerical(err):
			return err
		case turn > 0 && m.isDense && m.problem.MaxWork != 0:
			return ErrNumerical
		case turn+1 < len(routes):
			m.stats.Retries++
		}
	}
	return ErrNumerical
}

func numerical(err error) bool {
	return errors.Is(err, ErrNumerical) || errors.Is(err, clp.ErrNotOptimal) || errors.Is(err, tableau.ErrNotOptimal)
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
			if again, err := m.lp.confirm(ctx, s.Upper-s.Lower); err != nil || !again {
				return err
			}
			continue
		}
		if err := m.extend(ctx, entering, round); err != nil {
			return err
		}
	}
}

// start brings the model to an optimum over the problem's rows and some columns.
func (m *Model) start(ctx context.Context) error {
	p := m.problem
	if m.warm && p.Keys != nil && !p.Cold && !p.AllColumns {
		if changes, worthKeeping := m.matchRows(); worthKeeping {
			before := m.clp.Pivots()
			err := m.swapRows(ctx)
			m.kept.changes, m.kept.pivots = m.kept.changes+changes, m.kept.pivots+m.clp.Pivots()-before
			return err
		}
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
	first := &m.dense.start
	first.Rows, first.Columns = p.Start.Rows, first.Columns[:0]
	for _, j := range p.Start.Columns {
		first.Columns = append(first.Columns, slices.Index(m.columns, j))
	}
	return m.rebuild(ctx)
}

// rebuild loads the chosen rows and columns afresh and solves.
func (m *Model) rebuild(ctx context.Context) error {
	entries, err := m.gather(ctx, m.columns)
	if err != nil {
		return err
	}
	if err := m.lp.load(ctx, len(m.rows), entries); err != nil {
		return err
	}
	before := m.clp.Pivots()
	err = m.lp.solve(ctx, m.clp.careful)
	if m.clp.Guessed() {
		m.fresh.guessed, m.fresh.pivots = m.fresh.guessed+1, m.clp.Pivots()-before
	} else {
		m.fresh.refused++
	}
	return err
}

// keepsBasis reports whether so many changes should be made to the present basis. CLP starts
// a fresh model from a first-order guess, which on some games leaves it next to nothing to do.
func (m *Model) keepsBasis(changes int) bool {
	const loading = 4 // pivots that a fresh model costs besides
	// Until there is a record, a change is taken to cost one pivot.
	pivots := changes * (m.kept.pivots + loading) / (m.kept.changes + loading)
	patience := 1 // refused guesses
	if m.problem.Keys == nil {
		patience = 0
	}
	return m.lp == &m.dense || m.clp.careful || m.problem.SmallSupport || m.fresh.refused > m.fresh.guessed+patience || pivots <= m.fresh.pivots+loading
}

// reoptimise solves after rows or columns have joined with the given outcome. If
// they did not fit the solver's scale, it loads the model afresh.
func (m *Model) reoptimise(ctx context.Context, joined error, dual bool) error {
	if errors.Is(joined, errOutOfScale) {
		m.rows = slices.DeleteFunc(m.rows, func(r row) bool { return r.position == relaxed })
		return m.rebuild(ctx)
	}
	if joined != nil {
		return joined
	}
	return m.lp.solve(ctx, dual)
}
