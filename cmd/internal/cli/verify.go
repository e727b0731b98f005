package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/dgfast/dgfast/cmd/internal/report"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/gamefile"
)

// verifier is the verify command.
type verifier struct {
	in            input
	options       engine.Options
	asJSON, quiet bool
	exact         *report.Bounds // nil without --exact
}

func verifyCommand(v *verifier) *cobra.Command {
	c := &cobra.Command{
		Use:   "verify (GAME | -n N) SOLUTION",
		Short: "Recompute a solution's bounds and gap",
		Long: `Recompute a solution's bounds and gap from its strategies alone, and name each
player's best response. The exit code is 3 if the gap is above the target.

SOLUTION is a file from -o, JSON or .npz with x and y, two lines of numbers, or
the NE line of gambit-lp. For a game tree it holds a policy or both realisation plans,
and the gap is what best responses would gain against them.`,
		Example: `  dgfast verify game.csv answer.json
  dgfast verify poker.efg policy.csv
  dgfast verify -n 20000 --seed 7 answer.npz
  gambit-lp -q game.nfg | dgfast verify game.nfg -`,
		Args: arguments(1, 2),
		RunE: func(c *cobra.Command, args []string) error {
			last := len(args) - 1
			if last == 1 && args[0] == "-" && args[1] == "-" {
				return usagef("stdin can hold the game or the solution, not both")
			}
			if err := cmp.Or(v.in.choose(c, args[:last]), settle(c, &v.options, &v.in)); err != nil {
				return err
			}
			if flag := firstSet(c, "delta", "gap"); flag != "" && v.in.reading.Typed {
				return usagef("--exact wants a gap of 0; drop --%s", flag)
			}
			return v.run(c.Context(), args[last])
		},
	}
	v.in.addFlags(c)
	addOptionFlags(c, &v.options, engine.GroupTarget)
	c.Flags().BoolVar(&v.in.reading.Typed, "exact", false, "check in fractions that the gap is 0, with the payoffs as typed")
	addOptionFlags(c, &v.options, engine.GroupResources)
	c.Flags().BoolVar(&v.asJSON, "json", false, "print the verdict as one JSON object")
	c.Flags().BoolVarP(&v.quiet, "quiet", "q", false, "print nothing; the exit code tells")
	return c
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
	verdict := report.NewVerdict(f, c, v.exact)
	if v.asJSON {
		for _, best := range []*report.Response{verdict.RowBestResponse, verdict.ColBestResponse} {
			if best != nil {
				best.Label = printable(best.Label)
			}
		}
		err = within("stdout", cause(json.NewEncoder(os.Stdout).Encode(verdict)))
	} else if !v.quiet {
		var r summary
		r.line("status", "%s", verdict.Status)
		r.line("game", "%s", v.in.describe(f))
		r.certificate(c, f, v.options.Minimize)
		if e := v.exact; e != nil {
			r.line("exact", "the value is between %.60s and %.60s", e.Lower, e.Upper)
		}
		if gains := [2]float64{c.Upper - c.Value, c.Value - c.Lower}; c.RowBehaviour != nil {
			if v.options.Minimize {
				gains[0], gains[1] = gains[1], gains[0]
			}
			r.line("player 1", "a best response gains %.3g", gains[0])
			r.line("player 2", "a best response gains %.3g", gains[1])
		} else {
			r.line("rows", "best response: %s", strategyName("row", c.RowBestResponse, f.RowLabels))
			r.line("columns", "best response: %s", strategyName("column", c.ColBestResponse, f.ColLabels))
		}
		err = r.print()
	}
	if err == nil && !c.Met {
		return errAboveTarget
	}
	return err
}

func (v *verifier) check(ctx context.Context, path string, p *progress) (f *gamefile.File, c engine.Certificate, err error) {
	if f, err = v.in.load(ctx, v.options, p); err != nil {
		return f, c, err
	}
	read := gamefile.ReadSolution
	if isTree(f) && v.in.reading.Typed {
		return f, c, usagef("--exact is for matrix games; a game tree takes --delta or --gap")
	} else if v.in.reading.Typed {
		read = gamefile.ReadExactSolution
	}
	s, err := readSolution(ctx, path, f, read)
	if err != nil {
		return f, c, err
	}
	if s.Minimize && !v.options.Minimize {
		return f, c, fmt.Errorf("%s: this answer is for a table of costs; give --minimize", path)
	}
	p.solving(engine.Progress{Phase: "verifying"})
	c, err = engine.Verify(ctx, f.Game, s.RowStrategy, s.ColStrategy, v.options)
	if err == nil && v.in.reading.Typed {
		err = within(path, v.checkExactly(ctx, f, s.Exact, &c))
	} else if errors.As(err, new(*engine.StrategyError)) {
		err = within(path, err)
	}
	return f, c, v.in.explain(err)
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
