package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/auto"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/descent"
	"github.com/dgfast/dgfast/engine/internal/firstorder"
	"github.com/dgfast/dgfast/engine/internal/interior"
	"github.com/dgfast/dgfast/engine/internal/regret"
	"github.com/dgfast/dgfast/engine/internal/simplex"
)

// Method names a way to solve a game.
type Method string

// The methods.
const (
	// Auto takes the quickest certified route, to any accuracy.
	Auto Method = "auto"
	// Descent is dgfast's descent on the duality gap.
	Descent Method = "descent"

	// Basic is the paper's Algorithm 1.
	Basic Method = "basic"
	// ConstantRho is its Algorithm 3.
	ConstantRho Method = "constant-rho"
	// AdaptiveRho is its Algorithm 4.
	AdaptiveRho Method = "adaptive-rho"
	// FixedSupport is its variant on the k best responses.
	FixedSupport Method = "fixed-support"

	// OGDA is projected optimistic gradient descent-ascent.
	OGDA Method = "ogda"
	// OMWU is optimistic multiplicative weights.
	OMWU Method = "omwu"
	// PRM is alternating predictive regret matching+ with quadratic averaging.
	// On a tree it is PCFR+.
	PRM Method = "prm"
	// DCFR is discounted counterfactual regret minimisation.
	DCFR Method = "dcfr"
	// PDHG is restarted, reflected Halpern primal-dual hybrid gradient.
	PDHG Method = "pdhg"
	// LP hands the whole game to CLP.
	LP Method = "lp"
	// Interior is a primal-dual interior-point method on the whole game.
	Interior Method = "interior"
)

// Methods lists the methods.
func Methods() []Method { return slices.Clone(methods) }

var methods = []Method{Auto, Descent, Basic, ConstantRho, AdaptiveRho, FixedSupport, OGDA, OMWU, PRM, PDHG, LP, Interior, DCFR}

// kind is a kind of game, with the methods that solve it.
type kind struct {
	name    string
	methods []Method
}

var (
	matrixKind  = &kind{"matrix game", methods}
	limitedKind = &kind{"game with a budget or constraints", []Method{Auto, PDHG, Interior}}
	treeKind    = &kind{"game tree", []Method{Auto, DCFR, PRM, Interior}}
)

func kindOf(g game.Game) *kind {
	if _, isTree := game.AsTree(g); isTree {
		return treeKind
	}
	return matrixKind
}

// iterate runs the chosen method from start, and returns its reason to stop.
func (s *call) iterate(run *core.Run, start core.Point) error {
	if s.Method == Auto {
		return auto.Solve(run, s.lp())
	}
	if s.Method == LP {
		return simplex.Whole(run) // a vertex is wanted, however good the start
	}
	if err := run.Check(); err != nil {
		return err
	}
	switch s.Method {
	case Descent:
		return descent.Descend(run, start, descent.Settings{K: s.K, LP: s.lp(), NoCopy: s.NoByteCopy})
	case OGDA:
		return firstorder.OGDA(run, start, s.rate(0.01))
	case OMWU:
		return firstorder.OMWU(run, start, s.rate(1))
	case PRM:
		return regret.Solve(run, regret.Predictive, start)
	case DCFR:
		return regret.Solve(run, regret.Discounted, start)
	case PDHG:
		return firstorder.PDHG(run, start)
	case Interior:
		return interior.Whole(run)
	default:
		return s.paper().Descend(run, start)
	}
}

func (s *call) lp() descent.LP {
	return descent.LP{Tol: s.LPTol, Cold: s.Cold, Dense: s.LPSolver == LPSolverDense}
}

func (s *call) rate(usual float64) firstorder.Rate {
	switch s.EtaRule {
	case EtaAuto:
		return firstorder.Rate{}
	case EtaSqrt:
		return firstorder.Rate{Eta: cmp.Or(s.Eta, 1), Decay: true}
	}
	return firstorder.Rate{Eta: cmp.Or(s.Eta, usual)}
}

// paper returns one of the published methods, with the paper's parameters where
// the options have none.
func (s *call) paper() descent.Paper {
	p, step := descent.Paper{StepSize: s.StepSize, LP: s.lp()}, StepTheory
	switch s.Method {
	case Basic:
		p.Rho = func(float64) float64 { return cmp.Or(s.Rho, 0.01) }
	case ConstantRho:
		p.Rho = func(float64) float64 { return cmp.Or(s.Rho, 0.001) }
	case AdaptiveRho:
		p.Rho = func(delta float64) float64 { return cmp.Or(s.Rho, 0.01) * math.Sqrt(delta) }
	default:
		p.K, step = cmp.Or(s.K, 100), StepBacktrack
	}
	rules := map[StepRule]descent.StepRule{
		StepTheory: descent.TheoryStep, StepExact: descent.ExactStep, StepPaper: descent.HeuristicStep,
		StepBacktrack: descent.BacktrackStep,
	}
	p.Step = rules[cmp.Or(s.Step, step)]
	if s.StepSize != 0 {
		p.Step = descent.ConstantStep
	}
	return p
}
