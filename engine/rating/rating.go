package rating

import (
	"context"
	"errors"
	"fmt"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

// Table is what agents have achieved, a row for each.
type Table struct {
	Results game.Game
	// RowLabels and ColLabels may be nil. Where both are given, they match opponents to agents.
	RowLabels, ColLabels []string
	// Meetings are the matches behind the results, for Elo, a prior and a bootstrap. Margin says that the
	// results are wins less losses, and not win rates.
	Meetings []Meeting
	Margin   bool
}

// Meeting stands for Count matches in which agent A got Score against B: 1 for a win, and
// a half for a tie.
type Meeting struct {
	A, B  int
	Score float64
	Count int64
}

// Options controls a ranking. The zero value ranks agents against agents.
type Options struct {
	// Tasks reads the columns as tasks, each of which is scaled to [0, 1].
	Tasks bool
	// Logit takes the log-odds of win rates first. A rate of 0 counts as 0.001, or as half
	// the least other rate if that is less, and a rate of 1 likewise.
	Logit bool
	// Prior gives each pair of a log so many more games, at the rate that their Elo predicts.
	Prior float64
	// Bootstrap is the number of times that the matches are resampled, from Seed.
	Bootstrap int
	Seed      uint64
	// Solve gives the target, the limits and the resources. Minimize means that less is better.
	Solve engine.Options
}

// Ranking holds a number for each agent, in the table's order.
type Ranking struct {
	// Probabilities is the equilibrium of greatest entropy.
	Probabilities []float64
	// Ratings are the results against it: 0 for agents in play, and less for the others.
	// With tasks they are the scaled scores under TaskWeights.
	Ratings []float64
	// Averages are the same results against all opponents or tasks alike.
	Averages    []float64
	TaskWeights []float64 // nil without tasks
	// Low and High hold 95% of a bootstrap's ratings between them. InPlay is the share of
	// its samples in which the agent has weight. All are nil without one.
	Low, High, InPlay []float64

	// Games counts each agent's matches, and Elo is its Bradley–Terry strength, with a mean of 1500.
	// EloLow and EloHigh hold 95% of a bootstrap's. All are nil without a log.
	Games                []int64
	Elo, EloLow, EloHigh []float64
	// ByElo says that the ratings rest on pairs that never met, so that Order goes by Elo.
	ByElo bool

	// Compared is the game that was solved, with a column for each agent, or for each of Tasks.
	Compared kernels.Matrix
	Tasks    []int
	// Result is its solve, with the gap, the status and any warnings.
	Result engine.Result
}

// Rank rates the agents. A solve that stops early is no error: see Result.Status.
func Rank(ctx context.Context, t Table, o Options) (Ranking, error) {
	switch _, isTree := game.AsTree(t.Results); {
	case t.Results == nil:
		return Ranking{}, errors.New("the table is nil")
	case isTree:
		return Ranking{}, errors.New("this is a game tree, and no table of results; solve it instead")
	case o.Bootstrap < 0:
		return Ranking{}, fmt.Errorf("--bootstrap must be above 0, not %d", o.Bootstrap)
	case o.Bootstrap > 0 && (t.Meetings == nil || o.Tasks):
		return Ranking{}, errors.New("--bootstrap resamples the matches of agents against agents; give --matches, without --tasks")
	case !(o.Prior >= 0 && o.Prior <= 1<<53):
		return Ranking{}, fmt.Errorf("--prior must be a number of games above 0, not %v", o.Prior)
	case o.Prior > 0 && (t.Meetings == nil || o.Tasks):
		return Ranking{}, errors.New("--prior adds to the matches of agents against agents; give --matches, without --tasks")
	case o.Logit && t.Margin:
		return Ranking{}, errors.New("--logit is for win rates, not margins; drop one")
	}
	if err := o.Solve.Validate(); err != nil {
		return Ranking{}, err
	}
	if o.Solve.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.Solve.TimeLimit)
		defer cancel()
	}
	a, err := t.read(o)
	if err != nil {
		return Ranking{}, err
	}
	if t.Meetings != nil && !o.Tasks {
		return rankLog(ctx, t, a, o)
	}
	var warning string
	if o.Tasks {
		warning = t.warningOfPlaces(o)
	} else {
		warning = varyingSum(a)
	}
	r, err := rate(ctx, a, o)
	if warning != "" {
		r.Result.Warnings = append(r.Result.Warnings, warning)
	}
	return r, err
}

// rankLog adds to the ratings of the results a what their matches tell.
func rankLog(ctx context.Context, t Table, a kernels.Matrix, o Options) (Ranking, error) {
	m, err := kernels.New(o.Solve.Kernel, o.Solve.Threads)
	if err != nil {
		return Ranking{}, err
	}
	l, err := t.fit(ctx)
	if err != nil {
		return Ranking{}, err
	}
	if o.Prior > 0 {
		l.tabulate(m, a, o.Prior)
	}
	r, err := rate(ctx, a, o)
	if err != nil {
		return r, err
	}
	r.Games, r.Elo = l.games(), onEloScale(l.theta, o.Solve.Minimize)
	r.ByElo = o.Prior == 0 && l.restsOnUnmet(r.Probabilities)
	if r.ByElo {
		r.Result.Warnings = append(r.Result.Warnings, "the ratings rest on pairs that never met, so the board is sorted by Elo; --prior 4 fills those pairs in")
	}
	if o.Bootstrap > 0 && r.Result.Status == engine.Solved {
		err = r.bootstrap(ctx, m, l, o)
	}
	return r, err
}

// rate turns results into the compared game, in place, and solves that.
func rate(ctx context.Context, a kernels.Matrix, o Options) (r Ranking, err error) {
	if o.Logit {
		if err := takeLogOdds(a); err != nil {
			return r, err
		}
	}
	for at := 0; o.Solve.Minimize && at < len(a.F64); at++ {
		a.F64[at] = -a.F64[at]
	}
	width := a.Cols
	var kept []int
	if o.Tasks {
		a, kept = scaleTasks(a)
	} else {
		antisymmetrise(a)
	}
	g, err := game.FromSlice(a.Rows, a.Cols, a.F64)
	if err != nil {
		return r, err
	}
	o.Solve.Minimize, o.Solve.Select, o.Solve.TimeLimit = false, engine.SelectMaxEntropy, 0
	if r.Result, err = engine.Solve(ctx, g, o.Solve); err != nil {
		return r, err
	}
	r.Compared, r.Probabilities = a, r.Result.RowStrategy
	against := r.Probabilities
	if o.Tasks {
		against, r.TaskWeights = r.Result.ColStrategy, make([]float64, width)
		r.Tasks = kept
		for k, j := range kept {
			r.TaskWeights[j] = against[k]
		}
		if len(kept) < width {
			r.Result.Warnings = append(r.Result.Warnings, fmt.Sprintf("%d tasks give every agent the same score, and get no weight", width-len(kept)))
		}
	}
	r.Ratings, r.Averages = make([]float64, a.Rows), make([]float64, a.Rows)
	for i := range r.Ratings {
		for j, result := range a.F64[i*a.Cols:][:a.Cols] {
			r.Ratings[i], r.Averages[i] = r.Ratings[i]+result*against[j], r.Averages[i]+result/float64(a.Cols)
		}
	}
	return r, nil
}
