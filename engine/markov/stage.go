package markov

import (
	"context"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
	"github.com/dgfast/dgfast/lpwarm"
)

// stage solves one state's matrix game after another. It is for one goroutine.
//
// The supports of a state's last strategies are its basis. That seldom changes from sweep to sweep, so it is tried first,
// then a saddle point, and only then the simplex method.
type stage struct {
	q          []float64 // the payoffs, row by row
	rows, cols int
	cold       bool // no basis is kept

	lp          *lpwarm.Model
	support     [2][]int
	system, sum []float64
	z           [2][]float64
	swaps       []int
	chain       chainBlock // room in which to build one
}

// load finds a state's payoffs, given the values of the states that follow.
func (t *stage) load(g *model, state int, values []float64) {
	from, to := g.cells[state], g.cells[state+1]
	t.rows, t.cols, t.q = int(g.RowActions[state]), int(g.ColActions[state]), slices.Grow(t.q[:0], int(to-from))[:to-from]
	q, rewards, ends, k := t.q, g.Rewards[from:to], g.First[from+1:to+1], g.First[from]
	next, chances, discount := g.Next, g.Chances[:len(g.Next)], g.Discount
	for c, end := range ends {
		later := 0.0
		for ; k < end; k++ {
			later += chances[k] * values[next[k]]
		}
		q[c] = rewards[c] + discount*later
	}
}

// mixRows leaves the row player the one row that x plays.
func (t *stage) mixRows(x []float64) {
	vec.Scale(t.q[:t.cols], x[0])
	for i := 1; i < t.rows; i++ {
		vec.AddScaled(t.q[:t.cols], x[i], t.q[i*t.cols:])
	}
	t.rows, t.q = 1, t.q[:t.cols]
}

// solve replaces x and y by strategies whose gap is at most the slack, or as small as rounding allows, and returns the value.
func (t *stage) solve(x, y []float64, slack float64) float64 {
	if t.rows == 1 || t.cols == 1 {
		return t.choose(x, y)
	}
	t.findSupports(x, y)
	if t.cold {
		t.support[row], t.support[col] = t.support[row][:0], t.support[col][:0]
	} else if value, holds := t.keepBasis(x, y, slack); holds {
		return value
	}
	if value, found := t.saddle(x, y, slack); found {
		return value
	}
	return t.pivot(x, y)
}

func (t *stage) findSupports(x, y []float64) {
	t.support[row], t.support[col] = vec.AppendAbove(t.support[row][:0], x, 0), vec.AppendAbove(t.support[col][:0], y, 0)
}

// choose is solve for a state in which only one player has a choice. It keeps the last choice on a tie.
func (t *stage) choose(x, y []float64) float64 {
	own, sign := x, 1.0
	if t.rows == 1 {
		own, sign = y, -1
	}
	best := 0
	for a, payoff := range t.q {
		if better := sign * (payoff - t.q[best]); better > 0 || better == 0 && own[a] == 1 {
			best = a
		}
	}
	clear(own)
	own[best] = 1
	return t.q[best]
}

// bounds returns what x secures and what y concedes. Both must lie within the supports.
func (t *stage) bounds(x, y []float64) (lower, upper float64) {
	lower, upper = math.Inf(1), math.Inf(-1)
	for j := range t.cols {
		sum := 0.0
		for _, i := range t.support[row] {
			sum += x[i] * t.q[i*t.cols+j]
		}
		if sum < lower {
			lower = sum
		}
	}
	for i := range t.rows {
		sum, line := 0.0, t.q[i*t.cols:]
		for _, j := range t.support[col] {
			sum += y[j] * line[j]
		}
		if sum > upper {
			upper = sum
		}
	}
	return lower, upper
}

// keepBasis tries the strategies that equalise on the last supports. If those have no such pair, it tries the last strategies themselves.
func (t *stage) keepBasis(x, y []float64, slack float64) (value float64, holds bool) {
	if k := len(t.support[row]); k > 1 && k == len(t.support[col]) && t.equalise(k) {
		for a := range k {
			x[t.support[row][a]], y[t.support[col][a]] = t.z[row][a], t.z[col][a]
		}
	}
	lower, upper := t.bounds(x, y)
	return lower + (upper-lower)/2, upper-lower <= slack+8*vec.Resolution*math.Abs(upper)
}

// equalise sets z to the weights on k rows and k columns that leave the opponent indifferent, and reports whether they are strategies.
// The first row and column take what the others leave of 1, so one factorisation of the double differences gives both.
func (t *stage) equalise(k int) bool {
	n, rows, cols := k-1, t.support[row], t.support[col]
	t.system, t.swaps = slices.Grow(t.system[:0], n*n)[:n*n], t.swaps[:0]
	t.z[row], t.z[col] = slices.Grow(t.z[row][:0], k)[:k], slices.Grow(t.z[col][:0], k)[:k]
	a, x, y, top := t.system, t.z[row][1:], t.z[col][1:], t.q[rows[0]*t.cols:]
	for r, i := range rows[1:] {
		line := t.q[i*t.cols:]
		y[r], x[r] = top[cols[0]]-line[cols[0]], top[cols[0]]-top[cols[r+1]]
		for c, j := range cols[1:] {
			a[r*n+c] = (line[j] - top[j]) + y[r]
		}
	}
	// Elimination carries y's side along, and x's through the transposed upper factor.
	for c := range n {
		best := c
		for r := c + 1; r < n; r++ {
			if math.Abs(a[r*n+c]) > math.Abs(a[best*n+c]) {
				best = r
			}
		}
		for l := range n {
			a[c*n+l], a[best*n+l] = a[best*n+l], a[c*n+l]
		}
		y[c], y[best], t.swaps = y[best], y[c], append(t.swaps, best)
		x[c] /= a[c*n+c]
		for r := c + 1; r < n; r++ {
			a[r*n+c] /= a[c*n+c]
			vec.AddScaled(a[r*n+c+1:(r+1)*n], -a[r*n+c], a[c*n+c+1:])
			y[r], x[r] = y[r]-a[r*n+c]*y[c], x[r]-a[c*n+r]*x[c]
		}
	}
	for c := n - 1; c >= 0; c-- {
		y[c] = (y[c] - vec.Dot(y[c+1:], a[c*n+c+1:])) / a[c*n+c]
		vec.AddScaled(x[:c], -x[c], a[c*n:])
	}
	for c, other := range slices.Backward(t.swaps) {
		x[c], x[other] = x[other], x[c]
	}
	for _, z := range t.z {
		z[0] = 1
		for _, w := range z[1:] {
			if !(w >= 0 && w <= z[0]) {
				return false
			}
			z[0] -= w
		}
	}
	return true
}

// saddle looks for pure strategies.
func (t *stage) saddle(x, y []float64, slack float64) (value float64, found bool) {
	t.sum = append(t.sum[:0], t.q[:t.cols]...) // each column's largest payoff
	lower, i := math.Inf(-1), 0
	for r := range t.rows {
		least := math.Inf(1)
		for j, payoff := range t.q[r*t.cols:][:t.cols] {
			least, t.sum[j] = min(least, payoff), max(t.sum[j], payoff)
		}
		if least > lower {
			lower, i = least, r
		}
	}
	upper := slices.Min(t.sum)
	if upper-lower > slack {
		return 0, false
	}
	clear(x)
	clear(y)
	x[i], y[max(slices.Index(t.sum, upper), 0)] = 1, 1
	return lower + (upper-lower)/2, true
}

// pivot solves the LP from the last basis. If that fails the strategies stay, and the proof will show what they are worth.
func (t *stage) pivot(x, y []float64) float64 {
	problem := lpwarm.Problem{A: kernels.Block{Matrix: kernels.MatrixOf(t.rows, t.cols, t.q)}, AllColumns: true}
	if len(t.support[row]) > 1 && len(t.support[row]) < t.rows {
		problem.Start = lpwarm.Supports{Rows: t.support[row], Columns: t.support[col]}
	}
	if s, err := t.lp.Solve(context.Background(), problem); err == nil {
		clear(y)
		for k, j := range s.Support {
			y[j] = s.Weights[k]
		}
		copy(x, s.Dual)
	}
	t.findSupports(x, y)
	lower, upper := t.bounds(x, y)
	return lower + (upper-lower)/2
}
