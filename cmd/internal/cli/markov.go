package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/markov"
)

// soccer is the family of generated Markov games.
const soccer game.Family = "soccer"

const soccerDiscount = 0.99

// takeMarkov lets a command read Markov games.
func (in *input) takeMarkov(c *cobra.Command) {
	in.reading.Markov = in.cluster == nil
	c.Flags().Lookup("discount").Hidden = in.cluster != nil
}

// namesMarkov reports whether the flags show the game to be a Markov game. An .npz file may be one without them.
func (in *input) namesMarkov() bool { return in.spec.Family == soccer || in.reading.Discount != nil }

// refuseMarkov is the error of a command that takes no Markov game.
func (in *input) refuseMarkov() error {
	if in.cluster != nil {
		return usagef("dgfast-mpi spreads the rows of a matrix, and %s is a Markov game; solve it with dgfast", in.name())
	}
	return usagef("%s is a Markov game, and only dgfast itself, verify and gen take one", in.name())
}

// checkSoccer refuses the flags that the family has no use for.
func (in *input) checkSoccer(c *cobra.Command) error {
	if flag := firstSet(c, "cols", "seed", "storage"); flag != "" {
		return usagef("--%s is for matrix games; soccer takes only -n and --discount", flag)
	}
	if in.spec.Rows < 1 {
		return usagef("-n must be above 0")
	}
	return asUsage(in.reading.Validate())
}

// loadMarkov makes soccer, or checks the Markov game of a file.
func (in *input) loadMarkov(ctx context.Context, f *gamefile.File, threads int) (err error) {
	if threads > 0 { // the builders take all threads that the process may run
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(min(threads, runtime.GOMAXPROCS(0))))
	}
	if in.path == "" {
		in.markov, err = markov.Soccer(ctx, in.spec.Rows, *cmp.Or(in.reading.Discount, new(soccerDiscount)))
	} else {
		in.markov, err = markov.New(ctx, markov.Arrays(*f.Markov))
		err = within(in.name(), err)
	}
	if err == nil {
		f.Markov = new(gamefile.Markov(in.markov.Description()))
	}
	return err
}

// withoutCostAdvice drops from a file's warnings the one that --minimize makes untrue.
func withoutCostAdvice(warnings []string) []string {
	return slices.DeleteFunc(warnings, func(w string) bool { return strings.HasSuffix(w, gamefile.CostAdvice) })
}

// checkMarkov refuses the options and the files that a Markov game cannot heed.
func (l *limitFiles) checkMarkov(o engine.Options) error {
	for k, path := range l.paths() {
		if path != "" {
			return usagef("--%s %v", limitFlags[k], gamefile.ErrNotForMarkov)
		}
	}
	return asFlagError(markov.Options{Options: o}.Validate())
}

// checkMarkov refuses the flags of verify that a Markov game cannot heed.
func (v *verifier) checkMarkov() error {
	switch {
	case v.in.reading.Typed:
		return usagef("--exact %v", gamefile.ErrNotForMarkov)
	case v.responses.path != "":
		return usagef("-o writes the best responses in a matrix or a tree; for a Markov game, --json gives what they earn in each state")
	}
	return nil
}

// isReadingUsage reports whether a reader's error is a mistake in the flags.
func isReadingUsage(err error) bool {
	kinds := []error{gamefile.ErrNoLog, gamefile.ErrTree, gamefile.ErrNotForMarkov, gamefile.ErrNoDiscount}
	return slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) })
}

func (in *input) describeMarkov(f *gamefile.File) string {
	m, kind := f.Markov, "Markov game"
	if min(slices.Max(m.RowActions), slices.Max(m.ColActions)) == 1 {
		kind = "decision process"
	}
	text := fmt.Sprintf("%s, a %s of %s, %s, discount %v", in.name(), kind, count(len(m.RowActions), "state"), count(len(m.Rewards), "cell"), m.Discount)
	if in.path == "" {
		return text
	}
	return fmt.Sprintf("%s (%s)", text, strings.Join(slices.Concat([]string{f.Format}, f.Reading), ", "))
}
