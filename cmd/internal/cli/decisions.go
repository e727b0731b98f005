package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
)

func isTree(f *gamefile.File) bool {
	_, is := game.AsTree(f.Game)
	return is
}

// decisions lists what a player does at the information sets that play is likeliest to reach.
// A tree without nodes cannot tell what chance and the opponent add to that.
func (r *summary) decisions(heading, player string, sets []gamefile.InformationSet, hasNodes bool) {
	const most = 6
	sets = slices.DeleteFunc(slices.Clone(sets), func(s gamefile.InformationSet) bool { return s.Player != player })
	switch {
	case len(sets) == 0:
		r.line(heading, "never moves")
	case hasNodes:
		r.line(heading, "%s; the likeliest, with the chance of reaching each", count(len(sets), "information set"))
	default:
		r.line(heading, "%s; the likeliest, with the chance that the player's own moves allow each", count(len(sets), "information set"))
	}
	slices.SortStableFunc(sets, func(a, b gamefile.InformationSet) int { return cmp.Compare(float32(b.Reach), float32(a.Reach)) })
	for _, s := range sets[:min(len(sets), most)] {
		name := shortened(cmp.Or(s.Name, "set "+strconv.Itoa(s.Set)))
		if s.Locked {
			name += " (locked)"
		}
		r.line("", "%-9.4g %s: %s", s.Reach, name, actions(s))
	}
	if len(sets) > most {
		r.line("", "and %d more; --json and -o give them all", len(sets)-most)
	}
}

// leastShown is the least probability of an action that a summary shows.
const leastShown = 5e-5

// actions lists a set's likeliest actions. Where some action is not taken, it adds the values of the likeliest
// and of the best such action.
func actions(s gamefile.InformationSet) string {
	const most = 4
	var taken, others []int
	for a, p := range s.Probabilities {
		if p >= leastShown {
			taken = append(taken, a)
		} else {
			others = append(others, a)
		}
	}
	slices.SortStableFunc(taken, func(a, b int) int { return cmp.Compare(s.Probabilities[b], s.Probabilities[a]) })
	list := func(shown []int, numbers []float64) string {
		var parts []string
		for _, a := range shown[:min(len(shown), most)] {
			name := strategyName("action", a, s.Actions)
			if name == strconv.Itoa(a+1) { // a bare number would run into the next
				name = "action " + name
			}
			parts = append(parts, fmt.Sprintf("%s %.4g", name, numbers[a]))
		}
		if len(shown) > most {
			parts = append(parts, "…")
		}
		return strings.Join(parts, ", ")
	}
	text := list(taken, s.Probabilities)
	if len(s.Values) == 0 || len(others) == 0 || len(taken) == 0 {
		return text
	}
	rival := slices.MaxFunc(others, func(a, b int) int { return cmp.Compare(s.Values[a], s.Values[b]) })
	return text + "; worth: " + list([]int{taken[0], rival}, s.Values)
}
