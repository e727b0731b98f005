package cli

import (
	"fmt"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/markov"
)

// worstState shows the bounds of the state with the largest gap.
func (r *summary) worstState(g *markov.Game, s markov.States) {
	lower, upper := s.Lowers[s.WorstState], s.Uppers[s.WorstState]
	show := showWithin(lower, upper, upper-lower)
	r.line("worst", "state %s, between %s and %s", shortened(g.StateName(s.WorstState)), show(lower), show(upper))
}

// policy lists the value and both players' actions in the first states that play reaches.
func (r *summary) policy(g *markov.Game, result markov.Result) {
	const most = 6
	strategies := [2][]float64{result.RowStrategy, result.ColStrategy}
	r.line("states", "from the start on, with the value of each")
	for _, s := range firstStates(g, strategies, most) {
		text := ""
		for p, strategy := range strategies {
			from, to := g.Actions(game.Mover(p), s)
			if to-from > 1 {
				names := make([]string, to-from)
				for a := range names {
					names[a] = actionName(g, game.Mover(p), s, a)
				}
				text += fmt.Sprintf("; player %d: %s", p+1, likeliest(names, strategy[from:to]))
			}
		}
		r.line("", "%-11.6g state %s%s", result.Values[s], shortened(g.StateName(s)), text)
	}
	if g.States() > most {
		r.line("", "and %d more; --json and -o give them all", g.States()-most)
	}
}

// actionName puts a word before a bare number, which would run into the probability.
func actionName(g *markov.Game, player game.Mover, state, action int) string {
	name := g.ActionName(player, state, action)
	if slices.ContainsFunc([]byte(name), func(c byte) bool { return c < '0' || c > '9' }) {
		return name
	}
	return "action " + name
}

func likeliest(names []string, probabilities []float64) string {
	return actions(gamefile.InformationSet{Actions: names, Probabilities: probabilities})
}

// firstStates goes breadth first from the start, by the actions that are taken. If play reaches too few states, others follow in order.
func firstStates(g *markov.Game, strategies [2][]float64, most int) (states []int) {
	a := g.Description()
	add := func(s int) {
		if len(states) < most && !slices.Contains(states, s) {
			states = append(states, s)
		}
	}
	for s, chance := range a.Start {
		if chance > 0 {
			add(s)
		}
	}
	for k := 0; k < len(states) && len(states) < most; k++ {
		cell := 0
		for s := range states[k] {
			cell += int(a.RowActions[s]) * int(a.ColActions[s])
		}
		rowFrom, rowTo := g.Actions(game.RowPlayer, states[k])
		colFrom, colTo := g.Actions(game.ColPlayer, states[k])
		for _, x := range strategies[0][rowFrom:rowTo] {
			for _, y := range strategies[1][colFrom:colTo] {
				for t := a.First[cell]; t < a.First[cell+1]; t++ {
					if min(x, y) >= leastShown && a.Chances[t] > 0 {
						add(int(a.Next[t]))
					}
				}
				cell++
			}
		}
	}
	for s := range min(most, g.States()) {
		add(s)
	}
	return states
}
