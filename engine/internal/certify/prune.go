package certify

import (
	"slices"

	"github.com/dgfast/dgfast/kernels"
)

// Prune takes the smallest weights out of plans, and certifies what is left. A method hardly learns how to play where its own plan all but
// never goes. Once the plan never goes there, the behaviour is a best response. The pruned plans must prove as much as c, or else c stays.
func (j *Judge) Prune(m *kernels.Machine, goal Goal, c Certificate) (Certificate, error) {
	const first, step, last = 1e-5, 10, 1e-9
	for least := first; j.Depth() > 1 && least > last; least /= step {
		z, changed := c.Strategy, false
		for p := range z {
			z[p] = slices.Clone(z[p])
			for i, w := range z[p] {
				if w > 0 && w < least {
					z[p][i], changed = 0, true
				}
			}
		}
		if !changed {
			break
		}
		pruned, err := j.Certify(m, goal, z)
		c.Read += pruned.Read
		if err != nil || pruned.Gap <= c.Gap || pruned.Final {
			pruned.Read = c.Read
			return pruned, err
		}
	}
	return c, nil
}
