package limits

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/answer"
	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/headed"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

// lockTable is some lines of a policy table.
type lockTable struct {
	game.Tree
	setNames [2]names

	grid.Dialect
	columns map[string]int
	locks   []*lock
	lockAt  map[place]*lock
}

// place is a player and one of that player's information sets, both from 0.
type place struct{ player, set int }

type lock struct {
	answer.InformationSet
	actions names
	line    int   // the first
	lines   []int // for each action, or 0
}

var playerWords = map[string]int{"row": 0, "1": 0, "player 1": 0, "col": 1, "column": 1, "2": 1, "player 2": 1}

// ReadLocks returns the information sets that a table mentions. An action that it leaves out has the probability 0.
func ReadLocks(ctx context.Context, file []byte, s input.Settings, tree game.Tree) ([]answer.InformationSet, error) {
	t := &lockTable{Tree: tree, lockAt: map[place]*lock{}}
	for p, d := range tree.Players {
		all := make([]string, d.Sets())
		for k := range all {
			all[k] = d.Name(k)
		}
		t.setNames[p] = newNames(all)
	}
	switch err := headed.Read(ctx, file, s, t); {
	case errors.Is(err, headed.ErrNoHeader):
		return nil, fmt.Errorf("%w; start with name,action,probability, or with the header of the policy that -o writes", err)
	case err != nil:
		return nil, err
	case len(t.locks) == 0:
		return nil, errors.New("the table has only a header; add a line for each action that a locked set takes")
	}
	var sets []answer.InformationSet
	for _, l := range t.locks {
		sum := 0.0
		for _, chance := range l.Probabilities {
			sum += chance
		}
		if math.Abs(sum-1) > answer.SumSlack {
			return nil, fmt.Errorf("%s: %s has probabilities that sum to %.9g, not 1; correct them", t.Place(l.line, -1), l.describe(), sum)
		}
		sets = append(sets, l.InformationSet)
	}
	return sets, nil
}

func (l *lock) describe() string {
	return fmt.Sprintf("%s set %d, %s,", l.Player, l.Set, input.Quote(l.Name))
}

func (t *lockTable) TakeHeader(d grid.Dialect, r grid.Record) error {
	t.Dialect, t.columns = d, map[string]int{}
	var repeated error
	for c, cell := range r.Cells {
		heading := strings.ToLower(cell)
		if !slices.Contains([]string{"player", "set", "name", "index", "action", "probability"}, heading) {
			continue
		}
		if t.has(heading) {
			repeated = fmt.Errorf("%s: the column %s is there twice; keep one", d.Place(r.Line, c), heading)
		}
		t.columns[heading] = c
	}
	if !t.has("probability") || !t.has("set") && !t.has("name") || !t.has("index") && !t.has("action") {
		return headed.ErrNoHeader
	}
	return repeated
}

func (t *lockTable) has(column string) bool {
	_, present := t.columns[column]
	return present
}

func (t *lockTable) cell(r grid.Record, column string) string {
	if !t.has(column) {
		return ""
	}
	return r.Cell(t.columns[column])
}

func (t *lockTable) Add(r grid.Record) error {
	at, err := t.findSet(r)
	if err != nil {
		return fmt.Errorf("%s: %w", t.Place(r.Line, -1), err)
	}
	l := t.lockAt[at]
	if l == nil {
		d := t.Players[at.player]
		actions := d.ActionNames(at.set)
		l = &lock{actions: newNames(actions), line: r.Line, lines: make([]int, len(actions)), InformationSet: answer.InformationSet{
			Player: answer.PlayerNames[at.player], Set: at.set + 1, Name: d.Name(at.set), Actions: actions, Probabilities: make([]float64, len(actions)), Locked: true,
		}}
		t.locks, t.lockAt[at] = append(t.locks, l), l
	}
	a, err := l.findAction(t.cell(r, "index"), t.cell(r, "action"))
	if err != nil {
		return fmt.Errorf("%s: %s %w", t.Place(r.Line, -1), l.describe(), err)
	}
	chance, _, ok := number.Parse(t.cell(r, "probability"), 0)
	if !ok || !(chance >= 0 && chance <= 1+answer.SumSlack) {
		return fmt.Errorf("%s: %s is not a probability; give one from 0 to 1", t.Place(r.Line, t.columns["probability"]), input.Quote(t.cell(r, "probability")))
	}
	l.Probabilities[a], l.lines[a] = chance, r.Line
	return nil
}

// findSet goes by the player and the number where a line has both, and else by the name.
func (t *lockTable) findSet(r grid.Record) (place, error) {
	who, count, name := t.cell(r, "player"), t.cell(r, "set"), t.cell(r, "name")
	player, hasPlayer := playerWords[strings.ToLower(who)]
	if who != "" && !hasPlayer {
		return place{}, fmt.Errorf("there is no player %s; give row or col", input.Quote(who))
	}
	set, isNumbered := ordinal(count)
	if !isNumbered && count != "" && name != "" {
		return place{}, fmt.Errorf("the set is %s; give a whole number from 1", input.Quote(count))
	}
	if !isNumbered {
		name = cmp.Or(name, count)
	}
	var named []place
	for p, all := range t.setNames {
		for _, k := range all.find(name) {
			named = append(named, place{p, k})
		}
	}
	fitting := slices.DeleteFunc(slices.Clone(named), func(at place) bool { return hasPlayer && at.player != player || isNumbered && at.set != set })
	switch {
	case len(named) > 0 && len(fitting) == 0:
		return place{}, fmt.Errorf("%s is the name of %s set %d; correct the player and the set, or delete them",
			input.Quote(name), answer.PlayerNames[named[0].player], named[0].set+1)
	case hasPlayer && isNumbered && set >= t.Players[player].Sets():
		return place{}, fmt.Errorf("the %s player has %d sets, and no set %d", answer.PlayerNames[player], t.Players[player].Sets(), set+1)
	case hasPlayer && isNumbered: // a name that belongs nowhere passes, since spreadsheets make dates of some
		return place{player, set}, nil
	case name == "":
		return place{}, errors.New("no set is named; give a name, or a player and a set's number")
	case len(fitting) == 0:
		return place{}, fmt.Errorf("no information set is called %s; the policy that -o writes lists them", input.Quote(name))
	case len(fitting) > 1:
		return place{}, fmt.Errorf("%d information sets are called %s; give the player and the set's number", len(fitting), input.Quote(name))
	}
	return fitting[0], nil
}

// findAction goes by the index where a line has one, and else by the name.
func (l *lock) findAction(index, name string) (int, error) {
	named := l.actions.find(name)
	a, ok := ordinal(index)
	switch {
	case index != "" && (!ok || a >= len(l.Actions)):
		return 0, fmt.Errorf("has no index %s; give one from 1 to %d", input.Quote(index), len(l.Actions))
	case index != "" && len(named) > 0 && !slices.Contains(named, a):
		return 0, fmt.Errorf("has %s as action %d, not %d; correct the index, or delete it", input.Quote(name), named[0]+1, a+1)
	case index != "":
	case len(named) == 0:
		return 0, fmt.Errorf("has no action %s; it has %s", input.Quote(name), input.QuoteAll(l.Actions))
	case len(named) > 1:
		return 0, fmt.Errorf("has %d actions called %s; give the index", len(named), input.Quote(name))
	default:
		a = named[0]
	}
	if l.lines[a] != 0 {
		return 0, fmt.Errorf("has the action %s on line %d too; keep one", input.Quote(l.Actions[a]), l.lines[a])
	}
	return a, nil
}
