package engine_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// Two guards cover three targets. An attack on a target without a guard costs 2, 3 or 6.
func ExampleLottery() {
	// The payoffs of both guards add, so each row bears half of the loss.
	g, err := game.FromRows([][]float64{{1, -1.5, -3}, {-1, 1.5, -3}, {-1, -1.5, 3}})
	if err != nil {
		log.Fatal(err)
	}
	result, err := engine.Solve(context.Background(), g, engine.Options{RowBudget: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("value %.3f, chances %.3f\n", result.Value, result.RowStrategy)
	lottery, err := engine.Lottery(result.RowStrategy)
	if err != nil {
		log.Fatal(err)
	}
	for set, probability := range lottery {
		fmt.Printf("%v %.3f\n", set, probability)
	}
	// Output:
	// value -1.000, chances [0.500 0.667 0.833]
	// [0 1] 0.167
	// [0 2] 0.333
	// [1 2] 0.500
}

func ExampleConstraint() {
	g, err := game.FromRows([][]float64{{3, -1}, {-2, 1}})
	if err != nil {
		log.Fatal(err)
	}
	o := engine.Options{RowConstraints: []engine.Constraint{
		{Name: "first row", Coefficients: []float64{1, 0}, Lower: math.Inf(-1), Upper: 0.25},
	}}
	result, err := engine.Solve(context.Background(), g, o)
	if err != nil {
		log.Fatal(err)
	}
	o.RowPrices = result.RowPrices
	c, err := engine.Verify(context.Background(), g, result.RowStrategy, result.ColStrategy, o)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("value %.3f, x %.3f, prices %.3f, verified %v\n", result.Value, result.RowStrategy, result.RowPrices, c.Met)
	// Output: value -0.750, x [0.250 0.750], prices [5.000], verified true
}

// In matching pennies, the column player is known to call heads three times in four.
func ExampleLock() {
	b := game.NewTreeBuilder(context.Background(), 0)
	sides := []string{"heads", "tails"}
	b.NewSet(game.RowPlayer, "show", sides)
	call := b.NewSet(game.ColPlayer, "call", sides)
	b.Leaf(-1)
	b.Leaf(1)
	b.Decide(game.ColPlayer, call)
	b.Leaf(1)
	b.Leaf(-1)
	g, err := b.Game(0)
	if err != nil {
		log.Fatal(err)
	}
	o := engine.Options{Locks: []engine.Lock{{Name: "call", Probabilities: []float64{0.75, 0.25}}}}
	result, err := engine.Solve(context.Background(), g, o)
	if err != nil {
		log.Fatal(err)
	}
	// Sequence 0 is the empty one.
	fmt.Printf("value %.3f, play %.3f, action values %.3f\n", result.Value, result.RowBehaviour[1:], result.RowValues[1:])
	// Output: value 0.500, play [0.000 1.000], action values [-0.500 0.500]
}
