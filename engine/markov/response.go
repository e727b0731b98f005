package markov

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
)

// response is one player's problem against the opponent's stationary strategy: a Markov decision process. Its values
// are what that player earns, so the column player's are the negatives of the game's.
//
// Any u that no action improves on, u ≥ r + γPu, is at least the values. That is the proof. An excess e adds e/(1 − γ).
type response struct {
	*team
	game     *model
	player   int
	opponent []float64
	ceiling  float64 // no play earns more
	// In a game that can go on for ever, inside marks the player's actions that keep it in an end component, and leader
	// gives each state of such a component the same one. Otherwise both are nil.
	inside []bool
	leader []int32
}

func (r *response) sign() float64 { return float64(1 - 2*r.player) }

// excess returns the most by which an action can improve on u, rounding included. It reads the game's own arrays. A state at the ceiling needs no proof.
func (r *response) excess(g *model, u []float64, ceiling float64) float64 {
	return overStates(r.all, len(u), func(s int) float64 {
		most, weights := math.Inf(-1), g.at(1-r.player, r.opponent, s)
		for at := g.actions[r.player][s]; at < g.actions[r.player][s+1] && u[s] < ceiling; at++ {
			if r.inside != nil && r.inside[at] {
				continue
			}
			sum, size, terms := 0.0, math.Abs(u[s]), int64(0)
			for other, w := range weights {
				if w == 0 {
					continue
				}
				c, later, laterSize := g.cell(s, r.player, int(at-g.actions[r.player][s]), other), 0.0, 0.0
				for k := g.First[c]; k < g.First[c+1]; k++ {
					term := g.Chances[k] * u[g.Next[k]]
					later, laterSize = later+term, laterSize+math.Abs(term)
				}
				sum, size = sum+w*(r.sign()*g.Rewards[c]+g.Discount*later), size+w*(math.Abs(g.Rewards[c])+laterSize)
				terms = max(terms, g.First[c+1]-g.First[c])
			}
			most = max(most, sum-u[s]+vec.Resolution*size*float64(terms+int64(len(weights))+8))
		}
		return most
	})
}

// process returns the decision process in a model of the game, as a game in which the column player has no choice.
func (r *response) process(g *model) *model {
	n, actions := len(g.RowActions), g.actions[r.player]
	p := &model{cells: actions, actions: [2][]int64{actions, make([]int64, n+1)}}
	p.RowActions, p.ColActions, p.Discount = [2][]int32{g.RowActions, g.ColActions}[r.player], make([]int32, n), g.Discount
	p.Rewards, p.First = make([]float64, actions[n]), make([]int64, actions[n]+1)
	eachCell := func(s int, do func(action, cell int64, weight float64)) {
		for at := actions[s]; at < actions[s+1]; at++ {
			for other, w := range g.at(1-r.player, r.opponent, s) {
				if w > 0 {
					do(at, g.cell(s, r.player, int(at-actions[s]), other), w)
				}
			}
		}
	}
	overStates(r.all, n, func(s int) float64 {
		p.ColActions[s], p.actions[col][s+1] = 1, int64(s+1)
		eachCell(s, func(a, c int64, w float64) {
			p.Rewards[a] += r.sign() * w * g.Rewards[c]
			p.First[a+1] += g.First[c+1] - g.First[c]
		})
		return 0
	})
	for a := range p.Rewards {
		p.First[a+1] += p.First[a]
	}
	p.Next, p.Chances = make([]int32, p.First[len(p.Rewards)]), make([]float64, p.First[len(p.Rewards)])
	overStates(r.all, n, func(s int) float64 {
		to := p.First[actions[s]]
		eachCell(s, func(_, c int64, w float64) {
			for k := g.First[c]; k < g.First[c+1]; k, to = k+1, to+1 {
				p.Next[to], p.Chances[to] = g.Next[k], w*g.Chances[k]
			}
		})
		return 0
	})
	return p
}

// collapse returns a process in which play must end. Within an end component the player can go anywhere for nothing, or stay for ever
// and earn 0. So its leader gets all its ways out and a way to stop, and its other states only lead there.
func (r *response) collapse(p *model) *model {
	closed := make([]bool, len(p.Rewards)) // judged on the game's cells: a tiny weight on one that ends would be lost in a sum
	overStates(r.all, len(p.RowActions), func(s int) float64 {
		for a := p.cells[s]; a < p.cells[s+1]; a++ {
			closed[a] = true
			for other, w := range r.game.at(1-r.player, r.opponent, s) {
				closed[a] = closed[a] && (w == 0 || r.game.closed(r.game.cell(s, r.player, int(a-p.cells[s]), other)))
			}
		}
		return 0
	})
	inside, of := p.endComponents(func(a int64) bool { return closed[a] })
	members, starts := groupBy(of, int(slices.Max(of))+1)
	r.inside, r.leader = inside, make([]int32, len(of))
	for s, c := range of {
		r.leader[s] = members[starts[c]]
	}
	q := &model{Arrays: Arrays{RowActions: make([]int32, len(of)), ColActions: p.ColActions, Discount: 1, First: []int64{0}}}
	add := func(s int, reward float64, next []int32, chances []float64) {
		for _, to := range next {
			q.Next = append(q.Next, r.leader[to])
		}
		q.RowActions[s]++
		q.Rewards, q.Chances, q.First = append(q.Rewards, reward), append(q.Chances, chances...), append(q.First, int64(len(q.Next)))
	}
	for s, c := range of {
		if int(r.leader[s]) != s {
			add(s, 0, r.leader[s:s+1], []float64{1})
			continue
		}
		if slices.Contains(inside[p.cells[s]:p.cells[s+1]], true) {
			add(s, 0, nil, nil)
		}
		for _, member := range members[starts[c]:starts[c+1]] {
			for a := p.cells[member]; a < p.cells[member+1]; a++ {
				if !inside[a] {
					add(s, p.Rewards[a], p.Next[p.First[a]:p.First[a+1]], p.Chances[p.First[a]:p.First[a+1]])
				}
			}
		}
	}
	q.count()
	return q
}
