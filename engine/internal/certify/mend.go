package certify

import (
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/kernels"
)

// Mend improves play where a player's own plan all but never goes, which a method hardly learns and the gap hardly sees.
// It certifies the new strategies, and keeps them only if they prove as much as c.
//
// Dropping the rare sequences settles the matter at once, since sets that are never reached play a best response. If that costs too
// much, only the rare sets that play poorly turn to a best response. That changes the opponent's gains, so it takes a few rounds.
func (j *Judge) Mend(m *kernels.Machine, goal Goal, c Certificate) (_ Certificate, err error) {
	const rare, rounds, poorShare = 1e-5, 6, 1e-3
	try := func(change func(own space.Mender, p int) []float64) (kept bool) {
		z, changed := c.Strategy, false
		for p, s := range j.Spaces {
			if own, mends := s.(space.Mender); mends {
				if mended := change(own, p); mended != nil {
					z[p], changed = mended, true
				}
			}
		}
		if !changed || err != nil {
			return false
		}
		var next Certificate
		next, err = j.Certify(m, goal, z)
		c.Read += next.Read
		kept = err == nil && (next.Gap <= c.Gap || next.Final)
		if kept {
			next.Read = c.Read
			c = next
		}
		return kept
	}
	if try(func(own space.Mender, p int) []float64 { return own.Prune(c.Strategy[p], rare) }) {
		return c, nil
	}
	poor := poorShare * j.Scaling.payoffUnits(j.Scaling.span)
	for range rounds {
		if !try(func(own space.Mender, p int) []float64 {
			return own.Improve(c.Strategy[p], c.Description[p], rare, poor)
		}) {
			break
		}
	}
	return c, err
}
