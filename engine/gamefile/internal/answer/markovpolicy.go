package answer

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/headed"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// markovPolicy reads what writeMarkov writes, with its lines and columns in any order. An action that it leaves out has the probability 0.
type markovPolicy struct {
	grid.Dialect
	game    *input.Markov
	into    *Solution
	columns map[string]int

	states     map[string]int // by their names; ambiguous where two have one
	first      [2][]int       // where each state's actions begin in a strategy
	names      [2][]string
	strategies [2][]float64 // NaN until given
}

const absent, ambiguous = -1, -2

func (s *Solution) openMarkovPolicy(g *input.Markov) grid.Opener {
	t := &markovPolicy{game: g, into: s, states: map[string]int{}, names: [2][]string{g.RowActionNames, g.ColActionNames}}
	for state := range g.StateNames {
		name := spelling(input.NameOr(g.StateNames, state, state))
		if _, taken := t.states[name]; taken {
			state = ambiguous
		}
		t.states[name] = state
	}
	for p, counts := range [2][]int32{g.RowActions, g.ColActions} {
		t.first[p] = make([]int, len(counts)+1)
		for state, n := range counts {
			t.first[p][state+1] = t.first[p][state] + int(n)
		}
		t.strategies[p] = slices.Repeat([]float64{math.NaN()}, t.first[p][len(counts)])
	}
	return headed.Open(t, t.finish)
}

func markovColumns(r grid.Record) map[string]int {
	columns := map[string]int{}
	for c, cell := range r.Cells {
		if heading := strings.ReplaceAll(strings.ToLower(cell), " ", "_"); slices.Contains(markovHeader, heading) {
			columns[heading] = c
		}
	}
	return columns
}

func isMarkovHeader(r grid.Record) bool {
	columns := markovColumns(r)
	has := func(name string) bool { _, present := columns[name]; return present }
	return has("probability") && (has("state") || has("state_index")) && (has("action") || has("action_index"))
}

// TakeHeader finds the columns.
func (t *markovPolicy) TakeHeader(d grid.Dialect, r grid.Record) error {
	if !isMarkovHeader(r) {
		return headed.ErrNoHeader
	}
	t.Dialect, t.columns = d, markovColumns(r)
	return nil
}

func (t *markovPolicy) cell(r grid.Record, column string) string {
	if c, present := t.columns[column]; present {
		return r.Cell(c)
	}
	return ""
}

// Add takes a line.
func (t *markovPolicy) Add(r grid.Record) error {
	p := slices.Index(PlayerNames, strings.ToLower(t.cell(r, "player")))
	if _, present := t.columns["player"]; !present {
		p = 0
	}
	if p < 0 {
		return fmt.Errorf("%s: there is no player %s; give row or col", t.Place(r.Line, -1), input.Quote(t.cell(r, "player")))
	}
	state, err := t.choose(r, "state", t.findState(t.cell(r, "state")), len(t.game.RowActions))
	if err != nil {
		return fmt.Errorf("%s: the game %w", t.Place(r.Line, -1), err)
	}
	from, to := t.first[p][state], t.first[p][state+1]
	action, err := t.choose(r, "action", findAction(t.names[p], from, to, t.cell(r, "action")), to-from)
	if err != nil {
		return fmt.Errorf("%s: %s %w", t.Place(r.Line, -1), t.describe(p, state), err)
	}
	chance, ok := number.Plain(t.cell(r, "probability"))
	if !ok {
		chance, _, ok = number.Parse(t.cell(r, "probability"), 0)
	}
	switch {
	case !ok || !(chance >= -signSlack && chance <= 1+SumSlack):
		return fmt.Errorf("%s: %s is not a probability; give one from 0 to 1", t.Place(r.Line, t.columns["probability"]), input.Quote(t.cell(r, "probability")))
	case !math.IsNaN(t.strategies[p][from+action]):
		return fmt.Errorf("%s: %s has the action %s twice; keep one", t.Place(r.Line, -1), t.describe(p, state), input.Quote(input.NameOr(t.names[p], from+action, action)))
	}
	t.strategies[p][from+action] = max(chance, 0)
	return nil
}

func (t *markovPolicy) describe(player, state int) string {
	return fmt.Sprintf("in state %s the %s player", input.Quote(input.NameOr(t.game.StateNames, state, state)), PlayerNames[player])
}

func (t *markovPolicy) findState(name string) int {
	if t.game.StateNames == nil {
		return indexBelow(name, len(t.game.RowActions))
	}
	if state, known := t.states[spelling(name)]; known {
		return state
	}
	return absent
}

// findAction looks for a name among names[from:to].
func findAction(names []string, from, to int, name string) int {
	if names == nil {
		return indexBelow(name, to-from)
	}
	found, name := absent, spelling(name)
	for a := range to - from {
		if spelling(input.NameOr(names, from+a, a)) != name {
			continue
		}
		if found != absent {
			return ambiguous
		}
		found = a
	}
	return found
}

func indexBelow(text string, count int) int {
	if n, err := strconv.Atoi(strings.TrimSuffix(text, ".0")); err == nil && n >= 0 && n < count {
		return n
	}
	return absent
}

// choose prefers what a line's name has found. The index serves where two have one name, or a spreadsheet has made a date of it.
func (t *markovPolicy) choose(r grid.Record, noun string, named, count int) (int, error) {
	if named >= 0 {
		return named, nil
	}
	name := t.cell(r, noun)
	isWord := name != "" && !strings.ContainsAny(name, "0123456789") && !strings.EqualFold(name, "true") && !strings.EqualFold(name, "false")
	hasNames := t.game.StateNames != nil || t.names[0] != nil || t.names[1] != nil
	switch index := indexBelow(t.cell(r, noun+"_index"), count); {
	case index >= 0 && (named == ambiguous || !isWord || !hasNames):
		return index, nil
	case named == ambiguous:
		return 0, fmt.Errorf("has several %ss called %s; give the %s_index, from 0", noun, input.Quote(name), noun)
	}
	return 0, fmt.Errorf("has no %s %s; correct it, or give the game that was solved", noun, input.Quote(name))
}

// finish checks each state's sums. A player who has no choice in a state needs no line there.
func (t *markovPolicy) finish() (*input.Game, error) {
	for p, strategy := range t.strategies {
		for state := range t.game.RowActions {
			own, sum := strategy[t.first[p][state]:t.first[p][state+1]], 0.0
			if len(own) == 1 && math.IsNaN(own[0]) {
				own[0] = 1
			}
			for a := range own {
				if math.IsNaN(own[a]) {
					own[a] = 0
				}
				sum += own[a]
			}
			if math.Abs(sum-1) > SumSlack {
				return nil, fmt.Errorf("%s has probabilities that sum to %.9g, not 1; correct them, or add its lines", t.describe(p, state), sum)
			}
		}
	}
	t.into.RowStrategy, t.into.ColStrategy = t.strategies[0], t.strategies[1]
	return nil, nil
}
