package descent

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/kernels"
	"github.com/dgfast/dgfast/lpwarm"
)

// lane is one of a player's direction LPs, with a model that lasts through the descent. An LP's
// cost grows as the cube of its responses, so several small LPs mind the same responses for far less
// than one large one, and they run side by side.
type lane struct {
	lp        *lpwarm.Model
	buffer    kernels.Buffer
	responses []int // the rows of the last LP
	solution  lpwarm.Solution
	work      float64 // of the last LP, in payoffs read
}

// solve solves the lane's LP, and counts its work. Besides the responses asked for, an LP holds those
// that bound the last, and a degenerate one takes many rounds, so only the counts can tell.
func (l *lane) solve(ctx context.Context, p lpwarm.Problem) (err error) {
	const pivotWork = 25 // for each entry of the basis
	before := l.lp.Stats()
	l.solution, err = l.lp.Solve(ctx, p)
	after := l.lp.Stats()
	rows, cols := p.A.Size()
	l.work = float64(rows) * (pivotWork*float64(rows)*float64(after.Pivots-before.Pivots) + float64(cols)*float64(after.Rounds-before.Rounds))
	return err
}

// deal hands the responses to so many lanes in turn, the worst first, so that all have a like task.
func (w *walker) deal(responses []int, lanes int) {
	for len(w.models) < lanes {
		w.models = append(w.models, &lane{lp: w.newModel(w.run.Machine)})
	}
	w.responses, w.lanes = append(w.responses[:0], responses...), w.models[:lanes]
	if lanes > 1 {
		slices.SortFunc(w.responses, func(i, j int) int { return cmp.Or(cmp.Compare(w.loss[j], w.loss[i]), i-j) })
	}
	for first, l := range w.lanes {
		l.responses = l.responses[:0]
		for r := first; r < len(w.responses); r += lanes {
			l.responses = append(l.responses, w.responses[r])
		}
		if lanes > 1 {
			slices.Sort(l.responses) // the order in which the game holds them
		}
	}
}

// reserve refuses LPs that would outgrow the memory. An LP's model takes in about twice as many columns as it has rows.
func (w *walker) reserve(responses, lanes int) error {
	const entryBytes = 80 // by column, by row, and in the factors
	bytes := entryBytes * float64(responses) * float64(min(2*responses/lanes, w.run.Size[w.player]))
	if bytes <= w.reserved {
		return nil
	}
	more := bytes - w.reserved
	w.reserved = bytes
	return w.run.Memory.Require(fmt.Sprintf("a direction LP on %d responses", responses), more)
}

// aim finds a direction that does well against the given responses, and its losses against all of
// them. It is the mean of the lanes' directions, each the best against that lane's responses.
func (w *walker) aim(responses []int, lanes int, cost []float64, enough func(lower, upper float64) bool) error {
	if err := w.reserve(len(responses), lanes); err != nil {
		return err
	}
	w.deal(responses, lanes)
	err := w.run.Machine.Try(lanes, func(i int) error {
		l := w.lanes[i]
		a, err := w.bytes.responses(w.player, l.responses, &l.buffer)
		if err != nil {
			return err
		}
		cold := w.cold || w.coldOnTies && fewValues(a)
		return l.solve(w.run.Ctx, lpwarm.Problem{A: a, Keys: l.responses, Cost: cost, Enough: enough, Cold: cold, SmallSupport: w.smallSupport})
	})
	if err != nil {
		return err
	}
	for _, j := range w.support {
		w.direction[j] = 0
	}
	w.support = w.support[:0]
	for _, l := range w.lanes {
		for c, j := range l.solution.Support {
			if w.direction[j] == 0 {
				w.support = append(w.support, j)
			}
			w.direction[j] += l.solution.Weights[c] / float64(lanes)
		}
	}
	return w.bytes.losses(w.player, w.direction, len(w.support), w.directionLoss)
}

// fewValues reports whether a sample of the payoffs takes only a few values, as in Blotto. The LPs are then degenerate,
// and an old basis takes more pivots to leave its vertex than a fresh one takes in all.
func fewValues(a kernels.Block) bool {
	const samples, few = 48, 16
	rows, cols := a.Size()
	values := make([]float64, 0, few+1)
	for k := 0; k < samples && len(values) <= few; k++ {
		_, place := math.Modf(float64(k) * math.Phi)
		if value := a.At(k%rows, int(place*float64(cols))); !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return len(values) <= few
}

// meanDual sets dual to the mean of the lanes' duals, a strategy for the opponent, and loss to its
// losses. Pricing has already paid for those, less the cost.
func (w *walker) meanDual(cost, dual, loss []float64) {
	share := 1 / float64(len(w.lanes))
	clear(dual)
	for _, l := range w.lanes {
		for r, i := range l.responses {
			dual[i] = share * l.solution.Dual[r]
		}
	}
	w.run.Machine.Spans(len(loss), func(from, to int) (_, _ float64) {
		sum := loss[from:to]
		if clear(sum); cost != nil {
			copy(sum, cost[from:to])
		}
		lanes := w.lanes
		for ; len(lanes) >= 4; lanes = lanes[4:] {
			a, b := lanes[0].solution.Gains[from:to], lanes[1].solution.Gains[from:to]
			c, d := lanes[2].solution.Gains[from:to], lanes[3].solution.Gains[from:to]
			for j := range sum {
				sum[j] += share * ((a[j] + b[j]) + (c[j] + d[j]))
			}
		}
		for _, l := range lanes {
			for j, gain := range l.solution.Gains[from:to] {
				sum[j] += share * gain
			}
		}
		return 0, 0
	})
}

// binding lists the responses that the last LPs leaned on, but no more than most from each.
func (w *walker) binding(list []int, most int) []int {
	list = list[:0]
	for _, l := range w.lanes {
		for _, r := range w.selector.TopK(l.solution.Dual, most) {
			if l.solution.Dual[r] > 0 {
				list = append(list, l.responses[r])
			}
		}
	}
	return list
}

// closeLanes frees the models.
func (w *walker) closeLanes(run *core.Run) {
	for _, l := range w.models {
		run.CloseLP(l.lp)
	}
}
