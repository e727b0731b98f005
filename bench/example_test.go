package bench_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/dgfast/dgfast/bench"
)

func ExampleRun() {
	folder, err := os.MkdirTemp("", "bench")
	if err != nil {
		log.Fatal(err)
	}
	e := bench.Experiment{Methods: []string{"descent", "ogda:eta=auto"}, Sizes: []int{100}, Seeds: 1}
	if err := bench.Run(context.Background(), bench.Output{Folder: folder}, e); err != nil {
		log.Fatal(err)
	}
	files, _ := os.ReadDir(folder)
	for _, f := range files {
		fmt.Println(f.Name())
	}
	if err := os.RemoveAll(folder); err != nil {
		log.Fatal(err)
	}
	// Output:
	// bench-uniform-0.01-e1-gap.svg
	// bench-uniform-0.01-e1-passes.svg
	// bench-uniform-0.01-uniform-gap.svg
	// bench-uniform-0.01-uniform-passes.svg
	// curves.csv
	// results.csv
}
