package game

import (
	"fmt"
	"math"

	"github.com/dgfast/dgfast/kernels"
)

// MaxStrategies is the most pure strategies that a player may have.
const MaxStrategies = math.MaxInt32

// Game is everything that a solver may ask about the payoffs. Its methods run
// on the Machine they are given, and may be called concurrently.
type Game interface {
	// Size returns the numbers of rows and columns.
	Size() (rows, cols int)
	// Rows returns a view of the listed rows, which may live in buf.
	Rows(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error)
	// Cols is Rows for the transpose.
	Cols(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error)
	// Scan computes products with the payoffs mapped by f, in float64, and
	// returns how many entries it read.
	Scan(m *kernels.Machine, f kernels.Affine, p kernels.Products) (read int64, err error)
	// Survey finds the range of the payoffs, or of as many as it can afford.
	Survey(m *kernels.Machine) (Survey, error)
}

// Survey is a first look at a game's payoffs.
type Survey struct {
	// Min and Max are payoffs, and the extreme ones if Exact holds.
	Min, Max float64
	Exact    bool
	// RowMeans and ColMeans are the payoffs against the uniform strategies,
	// where the survey found them on its way, and nil elsewhere.
	RowMeans, ColMeans []float64
	// Read counts the entries that the survey read.
	Read int64
}

func checkShape(rows, cols int) error {
	if rows < 1 || cols < 1 || rows > MaxStrategies || cols > MaxStrategies {
		return fmt.Errorf("a game cannot be %d×%d: each player needs between 1 and %d strategies", rows, cols, MaxStrategies)
	}
	return nil
}

// Transpose returns the game with the payoffs Rᵀ. It copies nothing. In a tree, the players' decisions change places too.
func Transpose(g Game) Game {
	if t, ok := g.(transposed); ok {
		return t.inner
	}
	return transposed{g}
}

type transposed struct{ inner Game }

// untransposed returns the game under a Transpose, and whether there is one.
func untransposed(g Game) (inner Game, flipped bool) {
	if t, ok := g.(transposed); ok {
		return t.inner, true
	}
	return g, false
}

func (t transposed) Size() (rows, cols int) {
	cols, rows = t.inner.Size()
	return rows, cols
}

func (t transposed) Rows(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	b, err := t.inner.Cols(m, which, buf)
	return b, swapped(err)
}

func (t transposed) Cols(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	b, err := t.inner.Rows(m, which, buf)
	return b, swapped(err)
}

func (t transposed) Scan(m *kernels.Machine, f kernels.Affine, p kernels.Products) (int64, error) {
	read, err := t.inner.Scan(m, f, p.Transposed())
	return read, swapped(err)
}

func (t transposed) Survey(m *kernels.Machine) (Survey, error) {
	s, err := t.inner.Survey(m)
	s.RowMeans, s.ColMeans = s.ColMeans, s.RowMeans
	return s, swapped(err)
}

// Stored returns the matrix behind a stored game, and whether it holds Rᵀ
// rather than R. For any other game, ok is false.
func Stored(g Game) (a kernels.Matrix, isTransposed, ok bool) {
	g, isTransposed = untransposed(g)
	s, ok := g.(stored)
	return s.Matrix, isTransposed, ok
}

// Distributed is a Game whose rows are spread over machines. Any rows that a solver asks
// for are copied to its own machine, so it also does well to be a [Steerer].
type Distributed interface {
	Game
	Distribution() Distribution
}

// Distribution is what a solver needs to know about a Distributed game, to weigh its costs.
type Distribution struct {
	Shares     int   // the machines that hold rows, about as many each
	Room       int64 // the least bytes that any of them has free
	EntryBytes int   // of a stored payoff; 0 if they are computed or sparse
}

// AsDistributed returns how g is spread, if it or its transpose is, and whether it is by columns.
func AsDistributed(g Game) (d Distribution, byColumns, ok bool) {
	g, byColumns = untransposed(g)
	spread, ok := g.(Distributed)
	if !ok {
		return Distribution{}, false, false
	}
	return spread.Distribution(), byColumns, true
}
