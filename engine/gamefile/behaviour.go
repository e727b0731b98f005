package gamefile

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

// InformationSet is how a player acts at one.
type InformationSet struct {
	Player string `json:"player"` // "row" or "col"
	// Set counts the player's sets from 1, in the order of their first nodes.
	Set           int       `json:"set"`
	Name          string    `json:"name"`
	Actions       []string  `json:"actions"`
	Probabilities []float64 `json:"probabilities"`
	// Reach is the chance that play gets here: see [game.Decisions.Reach].
	Reach float64 `json:"reach"`
}

var playerNames = []string{"row", "col"}

// NewBehaviour lists a tree's information sets under two plans, given also the probability of each sequence's last action.
func NewBehaviour(t game.Tree, plans, probabilities [2][]float64) []InformationSet {
	sets := make([]InformationSet, 0, t.Players[0].Sets()+t.Players[1].Sets())
	for p, d := range t.Players {
		for k, reach := range d.Reach(plans[p], plans[1-p]) {
			sets = append(sets, InformationSet{playerNames[p], k + 1, d.Name(k), d.ActionNames(k), probabilities[p][d.First[k]:d.First[k+1]], reach})
		}
	}
	return sets
}

var behaviourHeader = []string{"player", "set", "name", "index", "action", "probability", "reach"}

func writeBehaviour(w io.Writer, sets []InformationSet) error {
	out := csv.NewWriter(w)
	_ = out.Write(behaviourHeader) // Error reports every failed write
	show := func(a float64) string { return strconv.FormatFloat(a, 'g', -1, 64) }
	for _, s := range sets {
		for a, action := range s.Actions {
			_ = out.Write([]string{s.Player, strconv.Itoa(s.Set), inertLabel(s.Name), strconv.Itoa(a + 1), inertLabel(action), show(s.Probabilities[a]), show(s.Reach)})
		}
	}
	out.Flush()
	return out.Error()
}

// addAction reads a line of the table that writeBehaviour writes.
func (s *Solution) addAction(r grid.Record) error {
	set, _ := strconv.Atoi(r.Cell(1))
	if r.Cell(3) == "1" {
		s.Behaviour = append(s.Behaviour, InformationSet{Player: r.Cell(0), Set: set})
	}
	last := len(s.Behaviour) - 1
	if last < 0 || s.Behaviour[last].Player != r.Cell(0) || s.Behaviour[last].Set != set || r.Cell(3) != strconv.Itoa(len(s.Behaviour[last].Probabilities)+1) {
		return fmt.Errorf("line %d: the actions are out of order; list each set's by rising index, with none left out", r.Line)
	}
	weight, err := probability(r, slices.Index(behaviourHeader, "probability"))
	s.Behaviour[last].Probabilities = append(s.Behaviour[last].Probabilities, weight)
	return err
}

// realise finds the plans of a solution's behaviour. If it has plans of its own, they must be the same.
func (s *Solution) realise(t game.Tree) error {
	const rounding = 1e-5
	var probabilities [2][]float64
	for p, d := range t.Players {
		probabilities[p] = slices.Repeat([]float64{math.NaN()}, d.Sequences())
	}
	for _, set := range s.Behaviour {
		p, sum := slices.Index(playerNames, set.Player), 0.0
		if p < 0 || set.Set < 1 || set.Set > t.Players[p].Sets() {
			return fmt.Errorf("the game has no set %d of the player %s; give the game that was solved", set.Set, input.Quote(set.Player))
		}
		d, k := t.Players[p], set.Set-1
		own := probabilities[p][d.First[k]:d.First[k+1]]
		for _, w := range set.Probabilities {
			sum += w
		}
		if len(own) != len(set.Probabilities) || !math.IsNaN(own[0]) || !(math.Abs(sum-1) <= rounding) || slices.Min(set.Probabilities) < 0 {
			return fmt.Errorf("%s set %d, %s, needs %d probabilities that sum to 1, once; correct them", set.Player, set.Set, input.Quote(d.Name(k)), len(own))
		}
		for a, w := range set.Probabilities {
			own[a] = w / sum
		}
	}
	for p, side := range s.sides() {
		if slices.ContainsFunc(probabilities[p][1:], math.IsNaN) {
			return fmt.Errorf("the %s player's behaviour leaves out a set; give them all", side.name)
		}
		plan := t.Players[p].Plan(probabilities[p])
		if *side.strategy == nil {
			*side.strategy = plan
		} else if !slices.EqualFunc(plan, *side.strategy, func(a, b float64) bool { return math.Abs(a-b) <= rounding }) {
			return fmt.Errorf("%s_strategy is not the plan of the behaviour; delete the one that is out of date", side.name)
		}
	}
	return nil
}
