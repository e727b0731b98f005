package descent

import (
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// line is the function ε ↦ at + ε·slope.
type line struct{ at, slope float64 }

func (l line) value(step float64) float64 { return l.at + step*l.slope }

func (l line) plus(o line) line { return line{l.at + o.at, l.slope + o.slope} }

// topSum is the sum of the largest few of many lines, as a function of the step. It is convex and
// piecewise linear. As a search closes in, it sets aside the lines that always count or never do.
type topSum struct {
	selector     *kernels.Selector
	starts, ends []float64 // of all the lines, at the steps 0 and 1
	wholeWidth   int       // how many of them count

	at, slope []float64 // the lines still in question
	width     int       // how many of those count
	settled   line      // the sum of the lines known to count
	low, high []float64 // scratch
}

// reset takes the lines that run from from[i] at 0 to to[i] at 1.
func (b *topSum) reset(from, to []float64, width int) {
	if n := len(from); cap(b.at) < n {
		b.at, b.slope, b.low, b.high = make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	}
	b.starts, b.ends, b.wholeWidth = from, to, min(width, len(from))
}

// open begins a search between two steps.
func (b *topSum) open(from, to float64) {
	b.at, b.slope = append(b.at[:0], b.starts...), append(b.slope[:0], b.ends...)
	vec.AddScaled(b.slope, -1, b.starts)
	b.width, b.settled = b.wholeWidth, line{}
	b.narrow(from, to)
}

// tangent returns the piece that is active at a step.
func (b *topSum) tangent(step float64) line {
	values := append(b.low[:0], b.at...)
	vec.AddScaled(values, step, b.slope)
	sum := b.settled
	for _, i := range b.selector.TopK(values, b.width) {
		sum = sum.plus(line{b.at[i], b.slope[i]})
	}
	return sum
}

// narrow settles the lines that count everywhere between two steps, and drops
// those that count nowhere.
func (b *topSum) narrow(from, to float64) {
	low, high := b.low[:len(b.at)], b.high[:len(b.at)]
	for i, a := range b.at {
		u, v := a+from*b.slope[i], a+to*b.slope[i]
		low[i], high[i] = min(u, v), max(u, v)
	}
	// The last line that counts stays between these two.
	least, most := b.selector.Kth(low, b.width), b.selector.Kth(high, b.width)
	n := 0
	for _, i := range b.selector.AtLeast(high, least) {
		if low[i] > most {
			b.settled = b.settled.plus(line{b.at[i], b.slope[i]})
			b.width--
		} else {
			b.at[n], b.slope[n] = b.at[i], b.slope[i]
			n++
		}
	}
	b.at, b.slope = b.at[:n], b.slope[:n]
}

// exactStep returns the step in [0, 1] that minimises the sum of the terms.
// It keeps a falling tangent and a rising one. Where they cross is either the
// breakpoint sought or gives a new tangent, and there are finitely many. A good
// guess in (0, 1] only saves time.
func exactStep(guess float64, terms ...*topSum) float64 {
	all := objective(terms)
	from, to, falling, rising := all.bracket(guess)
	if rising.slope < 0 {
		return 1
	}
	for falling.slope < 0 {
		step := (falling.at - rising.at) / (rising.slope - falling.slope)
		if !(step > from && step < to) {
			if step >= to {
				return to
			}
			break
		}
		next := all.tangent(step)
		if next.slope <= falling.slope || next.slope >= rising.slope {
			return step
		}
		if next.slope < 0 {
			from, falling = step, next
		} else {
			to, rising = step, next
		}
		all.narrow(from, to)
	}
	return from
}

// objective is the sum of one topSum for each player that takes the step.
type objective []*topSum

func (all objective) tangent(step float64) (sum line) {
	for _, b := range all {
		sum = sum.plus(b.tangent(step))
	}
	return sum
}

func (all objective) open(from, to float64) {
	for _, b := range all {
		b.open(from, to)
	}
}

func (all objective) narrow(from, to float64) {
	for _, b := range all {
		b.narrow(from, to)
	}
}

// bracket finds two steps that enclose the best, with their tangents. The nearer they lie, the
// fewer lines are in question. If the second tangent still falls, the best step is 1.
func (all objective) bracket(guess float64) (from, to float64, falling, rising line) {
	const leeway, shortest = 1.4, 1e-6
	to = min(1, max(leeway*guess, shortest))
	from = min(guess, to) / leeway
	for lengthened := false; ; {
		all.open(from, to)
		falling, rising = all.tangent(from), all.tangent(to)
		switch {
		case rising.slope < 0 && to < 1:
			from, to, lengthened = to, min(1, 4*to), true
		case falling.slope >= 0 && from > 0 && !lengthened:
			from, to = 0, from
		default:
			return from, to, falling, rising
		}
	}
}
