package engine_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

func ExampleSolve() {
	g, err := game.FromRows([][]float64{{3, -1}, {-2, 1}})
	if err != nil {
		log.Fatal(err)
	}
	result, err := engine.Solve(context.Background(), g, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: value %.4f, x %.4f, y %.4f\n", result.Status, result.Value, result.RowStrategy, result.ColStrategy)
	// Output: solved: value 0.1429, x [0.4286 0.5714], y [0.2857 0.7143]
}

func ExampleVerify() {
	g, err := game.FromRows([][]float64{{3, -1}, {-2, 1}})
	if err != nil {
		log.Fatal(err)
	}
	c, err := engine.Verify(context.Background(), g, []float64{0.5, 0.5}, []float64{0.5, 0.5}, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.Lower, c.Upper, c.Met)
	// Output: 0 1 false
}
