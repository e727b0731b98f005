package firstorder

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// Rate is a learning rate, for payoffs with a range of 1.
type Rate struct {
	Eta   float64 // 0 means OGDA's own choice, from the centred norm
	Decay bool    // divide Eta by √t
}

func (r Rate) at(t float64) float64 {
	if r.Decay {
		return r.Eta / math.Sqrt(t)
	}
	return r.Eta
}

// optimistic is the loop of OGDA and OMWU. It adds η·(2·gains − the gains before) to each player's
// vector in pushed, lets settle make a strategy of that, and then scans once for both.
func optimistic(run *core.Run, z core.Point, rate Rate, pushed core.Pair, settle func(p core.Player)) error {
	before := z.Loss.Clone()
	return core.Repeat(run, z.Strategy, func(t float64) error {
		for _, p := range core.Players {
			gain, old := z.Loss[p.Other()], before[p.Other()]
			// A constant changes neither method's result, but would cost digits.
			eta, top := rate.at(t), run.Machine.Max(gain)
			moved := pushed[p]
			vec.Over(run.Machine, len(gain), func(a, b int) {
				moved, old := moved[a:b], old[a:b]
				for i, g := range gain[a:b] {
					moved[i], old[i] = moved[i]+eta*((g-top)+(g-old[i])), g
				}
			})
			settle(p)
		}
		if err := run.Evaluate(z); err != nil {
			return err
		}
		run.OfferEach(z)
		return nil
	})
}

// OGDA runs projected optimistic gradient descent-ascent from start.
func OGDA(run *core.Run, start core.Point, rate Rate) error {
	if rate.Eta == 0 {
		const safe = 0.45 // it converges for η‖R‖ < 1/2
		norm, err := centredNorm(run)
		if err != nil {
			return err
		}
		rate.Eta = safe / norm
	}
	var threshold [2]float64
	z := start.Clone()
	return optimistic(run, z, rate, z.Strategy, func(p core.Player) {
		threshold[p] = run.Machine.Project(z.Strategy[p], threshold[p])
	})
}

// OMWU runs optimistic multiplicative weights from start. A weight of 0 could
// never grow, so a start with zeros is mixed with a little of the uniform one.
func OMWU(run *core.Run, start core.Point, rate Rate) error {
	const uniformShare, negligible = 1e-3, -80 // e⁻⁸⁰ counts as 0, and never as a denormal
	z := start.Clone()
	logs := z.Strategy.Clone()
	for _, weights := range logs {
		if slices.Contains(weights, 0) {
			vec.Blend(weights, vec.Uniform(len(weights)), uniformShare)
		}
		for i, w := range weights {
			weights[i] = math.Log(w)
		}
	}
	return optimistic(run, z, rate, logs, func(p core.Player) {
		top := run.Machine.Max(logs[p])
		vec.Over(run.Machine, len(logs[p]), func(a, b int) {
			for i := a; i < b; i++ {
				z.Strategy[p][i] = 0
				logs[p][i] -= top
				if logs[p][i] > negligible {
					z.Strategy[p][i] = math.Exp(logs[p][i])
				}
			}
		})
		vec.Normalise(z.Strategy[p])
	})
}
