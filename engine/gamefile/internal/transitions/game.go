package transitions

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// A cell's chances may exceed 1 by overSum, and are then scaled to 1. A lack of more than underSum gets a warning.
const overSum, underSum = 1e-6, 1e-12

// gameOver stands for the next state of a line that ends the game.
const gameOver = -1

// assembly turns a table's lines into arrays.
type assembly struct {
	*table
	input.Markov
	stateOf []int32    // for each name, its state or gameOver
	placeOf [2][]int32 // for each name, its place from 1 among the current state's actions, or 0
	chances []float64  // of the current cell

	shortCells int
	firstShort string
}

func (t *table) finish() (*input.Game, error) {
	if len(t.lines) == 0 {
		return nil, errors.New("the table has only a header; add a line for each transition")
	}
	if err := t.Conclude(); err != nil {
		return nil, err
	}
	a := &assembly{table: t, Markov: input.Markov{First: []int64{0}}, stateOf: slices.Repeat([]int32{gameOver}, len(t.names))}
	a.placeOf = [2][]int32{make([]int32, len(t.names)), make([]int32, len(t.names))}
	for _, l := range t.lines {
		if a.stateOf[l.state] == gameOver {
			a.stateOf[l.state], a.StateNames = int32(len(a.StateNames)), append(a.StateNames, t.names[l.state])
		}
	}
	if err := a.reviewEndings(); err != nil {
		return nil, err
	}
	a.reviewArrivals()
	slices.SortFunc(t.lines, func(x, y line) int {
		return cmp.Or(cmp.Compare(a.stateOf[x.state], a.stateOf[y.state]), cmp.Compare(x.number, y.number))
	})
	if err := eachRun(t.lines, func(x, y line) bool { return x.state == y.state }, a.addState); err != nil {
		return nil, err
	}
	if a.shortCells > 0 {
		t.game.Warn("%s (cells that fall short of 1: %d); the rest ends the game and pays nothing. "+
			"If that is meant, add a line with a blank next state, and if not, write fractions such as 1/3", a.firstShort, a.shortCells)
	}
	for _, names := range [2]*[]string{&a.RowActionNames, &a.ColActionNames} {
		if !slices.ContainsFunc(*names, func(name string) bool { return name != "" }) {
			*names = nil
		}
	}
	game, arrays := t.game, a.Markov // copies, which let go of the lines
	game.Markov = &arrays
	return &game, nil
}

// eachRun calls do for each run of lines that belong together.
func eachRun(lines []line, together func(x, y line) bool, do func([]line) error) error {
	for len(lines) > 0 {
		n := 1
		for n < len(lines) && together(lines[0], lines[n]) {
			n++
		}
		if err := do(lines[:n]); err != nil {
			return err
		}
		lines = lines[n:]
	}
	return nil
}

// reviewEndings looks at the next states that have no lines. One that is a state's number with a decimal point, as pandas
// writes a column with blanks, is that state. Any other spelling of a state is refused, and the rest end the game.
func (a *assembly) reviewEndings() error {
	var endings []string
	var spellings map[string]int32
	seen := make([]bool, len(a.names))
	for _, l := range a.lines {
		name := a.names[l.next]
		if a.stateOf[l.next] != gameOver || seen[l.next] || grid.IsMissing(name) {
			continue
		}
		if spellings == nil {
			spellings = make(map[string]int32, len(a.StateNames))
			for s, own := range a.StateNames {
				spellings[loosely(own)] = int32(s)
			}
		}
		seen[l.next] = true
		switch s, isNear := spellings[loosely(name)]; {
		case !isNear:
			endings = append(endings, name)
		case name == a.StateNames[s]+".0":
			a.stateOf[l.next] = s
		default:
			return fmt.Errorf("%s: the next state %s has no lines, but %s has; spell them alike, or leave it blank to end the game",
				a.Place(int(l.number), a.at[next]), input.Quote(name), input.Quote(a.StateNames[s]))
		}
	}
	if endings != nil {
		a.game.Warn("these next states have no lines of their own, and so end the game: %s", input.QuoteAll(endings))
	}
	return nil
}

// reviewArrivals warns of states that no line leads to. A misspelt state is one, and takes its line from another.
func (a *assembly) reviewArrivals() {
	reached := make([]bool, len(a.StateNames))
	for _, l := range a.lines {
		if to := a.stateOf[l.next]; to != gameOver {
			reached[to] = true
		}
	}
	var apart []string
	for s := 1; s < len(reached); s++ {
		if !reached[s] {
			apart = append(apart, a.StateNames[s])
		}
	}
	if apart != nil {
		a.game.Warn("play starts in %s, and no line leads to these states: %s", input.Quote(a.StateNames[0]), input.QuoteAll(apart))
	}
}

// loosely is a name without its case, its spaces and the form of its accents, or a number without its form.
func loosely(name string) string {
	if value, ok := number.Plain(name); ok && math.Abs(value) < 1<<53 {
		return strconv.FormatFloat(value, 'g', -1, 64)
	}
	return strings.ToLower(norm.NFC.String(strings.Join(strings.Fields(name), "")))
}

// addState takes all the lines of a state.
func (a *assembly) addState(lines []line) error {
	var actions [2][]int32
	for _, l := range lines {
		for p, action := range l.actions {
			if a.placeOf[p][action] == 0 {
				actions[p] = append(actions[p], action)
				a.placeOf[p][action] = int32(len(actions[p]))
			}
			if len(actions[p]) > 1 && a.placeOf[p][blank] != 0 {
				return fmt.Errorf("%s: state %s has both blank and named actions for player %d; name the action on each of its lines",
					a.Place(int(l.number), -1), input.Quote(a.names[l.state]), p+1)
			}
		}
	}
	first, cols, due := lines[0], len(actions[1]), 0
	cellOf := func(l line) int { return int(a.placeOf[0][l.actions[0]]-1)*cols + int(a.placeOf[1][l.actions[1]]-1) }
	slices.SortStableFunc(lines, func(x, y line) int { return cmp.Compare(cellOf(x), cellOf(y)) })
	err := eachRun(lines, func(x, y line) bool { return x.actions == y.actions }, func(cell []line) error {
		if cellOf(cell[0]) != due {
			return nil // and no later cell is due either
		}
		due++
		return a.addCell(cell)
	})
	var names [2][]string
	for p := range actions {
		for _, action := range actions[p] {
			names[p], a.placeOf[p][action] = append(names[p], a.names[action]), 0
		}
	}
	if err == nil && due < len(actions[0])*cols {
		err = fmt.Errorf("%s: there is no line for this pair; add one, or correct a name: the state begins at %s, and has the actions %s against %s",
			a.cellName(first.state, [2]int32{actions[0][due/cols], actions[1][due%cols]}), a.Place(int(first.number), -1), input.QuoteAll(names[0]), input.QuoteAll(names[1]))
	}
	a.RowActions, a.ColActions = append(a.RowActions, int32(len(actions[0]))), append(a.ColActions, int32(cols))
	a.RowActionNames, a.ColActionNames = append(a.RowActionNames, names[0]...), append(a.ColActionNames, names[1]...)
	return err
}

// addCell takes all the lines of a pair of actions.
func (a *assembly) addCell(lines []line) error {
	a.chances = a.chances[:0]
	for _, l := range lines {
		a.chances = append(a.chances, l.chance)
	}
	sum, last := vec.Sum(a.chances), lines[len(lines)-1]
	switch {
	case sum > 1+overSum:
		return fmt.Errorf("%s: the chances of its %d lines, from %s on, sum to %.9g, which is more than 1; correct them",
			a.describe(last), len(lines), a.Place(int(lines[0].number), -1), sum)
	case sum == 0 && slices.ContainsFunc(lines, func(l line) bool { return l.reward != 0 }):
		return fmt.Errorf("%s: a reward with the probability 0 is never paid; to pay it and end the game, give 1 and a blank next state", a.describe(last))
	case sum > 1:
		vec.Normalise(a.chances)
	case sum < 1-underSum:
		if a.shortCells == 0 {
			a.firstShort = fmt.Sprintf("%s: the chances sum to %.12g", a.describe(last), sum)
		}
		a.shortCells++
	}
	expected := 0.0
	for k, l := range lines {
		expected += a.chances[k] * l.reward
		if to := a.stateOf[l.next]; to != gameOver && l.chance != 0 {
			a.Next, a.Chances = append(a.Next, to), append(a.Chances, a.chances[k])
		}
	}
	a.Rewards, a.First = append(a.Rewards, expected), append(a.First, int64(len(a.Next)))
	return nil
}
