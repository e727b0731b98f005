package engine

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"math/big"

	"github.com/dgfast/dgfast/kernels"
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
}

// OptionError reports an unusable field of Options.
type OptionError struct {
	Option string // the field's name
	Reason string
}

func (e *OptionError) Error() string { return e.Option + " " + e.Reason }

func optionError(option, format string, args ...any) error {
	return &OptionError{Option: option, Reason: fmt.Sprintf(format, args...)}
}

// Validate returns an [*OptionError] if o cannot be used on any game.
func (o Options) Validate() error {
	if err := cmp.Or(checkChoices(&o), checkNumbers(&o)); err != nil {
		return err
	}
	method := cmp.Or(o.Method, Auto)
	for _, p := range parameters {
		if p.set(o) && !slices.Contains(p.methods, method) {
			return optionError(p.name, "has no effect on method %s; it is for %s", method, list(p.methods))
		}
	}
	switch {
	case o.Delta != 0 && o.Gap != 0:
		return optionError("Gap", "and delta both set the target; give one")
	case o.Exact && o.Select == SelectMaxEntropy:
		return optionError("Exact", "cannot go with max-entropy, whose weights are seldom fractions; give one")
	case o.Typed != nil && !o.Exact:
		return optionError("Typed", "is only for Exact")
	case o.Step != "" && o.StepSize != 0:
		return optionError("StepSize", "and a step rule both set the step; give one")
	case o.EtaRule == EtaAuto && (o.Eta != 0 || o.Method != OGDA):
		return optionError("EtaRule", "auto is for ogda, and takes no number")
	}
	if o.Kernel != "" && o.Kernel != "auto" && !slices.Contains(kernels.Tiers(), o.Kernel) {
		return optionError("Kernel", "%q is not available on this CPU; choose auto, %s", o.Kernel, list(kernels.Tiers()))
	}
	return nil
}

func checkChoices(o *Options) error {
	return cmp.Or(
		oneOf("Method", o.Method, methods...),
		oneOf("Select", o.Select, SelectAny, SelectMaxEntropy),
		oneOf("Init", o.Init, InitUniform, InitFirst),
		oneOf("Step", o.Step, StepExact, StepPaper, StepTheory, StepBacktrack),
		oneOf("LPSolver", o.LPSolver, LPSolverCLP, LPSolverDense),
		oneOf("EtaRule", o.EtaRule, EtaAuto, EtaSqrt),
	)
}

func oneOf[S ~string](option string, value S, choices ...S) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return optionError(option, "%q is unknown; choose %s", value, list(choices))
}

func list[S ~string](names []S) (text string) {
	for i, name := range names {
		switch {
		case i == 0:
		case i == len(names)-1:
			text += " or "
		default:
			text += ", "
		}
		text += string(name)
	}
	return text
}

func checkNumbers(o *Options) error {
	const unbounded, largestEta = math.MaxFloat64, 1e9
	for _, n := range []struct {
		name        string
		value, most float64
	}{
		{"Delta", o.Delta, 1}, {"Gap", o.Gap, unbounded}, {"K", float64(o.K), unbounded},
		{"Rho", o.Rho, 1}, {"StepSize", o.StepSize, 1}, {"Eta", o.Eta, largestEta}, {"LPTol", o.LPTol, 1},
		{"Threads", float64(o.Threads), kernels.MaxThreads}, {"Memory", float64(o.Memory), unbounded},
		{"TimeLimit", o.TimeLimit.Seconds(), unbounded}, {"MaxIter", float64(o.MaxIter), unbounded},
		{"CheckpointEvery", o.CheckpointEvery.Seconds(), unbounded},
	} {
		switch {
		case n.value >= 0 && n.value <= n.most:
		case n.most == unbounded:
			return optionError(n.name, "must be positive and finite, not %v", n.value)
		default:
			return optionError(n.name, "must be between 0 and %v, not %v", n.most, n.value)
		}
	}
	return nil
}
