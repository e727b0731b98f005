package engine_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

func ExampleNewSolver() {
	solver, err := engine.NewSolver(engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, prize := range []float64{3, 3.1, 3.2} {
		g, err := game.FromRows([][]float64{{prize, -1}, {-2, 1}})
		if err != nil {
			log.Fatal(err)
		}
		result, err := solver.Solve(context.Background(), g)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s %.4f %.3f\n", result.Status, result.Value, result.RowStrategy)
	}
	solver.Close()
	// Output:
	// solved 0.1429 [0.429 0.571]
	// solved 0.1549 [0.423 0.577]
	// solved 0.1667 [0.417 0.583]
}

func ExampleBatch() {
	payoffs := [][][]float64{{{3, 0}, {1, 2}}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}
	batch := engine.Batch{Len: len(payoffs), Game: func(k int) (g game.Game, x, y []float64, err error) {
		g, err = game.FromRows(payoffs[k])
		return g, nil, nil, err
	}}
	values := make([]float64, batch.Len)
	if err := batch.Solve(context.Background(), engine.Options{}, func(k int, r engine.Result) { values[k] = r.Value }); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", values)
	// Output: [1.500 0.333]
}
