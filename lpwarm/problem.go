package lpwarm

import (
	"slices"

	"github.com/dgfast/dgfast/kernels"
)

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
	// Start gives a Model from [NewDense] its first basis, unless it keeps one by Keys. The
	// supports may be wrong, singular or of unequal sizes, which costs only pivots. Without
	// both, or with Cold, it starts from a pure strategy. With Start and Columns, no other
	// column joins until pricing asks for it.
	Start Supports
	// AllColumns hands the whole LP to the solver, without column generation.
	AllColumns bool
	// Cold forgets the basis before every call of the solver. It is there for comparison.
	Cold bool
	// SmallSupport says that few columns are likely to be used. CLP then starts from a single
	// vertex, since a guess would cost more than the pivots that it saves.
	SmallSupport bool
	// MaxWork, if not 0, ends the solve with [ErrWorkLimit] once the Model's [Model.Work]
	// passes it. CLP's work cannot be counted, so a dense Model then never turns to it.
	MaxWork int64
}

// Supports names a basis by places in A: the rows that bind, where [Solution.Dual] is
// positive, and the columns that are played, which are [Solution.Support].
type Supports struct{ Rows, Columns []int }

// within reports whether every place lies in a problem of the given size.
func (s Supports) within(rows, cols int) bool {
	return !slices.ContainsFunc(s.Rows, func(i int) bool { return i < 0 || i >= rows }) &&
		!slices.ContainsFunc(s.Columns, func(j int) bool { return j < 0 || j >= cols })
}

// Solution is a pair of distributions that enclose the optimum. Its slices are
// valid until the Model's next solve or, if it comes from [NewDense], its Close.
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
	Retries    int // failed attempts that were repeated cold, on either solver
}
