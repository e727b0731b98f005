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
	// Depth is the most decisions that the player takes in a row. At a depth of 1 the weights sum to 1.
	Depth() int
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
	// Describe returns what an answer tells about z, besides its weights.
	Describe(m *kernels.Machine, z, gain []float64) Description

	Precise
	Equations
}

// Precise is what the certificate needs to sum a bound again, with twice the digits.
type Precise interface {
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
	// Rows is the number of equations, and Entries lists the entries of E.
	Rows() int
	Entries(do func(row, weight int, value float64))
	// Middle returns a strategy that is far from every edge.
	Middle(m *kernels.Machine) []float64
	// Misfit replaces the gains by Eᵀu − gain − slack, for a u that fits the weights in play.
	Misfit(m *kernels.Machine, z, slack, gain []float64)
}

// Learnable is a Space of decisions, each of which can have its own regrets.
type Learnable interface {
	// Regrets lays out regret matching from the strategy z.
	Regrets(m *kernels.Machine, z []float64) *kernels.Regrets
}

// Description holds the parts of an answer that only some spaces have.
type Description struct {
	BestResponse int       // a pure one
	Behaviour    []float64 // the probability of each sequence's last action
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
