package auto

import (
	"errors"
	"math"

	"github.com/dgfast/dgfast/engine/internal/compress"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/interior"
)

// The cost of the stages, in payoffs read by a scan.
const (
	noiseWork        = 3e6
	straightnessWork = 3e7
	// Finding an order takes this for each payoff and for each strategy, and compressing this for each strategy.
	sketchWork, orderWork, compressWork = 6, 3e4, 3e4
	// They take about so many bytes for each strategy, the system of the copy included.
	orderBytes, compressBytes = 1200, 4000
	// A game that gives only whole lines is read about this many times by a compression.
	wholeLineScans = 8
)

const (
	// A copy is of use if its noise is below this share of the payoffs' span. Noise averages out over n strategies,
	// so the steps can mend it while it is below so many times the target and √n.
	noiseShare, averagedNoise = 0.01, 10
	// Strategies lie on a line if their straightness is at least this.
	leastStraightness = 0.5
	// A sample can miss a line whose payoffs are very local. Looking at the whole game even so is estimated at this many times its cost.
	longShot = 40
	// PDHG is slow on nearly every game that compresses, so the solve is estimated at this share of its cost.
	lineShare = 0.2
)

// compressedInterior is the interior-point method on a compressed copy of a game on a line. It plans one
// stage after another: a sample in the given order, and a copy in that order; a sample in no order, the search
// for one, and a copy in that; and then the solve.
type compressedInterior struct {
	run    *core.Run
	matrix compress.Matrix
	next   func(z core.Point) plan
	gap    float64 // to which the copy can be trusted
	onLine bool    // as far as the last sample shows
	found  bool    // the order is not the given one
}

func newCompressedInterior(run *core.Run) *compressedInterior {
	c := &compressedInterior{run: run, matrix: compress.Matrix{Size: run.Size, Read: run.Cells, Scan: run.Multiply}}
	c.stage((noiseWork+c.lineWork(300))/analysisShare, 0, func() error { return c.sample(core.All(run.Size)) })
	return c
}

func (c *compressedInterior) plan(r request) plan { return c.next(r.start) }

// stage makes the next plan one that prepares. It takes the bytes for each strategy.
func (c *compressedInterior) stage(work, bytes float64, try func() error) {
	c.next = func(core.Point) plan {
		return plan{work: work, bytes: bytes * c.strategies(), whole: true, prepares: true, promising: c.onLine, run: try}
	}
}

// lineWork is what so many reads cost besides, in a game that gives only whole lines.
func (c *compressedInterior) lineWork(reads float64) float64 {
	if c.run.HasCells() {
		return 0
	}
	return reads * c.run.ScanWork() / float64(max(c.run.Size[core.Row], c.run.Size[core.Col]))
}

func (c *compressedInterior) strategies() float64 {
	return float64(c.run.Size[core.Row] + c.run.Size[core.Col])
}

func (c *compressedInterior) copyWork() float64 {
	return compressWork*c.strategies() + c.run.ScanWork() + c.lineWork(wholeLineScans*c.strategies()/2)
}

// sample finds out whether a copy in this order is worth trying, and how fine it can be.
func (c *compressedInterior) sample(o compress.Order) error {
	noise, span, err := compress.Noise(c.matrix, o)
	if noise > noiseShare*span || noise > averagedNoise*c.run.Target/c.run.Mass()*math.Sqrt(c.strategies()/2) {
		c.leaveOrder()
	} else {
		c.onLine = true
		c.stage(c.copyWork(), compressBytes, func() error { return c.compress(o, noise) })
	}
	return err
}

// leaveOrder goes on to an order of its own, unless that has just failed.
func (c *compressedInterior) leaveOrder() {
	c.onLine = false
	if c.found {
		c.stage(math.Inf(1), 0, nil)
		return
	}
	c.found = true
	c.stage((straightnessWork+c.lineWork(compress.SampleSide))/analysisShare, 0, func() error {
		straightness, err := compress.Straightness(c.run.Reader(), c.matrix)
		work := sketchWork*c.run.Entries() + c.run.ScanWork() + orderWork*c.strategies()
		c.onLine = straightness >= leastStraightness
		if !c.onLine {
			work *= longShot
		}
		c.stage(work, orderBytes, c.findOrder)
		return err
	})
}

func (c *compressedInterior) findOrder() error {
	o, straightness, err := compress.FindOrder(c.run.Reader(), c.matrix)
	if err != nil || straightness < leastStraightness {
		c.leaveOrder()
		return err
	}
	return c.sample(o)
}

// compress makes a copy. That of a lazy game is repaired only if the certificate shows the need, which mostly saves a scan.
func (c *compressedInterior) compress(o compress.Order, noise float64) error {
	run := c.run
	tolerance := max(run.Target/4/run.Mass(), 16*core.Resolution)
	c.gap = 0.75 * run.Target
	if noise > tolerance {
		c.gap = max(c.gap, noise*run.Mass())
	}
	copied, err := compress.Compress(run.Reader(), c.matrix, o, max(tolerance, noise))
	if err != nil {
		return c.fail(err)
	}
	return c.analyse(copied, !run.Lazy() || noise > tolerance)
}

// fail gives up on this order. A matrix that does not compress is no error.
func (c *compressedInterior) fail(err error) error {
	c.leaveOrder()
	if errors.Is(err, compress.ErrIncompressible) {
		return nil
	}
	return err
}

// analyse makes the next plan the solve.
func (c *compressedInterior) analyse(copied *compress.Copy, repairs bool) error {
	run := c.run
	if repairs {
		if err := copied.Repair(run.Reader(), c.matrix); err != nil {
			return c.fail(err)
		}
	}
	a, err := interior.AnalyseCopy(&run.View, copied)
	if err != nil {
		return c.fail(err)
	}
	c.next = func(z core.Point) plan {
		return plan{work: lineShare * a.Work(firstSparseIterations+interiorIterations(run)), bytes: a.Bytes(), whole: true, run: func() error {
			run.Begin(compressedPhase)
			if err := interior.OnCopy(run, a, z, c.gap, repairs); !errors.Is(err, core.ErrCopySpent) {
				return err
			}
			return c.analyse(copied, true)
		}}
	}
	return nil
}
