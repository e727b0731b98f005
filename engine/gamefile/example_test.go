package gamefile_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile"
)

func ExampleOpen() {
	f, err := gamefile.Open(context.Background(), "../../docs/examples/penalty.csv", gamefile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f.Format, f.RowLabels)
	if err := f.Close(); err != nil {
		log.Fatal(err)
	}
	// Output: text [shoot left shoot centre shoot right]
}

func ExampleRead() {
	f, err := gamefile.Read(context.Background(), strings.NewReader("0,5;1/4\n75%;−1\n"), gamefile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := gamefile.WriteCSV(context.Background(), os.Stdout, f.Game); err != nil {
		log.Fatal(err)
	}
	if err := f.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 0.5,0.25
	// 0.75,-1
}
