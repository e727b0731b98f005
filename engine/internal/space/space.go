// Package space holds the sets from which a player picks a strategy. A strategy is a vector z ≥ 0 that
// meets some linear equations, and a gain is what each of its weights earns against the opponent.
package space

import (
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Space is one player's strategies. It is for one goroutine at a time.
type Space interface {
	// Depth is the most decisions that the player takes in a row. At a depth of 1 the weights sum to Total.
	Depth() int
	Total() float64
	// Afresh returns the same space, with nothing kept from earlier calls.
	Afresh() Space
	// Check says why a user's weights are no strategy, beyond the rounding of printed numbers. The player is "row" or "column".
	Check(z []float64, player string) error
	// Normalise makes a strategy of non-negative weights that are near one. Doing it twice changes nothing.
	Normalise(m *kernels.Machine, z []float64)

	// Uniform returns the strategy that treats all actions alike.
	Uniform(m *kernels.Machine) []float64
	// First sets the zero vector z to the strategy that prefers the first action.
	First(m *kernels.Machine, z []float64)

	// Best returns what a best response earns from the gains.
	Best(m *kernels.Machine, gain []float64) float64
	// Respond returns that best response.
	Respond(m *kernels.Machine, gain []float64) []float64
	// Describe returns what an answer tells about z, besides its weights. The gains are against the opponent's strategy.
	Describe(m *kernels.Machine, z, gain, opponent []float64) Description

	Precise
	Equations
}

// Precise is what the certificate needs to sum a bound again, with twice the digits.
type Precise interface {
	// Rounding bounds the error of Best, if no gain is off by more than the given one. It may be infinite.
	Rounding(gain []float64, err float64) float64
	// Breach is what z may have gained by missing the space's equations, as far as Exact does not mend that.
	Breach(z []float64) float64
	// Exact sets exact to the strategy that z stands for, whose sums are right to twice the digits.
	Exact(z []float64, exact []vec.Twofold)
	// Contenders appends the weights that a best response may use, if no gain is off by more than the error.
	Contenders(list []int, gain []float64, err float64) []int
	// ExactBest is Best. It may overwrite the gains.
	ExactBest(gain []vec.Twofold) vec.Twofold
}

// Equations is what the interior-point method needs: the space as z ≥ 0 with Ez = e. Each equation
// has a multiplier u, and each weight the slack Eᵀu − gain.
type Equations interface {
	// Rows is the number of equations, and Entries lists the entries of E, row by row. At a depth of 1, the
	// sum of the weights is the first equation that is no bound on a single weight.
	Rows() int
	Entries(do func(row, weight int, value float64))
	// Middle returns a strategy that is far from every edge.
	Middle(m *kernels.Machine) []float64
	// Slacks sets those with which the method starts at z. They allow about so much room above a best response.
	Slacks(m *kernels.Machine, z, gain []float64, room float64, slack []float64)
	// Misfit replaces the gains by Eᵀu − gain − slack, for a u that fits the weights in play.
	Misfit(m *kernels.Machine, z, slack, gain []float64)
}

// Lifted is a Space whose Equations have further variables after the weights, which earn nothing. It may have no
// strategy without zeros, so its Middle and the method's iterates meet the equations only in the end.
type Lifted interface {
	Variables() int
	// Constraints counts those on more than one weight, besides their sum.
	Constraints() int
	// Lift returns a strategy with those variables.
	Lift(z []float64) []float64
	// Residual finds e − Ew.
	Residual(w, residual []float64)
}

// Projector is a Space of depth 1 on which PDHG can run.
type Projector interface {
	Space
	// Restrict returns the space on some of the weights, or for nil on all. Its Best may overstate, by less as projections converge.
	Restrict(kept []int) Projector
	// Part is like Restrict, but its Best is exact, and it shares no prices.
	Part(kept []int) Space
	// Project replaces v by the strategy that is nearest to s.Each∘v, in the norm Σ z²/s.Each. It returns the next s.Hint.
	Project(m *kernels.Machine, v []float64, s Step) float64
	// Net returns the gains less what constraints charge, and the least of those that a best response takes.
	Net(m *kernels.Machine, gain []float64) (net []float64, threshold float64)
	// Work is what a projection costs beyond that on a simplex, in payoffs read.
	Work() float64
}

// Step describes the step of PDHG that has led to a projection.
type Step struct {
	Rate  float64   // by which the gains were multiplied
	Each  []float64 // a further factor for each weight
	Equal bool      // all of those are 1
	Hint  float64
}

// Learnable is a Space of decisions, each of which can have its own regrets.
type Learnable interface {
	// Regrets lays out regret matching from the strategy z.
	Regrets(m *kernels.Machine, z []float64) *kernels.Regrets
}

// Description holds the parts of an answer that only some spaces have.
type Description struct {
	BestResponse int       // a pure one
	Response     []float64 // a best response that is no single strategy; in a tree, its behaviour
	Behaviour    []float64 // the probability of each sequence's last action
	Values       []float64 // what that action earns once its set is reached, or NaN
	Prices       []float64 // of the constraints
}

// A user's weights may miss a sum by sumSlack, and 0 by signSlack.
const sumSlack, signSlack = 1e-5, 1e-9

// Of returns the row player's space in a game, and the column player's.
func Of(g game.Game) [2]Space {
	if t, isTree := game.AsTree(g); isTree {
		return [2]Space{NewTree(t.Players[0]), NewTree(t.Players[1])}
	}
	rows, cols := g.Size()
	return [2]Space{Simplex(rows), Simplex(cols)}
}
