package answer

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
)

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
		p := max(0, slices.Index(PlayerNames, s.Player))
		all[p] = append(all[p], s.Probabilities...)
	}
	return all
}
