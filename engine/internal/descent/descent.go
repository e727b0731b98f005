package descent

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/internal/resident"
	"github.com/dgfast/dgfast/kernels"
)

// Settings are the parameters of dgfast's own descent.
type Settings struct {
	K  int // responses in a direction LP; 0 lets the descent choose
	LP LP  // with a Tol of 0, LPs are exact until the descent jams
	// NoCopy forgoes the byte copy, for comparison.
	NoCopy bool
	// Trial, if not 0, makes the descent end with ErrJammed rather than widen its step. It is
	// the work, in payoffs read, that its LPs may take.
	Trial float64
	// Budget, if not 0, makes the descent end with ErrJammed once it has done so much work, and rather than raise k.
	Budget float64
}

const (
	// firstK is the paper's k. After a jam, many small LPs do better than a few
	// large ones, since an LP's cost grows as k³.
	firstK, jamK = 100, 32
	// Lanes hold one response in laneShare: more cost more than the iterations that they save.
	// Between them they do the work of a large LP, so each can be as small as laneK.
	laneShare, laneK, mostLanes = 64, 24, 32
	// nearWait is in iterations of all lanes.
	nearWait = 2
	// widthShare is the largest share of all responses that the widened step averages.
	widthShare = 0.25
	// promise is the share of its promised decrease that a jammed LP may forgo.
	promise = 0.5
	// A step has come to a standstill at this share of the one before.
	standstill = 0.01
	// A jammed descent has stalled when this many responses, over all its LPs,
	// have not brought this gain.
	stallResponses, stallGain = 1000, 0.02
	// The dual average's weight grows with the width, up to a limit.
	averageWeight, mostAverageWeight = 0.8, 5
	// jamGain and jamTurns: so many iterations in a row that each gain less make a jam.
	jamGain, jamTurns = 0.3, 2
	// blockEntries bounds the payoffs in a direction LP of a huge game.
	blockEntries = 1 << 25
	// copyGap is the gap below which the byte copy is too coarse to steer.
	copyGap = 2e-3
	// A jammed descent that is this many targets away has hundreds of iterations to go.
	farTargets = 3
	// mostDoubts iterations cost about a certificate.
	mostDoubts = 30
)

// descent adds to the paper's method: kept binding responses, the LP's dual as a
// strategy for the opponent, and after a jam lanes, a wider step, a second step
// towards that dual, averaged duals and a growing k.
type descent struct {
	*pair
	Settings
	k           int
	gap         float64 // of the iterate
	jammed      bool
	grown       bool
	near        bool    // the jam came close to the target
	jams        int     // iterations since then
	doubts      int     // iterations that put a certificate off
	slow        int     // iterations in a row that gained little
	tried       float64 // the gap at which a trial took up its k
	spent, last float64 // the work of all LPs, and of one lane in the last iteration
	watch       core.StallWatch
	sides       [2]side
}

// side is what the descent remembers about one player.
type side struct {
	step, dualStep float64 // the last ones
	width          int     // of the last step
	binding        []int   // responses that the last LP leaned on
	// dual is the last LP's dual: a strategy for the opponent, with its losses.
	dual, dualLoss []float64
	// history averages the recent duals' losses, and cost is the LP cost made of it.
	history, cost []float64
	duals         int
}

// Descend runs dgfast's descent from start.
func Descend(run *core.Run, start core.Point, s Settings) error {
	d := descent{pair: newPair(run, start, s.LP), Settings: s, k: s.K}
	defer d.close()
	if d.k == 0 {
		d.k = max(8, min(firstK, resident.Scratch(blockEntries, 4)/max(run.Size[core.Row], run.Size[core.Col])))
	}
	for p, n := range run.Size {
		d.walkers[p].coldOnTies, d.walkers[p].smallSupport = !s.LP.Dense && s.Trial == 0, s.Trial != 0
		d.sides[p] = side{step: 1, dualStep: 0.01, dual: make([]float64, run.Size[1-p]), dualLoss: make([]float64, n)}
	}
	if s.Trial != 0 {
		if err := d.openTrial(); err != nil {
			return err
		}
	} else if s.K == 0 && d.k > jamK {
		if err := d.open(); err != nil {
			return err
		}
	}
	for least := run.Gap(); ; least = min(least, run.Gap()) {
		if err := d.iterate(); err != nil {
			return err
		}
		if err := d.adapt(least); err != nil {
			return err
		}
	}
}

// open tries a small k first. If that is saturated, the support is large, and LPs
// of the paper's size would be wasted on the way to a jam.
func (d *descent) open() error {
	k := d.k
	d.k = jamK
	if err := d.iterate(); err != nil {
		return err
	}
	if !d.saturated() {
		d.k = k
		return nil
	}
	d.widen(jamK)
	return d.chooseCopy()
}

// iterate takes both players' steps, and offers every strategy met on the way.
func (d *descent) iterate() error {
	if err := d.run.Both(d.advance); err != nil {
		return err
	}
	if d.jammed {
		d.run.Machine.Each(len(core.Players), d.followDual)
	}
	d.gap, d.last = d.run.OfferEach(d.at), d.walkers[core.Row].lanes[0].work+d.walkers[core.Col].lanes[0].work
	lanes, _ := d.lanes()
	d.spent += float64(lanes) * d.last
	for p, w := range d.walkers {
		d.run.Offer(w.player, w.direction, w.directionLoss)
		d.run.Offer(w.player.Other(), d.sides[p].dual, d.sides[p].dualLoss)
	}
	if d.bytes.mayFlatter(d.run.Gap(), d.run.Target) && d.doubts < mostDoubts {
		d.doubts++
		return d.run.Continue()
	}
	return d.next()
}

// advance takes one player's step.
func (d *descent) advance(p core.Player) error {
	w, s := d.walkers[p], &d.sides[p]
	lanes, each := d.lanes()
	responses, width, enough := slices.Clone(w.selector.TopK(w.loss, lanes*each)), 1, within(d.LP.Tol)
	var cost []float64
	if !d.jammed {
		responses = core.Union(responses, s.binding)
	} else if len(responses) < len(w.loss) {
		width = d.width(w, len(responses))
		var now float64
		cost, now = s.dualAverage(d.run.Machine, min(mostAverageWeight, averageWeight*math.Sqrt(max(0, float64(width)/float64(d.k)-2))), w.strategy)
		if now += d.run.Machine.Max(w.loss); enough == nil {
			enough = func(lower, upper float64) bool { return upper-lower <= promise*(now-lower) }
		}
	}
	if err := w.aim(responses, lanes, cost, enough); err != nil {
		return err
	}
	w.meanDual(cost, s.dual, s.dualLoss)
	s.binding = w.binding(s.binding, 2*d.k)
	guess := s.step
	if s.step = exactStep(guess, w.objective(width)); width > 1 && s.step <= guess*standstill {
		// Standing still would bring the same responses and direction for ever. A
		// step for those responses alone lets others take their place.
		s.step = exactStep(guess, w.objective(len(responses)))
	}
	w.move(s.step)
	s.width = width
	return nil
}

// followDual takes a second step, towards the dual of the opponent's LPs. That is a strategy whose losses pricing has
// already found, so the step reads no payoff.
func (d *descent) followDual(p int) {
	w, s, other := d.walkers[p], &d.sides[p], &d.sides[1-p]
	w.line.reset(w.loss, other.dualLoss, s.width)
	step := exactStep(s.dualStep, &w.line)
	if step > 0 {
		s.dualStep = step
		w.moveTowards(other.dual, other.dualLoss, step)
	}
}

// width is the number of responses that the widened step averages: twice those that
// lie above what the target allows, within bounds.
func (d *descent) width(w *walker, responses int) int {
	allowed := d.run.Machine.Max(w.loss) - (d.gap-d.run.Target)/2
	wanted := min(2*len(w.selector.AtLeast(w.loss, allowed)), int(widthShare*float64(len(w.loss))))
	return min(max(wanted, 2*responses), (len(w.loss)+responses)/2)
}

// dualAverage returns a cost on the player's pure strategies, and the cost of z. The
// wide step minds many more responses than an LP can hold. Most of those were in
// recent LPs, so the average of their duals stands in for them, at no read.
func (s *side) dualAverage(m *kernels.Machine, weight float64, z []float64) (cost []float64, ofZ float64) {
	const memory, warmUp = 6, 20 // the average spans about the last sixth of the run
	if weight == 0 {
		return nil, 0
	}
	if s.history == nil {
		s.history, s.cost = make([]float64, len(z)), make([]float64, len(z))
	}
	s.duals++
	share := memory / float64(s.duals+warmUp)
	ofZ, _ = m.Spans(len(z), func(from, to int) (ofZ, _ float64) {
		history, cost, z := s.history[from:to], s.cost[from:to], z[from:to]
		for j, loss := range s.dualLoss[from:to] {
			history[j] += share * (loss - history[j])
			cost[j] = -weight * history[j]
			ofZ += cost[j] * z[j]
		}
		return ofZ, 0
	})
	return s.cost, ofZ
}
