package markov

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strconv"
)

// Rules describes a game by what happens in each state. States that are equal by == are one state.
type Rules[S comparable] struct {
	Start    S
	Stage    func(state S) Stage[S]
	Discount float64              // from 0 to 1
	Name     func(state S) string // nil leaves the states with numbers
	Memory   int64                // the most bytes to use; 0 means what the system has free
}

// Stage is a state's matrix game. The rules may reuse its slices for the next state.
type Stage[S comparable] struct {
	Cells              [][]Cell[S] // a row for each of the row player's actions
	RowNames, ColNames []string    // of the actions; either may be nil
}

// Cell is what follows a pair of actions. What its moves' chances lack of 1 is the chance that the game ends.
type Cell[S comparable] struct {
	Reward float64 // to the row player
	Moves  []Move[S]
}

// Move is a chance of going to a state. One of 0 is left out.
type Move[S comparable] struct {
	Chance float64
	To     S
}

// FromRules finds every state that play can reach, and returns them in the game's order: the start, and the others breadth first.
// It calls the rules once for each, on the caller's goroutine. A panic in them becomes an error that names the state.
func FromRules[S comparable](ctx context.Context, r Rules[S]) (*Game, []S, error) {
	if r.Stage == nil {
		return nil, nil, errors.New("the rules have no Stage function")
	}
	e := explorer[S]{Rules: r, builder: Builder{Memory: r.Memory}, numbers: map[S]int32{}, states: []S{r.Start}}
	for s := 0; s < len(e.states); s++ {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		if err := e.visit(s); err != nil {
			return nil, nil, err
		}
	}
	g, err := e.builder.Finish(ctx, r.Discount, nil)
	if err != nil {
		return nil, nil, err
	}
	return g, e.states, nil
}

// explorer numbers the states that the rules lead to.
type explorer[S comparable] struct {
	Rules[S]
	builder Builder
	numbers map[S]int32
	states  []S
	part    Arrays // of the state that is being visited
}

// visit adds state s to the game, and its new successors to the list.
func (e *explorer[S]) visit(s int) (err error) {
	state, name := e.states[s], ""
	describe := func() string {
		if name != "" {
			return fmt.Sprintf("state %.60q", name)
		}
		return "state " + strconv.Itoa(s) + fmt.Sprintf(", %.60q", fmt.Sprintf("%+v", state))
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s: the rules panicked: %v", describe(), cause)
		}
	}()
	if s == 0 {
		e.numbers[state] = 0
	}
	if e.Name != nil {
		name = e.Name(state)
		e.part.StateNames = append(e.part.StateNames[:0], name)
	}
	if err := e.take(e.Stage(state)); err != nil {
		return fmt.Errorf("%s: %w", describe(), err)
	}
	return e.builder.Add(e.part)
}

// take turns a stage into arrays.
func (e *explorer[S]) take(stage Stage[S]) error {
	if len(stage.Cells) == 0 || len(stage.Cells[0]) == 0 {
		return errors.New("it has no cells; to end the game, give a cell no moves")
	}
	rows, cols, p := len(stage.Cells), len(stage.Cells[0]), &e.part
	if stage.RowNames != nil && len(stage.RowNames) != rows || stage.ColNames != nil && len(stage.ColNames) != cols {
		return fmt.Errorf("it has %d×%d actions, but %d and %d names for them", rows, cols, len(stage.RowNames), len(stage.ColNames))
	}
	p.RowActions, p.ColActions = append(p.RowActions[:0], int32(rows)), append(p.ColActions[:0], int32(cols))
	p.RowActionNames, p.ColActionNames = stage.RowNames, stage.ColNames
	p.Rewards, p.First, p.Next, p.Chances = p.Rewards[:0], append(p.First[:0], 0), p.Next[:0], p.Chances[:0]
	for i, cells := range stage.Cells {
		if len(cells) != cols {
			return fmt.Errorf("row %d has %d cells, and row 0 has %d", i, len(cells), cols)
		}
		for _, cell := range cells {
			if err := e.takeMoves(cell.Moves); err != nil {
				return err
			}
			p.Rewards, p.First = append(p.Rewards, cell.Reward), append(p.First, int64(len(p.Next)))
		}
	}
	return nil
}

func (e *explorer[S]) takeMoves(moves []Move[S]) error {
	for _, move := range moves {
		if move.Chance == 0 {
			continue
		}
		to, known := e.numbers[move.To]
		if !known {
			to = int32(len(e.states))
			e.numbers[move.To], e.states = to, append(e.states, move.To)
			if _, found := e.numbers[move.To]; !found {
				return fmt.Errorf("it leads to %.60q, which is not equal to itself, as a NaN is not", fmt.Sprintf("%+v", move.To))
			}
			e.builder.bytes += 2 * float64(reflect.TypeFor[S]().Size()+8) // in the list and in the map
		}
		e.part.Next, e.part.Chances = append(e.part.Next, to), append(e.part.Chances, move.Chance)
	}
	return nil
}
