package engine

import (
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/descent"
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
	PRM Method = "prm"
	// PDHG is restarted, reflected Halpern primal-dual hybrid gradient.
	PDHG Method = "pdhg"
	// LP hands the whole game to CLP.
	LP Method = "lp"
)

// Methods lists the methods.
func Methods() []Method {
	return []Method{Descent}
}

// parameters says which methods heed each method parameter.
var parameters = []struct {
	name    string
	set     func(Options) bool
	methods []Method
}{
	{"K", func(o Options) bool { return o.K != 0 }, []Method{Descent, FixedSupport}},
	{"Rho", func(o Options) bool { return o.Rho != 0 }, []Method{Basic, ConstantRho, AdaptiveRho}},
	{"Step", func(o Options) bool { return o.Step != "" || o.StepSize != 0 }, []Method{Basic, ConstantRho, AdaptiveRho, FixedSupport}},
	{"Eta", func(o Options) bool { return o.Eta != 0 || o.EtaRule != "" }, []Method{OGDA, OMWU}},
	{"LPTol", func(o Options) bool { return o.LPTol != 0 }, []Method{Descent, Basic, ConstantRho, AdaptiveRho, FixedSupport}},
	{"Cold", func(o Options) bool { return o.Cold }, []Method{Auto, Descent, Basic, ConstantRho, AdaptiveRho, FixedSupport}},
}

// iterate runs the chosen method from start, and returns its reason to stop.
func (o Options) iterate(run *core.Run, start core.Point) error {
	return descent.Descend(run, start, descent.Settings{K: o.K, LPTol: o.LPTol, Cold: o.Cold})
}
