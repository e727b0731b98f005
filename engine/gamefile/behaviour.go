package gamefile

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"github.com/dgfast/dgfast/engine/game"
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

// bySequence returns each player's probabilities in the order of the sequences, with 1 for the empty one.
func bySequence(sets []InformationSet) [2][]float64 {
	all := [2][]float64{{1}, {1}}
	for _, s := range sets {
		p := max(0, slices.Index(playerNames, s.Player))
		all[p] = append(all[p], s.Probabilities...)
	}
	return all
}
