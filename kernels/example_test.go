package kernels_test

import (
	"fmt"
	"log"

	"github.com/dgfast/dgfast/kernels"
)

func ExampleMachine_Scan() {
	m, err := kernels.New("auto", 0)
	if err != nil {
		log.Fatal(err)
	}
	r := kernels.MatrixOf(2, 3, []float32{1, 2, 3, 4, 5, 6})
	p := kernels.Products{
		X: []float64{0.5, 0.5}, RTX: make([]float64, 3),
		Y: []float64{0.25, 0.25, 0.5}, RY: make([]float64, 2),
	}
	m.Scan(kernels.Block{Matrix: r}, p)
	fmt.Println(p.RY, p.RTX, m.NewSelector().TopK(p.RTX, 2))
	// Output: [2.25 5.25] [2.5 3.5 4.5] [1 2]
}
