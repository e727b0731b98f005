package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/dgfast/dgfast/bench"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/gamefile"
)

// outputs are the files that a solve writes.
type outputs struct {
	answer, lottery, trace, plot destination

	traced tracer
	curve  bench.Curve
}

func (o *outputs) addFlags(c *cobra.Command) {
	f := c.Flags()
	f.StringVarP(&o.answer.path, "output", "o", "", "write the answer, and checkpoints, to a .json, .csv or .npz `file`")
	f.StringVar(&o.lottery.path, "lottery", "", "write a whole budget's lottery over sets to a .csv or .json `file`")
	f.StringVar(&o.trace.path, "trace", "", "write the gap at each iteration to a .csv `file`")
	f.StringVar(&o.plot.path, "plot", "", "draw the gap in an .svg or .png `file`")
}

func (o *outputs) prepare(gamePath string, inputs []string) error {
	var errs [4]error
	o.answer, errs[0] = newDestination("-o", o.answer.path, ".json", ".csv", ".npz")
	o.trace, errs[1] = newDestination("--trace", o.trace.path, ".csv")
	o.plot, errs[2] = newDestination("--plot", o.plot.path, ".svg", ".png")
	o.lottery, errs[3] = newDestination("--lottery", o.lottery.path, ".csv", ".json")
	for _, d := range []destination{o.answer, o.trace, o.plot, o.lottery} {
		if err := d.spare(gamePath, inputs); err != nil {
			return err
		}
	}
	for _, d := range []destination{o.answer, o.trace, o.plot} {
		if o.lottery.overwrites(d.path) || o.lottery.isStdout() && d.isStdout() {
			return usagef("--lottery and another output both name %s; give two files", o.lottery.path)
		}
	}
	if o.trace.overwrites(o.answer.path) {
		return usagef("-o and --trace both name %s; give two files", o.trace.path)
	}
	return cmp.Or(errs[:]...)
}

func (o *outputs) record(p engine.Progress) {
	if o.trace.path != "" {
		o.traced.add(o.trace, p)
	}
	if o.plot.path != "" {
		o.curve.Add(float64(p.Iteration), p.RelativeGap)
	}
}

// spare refuses a destination that is the game, or another of the inputs.
func (d destination) spare(gamePath string, inputs []string) error {
	replaces := func(path string) bool { return d.overwrites(path) || path == "-" && d.overwrites("/dev/stdin") }
	switch {
	case replaces(gamePath):
		return usagef("%s is the game itself; write to another file", d.path)
	case slices.ContainsFunc(inputs, replaces):
		return usagef("%s is also an input; write to another file", d.path)
	}
	return nil
}

func (d destination) save(s gamefile.Solution) error {
	writers := map[string]func(io.Writer) error{".json": s.WriteJSON, ".csv": s.WriteCSV, ".npz": s.WriteNPZ}
	return d.write(writers[d.format])
}

// finish writes every file that it can, and returns the first failure.
func (o *outputs) finish(s gamefile.Solution) error {
	var errs [3]error
	if o.answer.path != "" {
		errs[0] = o.answer.save(s)
		if errs[0] != nil && !o.answer.isStdout() {
			errs[0] = fmt.Errorf("%w%s", errs[0], rescue(s))
		}
	}
	// The last entry is the certificate, since a solve can end between iterations.
	o.record(engine.Progress{
		Phase: "certificate", Iteration: s.Iterations, Gap: s.Gap, RelativeGap: s.RelativeGap,
		Passes: s.Passes, Elapsed: time.Duration(s.SolveSeconds * float64(time.Second)),
	})
	errs[1] = o.trace.fail(o.traced.close())
	if o.plot.path != "" {
		o.curve.Name = s.Method
		chart := bench.Chart{
			Title: fmt.Sprintf("%d×%d game, %s", s.Rows, s.Cols, s.Status), X: "iteration", Y: "gap ÷ payoff range",
			Curves: []bench.Curve{o.curve},
		}
		if s.States > 0 {
			chart.Title, chart.Y = fmt.Sprintf("Markov game of %s, %s", count(s.States, "state"), s.Status), "gap ÷ reward range"
		}
		errs[2] = o.plot.write(func(w io.Writer) error { return chart.Draw(w, o.plot.format[1:]) })
	}
	return cmp.Or(errs[:]...)
}

// rescue keeps an answer that could not go where it should, and says where.
func rescue(s gamefile.Solution) string {
	f, err := os.CreateTemp("", "dgfast-*.json")
	if err != nil {
		return ""
	}
	if cmp.Or(s.WriteJSON(f), f.Close()) != nil {
		_ = os.Remove(f.Name()) // nothing more can be done
		return ""
	}
	return "; the answer is in " + f.Name()
}

// tracer writes the trace as the solve goes. A failure waits for the end, so
// that it cannot cost the answer.
type tracer struct {
	w       *bufio.Writer
	closeIt func() error
	err     error
	flushed time.Duration
}

func (t *tracer) add(d destination, p engine.Progress) {
	if t.w == nil && t.err == nil {
		var w io.Writer
		if w, t.closeIt, t.err = d.open(); t.err == nil {
			t.w = bufio.NewWriter(w)
			_, t.err = t.w.WriteString("iteration,phase,gap,relative_gap,passes,seconds\n")
		}
	}
	if t.err != nil {
		return
	}
	_, t.err = fmt.Fprintf(t.w, "%d,%s,%v,%v,%.6g,%.6f\n", p.Iteration, p.Phase, p.Gap, p.RelativeGap, p.Passes, p.Elapsed.Seconds())
	if t.err == nil && (t.flushed == 0 || p.Elapsed > t.flushed+time.Second/4) {
		t.err, t.flushed = t.w.Flush(), p.Elapsed
	}
}

func (t *tracer) close() error {
	if t.w == nil {
		return t.err
	}
	return cmp.Or(t.err, t.w.Flush(), t.closeIt())
}
