package markov_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dgfast/dgfast/engine/markov"
)

// Matching pennies, until one player has won two rounds. Both orders of one win each lead to the same state.
func ExampleFromRules() {
	type score struct{ row, col int }
	after := func(s score) markov.Cell[score] {
		switch {
		case s.row == 2:
			return markov.Cell[score]{Reward: 1}
		case s.col == 2:
			return markov.Cell[score]{Reward: -1}
		}
		return markov.Cell[score]{Moves: []markov.Move[score]{{Chance: 1, To: s}}}
	}
	sides := []string{"heads", "tails"}
	g, states, err := markov.FromRules(context.Background(), markov.Rules[score]{
		Discount: 1,
		Name:     func(s score) string { return fmt.Sprintf("%d:%d", s.row, s.col) },
		Stage: func(s score) markov.Stage[score] {
			win, loss := after(score{s.row + 1, s.col}), after(score{s.row, s.col + 1})
			return markov.Stage[score]{Cells: [][]markov.Cell[score]{{win, loss}, {loss, win}}, RowNames: sides, ColNames: sides}
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(states, g.StateName(3))
	// Output: [{0 0} {1 0} {0 1} {1 1}] 1:1
}
