package markov

import (
	"fmt"
	"math"
	"os"
	"slices"
)

// makeProgress is for a game that can go on for ever, whose strategies have missed the target. One that is best in every state may
// wait for ever, since waiting keeps a state's value. Everett showed the cure: take a share from each state in which a player expects to win.
// That player then presses on, and the strategy secures the values found. Smaller shares come closer to the game's own.
func (s *search) makeProgress() {
	const first, fall, last = 1e-2, 4, 1e-10
	e := s.thorough(s.machine)
	e.sweeps = 1000
	discounted := make([]float64, len(s.values))
	for share := first; share > last && !s.met() && !s.stopped(); share /= fall {
		it := s.newIteration(s.game, discounted, s.z)
		it.keep, it.tolerance = [2]float64{1 - share, 1 - share}, 1e-3*share*share*s.user.Range()
		s.iterate(it)
		n0 := s.sweeps
		copy(s.values, discounted)
		c0 := s.proveBoth(s.z, discounted, e)
		s.best = s.better(c0)
		var claims [2]claim
		for p := range claims {
			values, z := slices.Clone(discounted), [2][]float64{slices.Clone(s.z[row]), slices.Clone(s.z[col])}
			for state := range values {
				values[state] -= float64(1-2*p) * math.Sqrt(share) * s.user.Range()
			}
			it := s.newIteration(s.game, values, z)
			it.keep[1-p], it.tolerance = 1-share, 1e-3*share*share*s.user.Range()
			s.iterate(it)
			claims[p] = s.prove(p, z[p], values, e)
		}
		s.best = s.better(claims)
		if os.Getenv("DBG") != "" {
			b := func(c claim, p int) float64 {
				return overStates(s.all, len(s.values), func(t int) float64 { return c.concedes[t] + float64(1-2*p)*discounted[t] })
			}
			fmt.Printf("share %.1e sweeps %d %d  plain %.1e %.1e  everett %.1e %.1e best %.1e\n", share, n0, s.sweeps, b(c0[0], 0), b(c0[1], 1), b(claims[0], 0), b(claims[1], 1), s.gap(s.best))
		}
	}
}
