package bench

import (
	"context"
	"io"

	"github.com/dgfast/dgfast/bench/internal/runner"
)

// Output says where results go.
type Output struct {
	Folder  string    // for results.csv and curves.csv, which must not exist yet, the plots and any other files
	Tables  io.Writer // for Markdown tables
	Log     io.Writer // for a line a run, and what methods in Python print; nil means none
	Version string    // of dgfast, for the record
	Python  string    // for peers and methods in Python; "" means the first found that has SciPy, or NumPy
	// Baseline is another dgfast binary, which joins the experiments as the method
	// "baseline"; "" means none.
	Baseline string
}

// Validate reports what is wrong with running the experiments into out.
func (out Output) Validate(experiments ...Experiment) error {
	return runner.Output(out).Validate(inner(experiments)...)
}

// Run runs the experiments in order. If ctx ends or a run fails, it still
// reports what has been measured. A ratio that does not hold is no error.
func Run(ctx context.Context, out Output, experiments ...Experiment) (err error) {
	return runner.Run(ctx, runner.Output(out), inner(experiments)...)
}
