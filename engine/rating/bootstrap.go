package rating

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/kernels"
)

// bootstrap ranks resampled logs side by side. Each has its own stream of random numbers,
// so the threads change nothing. If ctx ends, it uses those that were finished.
func (r *Ranking) bootstrap(ctx context.Context, m *kernels.Machine, l matchLog, o Options) error {
	const leastWeight = 1e-9
	n := len(r.Ratings)
	if err := sysmem.CheckMore("the bootstrap", 24*float64(n)*(float64(o.Bootstrap)+2*float64(n*m.Threads())), o.Solve.Memory); err != nil {
		return err
	}
	o.Solve.Threads, o.Solve.Progress, o.Solve.Checkpoint = 1, nil, nil
	samples := make([]*Ranking, o.Bootstrap)
	err := m.Try(len(samples), func(k int) error {
		if ctx.Err() != nil {
			return nil
		}
		drawn, a := l.resample(ctx, rand.NewPCG(o.Seed, uint64(k))), kernels.MatrixOf(n, n, make([]float64, n*n))
		drawn.tabulate(m, a, o.Prior)
		sample, err := rate(ctx, a, o)
		if sample.Result.Status == engine.Solved && ctx.Err() == nil {
			samples[k] = &Ranking{Probabilities: sample.Probabilities, Ratings: sample.Ratings, Elo: onEloScale(drawn.theta, o.Solve.Minimize)}
		}
		return err
	})
	samples = slices.DeleteFunc(samples, func(s *Ranking) bool { return s == nil })
	if len(samples) < o.Bootstrap {
		r.Result.Warnings = append(r.Result.Warnings, fmt.Sprintf("only %d of %d samples were finished", len(samples), o.Bootstrap))
		if errors.Is(ctx.Err(), context.Canceled) {
			r.Result.Status = engine.Interrupted
		} else if ctx.Err() != nil {
			r.Result.Status = engine.TimeLimit
		}
	}
	if len(samples) == 0 {
		return err
	}
	r.Low, r.High = intervals(samples, func(s *Ranking) []float64 { return s.Ratings })
	r.EloLow, r.EloHigh = intervals(samples, func(s *Ranking) []float64 { return s.Elo })
	r.InPlay = make([]float64, n)
	for i := range r.InPlay {
		for _, s := range samples {
			if s.Probabilities[i] > leastWeight {
				r.InPlay[i]++
			}
		}
		r.InPlay[i] /= float64(len(samples))
	}
	return err
}

// intervals holds 95% of each agent's numbers in the samples.
func intervals(samples []*Ranking, numbers func(*Ranking) []float64) (low, high []float64) {
	const tail = 0.025
	own := make([]float64, len(samples))
	for i := range numbers(samples[0]) {
		for k, s := range samples {
			own[k] = numbers(s)[i]
		}
		slices.Sort(own)
		low, high = append(low, stat.Quantile(tail, stat.Empirical, own, nil)), append(high, stat.Quantile(1-tail, stat.Empirical, own, nil))
	}
	return low, high
}

// resample draws as many matches as there were, with replacement, and fits them.
func (l matchLog) resample(ctx context.Context, source rand.Source) matchLog {
	l.meetings = slices.Clone(l.meetings)
	rest := 0.0
	for _, m := range l.meetings {
		rest += float64(m.Count)
	}
	toDraw := rest
	for k, m := range l.meetings {
		drawn := toDraw
		if share := float64(m.Count) / rest; share < 1 && toDraw > 0 {
			drawn = distuv.Binomial{N: toDraw, P: share, Src: source}.Rand()
		}
		rest, toDraw, l.meetings[k].Count = rest-float64(m.Count), toDraw-drawn, int64(drawn)
	}
	l.theta = strengths(ctx, l.meetings, l.theta)
	return l
}
