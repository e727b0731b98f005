package core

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

// A bound is taken to be off by so many roundings.
const roundings = 8

// judge measures a gap that has met its target against the spread. Its numbers
// are under the scaling's exact map.
type judge struct {
	machine    *kernels.Machine
	game       game.Game
	scaling    Scaling
	z          Pair
	value, gap float64
	built      float64 // the part of the gap that stands for the rounding of a tree's payoffs
	read       int64
	isTree     bool
}

// assess sets c's Spread, Coarse and done.
func (j *judge) assess(c *Certificate, goal Goal) (err error) {
	if c.done = c.Met; !c.Met || j.gap == 0 || goal.Gap > 0 {
		return nil
	}
	share := SpreadShare
	if !goal.Sharp {
		// The user has chosen the accuracy, so only an empty answer is worth a word.
		if share = 0.01; j.isTree {
			return nil
		}
		if empty, err := j.outliersEmpty(j.scaling.target(goal)); err != nil || !empty {
			return err
		}
	}
	spread, err := j.spread(j.gap / share)
	if err != nil || j.gap <= share*spread {
		return err
	}
	noise, err := j.rounding(c.BestResponse)
	lastDigits := 2 * roundings * Resolution * math.Abs(c.Value*j.scaling.exact.Scale) // of the payoffs in play
	c.Spread, c.Coarse = j.scaling.payoffUnits(spread), max(j.gap, spread) > noise && j.gap > lastDigits
	c.done, c.sharpGap = !goal.Sharp || j.gap <= noise, share*spread/j.scaling.unit()
	return err
}

// spread returns the spread, or any part of its sum that reaches enough. That is
// seldom more than a few rows.
func (j *judge) spread(enough float64) (float64, error) {
	const bandEntries = 1 << 20
	g, x, y := j.game, j.z[Row], j.z[Col]
	if s, sparse := game.AsSparse(g); sparse {
		if j.read += s.Nonzeros(); j.isTree { // its cells hold chances too, so only their size means something
			return s.Deviation(j.machine, j.scaling.exact, x, y, 0)
		}
		return s.Deviation(j.machine, j.scaling.exact, x, y, j.value)
	}
	if storageOf(g).byColumn {
		g, x, y = game.Transpose(g), y, x
	}
	var buffer kernels.Buffer
	var band []int
	sum := 0.0
	for next, size := 0, 1; next < len(x) && sum < enough; size = min(2*size, 1+resident.Scratch(bandEntries, 8)/len(y)) {
		for band = band[:0]; next < len(x) && len(band) < size; next++ {
			if x[next] > 0 {
				band = append(band, next)
			}
		}
		if len(band) == 0 {
			break
		}
		b, err := g.Rows(j.machine, band, &buffer)
		if err != nil {
			return 0, err
		}
		for r, i := range band {
			sum += x[i] * j.distance(b, r, y, j.value)
		}
	}
	return sum, nil
}

// distance returns the weighted distance of a row's payoffs from a centre.
func (j *judge) distance(b kernels.Block, r int, weights []float64, centre float64) float64 {
	j.read += int64(len(weights))
	if b.Index != nil {
		r = b.Index[r]
	}
	if b.Matrix.F32 != nil {
		return distance(b.Matrix.F32[r*len(weights):], weights, j.scaling.exact, centre)
	}
	return distance(b.Matrix.F64[r*len(weights):], weights, j.scaling.exact, centre)
}

func distance[T kernels.Float](row []T, weights []float64, f kernels.Affine, centre float64) (sum float64) {
	for k, a := range row[:len(weights)] {
		sum += weights[k] * math.Abs((float64(a)-f.Shift)*f.Scale-centre)
	}
	return sum
}

// rounding returns the gap that rounding in the two bounds can explain.
func (j *judge) rounding(responses [2]int) (float64, error) {
	if j.isTree {
		size, err := j.spread(math.Inf(1))
		return roundings*Resolution*(size+math.Abs(j.scaling.shift()*j.scaling.exact.Scale)) + j.built, err
	}
	size := math.Abs(j.scaling.exact.Shift * j.scaling.exact.Scale) // the bounds are reported unshifted
	for p, g := range [2]game.Game{Row: j.game, Col: game.Transpose(j.game)} {
		b, err := g.Rows(j.machine, responses[p:p+1], new(kernels.Buffer))
		if err != nil {
			return 0, err
		}
		size += j.distance(b, 0, j.z[1-p], 0)
	}
	return roundings * Resolution * size, nil
}

// outliersEmpty reports whether a sample shows that outliers have stretched the
// range, so far that the target is about as large as a typical payoff.
func (j *judge) outliersEmpty(target float64) (bool, error) {
	const lines, perLine, stretched, empty = 5, 25, 1000, 0.1
	g := j.game
	if storageOf(g).byColumn {
		g = game.Transpose(g)
	}
	rows, cols := g.Size()
	b, err := g.Rows(j.machine, vec.Scatter(lines, rows), new(kernels.Buffer))
	if err != nil {
		return false, err
	}
	var sample []float64
	for r := range min(lines, rows) {
		for _, c := range vec.Scatter(perLine, cols) {
			sample = append(sample, j.scaling.exact.Apply(b.At(r, (c+r)%cols)))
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
	return j.scaling.span > stretched*typical && target > empty*typical, nil
}
