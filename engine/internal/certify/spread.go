package certify

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/internal/resident"
	"github.com/dgfast/dgfast/kernels"
)

// The spread, xᵀ|R − value|y, is the size of the payoffs in play. A few huge
// payoffs that nobody plays stretch the range, but leave the spread alone.

// SpreadShare is the share of the spread that a sharp gap may reach.
const SpreadShare = 1e-4

// Spread returns that of two strategies whose payoff is the given value. Both are in a method's units.
func (j *Judge) Spread(m *kernels.Machine, z [2][]float64, value float64) (spread float64, read int64, err error) {
	p := proof{Judge: j, machine: m, room: new(Room)}
	spread, err = p.deviation(z[row], z[col], value*j.Scaling.unit(), math.Inf(1))
	return spread / j.Scaling.unit(), p.read, err
}

// compareWithSpread sets c's Spread, Coarse, Final and SharpGap.
func (p *proof) compareWithSpread(c *Certificate, goal Goal, value, gap float64) error {
	const roundings = 8 // in a bound
	c.Final = c.Met
	if !c.Met || gap == 0 || goal.Gap > 0 {
		return nil
	}
	f, share, centre := p.Scaling, SpreadShare, value/p.Scaling.mass
	if p.Depth() > 1 { // the cells hold chances too, so only their size means something
		centre = 0
	}
	if !goal.Sharp {
		// The user has chosen the accuracy, so only a meaningless answer is worth a warning.
		share = 0.01
		if stretched, err := p.rangeIsStretched(f.target(goal)); err != nil || !stretched {
			return err
		}
	}
	spread, err := p.deviation(p.z[row], p.z[col], centre, gap/share)
	if err != nil || gap <= share*spread {
		return err
	}
	size, err := p.sizeOfBounds()
	noise := roundings*vec.Resolution*size + p.builtIn()
	lastDigits := 2 * roundings * vec.Resolution * math.Abs(c.Value*f.exact.Scale)
	c.Spread, c.Coarse = f.payoffUnits(spread), max(gap, spread) > noise && gap > lastDigits
	c.Final, c.SharpGap = !goal.Sharp || gap <= noise, share*spread/f.unit()
	return err
}

// sizeOfBounds adds the absolute values of all terms in the two bounds, which is what their rounding depends on.
func (p *proof) sizeOfBounds() (float64, error) {
	size := math.Abs(p.Scaling.shift() * p.Scaling.exact.Scale) // the bounds are reported unshifted
	for i, s := range p.Spaces {
		z := p.z
		z[i] = s.Respond(p.machine, p.gain[i])
		own, err := p.deviation(z[row], z[col], 0, math.Inf(1))
		if err != nil {
			return 0, err
		}
		size += own
	}
	return size, nil
}

// deviation returns xᵀ|R − centre|y, or any part of that sum which reaches enough. That is seldom more than a few rows.
func (p *proof) deviation(x, y []float64, centre, enough float64) (sum float64, err error) {
	g, f := p.Game, p.Scaling.exact
	if s, sparse := game.AsSparse(g); sparse {
		p.read += s.Nonzeros()
		return s.Deviation(p.machine, f, x, y, centre)
	}
	if vec.Support(x) > 1 && (byColumn(g) || vec.Support(y) == 1) {
		g, x, y = game.Transpose(g), y, x
	}
	p.room.list = vec.AppendAbove(p.room.list[:0], x, 0)
	rows := p.room.list
	for size := 1; len(rows) > 0 && sum < enough; size = min(2*size, 1+resident.Scratch(bandEntries, 8)/len(y), len(rows)) {
		b, err := g.Rows(p.machine, rows[:size], &p.room.buffer)
		if err != nil {
			return 0, err
		}
		for r, i := range rows[:size] {
			if b.Matrix.F32 != nil {
				sum += x[i] * distance(b.Matrix.F32[rowStart(b, r):], y, f, centre)
			} else {
				sum += x[i] * distance(b.Matrix.F64[rowStart(b, r):], y, f, centre)
			}
		}
		p.read += int64(size) * int64(len(y))
		rows = rows[size:]
	}
	return sum, nil
}

func distance[T kernels.Float](row []T, weights []float64, f kernels.Affine, centre float64) (sum float64) {
	for k, a := range row[:len(weights)] {
		sum += weights[k] * math.Abs((float64(a)-f.Shift)*f.Scale-centre)
	}
	return sum
}

// rangeIsStretched reports whether a sample shows that outliers have stretched the
// range, so far that the target is about as large as a typical payoff.
func (p *proof) rangeIsStretched(target float64) (bool, error) {
	const lines, perLine, stretched, empty = 5, 25, 1000, 0.1
	if p.Depth() > 1 { // a cell is no payoff there
		return false, nil
	}
	g := p.Game
	if byColumn(g) {
		g = game.Transpose(g)
	}
	rows, cols := g.Size()
	b, err := g.Rows(p.machine, vec.Scatter(lines, rows), new(kernels.Buffer))
	if err != nil {
		return false, err
	}
	var sample []float64
	for r := range min(lines, rows) {
		for _, c := range vec.Scatter(perLine, cols) {
			sample = append(sample, p.Scaling.exact.Apply(b.At(r, (c+r)%cols)))
		}
	}
	slices.Sort(sample)
	// Payoffs that equal the median, as in a sparse game, say nothing of the scale.
	median, distances := sample[len(sample)/2], sample[:0]
	for _, a := range sample {
		if a != median {
			distances = append(distances, math.Abs(a-median))
		}
	}
	if len(distances) == 0 {
		return false, nil
	}
	slices.Sort(distances)
	typical := distances[(len(distances)-1)/2]
	return p.Scaling.span > stretched*typical && target > empty*typical, nil
}
