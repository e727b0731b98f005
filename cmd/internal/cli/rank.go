package cli

import (
	"cmp"
	"context"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/dgfast/dgfast/cmd/internal/flagtext"
	"github.com/dgfast/dgfast/cmd/internal/report"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/rating"
)

// ranker is the rank command.
type ranker struct {
	in            input
	options       rating.Options
	answer, plot  destination
	asJSON, quiet bool
}

func rankCommand() *cobra.Command {
	r := new(ranker)
	c := &cobra.Command{
		Use:   "rank [FILE | - | -n N]",
		Short: "Rank agents from their results, by Nash averaging",
		Long: `Rank agents from a table of their results against each other, a list or a match log.

An agent's rating is its result against the equilibrium of greatest entropy: 0 for the
agents in play, and less for the rest. Copies of an agent change no rating. A log also gives
each agent's games and Elo.`,
		Example: `  dgfast rank matchups.csv --diagonal 5
  dgfast rank log.csv --matches a,b,winner --bootstrap 1000 --plot board.svg
  dgfast rank league.csv --matches home,away,home_goals,away_goals --prior 4
  dgfast rank games.pgn
  dgfast rank scores.csv --tasks`,
		Args: arguments(0, 1),
		RunE: func(c *cobra.Command, args []string) error {
			if err := r.prepare(c, args); err != nil {
				return err
			}
			return r.run(c.Context())
		},
	}
	f, o := c.Flags(), &r.options
	f.BoolVar(&o.Tasks, "tasks", false, "the columns are tasks, each of which is scaled to [0, 1]")
	f.BoolVar(&o.Logit, "logit", false, "take log-odds of win rates; 0 counts as 0.001, or half the least other rate")
	f.Float64Var(&o.Prior, "prior", 0, "give each pair of a log `N` more games, at the rate that their Elo predicts")
	f.IntVar(&o.Bootstrap, "bootstrap", 0, "resample a log's matches `N` times, from --seed")
	addOptionFlag(c, &o.Solve, flagtext.OptionOf("TimeLimit"))
	group(c, "Ranking")
	r.in.addFlags(c)
	addOptionFlags(c, &o.Solve, engine.GroupTarget)
	f.Lookup("row-budget").Hidden, f.Lookup("col-budget").Hidden = true, true
	addOptionFlags(c, &o.Solve, engine.GroupResources)
	f.BoolVar(&r.asJSON, "json", false, "print the ranking as one JSON object")
	f.StringVarP(&r.answer.path, "output", "o", "", "write the ranking to a .json or .csv `file`")
	f.StringVar(&r.plot.path, "plot", "", "draw the ratings and the sorted table in an .svg or .png `file`")
	f.BoolVarP(&r.quiet, "quiet", "q", false, "print no leaderboard and no progress")
	group(c, "Output")
	return c
}

func (r *ranker) prepare(c *cobra.Command, args []string) error {
	o := &r.options
	if flag := firstSet(c, "row-budget", "col-budget"); flag != "" {
		return usagef("--%s is for solving and verifying; a ranking takes no budget", flag)
	}
	o.Seed = r.in.spec.Seed
	if o.Bootstrap != 0 {
		c.Flags().Lookup("seed").Changed = false // it is the bootstrap's, and not a generated game's
	}
	if err := cmp.Or(r.in.choose(c, args), refuseZeros(c, "bootstrap", "prior"), refuseZeroOptions(c), asFlagError(o.Solve.Validate())); err != nil {
		return err
	}
	switch {
	case r.in.isTreeFamily():
		return errRankTree
	case o.Bootstrap < 0, !(o.Prior >= 0 && o.Prior <= 1<<53):
		return usagef("--bootstrap and --prior take a number above 0")
	case r.in.path == "" && r.needsLog(), o.Tasks && r.needsLog():
		return errNeedsLog
	case o.Logit && r.in.reading.Payoff == gamefile.PayoffMargin:
		return usagef("--logit is for win rates, not margins; drop one")
	}
	if o.Prior > 0 {
		r.in.heeded = report.WithPrior
	}
	var errs [2]error
	r.answer, errs[0] = newDestination("-o", r.answer.path, ".json", ".csv")
	r.plot, errs[1] = newDestination("--plot", r.plot.path, ".svg", ".png")
	if r.answer.overwrites(r.in.path) || r.plot.overwrites(r.in.path) {
		return usagef("%s is the table itself; write to another file", r.in.path)
	}
	return cmp.Or(errs[:]...)
}

var errNeedsLog = usagef("--bootstrap and --prior need a match log, as from --matches or --counts, without --tasks")

var errRankTree = usagef("rank is for tables of results; a game tree takes dgfast itself, verify or gen")

func (r *ranker) needsLog() bool { return r.options.Bootstrap > 0 || r.options.Prior > 0 }

func (r *ranker) run(ctx context.Context) error {
	p, began := newProgress(r.quiet, false), time.Now()
	f, err := r.in.load(ctx, r.options.Solve, p)
	if err == nil && isTree(f) {
		err = errRankTree
	} else if err == nil && f.Meetings == nil && r.needsLog() {
		err = errNeedsLog
	}
	var ranking rating.Ranking
	loading := time.Since(began)
	r.options.Solve.Progress = p.solving
	if err == nil {
		if ranking, err = rating.Rank(ctx, report.Table(f, r.in.reading), r.options); err != nil {
			err = r.in.explainOrName(err)
		}
	}
	p.close()
	if err != nil {
		return err
	}
	warnAll(ranking.Result.Warnings)
	stored := report.Ranking(f, ranking, loading, time.Since(began)-loading)
	var failures [4]error
	if r.answer.path != "" {
		failures[0] = r.answer.write(map[string]func(io.Writer) error{".json": stored.WriteJSON, ".csv": stored.WriteCSV}[r.answer.format])
	}
	if r.plot.path != "" {
		failures[1] = r.plot.write(func(w io.Writer) error { return board(stored, ranking).Draw(w, r.plot.format[1:]) })
	}
	if r.asJSON {
		failures[2] = within("stdout", cause(stored.WriteJSON(os.Stdout)))
	} else if !r.quiet {
		failures[2] = printLeaderboard(r.in.describe(f), stored)
	}
	if ranking.Result.Status != engine.Solved {
		failures[3] = errAboveTarget
	}
	return cmp.Or(failures[:]...)
}
