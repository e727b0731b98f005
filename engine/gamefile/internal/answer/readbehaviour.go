package answer

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

// SumSlack is how far from 1 probabilities may sum, since other programs round what they print.
const SumSlack = 1e-5

const signSlack = 1e-9

// realise finds the plans of a solution's behaviour. If it has plans of its own, they must be the same.
func (s *Solution) realise(t game.Tree) error {
	policies := [2]policy{newPolicy(t.Players[0]), newPolicy(t.Players[1])}
	locked := 0
	for _, set := range s.Behaviour {
		if set.Locked {
			locked++
		}
		p := slices.Index(PlayerNames, set.Player)
		if p < 0 {
			return fmt.Errorf("there is no player %s; give row or col", input.Quote(set.Player))
		} else if set.Set < 1 || set.Set > policies[p].Sets() {
			return fmt.Errorf("the %s player has %d sets, and no set %d; give the game that was solved", set.Player, policies[p].Sets(), set.Set)
		}
		if err := policies[p].take(set); err != nil {
			return fmt.Errorf("%s set %d, %s, %w", set.Player, set.Set, input.Quote(policies[p].Name(set.Set-1)), err)
		}
	}
	s.Locked = max(s.Locked, locked)
	for p, side := range s.sides() {
		if k := slices.Index(policies[p].given, false); k >= 0 {
			return fmt.Errorf("%s set %d, %s, is left out; give every set", side.name, k+1, input.Quote(policies[p].Name(k)))
		}
		plan := policies[p].Plan(policies[p].probabilities)
		if *side.strategy == nil {
			*side.strategy = plan
		} else if !slices.EqualFunc(plan, *side.strategy, func(a, b float64) bool { return math.Abs(a-b) <= SumSlack }) {
			return fmt.Errorf("%s_strategy is not the plan of the behaviour; delete the one that is out of date", side.name)
		}
	}
	return nil
}

// policy is one player's behaviour while it is read.
type policy struct {
	*game.Decisions
	probabilities []float64
	given         []bool
	names         map[string]bool
}

func newPolicy(d *game.Decisions) policy {
	return policy{d, make([]float64, d.Sequences()), make([]bool, d.Sets()), nameSet(d.Names)}
}

func (p policy) take(set InformationSet) error {
	k, sum := set.Set-1, 0.0
	own := p.probabilities[p.First[k]:p.First[k+1]]
	for _, w := range set.Probabilities {
		sum += max(w, 0)
		if w < -signSlack {
			return fmt.Errorf("has the probability %v; give them from 0 to 1", w)
		}
	}
	switch {
	case p.given[k]:
		return errors.New("is given twice; keep one")
	case len(set.Probabilities) != len(own):
		return fmt.Errorf("has %d actions in the game and %d here; give a probability for each", len(own), len(set.Probabilities))
	case !(math.Abs(sum-1) <= SumSlack):
		return fmt.Errorf("has probabilities that sum to %.9g, not 1; correct them", sum)
	}
	for a, w := range set.Probabilities {
		own[a] = max(w, 0) / sum
	}
	p.given[k] = true
	return p.checkNames(set)
}

// checkNames refuses a name that belongs elsewhere, since numbers say what is meant. Any other
// name passes: spreadsheets make dates of some, and a tree in sequence form has none.
func (p policy) checkNames(set InformationSet) error {
	if p.Names == nil || isNameless(set) {
		return nil
	}
	if name := spelling(set.Name); p.names[name] && name != spelling(p.Name(set.Set-1)) {
		return fmt.Errorf("is called %s here, which is another set; number the sets as -o does, or delete the names", input.Quote(set.Name))
	}
	own := p.ActionNames(set.Set - 1)
	labels := nameSet(own)
	for a, label := range set.Actions[:min(len(set.Actions), len(own))] {
		if name := spelling(label); labels[name] && name != spelling(own[a]) {
			return fmt.Errorf("has %s as action %d, and the game has %s; keep the game's order", input.Quote(label), a+1, input.Quote(own[a]))
		}
	}
	return nil
}

// isNameless reports whether a set has only the numbers that stand in for names.
func isNameless(set InformationSet) bool {
	for a, label := range set.Actions {
		if label != strconv.Itoa(a+1) {
			return false
		}
	}
	return set.Name == "" || set.Name == "set "+strconv.Itoa(set.Set)
}

// spelling is a name as it comes back from CSV.
func spelling(name string) string { return strings.TrimSpace(InertLabel(name)) }

func nameSet(names []string) map[string]bool {
	all := make(map[string]bool, len(names))
	for _, name := range names {
		all[spelling(name)] = spelling(name) != ""
	}
	return all
}
