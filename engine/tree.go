package engine

import (
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// treeMethods are those that need only products and passes over a player's decisions.
var treeMethods = []Method{Auto, DCFR, PRM, Interior}

// ValidateForTree is [Options.Validate], and also refuses what only a matrix game can heed.
func (o Options) ValidateForTree() error {
	if slices.Contains(methods, o.Method) && !slices.Contains(treeMethods, o.Method) {
		return optionError("Method", "%s is for matrix games; a game tree takes %s", o.Method, list(treeMethods))
	} else if err := oneOf("Method", o.Method, treeMethods...); err != nil {
		return err
	}
	for _, option := range []struct {
		name string
		set  bool
	}{
		{"Exact", o.Exact || o.Typed != nil}, {"Select", o.Select == SelectMaxEntropy}, {"LPSolver", o.LPSolver != ""}, {"Cold", o.Cold},
		{"K", o.K != 0}, {"Rho", o.Rho != 0}, {"Step", o.Step != ""}, {"StepSize", o.StepSize != 0}, {"Eta", o.Eta != 0}, {"EtaRule", o.EtaRule != ""},
		{"LPTol", o.LPTol != 0}, {"NoByteCopy", o.NoByteCopy},
	} {
		if option.set {
			return optionError(option.name, "is for matrix games; a game tree takes a target, a start, limits, and the method %s", list(treeMethods))
		}
	}
	return o.Validate()
}

// plan is distribution for a tree. The certificate makes the sums exact.
func plan(player string, weights []float64, d *game.Decisions) ([]float64, error) {
	if weights == nil {
		return nil, nil
	}
	refuse := func(format string, args ...any) ([]float64, error) {
		return nil, &StrategyError{player, "is not a realisation plan: " + fmt.Sprintf(format, args...)}
	}
	if len(weights) != d.Sequences() {
		return refuse("it has %d entries, but the player has %d sequences, with the empty one", len(weights), d.Sequences())
	}
	z := make([]float64, len(weights))
	for i, w := range weights {
		if !(w >= -signSlack && w <= 1+sumSlack) || i == 0 && w < 1-sumSlack {
			return refuse("entry %d of %d is %v", i+1, len(z), w)
		}
		z[i] = max(w, 0)
	}
	for k, parent := range d.Parent {
		if sum := vec.Sum(z[d.First[k]:d.First[k+1]]); math.Abs(sum-z[parent]) > sumSlack {
			return refuse("the weights at %.60q sum to %.9g, and the sequence before has %.9g", d.Name(k), sum, z[parent])
		}
	}
	return z, nil
}
