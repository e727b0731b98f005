package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile"
)

// decisions lists what a player does at the information sets that play is likeliest to reach.
func (r *summary) decisions(heading, player string, sets []gamefile.InformationSet) {
	const most, mostActions, leastShown = 6, 4, 5e-5
	sets = slices.DeleteFunc(slices.Clone(sets), func(s gamefile.InformationSet) bool { return s.Player != player })
	r.line(heading, "%s; the likeliest, with the chance of reaching each", count(len(sets), "information set"))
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
			parts = append(parts, fmt.Sprintf("%s %.4g", strategyName("action", a, s.Actions), s.Probabilities[a]))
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
