package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/dgfast/dgfast/cmd/internal/report"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/markov"
)

// verifier is the verify command.
type verifier struct {
	in                      input
	options                 engine.Options
	limits                  limitFiles
	responses               destination
	asJSON, quiet, unlocked bool
	exact                   *report.Bounds // nil without --exact
}

func verifyCommand(v *verifier) *cobra.Command {
	c := &cobra.Command{
		Use:   "verify (GAME | -n N) SOLUTION",
		Short: "Recompute a solution's bounds and gap",
		Long: `Recompute a solution's bounds and gap from its strategies alone, and name each
player's best response. The exit code is 3 if the gap is above the target.

SOLUTION is a file from -o, JSON or .npz with x and y, two lines of numbers, or
the NE line of gambit-lp. For a game tree it holds a policy or both realisation plans,
and the gap is what best responses would gain against them. For a Markov game the gap is
the largest over all states.

Budgets, prices and locks are taken from SOLUTION. Constraints need their table again.`,
		Example: `  dgfast verify game.csv answer.json
  dgfast verify poker.efg policy.csv -o responses.csv
  dgfast verify -n 20000 --seed 7 answer.npz
  gambit-lp -q game.nfg | dgfast verify game.nfg -`,
		Args: arguments(1, 2),
		RunE: func(c *cobra.Command, args []string) error {
			last := len(args) - 1
			if err := v.prepare(c, args[:last], args[last]); err != nil {
				return err
			}
			return v.run(c.Context(), args[last])
		},
	}
	v.in.addFlags(c)
	v.in.takeMarkov(c)
	addOptionFlags(c, &v.options, engine.GroupTarget)
	c.Flags().BoolVar(&v.in.reading.Typed, "exact", false, "check in fractions that the gap is 0, with the payoffs as typed")
	group(c, string(engine.GroupTarget))
	c.Flags().BoolVar(&v.unlocked, "unlocked", false, "judge a locked answer in the whole tree, where every set may change")
	v.limits.addFlags(c)
	addOptionFlags(c, &v.options, engine.GroupResources)
	c.Flags().StringVarP(&v.responses.path, "output", "o", "", "write both best responses, as an answer, to a .csv, .json or .npz `file`")
	c.Flags().BoolVar(&v.asJSON, "json", false, "print the verdict as one JSON object")
	c.Flags().BoolVarP(&v.quiet, "quiet", "q", false, "print nothing; the exit code tells")
	return c
}

// prepare finds every mistake that can be found before the game is loaded.
func (v *verifier) prepare(c *cobra.Command, games []string, path string) (err error) {
	if len(games) == 1 && games[0] == "-" && path == "-" {
		return usagef("stdin can hold the game or the solution, not both")
	}
	if err := cmp.Or(v.in.choose(c, games), settle(c, &v.options, &v.in), v.limits.check(c, v.options, &v.in, path)); err != nil {
		return err
	}
	if flag := firstSet(c, "delta", "gap"); flag != "" && v.in.reading.Typed {
		return usagef("--exact wants a gap of 0; drop --%s", flag)
	}
	if flag := firstSet(c, "row-budget", "col-budget", "row-constraints", "col-constraints"); flag != "" && v.in.reading.Typed {
		return usagef("--exact is for plain matrix games; drop it, or --%s", flag)
	}
	if v.unlocked && v.limits.lock != "" {
		return usagef("--lock and --unlocked contradict each other; give one")
	}
	if v.responses, err = newDestination("-o", v.responses.path, ".csv", ".json", ".npz"); err != nil {
		return err
	}
	if v.asJSON && v.responses.isStdout() {
		return usagef("--json and -o both write to stdout; give -o a file")
	}
	return v.responses.spare(v.in.path, append(v.limits.paths(), path))
}

func (v *verifier) run(ctx context.Context, path string) error {
	p := newProgress(v.quiet, false)
	f, c, err := v.check(ctx, path, p)
	p.close()
	if err != nil {
		return err
	}
	if !v.quiet {
		warnAll(c.Warnings)
	}
	failures := []error{v.writeResponses(ctx, f, c.Certificate)}
	verdict := report.NewVerdict(f, c.Certificate, v.exact)
	if v.in.markov != nil {
		verdict = report.MarkovVerdict(v.in.markov, f.Warnings, c)
	}
	if v.asJSON {
		for _, best := range []*report.Response{verdict.RowBestResponse, verdict.ColBestResponse} {
			if best != nil {
				best.Label = printable(best.Label)
			}
		}
		failures = append(failures, within("stdout", cause(verdict.Detail(f.Game, c.Certificate, v.options).WriteJSON(os.Stdout))))
	} else if !v.quiet && !v.responses.isStdout() {
		failures = append(failures, v.summarise(verdict.Status, f, c))
	}
	if !c.Met {
		failures = append(failures, errAboveTarget)
	}
	return cmp.Or(failures...)
}

func (v *verifier) writeResponses(ctx context.Context, f *gamefile.File, c engine.Certificate) error {
	if v.responses.path == "" {
		return nil
	}
	s, err := bestResponses(ctx, f, c, v.options)
	if err != nil {
		return v.responses.fail(err)
	}
	return v.responses.save(s)
}

func (v *verifier) summarise(status string, f *gamefile.File, c markov.Certificate) error {
	var r summary
	r.line("status", "%s", status)
	r.line("game", "%s", v.in.describe(f))
	r.certificate(c.Certificate, f, v.options.Minimize)
	if v.in.markov != nil {
		r.worstState(v.in.markov, c.States)
		return r.print()
	}
	r.locks(len(v.options.Locks))
	if e := v.exact; e != nil {
		r.line("exact", "the value is between %.60s and %.60s", e.Lower, e.Upper)
	}
	gains := [2]float64{c.Upper - c.Value, c.Value - c.Lower}
	if v.options.Minimize {
		gains[0], gains[1] = gains[1], gains[0]
	}
	responses, best, labels := [2][]float64{c.RowResponse, c.ColResponse}, [2]int{c.RowBestResponse, c.ColBestResponse}, [2][]string{f.RowLabels, f.ColLabels}
	for p, own := range recordsOf(gamefile.Solution{Limits: report.Limits(c.Certificate, v.options, nil)}) {
		switch noun := [2]string{"row", "column"}[p]; {
		case isTree(f):
			r.line(fmt.Sprintf("player %d", p+1), "a best response gains %.3g", gains[p])
		case responses[p] == nil:
			r.line(noun+"s", "best response: %s", strategyName(noun, best[p], labels[p]))
		case own.budget != 0:
			r.line(noun+"s", "a budget of %v; a best response gains at most %.3g", own.budget, gains[p])
		default:
			r.line(noun+"s", "a best response gains at most %.3g", gains[p])
		}
		r.constraints(own.constraints)
	}
	return r.print()
}

// check leaves the certificate's states empty unless the game is a Markov game.
func (v *verifier) check(ctx context.Context, path string, p *progress) (f *gamefile.File, c markov.Certificate, err error) {
	if f, err = v.in.load(ctx, v.options, p); err != nil {
		return f, c, err
	}
	read := gamefile.ReadSolution
	switch {
	case isTree(f) && v.in.reading.Typed:
		return f, c, usagef("--exact is for matrix games; a game tree takes --delta or --gap")
	case !isTree(f) && v.unlocked:
		return f, c, usagef("--unlocked is for game trees")
	case f.Markov != nil && v.checkMarkov() != nil:
		return f, c, v.checkMarkov()
	case v.in.reading.Typed:
		read = gamefile.ReadExactSolution
	}
	if err := v.limits.load(ctx, f, v.in.reading, &v.options); err != nil {
		return f, c, err
	}
	s, err := readSolution(ctx, path, f, read)
	if err != nil {
		return f, c, err
	}
	warnings, err := v.adopt(s, f)
	if err != nil {
		return f, c, within(path, err)
	}
	p.solving(engine.Progress{Phase: "verifying"})
	if v.in.markov != nil {
		c, err = markov.Verify(ctx, v.in.markov, s.RowStrategy, s.ColStrategy, markov.Options{Options: v.options})
	} else {
		c.Certificate, err = engine.Verify(ctx, f.Game, s.RowStrategy, s.ColStrategy, v.options)
	}
	c.Warnings = append(warnings, c.Warnings...)
	if err == nil && v.in.reading.Typed {
		err = within(path, v.checkExactly(ctx, f, s.Exact, &c.Certificate))
	} else if errors.As(err, new(*engine.StrategyError)) {
		err = within(path, suggestBudget(err, f, s, v.options))
	}
	return f, c, v.limits.explain(v.in.explain(err), path)
}

// adopt makes the options those that s was solved with, or says why it cannot.
func (v *verifier) adopt(s gamefile.Solution, f *gamefile.File) (warnings []string, err error) {
	switch {
	case s.Minimize && !v.options.Minimize:
		return nil, errors.New("this answer is for a table of costs; give --minimize")
	case v.in.reading.Typed && (cmp.Or(s.RowBudget, 1) != 1 || cmp.Or(s.ColBudget, 1) != 1 || len(s.RowPrices)+len(s.ColPrices) > 0):
		return nil, usagef("this answer has a budget or constraints, and --exact is for plain matrix games")
	case f.Markov != nil && s.Discount != nil && *s.Discount != f.Markov.Discount:
		return []string{fmt.Sprintf("the answer was solved at a discount of %v, and is judged at %v", *s.Discount, f.Markov.Discount)}, nil
	case f.Markov != nil:
		return nil, nil
	case v.unlocked:
		s.Locked, s.Behaviour = 0, nil
	}
	return adoptLimits(s, f, &v.options)
}

// checkExactly has c say whether an answer is an equilibrium, with the value that it claims.
func (v *verifier) checkExactly(ctx context.Context, f *gamefile.File, answer *gamefile.Exact, c *engine.Certificate) error {
	value, x, y, err := answer.Fractions()
	if err != nil {
		return err
	}
	o := v.options
	o.Typed = f.Typed
	if v.exact, err = report.CheckExactly(ctx, f.Game, x, y, o, c); err == nil && c.Met && value != nil && value.RatString() != v.exact.Lower {
		warn("the strategies are an equilibrium, but its value is %.60s, not %.60s", v.exact.Lower, answer.Value)
		c.Met = false
	}
	return err
}
