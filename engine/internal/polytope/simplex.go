package polytope

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// LP maximises over a Set by the dual simplex method with long steps, from the basis of its last solve.
//
// Its variables are the weights z and then the rows' sums t, with Az − t = 0. All lie in a box, so any basis is dual
// feasible once each other variable is at the bound that its reduced gain prefers. Any prices bound the maximum, so
// rounding here can only loosen a bound.
type LP struct {
	// Prices are the rows' multipliers.
	Prices []float64

	set       *Set
	low, high []float64
	basis     []int
	inverse   [][]float64 // of the basis, by rows
	pivots    int         // since the inverse was exact
	state     []state
	tolerance float64 // of a basic variable's bounds

	gain, reduced, x, rates []float64
	points                  []breakpoint
}

type state int8

const (
	atLow state = iota
	atHigh
	basic
)

// NewLP returns an LP whose basis is the rows' sums.
func NewLP(s *Set) *LP {
	n, m := len(s.Low), len(s.Rows)
	lp := &LP{Prices: make([]float64, m), set: s, low: slices.Clone(s.Low), high: slices.Clone(s.High), state: make([]state, n+m), basis: make([]int, m)}
	for _, row := range s.Rows { // no sum can reach these stand-ins for infinity
		lp.low = append(lp.low, min(max(row.Lower, -2*s.Total()), 2*s.Total()))
		lp.high = append(lp.high, max(min(row.Upper, 2*s.Total()), -2*s.Total()))
		lp.inverse = append(lp.inverse, make([]float64, m))
	}
	for _, v := range []*[]float64{&lp.gain, &lp.reduced, &lp.x, &lp.rates} {
		*v = make([]float64, n+m)
	}
	lp.tolerance = 1e-13 * s.Total()
	lp.reset()
	return lp
}

func (lp *LP) reset() {
	clear(lp.state)
	clear(lp.Prices)
	for r, row := range lp.inverse {
		clear(row)
		lp.basis[r] = len(lp.set.Low) + r
		row[r], lp.state[lp.basis[r]], lp.pivots = -1, basic, 0
	}
}

// Weights returns the last solve's maximiser, which is valid until the next.
func (lp *LP) Weights() []float64 { return lp.x[:len(lp.set.Low)] }

// Maximise solves the LP. If the set is empty, it returns multipliers of the rows that prove so: their
// charges are too high even with each weight at its cheaper bound.
func (lp *LP) Maximise(m *kernels.Machine, gain []float64) (ray []float64) {
	const attempts, firstNudge, growth = 4, 1e-14, 1000
	const trustedPivots = 2000
	size, patience := max(m.Max(gain), -slices.Min(gain), math.SmallestNonzeroFloat64), 100+20*len(lp.basis)
	if lp.pivots > trustedPivots {
		lp.reset()
	}
	copy(lp.gain, gain)
	for attempt, nudge := 0, firstNudge*size; attempt < attempts; attempt, nudge = attempt+1, growth*nudge {
		for range patience {
			lp.price(m, 4*vec.Resolution*size)
			leaving, excess, distance := lp.mostInfeasible(m)
			switch {
			case distance <= lp.tolerance:
				return nil
			case lp.pivot(m, leaving, excess):
			case distance <= Tolerance*lp.set.Total(): // the set is empty only by the rounding of its bounds
				lp.tolerance = 2 * distance
			default:
				ray = slices.Clone(lp.inverse[leaving])
				vec.Scale(ray, math.Copysign(1, -excess))
				return ray
			}
		}
		// Ties can make it cycle. Slightly different gains break them.
		for i := range gain {
			_, irregular := math.Modf(float64(i+1) * float64(i+1) * math.Phi)
			lp.gain[i] = gain[i] + nudge*(irregular-0.5)
		}
	}
	return nil
}

// price finds the prices of the basis and the reduced gains, and moves each other variable to its better bound.
func (lp *LP) price(m *kernels.Machine, tie float64) {
	for range 2 { // the second round refines the first
		for p, j := range lp.basis {
			lp.rates[p] = lp.gain[j] - lp.dot(j, lp.Prices)
		}
		for p, row := range lp.inverse {
			vec.AddScaled(lp.Prices, lp.rates[p], row)
		}
	}
	n := len(lp.set.Low)
	for r := range lp.Prices {
		if lp.state[n+r] == basic {
			lp.Prices[r] = 0
		}
	}
	lp.columns(m, lp.Prices, lp.reduced)
	for j, s := range lp.state {
		d := lp.gain[j] - lp.reduced[j]
		switch {
		case s == basic:
			lp.x[j] = 0
		case d > tie || d >= -tie && s == atHigh:
			lp.state[j], lp.x[j] = atHigh, lp.high[j]
		default:
			lp.state[j], lp.x[j] = atLow, lp.low[j]
		}
		lp.reduced[j] = d
	}
}

// dot multiplies variable j's column by v, and columns does so for all.
func (lp *LP) dot(j int, v []float64) (sum float64) {
	if r := j - len(lp.set.Low); r >= 0 {
		return -v[r]
	}
	rows, values := lp.set.column(j)
	for k, r := range rows {
		sum += values[k] * v[r]
	}
	return sum
}

func (lp *LP) columns(m *kernels.Machine, v, out []float64) {
	n := len(lp.set.Low)
	lp.set.Charges(m, v, out[:n])
	for r, a := range v {
		out[n+r] = -a
	}
}

// mostInfeasible finds the basic variables. It returns the place of the one to leave, by steepest edge, and how far it is out of its box:
// in its own units, and in those of the rows.
func (lp *LP) mostInfeasible(m *kernels.Machine) (leaving int, excess, best float64) {
	n, sums := len(lp.set.Low), lp.rates[:len(lp.basis)]
	lp.set.sums(m, lp.x[:n], sums)
	vec.AddScaled(sums, -1, lp.x[n:])
	for p, j := range lp.basis {
		lp.x[j] = -vec.Dot(lp.inverse[p], sums)
		own := max(lp.x[j]-lp.high[j], 0) + min(lp.x[j]-lp.low[j], 0)
		if distance := math.Abs(own) / math.Sqrt(vec.Dot(lp.inverse[p], lp.inverse[p])); distance > best {
			leaving, excess, best = p, own, distance
		}
	}
	return leaving, excess, best
}

// pivot moves the prices until enough variables have changed bounds to remove the excess. The last of them enters the
// basis. It reports false if all together are not enough.
func (lp *LP) pivot(m *kernels.Machine, leaving int, excess float64) bool {
	const leastPivot, rounding = 1e-10, 1e-11
	row := lp.inverse[leaving]
	length := math.Sqrt(vec.Dot(row, row))
	lp.columns(m, row, lp.rates)
	lp.points = lp.points[:0]
	all := 0.0
	for j, rate := range lp.rates {
		helps, rate := (rate*excess > 0) == (lp.state[j] == atLow), math.Abs(rate)
		if helps && lp.state[j] != basic && rate > leastPivot*length && lp.high[j] > lp.low[j] {
			lp.points = append(lp.points, breakpoint{math.Abs(lp.reduced[j]) / rate, rate * (lp.high[j] - lp.low[j]), j})
			all += rate * (lp.high[j] - lp.low[j])
		}
	}
	if len(lp.points) == 0 || all < math.Abs(excess)-rounding*length*lp.set.Total() {
		return false
	}
	last := crossing(lp.points, min(math.Abs(excess), all*(1-rounding)))
	for _, passed := range lp.points[:last] {
		lp.state[passed.weight] = atHigh - lp.state[passed.weight]
	}
	entering := lp.points[last].weight
	lp.state[lp.basis[leaving]] = atLow
	if excess > 0 {
		lp.state[lp.basis[leaving]] = atHigh
	}
	vec.Scale(row, 1/lp.rates[entering])
	for p, other := range lp.inverse {
		if factor := lp.dot(entering, other); p != leaving && factor != 0 {
			vec.AddScaled(other, -factor, row)
		}
	}
	lp.basis[leaving], lp.state[entering] = entering, basic
	lp.pivots++
	return true
}
