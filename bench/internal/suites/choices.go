package suites

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/dgfast/dgfast/bench/internal/peers"
	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/rating"
)

// contest sets a ranking or an exact answer beside a plain solve and a peer.
type contest struct {
	own, peer string
	// peerSize is the size at which the peer must be so many times as slow. It sits out larger ones.
	peerSize int
	times    float64
	// mostSolves, if not 0, bounds the time of the largest size in plain solves.
	mostSolves float64
	payoffs    func(n int, random *rand.Rand) []float64
	// answer returns the result, and a check of the peer's answer against it.
	answer func(context.Context, game.Game) (engine.Result, func(peers.Answer) bool, error)
}

func rankings(size Size) []runner.Experiment {
	c := contest{own: "rank", peer: "open-spiel", peerSize: 200, times: 20, mostSolves: 5}
	c.payoffs = func(n int, random *rand.Rand) []float64 {
		a := make([]float64, n*n)
		for i := range n {
			for j := range i {
				a[i*n+j] = (random.Float64() - random.Float64()) / 2
				a[j*n+i] = -a[i*n+j]
			}
		}
		return a
	}
	c.answer = func(ctx context.Context, g game.Game) (engine.Result, func(peers.Answer) bool, error) {
		r, err := rating.Rank(ctx, rating.Table{Results: g}, rating.Options{})
		near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-3 } // the peer's own accuracy
		return r.Result, func(a peers.Answer) bool { return slices.EqualFunc(a.Y, r.Ratings, near) }, err
	}
	return c.experiments(50, 200, 1000, choose(size, 2000, 5000))
}

func fractions(size Size) []runner.Experiment {
	c := contest{own: "exact", peer: "pygambit", peerSize: 100, times: 10}
	c.payoffs = func(n int, random *rand.Rand) []float64 {
		a := make([]float64, n*n)
		for at := range a {
			a[at] = float64(random.IntN(201) - 100)
		}
		return a
	}
	c.answer = func(ctx context.Context, g game.Game) (engine.Result, func(peers.Answer) bool, error) {
		r, err := engine.Solve(ctx, g, engine.Options{Exact: true})
		return r, func(a peers.Answer) bool { return r.Exact != nil && a.Value == r.Exact.Value.RatString() }, err
	}
	return c.experiments(10, 30, 100, choose(size, 200, 500))
}

func (c contest) experiments(sizes ...int) []runner.Experiment {
	return []runner.Experiment{{Name: c.own, Sizes: sizes, Seeds: 3, TimeLimit: 5 * time.Minute, Measure: c.measure}}
}

func (c contest) measure(s *runner.Session, e runner.Experiment) (claims []tables.Claim, err error) {
	r := results.NewSet(e.TimeLimit)
	rows := [][]string{{"size", "method", "solved", "median s"}}
	for _, k := range e.Games() {
		for seed := 1; seed <= e.Seeds && err == nil; seed++ {
			err = errors.Join(c.play(s, e, &r, k, seed), s.Peers.Forget())
		}
		of := func(method string) results.Timing { return r.Timing(defaultCell(k, 0).By(method)) }
		if k.N == c.peerSize && err == nil {
			claims = append(claims, results.Faster(fmt.Sprintf("%s %d, against %s", c.own, k.N, c.peer), of(c.own), of(c.peer), c.times))
		}
		if solves := of(c.own).Seconds / of("auto").Seconds; k.N == slices.Max(e.Sizes) && c.mostSolves > 0 && err == nil {
			what := fmt.Sprintf("%s %d, in plain solves", c.own, k.N)
			claims = append(claims, tables.Claim{
				What: what, Measured: tables.Figure(solves) + "×",
				Needed: fmt.Sprintf("≤ %g×", c.mostSolves), Verdict: tables.Verdict(solves <= c.mostSolves),
			})
		}
	}
	for _, line := range r.Cells {
		rows = append(rows, append([]string{fmt.Sprint(line.N), line.Method}, r.Times(line)[:2]...))
	}
	return claims, errors.Join(err, tables.Print(s.Tables, e.Name, rows))
}

func (c contest) play(s *runner.Session, e runner.Experiment, r *results.Set, k results.Kind, seed int) error {
	g, err := game.FromSlice(k.N, k.N, c.payoffs(k.N, rand.New(rand.NewPCG(uint64(seed), 0))))
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(s.Ctx, e.TimeLimit)
	defer cancel()
	began := time.Now()
	result, agrees, err := c.answer(ctx, g)
	if err != nil {
		return err
	}
	result.Elapsed = time.Since(began)
	plain, _, _ := s.SolveOwn(engine.Options{}, g, e.TimeLimit)
	runs := []results.Run{results.RunOf(result), plain}
	if k.N <= c.peerSize && result.Status == engine.Solved && s.Peers.Find(s.Ctx) {
		outcome, a, err := s.Peers.Choose(s.Ctx, c.peer, g, e.TimeLimit)
		if err != nil {
			return err
		}
		if outcome.Status == engine.Solved && !agrees(a) {
			outcome.Status, outcome.Note = results.Failed, "the answers differ"
		}
		runs = append(runs, outcome)
	}
	for i := 0; i < len(runs) && s.Ctx.Err() == nil; i++ {
		line := defaultCell(k, 0).By([]string{c.own, "auto", c.peer}[i])
		r.Add(line, runs[i])
		s.Logf("%s: %s, seed %d: %s", e.Name, line, seed, runs[i])
		if err := s.Record.Add(e.Name, line, g, seed, runs[i]); err != nil {
			return err
		}
	}
	return s.Ctx.Err()
}
