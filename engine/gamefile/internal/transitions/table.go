package transitions

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/headed"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
)

// Settings is what the table heeds.
type Settings struct {
	Decimal byte     // 0 means detect
	Fill    *float64 // the reward of a blank cell; nil makes one an error
	Memory  int64
}

// table collects the lines. States, next states and actions share one list of names.
type table struct {
	grid.Numbers
	settings Settings
	at       [roles]int // each role's column, or −1
	game     input.Game

	names   []string
	numbers map[string]int32
	lines   []line
}

// line is a transition. Its state, actions and next state are places in the list of names.
type line struct {
	number, state, next int32
	actions             [2]int32
	chance, reward      float64
}

// blank is the place of the empty name.
const blank = 0

// Open returns an Opener whose Builder reads transitions.
func Open(s Settings) grid.Opener {
	t := &table{settings: s, names: []string{""}, numbers: map[string]int32{"": blank}}
	return headed.Open(t, t.finish)
}

// Explain adds the remedy to the error for a table without a header.
func Explain(err error) error {
	if errors.Is(err, headed.ErrNoHeader) {
		return fmt.Errorf("%w; with --discount, a table needs the columns %s", err, fullHeader)
	}
	return err
}

func (t *table) cell(r grid.Record, own role) string {
	if t.at[own] < 0 {
		return ""
	}
	return r.Cell(t.at[own])
}

func (t *table) numberOf(name string) int32 {
	if !t.Verbatim {
		name = norm.NFC.String(name)
	}
	n, known := t.numbers[name]
	if !known {
		n = int32(len(t.names))
		t.numbers[name], t.names = n, append(t.names, name)
	}
	return n
}

// Add takes a line.
func (t *table) Add(r grid.Record) (err error) {
	l := line{
		number: int32(r.Line), state: t.numberOf(t.cell(r, state)), next: t.numberOf(t.cell(r, next)), chance: 1,
		actions: [2]int32{t.numberOf(t.cell(r, rowAction)), t.numberOf(t.cell(r, colAction))},
	}
	if l.state == blank {
		return fmt.Errorf("%s: the state is missing; name it on every line", t.Place(r.Line, t.at[state]))
	}
	if t.at[probability] >= 0 {
		l.chance, err = t.read(r, probability, nil, "give one")
	}
	if err != nil {
		return err
	}
	if l.chance < 0 || l.chance > 1+overSum {
		return fmt.Errorf("%s: the probability is %v; give one from 0 to 1", t.describe(l), l.chance)
	}
	if l.reward, err = t.read(r, reward, t.settings.Fill, "give one, or --fill 0"); err != nil {
		return err
	}
	switch strings.ToLower(t.cell(r, done)) {
	case "true", "yes", "1", "1.0":
		l.next = blank
	case "false", "no", "0", "0.0", "":
	default:
		return fmt.Errorf("%s: %s does not say whether the game ends; give true or false", t.Place(r.Line, t.at[done]), input.Quote(t.cell(r, done)))
	}
	t.lines = append(t.lines, l)
	return t.checkMemory(r)
}

// read returns a column's number, or fill for a blank.
func (t *table) read(r grid.Record, own role, fill *float64, remedy string) (float64, error) {
	switch {
	case !grid.IsMissing(t.cell(r, own)):
		return t.Read(r, t.at[own])
	case fill != nil:
		return *fill, nil
	}
	return 0, fmt.Errorf("%s: the %s is missing; %s", t.Place(r.Line, t.at[own]), roleNames[own], remedy)
}

func (t *table) checkMemory(r grid.Record) error {
	const checkEvery, lineBytes, nameBytes = 1 << 14, 130, 160 // with the lines' sorted copy, and the game
	if r.Line > math.MaxInt32/4 {
		return errors.New("the table has too many lines; save the game as .npz")
	}
	if len(t.lines)%checkEvery != 0 {
		return nil
	}
	need := lineBytes*float64(len(t.lines)) + nameBytes*float64(len(t.names))
	return sysmem.Check(fmt.Sprintf("holding over %d transitions", len(t.lines)), need, t.settings.Memory)
}

// describe names a line, with its state and its actions.
func (t *table) describe(l line) string {
	return t.Place(int(l.number), -1) + ": " + t.cellName(l.state, l.actions)
}

func (t *table) cellName(state int32, actions [2]int32) string {
	name := func(n int32) string { return input.Quote(t.names[n]) }
	if actions[0] == blank || actions[1] == blank {
		return fmt.Sprintf("state %s, action %s", name(state), name(cmp.Or(actions[0], actions[1])))
	}
	return fmt.Sprintf("state %s, actions %s and %s", name(state), name(actions[0]), name(actions[1]))
}
