package rating

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dgfast/dgfast/kernels"
)

// matchLog is the matches behind a table, with the strengths that fit them.
type matchLog struct {
	meetings []Meeting
	margin   bool
	theta    []float64
}

func (t Table) fit(ctx context.Context) (matchLog, error) {
	n, cols := t.Results.Size()
	if n != cols || slices.ContainsFunc(t.Meetings, func(m Meeting) bool {
		return min(m.A, m.B) < 0 || max(m.A, m.B) >= n || m.Count < 0 || !(m.Score >= 0 && m.Score <= 1)
	}) {
		return matchLog{}, errors.New("a meeting names no agent, or has a negative count, or a score outside [0, 1]")
	}
	meetings := t.Meetings
	if isSelf := func(m Meeting) bool { return m.A == m.B }; slices.ContainsFunc(meetings, isSelf) {
		meetings = slices.DeleteFunc(slices.Clone(meetings), isSelf)
	}
	return matchLog{meetings, t.Margin, strengths(ctx, meetings, make([]float64, n))}, nil
}

func (l matchLog) games() []int64 {
	games := make([]int64, len(l.theta))
	for _, m := range l.meetings {
		games[m.A], games[m.B] = games[m.A]+m.Count, games[m.B]+m.Count
	}
	return games
}

// tabulate overwrites a with the results, after giving each pair so many more games at its fitted rate.
func (l matchLog) tabulate(m *kernels.Machine, a kernels.Matrix, prior float64) {
	type sum struct {
		other       int
		won, played float64
	}
	n := len(l.theta)
	byAgent, odds, top := make([][]sum, n), make([]float64, n), slices.Max(l.theta)
	for _, g := range l.meetings {
		count := float64(g.Count)
		byAgent[g.A], byAgent[g.B] = append(byAgent[g.A], sum{g.B, count * g.Score, count}), append(byAgent[g.B], sum{g.A, count * (1 - g.Score), count})
	}
	for i, strength := range l.theta {
		odds[i] = math.Exp(max(strength-top, -700))
	}
	const together = 16
	m.Each((n+together-1)/together, func(task int) {
		played := make([]float64, n)
		for i := task * together; i < min(n, (task+1)*together); i++ {
			row := a.F64[i*n:][:n]
			for j, other := range odds {
				row[j], played[j] = prior*odds[i]/(odds[i]+other), prior
			}
			for _, s := range byAgent[i] {
				row[s.other], played[s.other] = row[s.other]+s.won, played[s.other]+s.played
			}
			for j, count := range played {
				switch {
				case l.margin:
					row[j] = 2*row[j] - count
				case count == 0:
					row[j] = 0.5
				default:
					row[j] /= count
				}
			}
		}
	})
}

// restsOnUnmet reports whether some agent never met an agent in play, and so is rated by a guess.
func (l matchLog) restsOnUnmet(probabilities []float64) bool {
	inPlay, met := 0, map[[2]int]bool{}
	for _, p := range probabilities {
		if p > 0 {
			inPlay++
		}
	}
	for _, m := range l.meetings {
		for _, pair := range [2][2]int{{m.A, m.B}, {m.B, m.A}} {
			if m.Count > 0 && probabilities[pair[0]] > 0 {
				met[pair] = true
			}
		}
	}
	return len(met) < inPlay*(len(probabilities)-1)
}
