package suites

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/bench/internal/zoo"
	"github.com/dgfast/dgfast/engine"
)

// The methods beside auto.
const (
	coldSweeps     = "auto:cold" // keeps no basis from sweep to sweep
	shapley        = "shapley"
	valueIteration = "open-spiel"
)

var (
	// Shapley's iteration runs only on these kinds, whose discount is below 1.
	discountedGames = []results.Kind{{Family: zoo.MarkovSoccer, N: 8}, {Family: zoo.MarkovPursuit, N: 9}, {Family: zoo.MarkovRandom, N: 1000}}
	// The second has about ten times the states.
	largeSoccer = []results.Kind{{Family: zoo.MarkovSoccer, N: 14}, {Family: zoo.MarkovSoccer, N: 25}}
)

// markovGames sets the solver of Markov games beside Shapley's iteration and OpenSpiel, and asks how it scales.
func markovGames(size Size) []runner.Experiment {
	kind := size.kind
	kinds := discountedGames
	if size == Tiny {
		kinds = []results.Kind{{Family: zoo.MarkovSoccer, N: 2}, {Family: zoo.MarkovPursuit, N: 3}, {Family: zoo.MarkovRandom, N: 5}}
	}
	kinds = slices.Concat(kinds, []results.Kind{
		kind(zoo.MarkovGoofspiel, 3, 5, 7), kind(zoo.MarkovPig, 10, 30, 100), kind(zoo.MarkovBattle, 2, 8, 16), kind(zoo.MarkovSnowball, 1, 1, 1),
	})
	spielKinds := []results.Kind{kind(spielGoofspiel, 2, 3, 4)}
	if size != Tiny {
		spielKinds = append(spielKinds, results.Kind{Family: spielTicTacToe, N: 3})
	}
	all := []runner.Experiment{
		{Name: "markov", Methods: []string{"auto", coldSweeps, shapley}, Kinds: kinds, Threads: []int{1}, Measure: measureMarkov(playZooGame, beatsShapley)},
		{Name: "markov-open-spiel", Methods: []string{"auto", valueIteration}, Kinds: spielKinds, Threads: []int{1}, Measure: measureMarkov(playSpielGame, nil)},
	}
	if size == Paper {
		all = append(all, runner.Experiment{
			Name: "markov-scale", Methods: []string{"auto"}, Kinds: largeSoccer, Threads: []int{1, 2}, Measure: measureMarkov(playZooGame, soccerScales),
		})
	}
	for i := range all {
		e := &all[i]
		e.Seeds, e.TimeLimit, e.Alone = 1, choose(size, time.Minute, 10*time.Minute), true
		e.Check = func(runner.Experiment) error { return nil }
		for _, k := range e.Kinds {
			e.Families = append(e.Families, k.Family)
		}
		e.Families = slices.Compact(e.Families)
	}
	return all
}

// markovCell has a gap in the rewards' units as its Delta.
func markovCell(k results.Kind, threads int) results.Cell {
	c := defaultCell(k, threads)
	c.Delta = 1e-6
	if k.Family == zoo.MarkovSnowball {
		c.Delta = 1e-4
	}
	return c
}

// markovRuns collects the runs of an experiment.
type markovRuns struct {
	session    *runner.Session
	experiment runner.Experiment
	runs       results.Set
	work       map[results.Cell][]string // the states, gap, sweeps, LPs and pivots on the first seed
	notes      string
}

func measureMarkov(play func(*markovRuns, results.Kind, int) error, claims func(results.Set) []tables.Claim) func(*runner.Session, runner.Experiment) ([]tables.Claim, error) {
	return func(s *runner.Session, e runner.Experiment) ([]tables.Claim, error) {
		m := &markovRuns{session: s, experiment: e, runs: results.NewSet(e.TimeLimit), work: map[results.Cell][]string{}}
		for _, k := range e.Games() {
			for seed := 1; seed <= e.Seeds; seed++ {
				runtime.GC() // the last game's memory is needed
				if err := play(m, k, seed); err != nil {
					return nil, errors.Join(fmt.Errorf("%s, seed %d: %w", k.Name(), seed, err), m.print())
				}
			}
		}
		if claims == nil {
			return nil, m.print()
		}
		return claims(m.runs), m.print()
	}
}

func playZooGame(m *markovRuns, k results.Kind, seed int) error {
	g, err := zoo.Markov(m.session.Ctx, k.Family, k.N, uint64(seed))
	if err != nil {
		return err
	}
	for _, threads := range m.experiment.Threads {
		for _, method := range m.experiment.Methods {
			if method == shapley && g.Description().Discount == 1 {
				continue
			}
			if err := m.solve(markovCell(k, threads).By(method), g, seed); err != nil {
				return err
			}
		}
	}
	return nil
}

// solve makes one run, and checks its answer afresh, even if it has missed the target.
func (m *markovRuns) solve(c results.Cell, g zoo.MarkovGame, seed int) (err error) {
	ctx := m.session.Ctx
	o := engine.Options{Gap: c.Delta, Threads: c.Threads, Cold: c.Method == coldSweeps, TimeLimit: m.experiment.TimeLimit}
	var result engine.Result
	runtime.GC()
	if c.Method == shapley {
		result, err = shapleyIteration(ctx, g, o)
	} else {
		result, err = g.Solve(ctx, o)
	}
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return err
	}
	check, err := g.Verify(ctx, result.RowStrategy, result.ColStrategy, engine.Options{Gap: c.Delta})
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return err
	}
	result.Gap, result.RelativeGap = check.Gap, check.RelativeGap
	run, lp := results.RunOf(result), result.Phases[0].LP
	run.Gap = check.RelativeGap
	switch {
	case check.Met || run.Status != engine.Solved:
	case c.Method == shapley:
		run.Status = engine.Stalled
	default:
		run.Status, run.Note = results.Failed, fmt.Sprintf("the answer is marked solved, but its gap is %v", check.Gap)
	}
	pivots := fmt.Sprint(lp.Pivots)
	if c.Method == shapley {
		pivots = "–"
	}
	return m.add(c, g, seed, run, fmt.Sprintf("%.2g", check.Gap), fmt.Sprint(run.Iterations), fmt.Sprint(lp.Solves), pivots)
}

// add keeps a run, with its gap, sweeps, LPs and pivots.
func (m *markovRuns) add(c results.Cell, g zoo.MarkovGame, seed int, run results.Run, work ...string) error {
	if seed == 1 {
		m.work[c] = append([]string{fmt.Sprint(g.States())}, work...)
	}
	if run.Status == results.Failed {
		m.note(c.Method+" on "+c.Name(), run)
	}
	m.runs.Add(c, run)
	m.session.Logf("%s: %s on %s, threads %d, seed %d: %s", m.experiment.Name, c.Method, c.Name(), c.Threads, seed, run)
	c.Delta /= g.Range()
	return m.session.Record.Add(m.experiment.Name, c, g, seed, run)
}

// note adds a line below the table.
func (m *markovRuns) note(what string, run results.Run) {
	m.notes += "\n- " + tables.Markdown(fmt.Sprintf("%s: %s: %s", what, run.Status, run.Note)) + "\n"
}

// print gives the time of a miss too, since its gap is still of use.
func (m *markovRuns) print() error {
	rows := [][]string{{"game", "target", "threads", "method", "median s", "ratio", "states", "gap", "sweeps", "LPs", "pivots"}}
	for _, c := range m.runs.Cells {
		seconds := m.runs.Brief(c)
		spent := results.Median(m.runs.Runs[c], func(r results.Run) float64 { return r.Elapsed.Seconds() })
		if m.runs.Solved(c) == 0 && spent > 0 {
			seconds += " after " + tables.Figure(spent)
		}
		ratio := results.Ratio(m.runs.Timing(c), m.runs.Timing(c.By("auto")))
		rows = append(rows, append([]string{c.Name(), fmt.Sprint(c.Delta), fmt.Sprint(c.Threads), c.Method, seconds, ratio}, m.work[c]...))
	}
	if len(m.runs.Cells) == 0 && m.notes != "" {
		m.notes = "\n## " + m.experiment.Name + "\n" + m.notes
	}
	err := tables.Print(m.session.Tables, m.experiment.Name, rows)
	_, notesErr := fmt.Fprint(m.session.Tables, m.notes)
	return cmp.Or(err, notesErr)
}

func beatsShapley(r results.Set) []tables.Claim {
	mean := func(method string) results.Timing {
		mean := results.Timing{Seconds: 1}
		for _, k := range discountedGames {
			t := r.Timing(markovCell(k, 1).By(method))
			mean.Seconds, mean.AtLeast = mean.Seconds*math.Pow(t.Seconds, 1/float64(len(discountedGames))), mean.AtLeast || t.AtLeast
		}
		return mean
	}
	what := fmt.Sprintf("auto against shapley, as a geometric mean over %s, %s and %s", discountedGames[0].Name(), discountedGames[1].Name(), discountedGames[2].Name())
	c := results.Faster(what, mean("auto"), mean(shapley), 50)
	if math.IsInf(mean(shapley).Seconds, 1) { // a miss on one game says nothing about the others
		c.Verdict = tables.Unmeasured
	}
	return []tables.Claim{c}
}

func soccerScales(r results.Set) []tables.Claim {
	small, large := largeSoccer[0], largeSoccer[1]
	alone := r.Timing(markovCell(large, 1))
	return []tables.Claim{
		withinTimes(large.Name()+" over "+small.Name()+": the time on one thread", alone, r.Timing(markovCell(small, 1)), 30),
		results.Faster(large.Name()+": two threads, against one", r.Timing(markovCell(large, 2)), alone, 1.6),
	}
}
