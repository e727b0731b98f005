package lpwarm_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dgfast/dgfast/kernels"
	"github.com/dgfast/dgfast/lpwarm"
)

func ExampleModel_Solve() {
	machine, err := kernels.New("auto", 1)
	if err != nil {
		log.Fatal(err)
	}
	model := lpwarm.New(machine)
	a := kernels.MatrixOf(3, 2, []float64{4, 1, 1, 2, 0, 3})
	for _, rows := range [][]int{{0, 1}, {0, 1, 2}} {
		problem := lpwarm.Problem{A: kernels.Block{Matrix: a, Index: rows}, Keys: rows}
		s, err := model.Solve(context.Background(), problem)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("optimum %.2f, %d rows reused\n", s.Upper, model.Stats().ReusedRows)
	}
	model.Close()
	// Output:
	// optimum 1.75, 0 rows reused
	// optimum 2.00, 2 rows reused
}

// One dense Model can serve many small LPs, each from its own stored supports.
func ExampleSupports() {
	machine, err := kernels.New("auto", 1)
	if err != nil {
		log.Fatal(err)
	}
	model := lpwarm.NewDense(machine)
	s, err := model.Solve(context.Background(), lpwarm.Problem{
		A:     kernels.Block{Matrix: kernels.MatrixOf(3, 2, []float64{4, 1, 1, 2, 0, 3})},
		Start: lpwarm.Supports{Rows: []int{0, 2}, Columns: []int{0, 1}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("optimum %.2f after %d pivots\n", s.Upper, model.Stats().Pivots)
	model.Close()
	// Output: optimum 2.00 after 0 pivots
}
