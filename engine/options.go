package engine

import (
	"math/big"
	"time"
)

// Init names a starting pair of strategies.
type Init string

// The starts.
const (
	InitUniform Init = "uniform"
	InitFirst   Init = "e1" // the first row and the first column; in a tree, the first action everywhere
)

// StepRule says how the paper's methods choose a step.
type StepRule string

// The step rules.
const (
	// StepExact minimises the gap along the direction.
	StepExact StepRule = "exact"
	// StepPaper is a ternary search above a gap of 0.1, and then 0.2·0.9ᵗ.
	StepPaper StepRule = "paper"
	// StepBacktrack is that search too. Below 0.1, each iteration starts at 0.2 and shortens by 10% until the gap falls.
	StepBacktrack StepRule = "backtrack"
	// StepTheory is ρ/2, the step of the paper's proofs.
	StepTheory StepRule = "theory"
)

// EtaRule says how OGDA and OMWU choose their learning rate.
type EtaRule string

// The rules for the learning rate.
const (
	// EtaAuto takes OGDA's rate from the norm of the doubly centred payoffs.
	EtaAuto EtaRule = "auto"
	// EtaSqrt divides Eta, or 1, by √t.
	EtaSqrt EtaRule = "sqrt"
)

// LPSolver names what solves the direction LPs.
type LPSolver string

// The LP solvers.
const (
	LPSolverCLP   LPSolver = "clp"
	LPSolverDense LPSolver = "dense" // a dense tableau with SIMD pivots
)

// Selection says which of a game's equilibria is wanted.
type Selection string

// The selections.
const (
	SelectAny Selection = "any"
	// SelectMaxEntropy takes each player's strategy of greatest entropy. It does not depend
	// on the order of the strategies, and gives copies equal weights.
	SelectMaxEntropy Selection = "max-entropy"
)

// DefaultDelta is the target gap of zero Options, as a share of the payoff range.
const DefaultDelta = 1e-6

// Options controls a solve. The zero value solves any game to [DefaultDelta].
type Options struct {
	Method Method // "" means Auto

	// Init is the start. "" means InitUniform, except that Auto and Descent start
	// a game that is too large to read whole from InitFirst.
	Init Init
	// RowStart and ColStart, where not nil, replace Init for that player. In a tree they are realisation plans.
	RowStart, ColStart []float64

	// With neither Delta nor Gap, the target is DefaultDelta, and the solve then
	// goes on until the gap is also small beside the payoffs in play.
	Delta float64 // the target gap as a share of the payoff range
	Gap   float64 // the target gap in payoff units, instead of Delta

	// Minimize reads the payoffs as the row player's costs.
	Minimize bool

	// With a budget k, a player takes k strategies at once, and the payoffs add. The strategy then gives
	// each one's chance of being taken, from 0 to 1, with a sum of k. See [Lottery]. 0 means 1.
	// The payoff range is then that of the matrix times both budgets.
	RowBudget, ColBudget float64
	// A player's strategy must meet these constraints.
	RowConstraints, ColConstraints []Constraint
	// [Verify] proves its bounds from these prices of the constraints. With nil it finds the best ones. Solve takes none.
	RowPrices, ColPrices []float64
	// Locks are the information sets of a tree that play as told. The gap is then that of the locked game.
	Locks []Lock

	Select Selection // "" means SelectAny
	// Exact goes on to an equilibrium in fractions, in [Result.Exact].
	Exact bool
	// Typed, if not nil, holds the payoffs row by row as Exact is to take them, such as 1/10
	// where the game has 0.1. Otherwise the game's floats count as their exact values.
	Typed []*big.Rat

	// The parameters of the methods. Setting one that the method ignores is an
	// error. Rho, Eta and LPTol are in units of the payoff range.

	K          int      // responses in a direction LP; 0 means 100, or for Descent its own choice
	Rho        float64  // ρ, or AdaptiveRho's c; 0 means 0.01, or for ConstantRho 0.001
	Step       StepRule // "" means StepTheory, or for FixedSupport StepBacktrack
	StepSize   float64  // a constant step in (0, 1], instead of Step
	Eta        float64  // the learning rate; 0 means 0.01, or for OMWU 1
	EtaRule    EtaRule  // "" means a constant rate
	LPTol      float64  // ends a direction LP once its bounds are this close; 0 means exact
	Cold       bool     // solves each LP from nothing, for comparison
	NoByteCopy bool     // keeps Descent from its transposed copy, for comparison
	LPSolver   LPSolver // of the direction LPs; "" means LPSolverCLP

	Threads int    // 0 means all cores; the result does not depend on it
	Kernel  string // one of [kernels.Tiers]; "" and "auto" mean the best
	Memory  int64  // bounds the bytes of optional copies and LPs; 0 means what is free

	TimeLimit time.Duration // 0 means none
	MaxIter   int           // 0 means none

	// Progress, if not nil, is called at the start and after each iteration, on
	// Solve's goroutine.
	Progress func(Progress)
	// Checkpoint, if not nil, is given the best certified answer so far, as if the
	// solve had been interrupted. It is called on Solve's goroutine, between
	// iterations, and never for more than a fiftieth of the time.
	Checkpoint func(Result)
	// CheckpointEvery is the least time between checkpoints; 0 means 2 seconds.
	CheckpointEvery time.Duration

	// Spell writes an option where a message mentions it; nil gives names such as "Options.Gap".
	Spell func(Option) string
}
