package markov

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// model is a game as the iteration sees it: the user's, one with other rewards, or a player's decision process against a strategy.
type model struct {
	Arrays
	cells   []int64    // where each state's begin
	actions [2][]int64 // likewise, in each player's strategy
}

// blockStates is the number of states in a thread's task. The cut follows from the game alone, so threads never change a result.
const blockStates = 1024

func blocksOf(states int) int { return (states + blockStates - 1) / blockStates }

// overStates calls do for the states in blocks, and returns the most that it returns. A NaN prevails.
func overStates(m *kernels.Machine, states int, do func(state int) float64) float64 {
	results, most := make([]float64, blocksOf(states)), math.Inf(-1)
	m.Each(len(results), func(block int) {
		own := math.Inf(-1)
		for s := block * blockStates; s < min(states, (block+1)*blockStates); s++ {
			own = max(own, do(s))
		}
		results[block] = own
	})
	for _, own := range results {
		most = max(most, own)
	}
	return most
}

// count finds where each state's cells and actions begin.
func (g *model) count() {
	n := len(g.RowActions)
	g.cells, g.actions = make([]int64, n+1), [2][]int64{make([]int64, n+1), make([]int64, n+1)}
	for s, rows := range g.RowActions {
		g.cells[s+1] = g.cells[s] + int64(rows)*int64(g.ColActions[s])
		g.actions[row][s+1], g.actions[col][s+1] = g.actions[row][s]+int64(rows), g.actions[col][s]+int64(g.ColActions[s])
	}
}

// at returns a state's part of a player's strategy.
func (g *model) at(player int, strategy []float64, state int) []float64 {
	return strategy[g.actions[player][state]:g.actions[player][state+1]]
}

// cell returns the cell in which a player's action meets the opponent's.
func (g *model) cell(state, player, own, other int) int64 {
	if player == col {
		own, other = other, own
	}
	return g.cells[state] + int64(own)*int64(g.ColActions[state]) + int64(other)
}

// closed reports whether the game never ends in a cell.
func (g *model) closed(c int64) bool {
	return vec.Sum(g.Chances[g.First[c]:g.First[c+1]]) >= 1-rounding
}

// uniform returns both players' uniform strategies.
func (g *model) uniform(m *kernels.Machine) (z [2][]float64) {
	n := len(g.RowActions)
	for p := range z {
		z[p] = make([]float64, g.actions[p][n])
		overStates(m, n, func(s int) float64 {
			own := g.at(p, z[p], s)
			for a := range own {
				own[a] = 1 / float64(len(own))
			}
			return 0
		})
	}
	return z
}

// withRewards returns the model in which each cell has the given reward.
func (g *model) withRewards(m *kernels.Machine, reward func(state int, cell int64) float64) *model {
	other := *g
	other.Rewards = make([]float64, len(g.Rewards))
	overStates(m, len(g.RowActions), func(s int) float64 {
		for c := g.cells[s]; c < g.cells[s+1]; c++ {
			other.Rewards[c] = reward(s, c)
		}
		return 0
	})
	return &other
}

// around returns the game whose values are this one's less the given ones. It has the same strategies and gaps. Near the true values
// its numbers are small, so it keeps the digits that a long horizon would cost. Each new reward is rounded only once.
func (g *model) around(m *kernels.Machine, values []float64) *model {
	return g.withRewards(m, func(s int, c int64) float64 {
		var next vec.Twofold
		for k := g.First[c]; k < g.First[c+1]; k++ {
			next = next.Plus(vec.Twofold{High: values[g.Next[k]]}.Times(g.Chances[k]))
		}
		return next.Times(g.Discount).Plus(vec.TwoSum(g.Rewards[c], -values[s])).High
	})
}

// limits bounds the value of any play from below and above. If no cell pays more than b times its chance of ending the game,
// with the discount counted as such a chance, then no play earns more than b. A limit may be infinite.
func (g *model) limits(m *kernels.Machine) (limits [2]float64) {
	for side, sign := range [2]float64{-1, 1} {
		limits[side] = sign * (1 + 4*vec.Resolution) * overStates(m, len(g.RowActions), func(s int) (most float64) {
			for c := g.cells[s]; c < g.cells[s+1]; c++ {
				if reward := sign * g.Rewards[c]; reward > 0 {
					ends := vec.TwofoldSum(g.Chances[g.First[c]:g.First[c+1]]).Times(-g.Discount).Plus(vec.Twofold{High: 1})
					most = max(most, reward/max(ends.High, 0))
				}
			}
			return most
		})
	}
	return limits
}
