package answer

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// WriteJSON writes a record as one object on one line.
func WriteJSON(w io.Writer, value any, hasLabels bool) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	// encoding/json leaves the upper control characters, which a terminal obeys.
	for r := rune(unicode.MaxASCII); unicode.IsControl(r) && hasLabels; r++ {
		if bytes.ContainsRune(text, r) { // a replacement copies the text in any case
			text = bytes.ReplaceAll(text, []byte(string(r)), fmt.Appendf(nil, `\u%04x`, r))
		}
	}
	_, err = w.Write(append(text, '\n'))
	return err
}

var csvHeader = []string{"player", "index", "label", "probability"}

// WriteCSV writes a line for each pure strategy, or in a tree or a Markov game for each action.
func (s Solution) WriteCSV(w io.Writer) error {
	if s.Markov.States > 0 {
		return s.writeMarkov(w)
	}
	if s.Behaviour != nil {
		return writeBehaviour(w, s.Behaviour)
	}
	out := csv.NewWriter(w)
	_ = out.Write(csvHeader) // Error reports every failed write
	for _, p := range s.sides() {
		for i, weight := range *p.strategy {
			label := ""
			if *p.labels != nil {
				label = InertLabel((*p.labels)[i])
			}
			_ = out.Write([]string{p.name, strconv.Itoa(i + 1), label, show(weight)})
		}
	}
	for _, p := range s.sides() {
		p.writeLimits(out)
	}
	out.Flush()
	return out.Error()
}

func show(a float64) string { return strconv.FormatFloat(a, 'g', -1, 64) }

// InertLabel puts an apostrophe before what a spreadsheet would run as a formula: at the
// start, or after a semicolon, where a European spreadsheet would cut the label.
func InertLabel(label string) string {
	var b strings.Builder
	starts := true
	for _, r := range label {
		if unicode.IsControl(r) {
			r = ' '
		}
		if starts && strings.ContainsRune("=+-@", r) {
			b.WriteByte('\'')
		}
		b.WriteRune(r)
		starts = r == ';' || starts && (r == ' ' || r == '"')
	}
	return b.String()
}

// behaviourHeader ends with the column that only a locked game has.
var behaviourHeader = []string{"player", "set", "name", "index", "action", "probability", "reach", "value", "locked"}

func writeBehaviour(w io.Writer, sets []InformationSet) error {
	out, width := csv.NewWriter(w), len(behaviourHeader)
	if !slices.ContainsFunc(sets, func(s InformationSet) bool { return s.Locked }) {
		width--
	}
	_ = out.Write(behaviourHeader[:width]) // Error reports every failed write
	for _, s := range sets {
		for a, action := range s.Actions {
			value := ""
			if a < len(s.Values) {
				value = show(s.Values[a])
			}
			_ = out.Write([]string{
				s.Player, strconv.Itoa(s.Set), InertLabel(s.Name), strconv.Itoa(a + 1), InertLabel(action),
				show(s.Probabilities[a]), show(s.Reach), value, strconv.FormatBool(s.Locked),
			}[:width])
		}
	}
	out.Flush()
	return out.Error()
}
