package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/dgfast/dgfast/cmd/internal/flagtext"
	"github.com/dgfast/dgfast/cmd/internal/report"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/markov"
)

// solver is the root command.
type solver struct {
	in      input
	options engine.Options
	start   string // the file of --init
	limits  limitFiles
	out     outputs

	asJSON, quiet, verbose bool

	file    *gamefile.File
	loading time.Duration
}

func solveCommand(s *solver) *cobra.Command {
	c := &cobra.Command{
		Use:   "dgfast [FILE | - | -n N]",
		Short: "Solve a two-player zero-sum game",
		Long: `Solve a two-player zero-sum game, and prove the answer with its duality gap.

FILE holds the row player's payoffs: .npy, .npz, CSV or other delimited text, .xlsx,
Gambit .nfg, MatrixMarket or JSON, plain or under gzip or zstd. A game tree is a
Gambit .efg file, or a sequence-form .npz. A Markov game is an .npz file, or a table
of transitions with --discount.

Exit codes: 0 solved, 1 bad input or failure, 2 usage, 3 stopped above the target.`,
		Example: `  dgfast -n 20000 --init e1                a random game, to 1% of its range
  dgfast matchups.csv --fill 5             a labelled chart with a blank diagonal
  dgfast big.npy -o answer.json            a long run, with checkpoints
  dgfast big.npy --init answer.json        resume it
  dgfast poker.efg -o policy.csv           a game tree, and what to do at each decision
  dgfast poker.efg --lock habits.csv       exploit an opponent's known play
  dgfast sites.csv --row-budget 3          three guards, and a lottery over their posts
  dgfast moves.csv --discount 0.99         a Markov game, from a line for each transition
  dgfast -n 5000 --method ogda --json      a rival, for a script`,
		Args: arguments(0, 1),
		RunE: func(c *cobra.Command, args []string) error {
			if err := s.prepare(c, args); err != nil {
				return err
			}
			return s.run(c.Context())
		},
	}
	f := c.Flags()
	s.in.addFlags(c)
	s.in.takeMarkov(c)
	addOptionFlags(c, &s.options, engine.GroupTarget)
	s.limits.addFlags(c)
	addOptionFlags(c, &s.options, engine.GroupMethod)
	addOptionFlags(c, &s.options, engine.GroupResources)
	f.BoolVar(&s.asJSON, "json", false, "print the answer as one JSON object")
	s.out.addFlags(c)
	f.BoolVarP(&s.quiet, "quiet", "q", false, "print no summary and no progress")
	f.BoolVarP(&s.verbose, "verbose", "v", false, "log progress to stderr, also in a pipe")
	group(c, "Output")
	return c
}

// prepare finds every mistake that can be found before the game is loaded.
func (s *solver) prepare(c *cobra.Command, args []string) error {
	if s.quiet && s.verbose {
		return usagef("-q and -v contradict each other; give one")
	}
	if start := string(s.options.Init); !slices.Contains(flagtext.OptionOf("Init").Choices, start) {
		s.options.Init, s.start = "", start
	}
	if err := cmp.Or(s.in.choose(c, args), settle(c, &s.options, &s.in), s.limits.check(c, s.options, &s.in, s.start)); err != nil {
		return err
	}
	if _, err := os.Stat(s.start); s.start != "" && s.start != "-" && err != nil {
		if s.start == filepath.Base(s.start) && filepath.Ext(s.start) == "" {
			return usagef("--init %q is not uniform, e1 or a file", s.start)
		}
		return within("--init "+s.start, cause(err))
	}
	if c.Flags().Changed("lottery") && (s.out.lottery.path == "" || !isWhole(s.options.RowBudget) && !isWhole(s.options.ColBudget)) {
		return usagef("--lottery needs a file name, and a whole --row-budget or --col-budget")
	}
	if s.asJSON && s.out.lottery.isStdout() {
		return usagef("--json and --lottery both write to stdout; give the lottery a file")
	}
	if err := s.out.prepare(s.in.path, s.limits.paths()); err != nil {
		return err
	}
	return s.out.lottery.spare(s.in.path, []string{s.start})
}

func (s *solver) run(ctx context.Context) error {
	p := newProgress(s.quiet, s.verbose)
	result, err := s.solve(ctx, p)
	p.close()
	if result.RowStrategy == nil {
		return err
	}
	if s.verbose && s.in.cluster != nil {
		fmt.Fprintln(os.Stderr, s.in.cluster.Report())
	}
	warnAll(result.Warnings)
	// The files come first, and no failure keeps another output from being tried.
	answer := s.solution(result)
	failures := []error{err, s.out.finish(answer), writeLotteries(ctx, s.out.lottery, answer)}
	if s.asJSON {
		failures = append(failures, within("stdout", cause(answer.WriteJSON(os.Stdout))))
	} else if !s.quiet && !s.out.lottery.isStdout() {
		failures = append(failures, summarise(&s.in, s.file, result, answer, s.loading))
	}
	if result.Status != engine.Solved {
		failures = append(failures, errAboveTarget)
	}
	return cmp.Or(failures...)
}

// solve leaves the result's states empty unless the game is a Markov game.
func (s *solver) solve(ctx context.Context, p *progress) (_ markov.Result, err error) {
	began := time.Now()
	s.in.reading.Typed = s.options.Exact
	if s.file, err = s.in.load(ctx, s.options, p); err != nil {
		return markov.Result{}, err
	}
	if err := s.limits.load(ctx, s.file, s.in.reading, &s.options); err != nil {
		return markov.Result{}, err
	}
	o, earlier := s.options, gamefile.Solution{}
	if s.start != "" {
		if earlier, err = readSolution(ctx, s.start, s.file, gamefile.ReadSolution); err != nil {
			return markov.Result{}, err
		}
		o.RowStart, o.ColStart = earlier.RowStrategy, earlier.ColStrategy
	}
	s.loading, o.Typed = time.Since(began), s.file.Typed
	// These warnings wait until the engine has taken the start, so that a refusal stands alone.
	warnOfDropped := sync.OnceFunc(func() {
		for _, flag := range droppedLimits(earlier, s.options) {
			p.warn("warning: %s was solved with %s, and this solve is without", s.start, flag)
		}
	})
	o.Progress = func(state engine.Progress) {
		warnOfDropped()
		p.solving(state)
		s.out.record(state)
	}
	var checkpoint func(markov.Result)
	if s.out.answer.isFile() {
		checkpoint = func(r markov.Result) {
			if err := s.out.answer.save(s.solution(r)); err != nil {
				p.warnOnce("no checkpoint is saved: %v", err)
			}
		}
	}
	p.solving(engine.Progress{Phase: "survey"})
	result, err := s.callEngine(ctx, o, checkpoint)
	if err == nil {
		warnOfDropped()
	} else if errors.As(err, new(*engine.StrategyError)) {
		err = within("--init "+s.start, suggestBudget(err, s.file, earlier, o))
	}
	return result, s.limits.explain(s.in.explain(err), s.start)
}

// callEngine solves the game that was loaded. checkpoint may be nil.
func (s *solver) callEngine(ctx context.Context, o engine.Options, checkpoint func(markov.Result)) (markov.Result, error) {
	if s.in.markov != nil {
		return markov.Solve(ctx, s.in.markov, markov.Options{Options: o, Checkpoint: checkpoint})
	}
	if checkpoint != nil {
		o.Checkpoint = func(r engine.Result) { checkpoint(markov.Result{Result: r}) }
	}
	result, err := engine.Solve(ctx, s.file.Game, o)
	return markov.Result{Result: result}, err
}

func (s *solver) solution(r markov.Result) gamefile.Solution {
	if s.in.markov != nil {
		return report.MarkovSolution(s.in.markov, s.file.Warnings, r, s.options.Minimize, s.loading)
	}
	answer := report.Solution(s.file, r.Result, s.options.Minimize, s.loading)
	answer.Limits = report.Limits(r.Certificate, s.options, answer.Behaviour)
	return answer
}
