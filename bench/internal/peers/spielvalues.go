package peers

import (
	"context"
	_ "embed"
	"fmt"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
)

//go:embed spielvalues.py
var spielValuesScript string

// SpielGame has OpenSpiel write one of its games as [Answer.Markov]. If it cannot, the run says why.
func (p *Pool) SpielGame(ctx context.Context, name string) (results.Run, Answer) {
	return p.askSpiel(ctx, "describe", name, 0, time.Minute)
}

// SpielValues runs OpenSpiel's value iteration, until no value moves by more than the threshold.
// It gives no strategies, but only the [Answer.Values] of the states of [Pool.SpielGame].
func (p *Pool) SpielValues(ctx context.Context, name string, threshold float64, limit time.Duration) (results.Run, Answer) {
	return p.askSpiel(ctx, "solve", name, threshold, limit)
}

func (p *Pool) askSpiel(ctx context.Context, task, name string, threshold float64, limit time.Duration) (results.Run, Answer) {
	if !p.Find(ctx) {
		return withoutPython, Answer{}
	}
	a, err := p.ask(ctx, p.limitsFor(limit, slowerByNodes*starting), spielValuesScript, 1, task, name, fmt.Sprint(threshold))
	if err != nil {
		return noAnswer(err, limit), Answer{}
	}
	return results.Run{Status: a.Status, Elapsed: results.Duration(a.Seconds), Note: a.Versions}, a
}
