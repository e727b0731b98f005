package answer

import (
	"encoding/binary"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/npy"
)

// Markov is what an answer to a Markov game adds. It converts to gamefile's MarkovAnswer.
type Markov struct {
	States      int       `json:"states"`
	Discount    *float64  `json:"discount"`
	Values      []float64 `json:"values"`
	Lowers      []float64 `json:"lowers"`
	Uppers      []float64 `json:"uppers"`
	RowActions  []int32   `json:"row_actions"`
	ColActions  []int32   `json:"col_actions"`
	StateLabels []string  `json:"state_labels"`
}

// markovHeader ends with the columns that only a game with names has.
var markovHeader = []string{"state", "player", "action", "probability", "value", "lower", "upper", "state_index", "action_index"}

// writeMarkov writes a line for each action, state by state. A player who never has a choice is left out, unless neither has.
func (s Solution) writeMarkov(w io.Writer) error {
	m, out, width := s.Markov, csv.NewWriter(w), len(markovHeader)
	if m.StateLabels == nil && s.RowLabels == nil && s.ColLabels == nil {
		width -= 2
	}
	_ = out.Write(markovHeader[:width]) // Error reports every failed write
	counts, sides := [2][]int32{m.RowActions, m.ColActions}, s.sides()
	chooses := [2]bool{len(s.RowStrategy) > m.States, len(s.ColStrategy) > m.States}
	chooses[0] = chooses[0] || !chooses[1]
	var at [2]int
	for state := range m.States {
		name, value, lower, upper := InertLabel(input.NameOr(m.StateLabels, state, state)), show(m.Values[state]), show(m.Lowers[state]), show(m.Uppers[state])
		for p, side := range sides {
			for a := 0; a < int(counts[p][state]) && chooses[p]; a++ {
				action := InertLabel(input.NameOr(*side.labels, at[p], a))
				_ = out.Write([]string{name, side.name, action, show((*side.strategy)[at[p]]), value, lower, upper, strconv.Itoa(state), strconv.Itoa(a)}[:width])
				at[p]++
			}
		}
	}
	out.Flush()
	return out.Error()
}

func (a *archive) markov(m Markov) {
	a.put("states", "<i8", binary.LittleEndian.AppendUint64(nil, uint64(m.States)))
	if m.Discount != nil {
		a.number("discount", *m.Discount)
	}
	a.vector("values", m.Values)
	a.vector("lowers", m.Lowers)
	a.vector("uppers", m.Uppers)
	a.put("row_actions", npy.NativeInteger(4), input.Reinterpret[byte](m.RowActions), m.States)
	a.put("col_actions", npy.NativeInteger(4), input.Reinterpret[byte](m.ColActions), m.States)
	if m.StateLabels != nil {
		a.texts("state_labels", m.StateLabels)
	}
}

// takeMarkov reads what [archive.markov] writes, and the actions' names.
func (s *Solution) takeMarkov(arrays map[string][]float64, names map[string][]string) {
	m := &s.Markov
	m.States, m.Values, m.Lowers, m.Uppers = len(arrays["values"]), arrays["values"], arrays["lowers"], arrays["uppers"]
	if discount := arrays["discount"]; len(discount) == 1 {
		m.Discount = &discount[0]
	}
	for p, counts := range [2]*[]int32{&m.RowActions, &m.ColActions} {
		for _, n := range arrays[PlayerNames[p]+"_actions"] {
			*counts = append(*counts, int32(n))
		}
	}
	m.StateLabels, s.RowLabels, s.ColLabels = names["state_labels"], names["row_labels"], names["col_labels"]
}

// checkMarkov refuses an answer whose states or actions are in another order than the game's.
func (s *Solution) checkMarkov(g *input.Markov) error {
	const remedy = "give the game that was solved, or the policy as .csv, which goes by names"
	for _, list := range []struct {
		noun       string
		got, named []string
	}{{"state", s.Markov.StateLabels, g.StateNames}, {"row action", s.RowLabels, g.RowActionNames}, {"col action", s.ColLabels, g.ColActionNames}} {
		for k := 0; k < len(list.got) && len(list.got) == len(list.named); k++ {
			if spelling(list.got[k]) != spelling(list.named[k]) {
				return fmt.Errorf("%s %d is %s here and %s in the game; %s", list.noun, k, input.Quote(list.got[k]), input.Quote(list.named[k]), remedy)
			}
		}
	}
	if m := s.Markov; m.RowActions != nil && !slices.Equal(m.RowActions, g.RowActions) || m.ColActions != nil && !slices.Equal(m.ColActions, g.ColActions) {
		return fmt.Errorf("the states or their numbers of actions differ from the game's; %s", remedy)
	}
	return nil
}
