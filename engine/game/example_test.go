package game_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

func printValue(g game.Game, err error) {
	if err != nil {
		log.Fatal(err)
	}
	result, err := engine.Solve(context.Background(), g, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", result.Value)
}

func ExampleFromRows() {
	printValue(game.FromRows([][]float64{{1, 0}, {0, 3}}))
	// Output: 0.750
}

func ExampleFromSlice() {
	printValue(game.FromSlice(2, 2, []float32{4, 3, 2, 1}))
	// Output: 3.000
}

func ExampleFromColumnMajor() {
	printValue(game.FromColumnMajor(2, 2, []float64{4, 3, 2, 1}))
	// Output: 2.000
}

// The row player hides on a line, and wins the squared distance to the seeker.
func ExampleFromFunc() {
	const n = 10_001
	printValue(game.FromFunc(game.Func{Rows: n, Cols: n, Payoff: func(i, j int) float64 {
		distance := float64(i-j) / (n - 1)
		return distance * distance
	}}))
	// Output: 0.250
}

// The row player hides on a line, and wins the squared distance to the seeker.
func ExampleFromBlockFunc() {
	const n = 10_001
	printValue(game.FromBlockFunc(game.BlockFunc{Rows: n, Cols: n, Payoffs: func(rows, cols []int, dst []float64) error {
		for r, i := range rows {
			for c, j := range cols {
				distance := float64(i-j) / (n - 1)
				dst[r*len(cols)+c] = distance * distance
			}
		}
		return nil
	}}))
	// Output: 0.250
}

func ExampleFromFactors() {
	printValue(game.FromFactors(3, 2, 1, []float64{1, 2, 3}, []float64{5, 4}))
	// Output: 12.000
}

func ExampleGenerate() {
	printValue(game.Generate(context.Background(), game.Spec{Family: game.Uniform, Rows: 300, Seed: 1}))
	// Output: 0.502
}
