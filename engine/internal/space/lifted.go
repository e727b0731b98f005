package space

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/polytope"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// This is a Limited space as the interior-point method sees it. Each inequality, of the rows and of the box,
// becomes an equation with a variable of its own. Those variables follow the weights.

// equation is row·z + sign·w[variable] = right. Its sign is 0 if it has no variable. It comes from the given row of the set, or for 0 from the box.
type equation struct {
	polytope.Row
	row, variable int
	sign, right   float64
}

// eachEquation lists them, and returns the number of variables.
func (l *Limited) eachEquation(do func(k int, e equation)) (variables int) {
	k, variables := 0, len(l.net)
	add := func(e equation) {
		e.variable = variables
		do(k, e)
		k, variables = k+1, variables+int(math.Abs(e.sign))
	}
	sum, total := l.set.Rows[0], l.Total()
	for i, low := range l.set.Low {
		own := polytope.Row{Index: sum.Index[i : i+1], Values: sum.Values[:1]}
		if high := l.set.High[i]; high < total {
			add(equation{Row: own, sign: 1, right: high})
		}
		if low > 0 {
			add(equation{Row: own, sign: -1, right: low})
		}
	}
	for r, row := range l.set.Rows {
		if row.Lower == row.Upper {
			add(equation{Row: row, row: r, right: row.Upper})
			continue
		}
		if row.Upper < total { // no row's sum can be further from 0
			add(equation{Row: row, row: r, sign: 1, right: row.Upper})
		}
		if row.Lower > -total {
			add(equation{Row: row, row: r, sign: -1, right: row.Lower})
		}
	}
	return variables
}

func (l *Limited) Variables() int { return l.eachEquation(func(int, equation) {}) }

func (l *Limited) Constraints() int { return len(l.set.Rows) - 1 }

func (l *Limited) Rows() (rows int) {
	l.eachEquation(func(k int, _ equation) { rows = k + 1 })
	return rows
}

func (l *Limited) Entries(do func(row, variable int, value float64)) {
	l.eachEquation(func(k int, e equation) {
		for at, i := range e.Index {
			do(k, int(i), e.Values[at])
		}
		if e.sign != 0 {
			do(k, e.variable, e.sign)
		}
	})
}

// Middle mixes equal weights into the uniform strategy, and leaves each inequality some room. It need not meet the equations.
func (l *Limited) Middle(m *kernels.Machine) []float64 {
	const share = 0.1
	w, mean := l.Uniform(m), l.Total()/float64(len(l.net))
	vec.Blend(w, slices.Repeat([]float64{mean}, len(w)), share)
	l.eachEquation(func(_ int, e equation) {
		if e.sign != 0 {
			w = append(w, max(e.sign*(e.right-e.Sum(w).High), share*mean*math.Sqrt(float64(max(len(e.Index), 1)))))
		}
	})
	return w
}

func (l *Limited) Lift(z []float64) []float64 {
	w := slices.Clone(z)
	l.eachEquation(func(_ int, e equation) {
		if e.sign != 0 {
			w = append(w, max(e.sign*(e.right-e.Sum(z).High), 0))
		}
	})
	return w
}

func (l *Limited) Residual(w, residual []float64) {
	l.eachEquation(func(k int, e equation) {
		residual[k] = e.right - e.Sum(w).High
		if e.sign != 0 {
			residual[k] -= e.sign * w[e.variable]
		}
	})
}

// Slacks starts from the prices of a best response, and raises each a little.
func (l *Limited) Slacks(m *kernels.Machine, w, gain []float64, room float64, slack []float64) {
	l.Best(m, gain)
	net, threshold := l.Net(m, gain)
	each := room / l.Total()
	for i, g := range net {
		slack[i] = threshold + each - g
	}
	l.eachEquation(func(_ int, e equation) {
		if e.sign == 0 {
			return
		}
		price, raise := 0.0, min(room/float64(len(net))/w[e.variable], each/4)
		if e.row == 0 {
			price = max(e.sign*(net[e.Index[0]]-threshold), 0)
			slack[e.Index[0]] += e.sign * (price + raise)
		} else { // net has been charged its price
			price, raise = max(e.sign*l.prices[e.row], 0), raise/float64(len(l.prices))
			for at, i := range e.Index {
				slack[i] += e.sign * raise * e.Values[at]
			}
		}
		slack[e.variable] = price + raise
	})
	for i := range net {
		slack[i] = max(slack[i], each/4)
	}
}

// Misfit gives each inequality the multiplier that fits its own variable, and fits the others' by least squares.
func (l *Limited) Misfit(m *kernels.Machine, w, slack, gain []float64) {
	n := len(l.net)
	vec.AddScaled(gain[:n], 1, slack)
	clear(gain[n:])
	l.eachEquation(func(_ int, e equation) {
		for at := 0; at < len(e.Index) && e.sign != 0; at++ {
			gain[e.Index[at]] -= e.sign * slack[e.variable] * e.Values[at]
		}
	})
	weights := make([]float64, n)
	for i := range weights {
		weights[i] = w[i] / slack[i]
	}
	l.set.Charges(m, l.set.Fit(gain, weights), weights)
	for i, charge := range weights {
		gain[i] = charge - gain[i]
	}
}
