package game_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// bluff lists the moves so far. Chance deals a high card or a low one, the row player sees it and
// raises or gives up, and the column player calls or folds.
type bluff []int

func (b bluff) Mover() game.Mover {
	if len(b) == 3 || len(b) == 2 && b[1] == 1 {
		return game.End
	}
	return []game.Mover{game.Chance, game.RowPlayer, game.ColPlayer}[len(b)]
}

func (b bluff) Knows() string {
	if b.Mover() == game.ColPlayer {
		return "raised"
	}
	return []string{"high", "low"}[b[0]]
}

func (b bluff) Actions() []string {
	return [][]string{{"raise", "give up"}, {"call", "fold"}}[b.Mover()]
}

func (b bluff) Chances() []float64 { return []float64{0.5, 0.5} }

func (b bluff) Payoff() float64 {
	switch {
	case b[1] == 1:
		return -1
	case b[2] == 1:
		return 1
	}
	return []float64{2, -2}[b[0]]
}

func (b bluff) Next(move int) game.State { return append(b[:len(b):len(b)], move) }

func ExampleFromRules() {
	g, err := game.FromRules(context.Background(), bluff{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := engine.Solve(context.Background(), g, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("value %.3f\n", result.Value)
	tree, _ := game.AsTree(g)
	own := tree.Players[game.RowPlayer]
	for set := range own.Sets() {
		fmt.Printf("%s: %q %.3f\n", own.Name(set), own.ActionNames(set), result.RowBehaviour[own.First[set]:own.First[set+1]])
	}
	// Output:
	// value 0.333
	// high: ["raise" "give up"] [1.000 0.000]
	// low: ["raise" "give up"] [0.333 0.667]
}
