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
	const most, mostActions, leastShown = 6, 4, 5e-5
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
		var taken []int
		for a, p := range s.Probabilities {
			if p >= leastShown {
				taken = append(taken, a)
			}
		}
		slices.SortStableFunc(taken, func(a, b int) int { return cmp.Compare(s.Probabilities[b], s.Probabilities[a]) })
		var parts []string
		for _, a := range taken[:min(len(taken), mostActions)] {
			name := strategyName("action", a, s.Actions)
			if name == strconv.Itoa(a+1) { // a bare number would run into the probability
				name = "action " + name
			}
			parts = append(parts, fmt.Sprintf("%s %.4g", name, s.Probabilities[a]))
		}
		if len(taken) > mostActions {
			parts = append(parts, "…")
		}
		r.line("", "%-9.4g %s: %s", s.Reach, strategyName("set", 0, []string{s.Name}), strings.Join(parts, ", "))
	}
	if len(sets) > most {
		r.line("", "and %d more; --json and -o give them all", len(sets)-most)
	}
}
