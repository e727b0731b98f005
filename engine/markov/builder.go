package markov

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/sysmem"
)

// Builder collects a game's states, a few at a time. The zero value is ready to use.
type Builder struct {
	Memory int64 // the most bytes to use; 0 means what the system has free

	arrays           Arrays
	actions          [2]int  // of all states so far
	bytes, nextCheck float64 // the size so far, and the size at which the memory is checked again
}

// The memory of a game's parts: the arrays, and for a state also the game's index and the start.
const stateBytes, cellBytes, transitionBytes, nameBytes = 40, 16, 12, 16

// Add copies the states of part, which come after all earlier ones. Its First counts from 0. Its Next numbers the states
// of the whole game, and may lead to those that are yet to come. Its Discount and Start are not used.
func (b *Builder) Add(part Arrays) error {
	a, before := &b.arrays, len(b.arrays.RowActions)
	actions, err := checkPart(part, before)
	if err != nil {
		return err
	}
	if err := b.reserve(part); err != nil {
		return err
	}
	if a.First == nil {
		a.First = []int64{0}
	}
	for _, end := range part.First[1:] {
		a.First = append(a.First, int64(len(a.Next))+end)
	}
	a.RowActions, a.ColActions = append(a.RowActions, part.RowActions...), append(a.ColActions, part.ColActions...)
	a.Rewards, a.Next, a.Chances = append(a.Rewards, part.Rewards...), append(a.Next, part.Next...), append(a.Chances, part.Chances...)
	a.StateNames = appendNames(a.StateNames, before, part.StateNames, len(part.RowActions))
	a.RowActionNames = appendNames(a.RowActionNames, b.actions[row], part.RowActionNames, actions[row])
	a.ColActionNames = appendNames(a.ColActionNames, b.actions[col], part.ColActionNames, actions[col])
	b.actions[row], b.actions[col] = b.actions[row]+actions[row], b.actions[col]+actions[col]
	return nil
}

// Finish checks the game, as [New] does, and empties the Builder. With a nil start, play begins in state 0.
func (b *Builder) Finish(ctx context.Context, discount float64, start []float64) (*Game, error) {
	a := b.arrays
	a.Discount, a.Start = discount, slices.Clone(start)
	*b = Builder{Memory: b.Memory}
	return New(ctx, a)
}

// checkPart checks the lengths of some states' arrays, and counts each player's actions. The first of the states has the given number.
func checkPart(part Arrays, number int) (actions [2]int, err error) {
	states, cells := len(part.RowActions), 0.0
	if len(part.ColActions) != states || part.StateNames != nil && len(part.StateNames) != states {
		return actions, fmt.Errorf("%d states have row actions, %d have column actions and %d have names", states, len(part.ColActions), len(part.StateNames))
	}
	for s, rows := range part.RowActions {
		cols := part.ColActions[s]
		if rows < 1 || cols < 1 {
			return actions, fmt.Errorf("state %.60q has %d×%d actions, but each player needs at least one", nameOf(part.StateNames, s, number+s), rows, cols)
		}
		actions[row], actions[col], cells = actions[row]+int(rows), actions[col]+int(cols), cells+float64(rows)*float64(cols)
	}
	switch {
	case number+states > math.MaxInt32:
		return actions, errors.New("a Markov game can have at most 2³¹ − 1 states")
	case cells != float64(len(part.Rewards)) || len(part.First) != len(part.Rewards)+1:
		return actions, fmt.Errorf("the states have %.0f cells, but there are %d rewards and %d lists of transitions", cells, len(part.Rewards), len(part.First)-1)
	case part.First[0] != 0 || part.First[len(part.Rewards)] != int64(len(part.Next)) || len(part.Chances) != len(part.Next):
		return actions, fmt.Errorf("the cells list the transitions %d to %d, but there are %d next states and %d chances",
			part.First[0], part.First[len(part.Rewards)], len(part.Next), len(part.Chances))
	}
	for p, names := range [2][]string{part.RowActionNames, part.ColActionNames} {
		if names != nil && len(names) != actions[p] {
			return actions, fmt.Errorf("there are %d names for player %d's %d actions", len(names), p+1, actions[p])
		}
	}
	return actions, nil
}

// reserve counts a part's memory, and checks the total each time that it has grown by a quarter.
func (b *Builder) reserve(part Arrays) error {
	const growth, copies = 1.25, 2.5 // a growing array is held twice while it moves
	bytes := b.bytes + arrayBytes(float64(len(part.RowActions)), float64(len(part.Rewards)), float64(len(part.Next)))
	for _, names := range [3][]string{part.StateNames, part.RowActionNames, part.ColActionNames} {
		for _, name := range names {
			bytes += float64(nameBytes + len(name))
		}
	}
	if bytes >= b.nextCheck {
		what := fmt.Sprintf("a Markov game of %d states or more", len(b.arrays.RowActions)+len(part.RowActions))
		if err := sysmem.Check(what, copies*bytes, b.Memory); err != nil {
			return err
		}
		b.nextCheck = growth * bytes
	}
	b.bytes = bytes
	return nil
}

func arrayBytes(states, cells, transitions float64) float64 {
	return stateBytes*states + cellBytes*cells + transitionBytes*transitions
}

// appendNames joins the names of had things and of count more. Either list may be nil, and the result is nil if both are.
func appendNames(names []string, had int, more []string, count int) []string {
	if names == nil && more == nil {
		return nil
	}
	names = append(append(names, make([]string, had-len(names))...), more...)
	return append(names, make([]string, count-len(more))...)
}
