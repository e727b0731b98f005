package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/dgfast/dgfast/bench"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// bencher is the bench command.
type bencher struct {
	grid             bench.Experiment
	in               input // holds the reading flags
	families, starts []string
	size             bench.Size
	out              bench.Output
	verbose          bool
}

func benchCommand() *cobra.Command {
	b := new(bencher)
	c := &cobra.Command{
		Use:   "bench (SUITE... | FILE... [--method LIST] | --method LIST -n LIST)",
		Short: "Time methods against each other and against outside solvers",
		Long: `Time methods on the same stored games, and check every answer's certificate.
Tables go to stdout; results.csv, curves.csv and the plots go to a folder.

A FILE is a game in any format that dgfast reads. The reading flags apply to every file.
A method that ends in .py is a file with a generator iterates(R, x, y), which gets NumPy
arrays and yields a pair of strategies at each iteration. Only the generator is timed.

Suites: ` + strings.Join(bench.Suites(), ", ") + `.
Peers, which need Python with SciPy: ` + strings.Join(bench.Peers(), ", ") + `.
Peers for game trees: ` + strings.Join(bench.TreePeers(), ", ") + `.
A peer is ended at the time limit, or once it holds most of the memory that was free.
A method takes parameters after colons: k, rho, step, eta, lp-tol, lp-solver, kernel, cold and no-copy.
With stop=regret, the target is for each player's regret, and not for their sum.
With a suite, --method and --family keep only those of its runs.
The suite cores models and measures what more cores give; its --method names works.
Put shuffled- before duel, or a kind of hard or structured, to shuffle its rows and columns.
--baseline adds another dgfast binary as the method baseline, or baseline:METHOD.`,
		Example: `  dgfast bench headline --size paper
  dgfast bench cores --method descent,ogda
  dgfast bench variants steps
  dgfast bench trees --family leduc,goofspiel
  dgfast bench structured --method auto --family duel,shuffled-duel
  dgfast bench hard --method auto --baseline old/dgfast
  dgfast bench --method descent,ogda,ogda:eta=auto -n 2000,5000 --init e1
  dgfast bench game.csv big.npy --method mine.py,dcfr --delta 1e-4`,
		ValidArgsFunction: func(_ *cobra.Command, _ []string, begun string) ([]string, cobra.ShellCompDirective) {
			// The shell offers files where no suite fits.
			return slices.DeleteFunc(bench.Suites(), func(s string) bool { return !strings.HasPrefix(s, begun) }), cobra.ShellCompDirectiveDefault
		},
		Args: cobra.ArbitraryArgs,
		RunE: b.run,
	}
	f, e := c.Flags(), &b.grid
	choiceVar(c, &b.size, "size", "a suite's size: {} (default quick, or paper for cores)", bench.Tiny, bench.Quick, bench.Paper)
	funcVar(c, "method", "list", "methods, peers and .py files; ratios are to the first (default auto for game files)", func(list string) error {
		e.Methods = append(e.Methods, splitMethods(list)...)
		return nil
	})
	f.IntSliceVarP(&e.Sizes, "rows", "n", nil, "sizes of the games")
	f.StringSliceVar(&b.families, "family", nil, "families, or kinds of the suites hard, structured, sparse and trees (default uniform)")
	f.Float64SliceVar(&e.Deltas, "delta", nil, "targets, as shares of the payoff range (default 0.01)")
	f.Lookup("delta").DefValue = "" // or the help would show an empty list
	f.StringSliceVar(&b.starts, "init", nil, "starts (default e1,uniform)")
	f.IntSliceVar(&e.Threads, "threads", nil, "thread counts (default all cores)")
	f.IntVar(&e.Seeds, "seeds", 0, "games of each kind (default 5, or the suite's), or runs on each file (default 1)")
	durationVar(c, &e.TimeLimit, "time-limit", "for each run (default 2m, or the suite's)")
	f.StringVarP(&b.out.Folder, "output", "o", "", "the `folder` for the CSV files and the plots (default bench-DATE-TIME)")
	f.StringVar(&b.out.Python, "python", "", "the `interpreter` of peers and .py methods (default the first python3 that has SciPy, or NumPy)")
	f.StringVar(&b.out.Baseline, "baseline", "", "another dgfast `binary` to time beside this one")
	f.BoolVarP(&b.verbose, "verbose", "v", false, "log each run, and what .py methods print, to stderr, also in a pipe")
	group(c, "Flags")
	b.in.addReadingFlags(c)
	return c
}

func (b *bencher) run(c *cobra.Command, args []string) error {
	if err := refuseZeros(c, "seeds"); err != nil {
		return err
	}
	b.grid.Starts = convert[engine.Init](b.starts)
	if slices.ContainsFunc(args, func(arg string) bool { return !isSuite(arg) }) {
		return b.runFiles(c, args)
	}
	if flag := firstSet(c, readingFlags...); flag != "" {
		return usagef("--%s is for a file, not a generated game", flag)
	}
	experiments, err := b.experiments(c, args)
	if err != nil {
		return asUsage(err)
	}
	return b.measure(c, experiments...)
}

func (b *bencher) runFiles(c *cobra.Command, paths []string) (err error) {
	if len(b.grid.Methods) == 0 {
		b.grid.Methods = []string{string(engine.Auto)}
	}
	if err := b.checkFiles(c, paths); err != nil {
		return err
	}
	if b.grid.Games, err = b.readGames(c, paths); err != nil {
		return err
	}
	if err := b.out.Validate(b.grid); err != nil {
		return asUsage(err)
	}
	return b.measure(c, b.grid)
}

func (b *bencher) measure(c *cobra.Command, experiments ...bench.Experiment) error {
	b.out.Tables, b.out.Version = os.Stdout, c.Root().Version
	b.out.Folder = cmp.Or(b.out.Folder, time.Now().Format("bench-20060102-150405"))
	if b.verbose || onTerminal() {
		b.out.Log = os.Stderr
	}
	err := bench.Run(c.Context(), b.out, experiments...)
	if errors.Is(err, context.Canceled) {
		warn("interrupted; the runs so far are in %s", b.out.Folder)
		return errAboveTarget
	} else if err == nil {
		warn("results.csv, curves.csv and the plots are in %s", b.out.Folder)
	}
	return err
}

func (b *bencher) experiments(c *cobra.Command, suites []string) (all []bench.Experiment, err error) {
	if len(suites) == 0 {
		if len(b.grid.Methods) == 0 || len(b.grid.Sizes) == 0 || b.size != "" {
			return nil, errors.New("name a suite (" + strings.Join(bench.Suites(), ", ") + "), or game files, or give --method and -n without --size")
		}
		b.grid.Families = convert[game.Family](b.families)
		return []bench.Experiment{b.grid}, b.out.Validate(b.grid)
	}
	if flag := firstSet(c, "delta", "init", "threads"); flag != "" {
		return nil, errors.New(dashed(flag) + " is fixed by the suite; drop one of them")
	}
	for _, name := range suites {
		suite, err := bench.Suite(name, b.size)
		if err != nil {
			return nil, err
		}
		if len(b.grid.Sizes) > 0 && name != "readings" { // the claims and tables of others rest on their sizes
			return nil, errors.New("-n is fixed by the suite; drop one of them")
		}
		for _, e := range suite {
			if len(b.grid.Sizes) > 0 {
				e.Sizes = b.grid.Sizes
			}
			e.Seeds, e.TimeLimit = cmp.Or(b.grid.Seeds, e.Seeds), cmp.Or(b.grid.TimeLimit, e.TimeLimit)
			all = append(all, e)
		}
	}
	if all, err = bench.Narrow(all, b.grid.Methods, convert[game.Family](b.families)); err != nil {
		return nil, err
	}
	return all, b.out.Validate(all...)
}

func convert[S ~string](names []string) (converted []S) {
	for _, name := range names {
		converted = append(converted, S(name))
	}
	return converted
}
