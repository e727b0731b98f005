package descent

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/kernels"
)

// line is the function ε ↦ at + ε·slope.
type line struct{ at, slope float64 }

func (l line) value(step float64) float64 { return l.at + step*l.slope }

func (l line) plus(o line) line { return line{l.at + o.at, l.slope + o.slope} }

// bundle is the sum of the largest few of many lines: convex and piecewise
// linear. With a width of 1 it is their maximum.
type bundle struct {
	machine      *kernels.Machine
	selector     *kernels.Selector
	starts, ends []float64 // of all the lines
	wholeWidth   int

	at, slope []float64 // the lines still in question
	width     int       // how many of those count
	settled   line      // the sum of the lines known to count
	low, high []float64
	sifted    []sifted
}

func newBundle(m *kernels.Machine) bundle { return bundle{machine: m, selector: m.NewSelector()} }

// reset takes the lines that run from from[i] at 0 to to[i] at 1.
func (b *bundle) reset(from, to []float64, width int) {
	if n := len(from); cap(b.at) < n {
		b.at, b.slope, b.low, b.high = make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	}
	b.starts, b.ends, b.wholeWidth = from, to, min(width, len(from))
}

// open puts in question the lines that may matter between two steps.
func (b *bundle) open(from, to float64) {
	if floor, ceiling, ok := b.guessBand(from, to); ok && b.sift(from, to, floor, ceiling) {
		return
	}
	b.sift(from, to, math.Inf(-1), math.Inf(1))
}

// guessBand returns levels between which the last line that counts stays, all but
// surely. A sample finds them for far less than a selection among all lines.
func (b *bundle) guessBand(from, to float64) (floor, ceiling float64, ok bool) {
	const stride = 23
	count := len(b.starts) / stride
	rank := float64(b.wholeWidth) / stride
	doubt := 3*math.Sqrt(rank) + 2
	if 3*int(rank+doubt) > 2*count {
		return 0, 0, false
	}
	low, high := b.low[:count], b.high[:count]
	for k := range low {
		a, slope := b.starts[k*stride], b.ends[k*stride]-b.starts[k*stride]
		low[k], high[k] = min(a+from*slope, a+to*slope), max(a+from*slope, a+to*slope)
	}
	if ceiling = math.Inf(1); rank >= doubt+1 {
		ceiling = b.selector.Kth(high, int(rank-doubt))
	}
	return b.selector.Kth(low, int(rank+doubt)), ceiling, true
}

// sifted is what sift has found among some of the lines.
type sifted struct {
	kept, settled          int
	overFloor, overCeiling int // the lines that stay above the one, and that ever pass the other
	sum                    line
}

// sift settles the lines that stay above ceiling, and drops those that stay below
// floor. It reports whether the last line that counts does stay between the two.
func (b *bundle) sift(from, to, floor, ceiling float64) bool {
	const shortest, mostPieces = 2048, 64
	n := len(b.starts)
	pieces := max(1, min(n/shortest, mostPieces))
	b.sifted = slices.Grow(b.sifted[:0], pieces)[:pieces]
	b.machine.Each(pieces, func(piece int) {
		b.sifted[piece] = b.siftSome(n*piece/pieces, n*(piece+1)/pieces, from, to, floor, ceiling)
	})
	var all sifted
	b.at, b.slope = b.at[:n], b.slope[:n]
	for piece, s := range b.sifted {
		copy(b.at[all.kept:], b.at[n*piece/pieces:][:s.kept])
		copy(b.slope[all.kept:], b.slope[n*piece/pieces:][:s.kept])
		all = sifted{all.kept + s.kept, all.settled + s.settled, all.overFloor + s.overFloor, all.overCeiling + s.overCeiling, all.sum.plus(s.sum)}
	}
	b.at, b.slope, b.settled, b.width = b.at[:all.kept], b.slope[:all.kept], all.sum, b.wholeWidth-all.settled
	return all.overFloor >= b.wholeWidth && all.overCeiling < b.wholeWidth
}

// siftSome sifts the lines first, …, end−1, and puts those that it keeps at first.
func (b *bundle) siftSome(first, end int, from, to, floor, ceiling float64) sifted {
	at, slopes, ends := b.at[first:end], b.slope[first:end], b.ends[first:end]
	var kept, settled, overFloor, overCeiling int
	var sum line
	for i, a := range b.starts[first:end] { // without branches, which would be coin flips
		slope := ends[i] - a
		u, v := a+from*slope, a+to*slope
		uFloor, vFloor, uCeiling, vCeiling := bit(u >= floor), bit(v >= floor), bit(u > ceiling), bit(v > ceiling)
		sure := uCeiling & vCeiling
		at[kept], slopes[kept] = a, slope
		kept, settled = kept+(uFloor|vFloor)-sure, settled+sure
		overFloor, overCeiling = overFloor+uFloor&vFloor, overCeiling+(uCeiling|vCeiling)
		sum.at, sum.slope = sum.at+float64(sure)*a, sum.slope+float64(sure)*slope
	}
	return sifted{kept, settled, overFloor, overCeiling, sum}
}

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}

// tangent returns the piece that is active at a step.
func (b *bundle) tangent(step float64) line {
	values, slope := b.low[:len(b.at)], b.slope[:len(b.at)]
	for i, a := range b.at {
		values[i] = a + step*slope[i]
	}
	sum := b.settled
	for _, i := range b.selector.TopK(values, b.width) {
		sum = sum.plus(line{b.at[i], slope[i]})
	}
	return sum
}

// narrow settles the lines that count everywhere between two steps, and drops
// those that count nowhere.
func (b *bundle) narrow(from, to float64) {
	low, high := b.low[:len(b.at)], b.high[:len(b.at)]
	for i, a := range b.at {
		u, v := a+from*b.slope[i], a+to*b.slope[i]
		low[i], high[i] = min(u, v), max(u, v)
	}
	floor, ceiling := b.selector.Kth(low, b.width), b.selector.Kth(high, b.width)
	n := 0
	for _, i := range b.selector.AtLeast(high, floor) {
		if low[i] > ceiling {
			b.settled = b.settled.plus(line{b.at[i], b.slope[i]})
			b.width--
		} else {
			b.at[n], b.slope[n] = b.at[i], b.slope[i]
			n++
		}
	}
	b.at, b.slope = b.at[:n], b.slope[:n]
}

// exactStep returns the step in [0, 1] that minimises the sum of the bundles.
// It keeps a falling tangent and a rising one. Where they cross is either the
// breakpoint sought or gives a new tangent, and there are finitely many. A good
// guess in (0, 1] only saves time.
func exactStep(guess float64, bundles ...*bundle) float64 {
	all := bundleSum(bundles)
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

// bundleSum is the sum of some bundles.
type bundleSum []*bundle

func (all bundleSum) tangent(step float64) (sum line) {
	for _, b := range all {
		sum = sum.plus(b.tangent(step))
	}
	return sum
}

func (all bundleSum) narrow(from, to float64) {
	for _, b := range all {
		b.narrow(from, to)
	}
}

// bracket finds two steps that enclose the best, with their tangents. The nearer they lie, the
// fewer lines are in question. If the second tangent still falls, the best step is 1.
func (all bundleSum) bracket(guess float64) (from, to float64, falling, rising line) {
	const leeway, shortest = 1.4, 1e-6
	to = min(1, max(leeway*guess, shortest))
	from = min(guess, to) / leeway
	for rose := false; ; {
		for _, b := range all {
			b.open(from, to)
		}
		if rising = all.tangent(to); rising.slope < 0 {
			if to == 1 {
				return from, to, rising, rising
			}
			from, to, rose = to, min(1, 4*to), true
			continue
		}
		all.narrow(from, to)
		if falling = all.tangent(from); falling.slope < 0 || from == 0 || rose {
			return from, to, falling, rising
		}
		from, to = 0, from
	}
}
