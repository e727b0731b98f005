package answer

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
	"github.com/dgfast/dgfast/engine/gamefile/internal/text"
)

// policyTable reads what writeBehaviour writes, after a spreadsheet may have moved its rows and columns.
type policyTable struct {
	columns   map[string]int
	width     int
	delimiter byte
	actions   []action
}

// action is a line of a policyTable.
type action struct {
	line, set, index       int
	player, setName, label string
	probability            float64
	value                  []float64 // one, or none
	locked                 bool
}

// findPolicyTable looks for the header, which may lie under a title, and returns the lines after it.
func findPolicyTable(lines []input.Line) (*policyTable, []input.Line) {
	const longestHeader = 1 << 12
	for k, l := range lines[:min(len(lines), grid.HeadRecords)] {
		l.Text = l.Text[:min(len(l.Text), longestHeader)]
		for _, delimiter := range []byte(input.Delimiters) {
			if t := newPolicyTable(text.Split(l, delimiter), delimiter); t != nil {
				return t, lines[k+1:]
			}
		}
	}
	return nil, nil
}

// newPolicyTable returns nil unless r is the header.
func newPolicyTable(r grid.Record, delimiter byte) *policyTable {
	t := &policyTable{columns: map[string]int{}, width: r.Width(), delimiter: delimiter}
	for _, name := range behaviourHeader {
		c := slices.IndexFunc(r.Cells, func(cell string) bool { return strings.EqualFold(cell, name) })
		if c >= 0 {
			t.columns[name] = c
		} else if slices.Contains([]string{"player", "set", "index", "probability"}, name) {
			return nil
		}
	}
	return t
}

// read takes the lines of batch, and then all the rest.
func (t *policyTable) read(batch []input.Line, lines *input.Lines) (_ []InformationSet, err error) {
	for more := true; more; more = len(batch) > 0 {
		for _, l := range batch {
			if err := t.add(text.Split(l, t.delimiter)); err != nil {
				return nil, err
			}
		}
		if batch, err = lines.Next(); err != nil {
			return nil, err
		}
	}
	return t.sets()
}

func (t *policyTable) add(r grid.Record) (err error) {
	if r.Width() == 0 || r.Width() == 1 && r.IsComment() {
		return nil
	} else if r.Width() > t.width {
		return fmt.Errorf("line %d has %d cells, and the header has %d; quote a name or a number that holds the delimiter", r.Line, r.Width(), t.width)
	}
	cell := func(name string) string {
		if c, present := t.columns[name]; present {
			return r.Cell(c)
		}
		return ""
	}
	count := func(name string) int {
		n, _, ok := number.Parse(cell(name), 0)
		if !ok || n != math.Floor(n) || n < 1 || n > math.MaxInt32 {
			err = cmp.Or(err, fmt.Errorf("%s: the %s is %s; give a whole number from 1", text.Place(r.Line, t.columns[name]), name, input.Quote(cell(name))))
		}
		return int(n)
	}
	a := action{line: r.Line, set: count("set"), index: count("index"), player: cell("player"), setName: cell("name"), label: cell("action")}
	if lower := strings.ToLower(a.player); slices.Contains(PlayerNames, lower) {
		a.player = lower
	}
	if err == nil {
		a.probability, err = probability(r, t.columns["probability"])
	}
	if value, _, ok := number.Parse(cell("value"), 0); ok {
		a.value = []float64{value}
	}
	switch strings.ToLower(cell("locked")) {
	case "true", "yes", "1":
		a.locked = true
	case "false", "no", "0", "":
	default:
		err = cmp.Or(err, fmt.Errorf("%s: locked is %s; give true or false", text.Place(r.Line, t.columns["locked"]), input.Quote(cell("locked"))))
	}
	t.actions = append(t.actions, a)
	return err
}

// sets gathers the lines of each information set.
func (t *policyTable) sets() ([]InformationSet, error) {
	slices.SortStableFunc(t.actions, func(a, b action) int {
		return cmp.Or(cmp.Compare(b.player, a.player), cmp.Compare(a.set, b.set), cmp.Compare(a.index, b.index))
	})
	sets := []InformationSet{}
	for k, a := range t.actions {
		if k == 0 || a.player != t.actions[k-1].player || a.set != t.actions[k-1].set {
			sets = append(sets, InformationSet{Player: a.player, Set: a.set, Name: a.setName})
		}
		set := &sets[len(sets)-1]
		if due := len(set.Actions) + 1; a.index != due {
			return nil, fmt.Errorf("line %d: set %d of the player %s has the index %d where %d is due; list each action once",
				a.line, a.set, input.Quote(a.player), a.index, due)
		}
		set.Actions, set.Probabilities = append(set.Actions, a.label), append(set.Probabilities, a.probability)
		set.Values, set.Locked = append(set.Values, a.value...), set.Locked || a.locked
	}
	for k, set := range sets {
		if len(set.Values) != len(set.Actions) {
			sets[k].Values = nil
		}
	}
	return sets, nil
}
