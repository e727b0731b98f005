package descent

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/kernels"
)

// history is what the descent remembers of one player's iterations.
type history struct {
	step, dualStep float64 // the last ones, which are guesses at the next
	width          int     // the losses that the last Smoothed step averaged
	binding        []int   // the responses with a positive dual in the last LP
	// dual is the last LP's dual, a strategy for the opponent, and dualLoss its losses.
	dual, dualLoss []float64
	// average is that of dualLoss over recent iterations, and cost the LP's cost that is made of it.
	average, cost []float64
	averaged      int
}

// plainStep is the paper's iteration for one player, with an exact step. The LP also keeps the
// responses that were binding in the last, or the iterate would zigzag between them.
func (d *Descent) plainStep(p core.Player) error {
	s, h := d.sides[p], &d.history[p]
	responses := core.Union(s.selector.TopK(s.loss, d.K), h.binding)
	if err := s.findDirection(responses, 1, nil, within(d.settings.LP.Tol)); err != nil {
		return err
	}
	s.meanDual(nil, h.dual, h.dualLoss)
	h.binding = s.binding(h.binding, 2*d.K)
	h.step = exactStep(h.step, s.objective(1))
	s.move(h.step)
	return nil
}

// smoothedStep is one player's step on the mean of its largest losses.
func (d *Descent) smoothedStep(p core.Player) error {
	// An LP may end once it is sure of all but this share of the decrease that it could find.
	const forgone = 0.5
	// A step counts as none if it is this share of the one before.
	const vanishing = 0.01
	s, h, groups := d.sides[p], &d.history[p], d.groups()
	responses, enough := slices.Clone(s.selector.TopK(s.loss, groups*d.K)), within(d.settings.LP.Tol)
	h.width = d.width(s, len(responses))
	cost, now := h.averageDuals(d.run.Machine, d.K, s.strategy)
	now += d.run.Machine.Max(s.loss)
	if enough == nil && h.width > 1 {
		enough = func(lower, upper float64) bool { return upper-lower <= forgone*(now-lower) }
	}
	if err := s.findDirection(responses, groups, cost, enough); err != nil {
		return err
	}
	s.meanDual(cost, h.dual, h.dualLoss)
	last := h.step
	h.step = exactStep(last, s.objective(h.width))
	if h.width > 1 && h.step <= vanishing*last {
		// The same responses and direction would come back for ever. A step for those responses alone lets others in.
		h.step = exactStep(last, s.objective(len(responses)))
	}
	s.move(h.step)
	return nil
}

// dualStep moves a player towards the dual of the opponent's LPs. Pricing has already found that
// strategy's losses, so the step reads no payoff.
func (d *Descent) dualStep(p int) {
	s, h, other := d.sides[p], &d.history[p], &d.history[1-p]
	s.search.reset(s.loss, other.dualLoss, h.width)
	if step := exactStep(h.dualStep, &s.search); step > 0 {
		h.dualStep = step
		s.moveTowards(other.dual, other.dualLoss, step)
	}
}

// groups returns how many LPs of K responses a player solves in a Smoothed step. It follows from
// the game's shape and never from the threads, so that any machine takes the same steps.
func (d *Descent) groups() int {
	// The LPs hold one response in share. More cost more than the iterations that they save.
	const share, most = 64, 32
	short, long := core.Sides(d.run.Size)
	groups := int(min(short/share, mostEntries/long)) / d.K
	// Near the target a few iterations may do, so one LP goes first, until it has cost two iterations of all.
	if !d.beganFar && d.age < 2*groups {
		return 1
	}
	return min(max(groups, 1), most)
}

// width returns how many losses a Smoothed step averages: twice those above what the target allows,
// up to a quarter of all, and more than the LPs hold. It is 1 if the LPs hold every response.
func (d *Descent) width(s *side, held int) int {
	if held == len(s.loss) {
		return 1
	}
	allowed := d.run.Machine.Max(s.loss) - (d.gap-d.run.Target)/2
	wanted := min(2*len(s.selector.AtLeast(s.loss, allowed)), len(s.loss)/4)
	return min(max(wanted, 2*held), (len(s.loss)+held)/2)
}

// averageDuals returns a cost on the player's pure strategies, or nil, and the cost of z. The step
// averages more responses than an LP of k holds. Most of them were in recent LPs, so the average of
// those LPs' duals stands in for them. Its weight grows with their number.
func (h *history) averageDuals(m *kernels.Machine, k int, z []float64) (cost []float64, ofZ float64) {
	const growth, mostWeight = 0.8, 5
	const memory, warmUp = 6, 20 // the average spans about the last sixth of the run
	if h.width <= 2*k {
		return nil, 0
	}
	if h.average == nil {
		h.average, h.cost = make([]float64, len(z)), make([]float64, len(z))
	}
	h.averaged++
	weight := min(mostWeight, growth*math.Sqrt(float64(h.width)/float64(k)-2))
	share := memory / float64(h.averaged+warmUp)
	ofZ, _ = m.Spans(len(z), func(from, to int) (ofZ, _ float64) {
		average, cost, z := h.average[from:to], h.cost[from:to], z[from:to]
		for j, loss := range h.dualLoss[from:to] {
			average[j] += share * (loss - average[j])
			cost[j] = -weight * average[j]
			ofZ += cost[j] * z[j]
		}
		return ofZ, 0
	})
	return h.cost, ofZ
}
