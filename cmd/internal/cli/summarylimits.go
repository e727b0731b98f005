package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/gamefile"
)

// locks says which game a certificate is for.
func (r *summary) locks(locked int) {
	if locked > 0 {
		r.line("locked", "%s; the value and the gap are those of the locked game", count(locked, "information set"))
	}
}

// constraints lists a player's constraints, or if they are many those with the highest prices.
func (r *summary) constraints(all []gamefile.Constraint) {
	const most, few = 12, 5
	order := make([]int, len(all))
	for k := range order {
		order[k] = k
	}
	if len(all) > most {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(math.Abs(all[b].Price), math.Abs(all[a].Price)) })
		order = order[:few]
	}
	heading := "  within"
	for _, k := range order {
		c := all[k]
		r.line(heading, "%s: %.6g, %s; price %.4g", constraintName(k, c), c.Sum, bounds(c), c.Price)
		heading = ""
	}
	if rest := len(all) - len(order); rest > 0 {
		r.line("", "and %d more; --json and -o give them all", rest)
	}
}

func constraintName(k int, c gamefile.Constraint) string {
	return printable(cmp.Or(shortened(c.Name), fmt.Sprintf("constraint %d", k+1)))
}

func bounds(c gamefile.Constraint) string {
	switch {
	case c.Lower == nil && c.Upper == nil:
		return "unbounded"
	case c.Lower == nil:
		return fmt.Sprintf("at most %.9g", *c.Upper)
	case c.Upper == nil:
		return fmt.Sprintf("at least %.9g", *c.Lower)
	case *c.Lower == *c.Upper:
		return fmt.Sprintf("exactly %.9g", *c.Lower)
	}
	return fmt.Sprintf("from %.9g to %.9g", *c.Lower, *c.Upper)
}

// lottery lists the likeliest sets of a whole budget, if a set fits on a line.
func (r *summary) lottery(noun string, own record, labels []string) {
	const largestSet, most, leastShown = 8, 5, 1e-6
	if !isWhole(own.budget) || own.budget == 1 {
		return
	}
	if own.budget > largestSet {
		r.line("  lottery", "--lottery gives sets of %v that have these chances", own.budget)
		return
	}
	sets, err := engine.Lottery(own.strategy)
	if err != nil { // the chances above stand without it
		return
	}
	type draw struct {
		set         []int
		probability float64
	}
	var likeliest []draw
	total := 0
	for set, probability := range sets {
		total++
		if probability < leastShown {
			continue
		}
		likeliest = append(likeliest, draw{slices.Clone(set), probability})
		slices.SortStableFunc(likeliest, func(a, b draw) int { return cmp.Compare(b.probability, a.probability) })
		likeliest = likeliest[:min(len(likeliest), most)]
	}
	r.line("  lottery", "%s of %v; draw one", count(total, "set"), own.budget)
	for _, d := range likeliest {
		var names []string
		for _, i := range d.set {
			names = append(names, strategyName(noun, i, labels))
		}
		r.line("", "%-11.6g %s", d.probability, strings.Join(names, " + "))
	}
	if rest := total - len(likeliest); rest > 0 {
		r.line("", "and %d more; --lottery gives them all", rest)
	}
}
