package markov

import (
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
)

// pressOn is for a game that can go on for ever, whose strategies have missed the target. Waiting keeps a state's value, so a strategy
// that is best in every state may wait for ever. Everett's cure is to discount only the states in which a player expects to win. That
// player then presses on, and secures the values found. Smaller discounts come closer to the game's own values, until rounding prevails.
func (s *search) pressOn() {
	const first, fall, last, mostFailures = 1e-2, 4, 1e-13, 4
	const enough = 1e-8 // larger shares may all do worse than the first strategies
	failures := 0
	clear(s.values)
	for share := first; share > last && (failures < mostFailures || share > enough) && !s.met() && !s.stopped(); share /= fall {
		it := s.newIteration(s.game, s.values, s.z)
		it.keep, it.tolerance = [2]float64{1 - share, 1 - share}, 1e-3*share*share*s.user.Range()
		change := slices.Clone(s.values)
		s.iterate(it)
		vec.AddScaled(change, -1, s.values)
		margin := size(s.all, change) / 16 // in proportion to what the values may yet move
		before, claims := s.best, s.better([2]claim{s.secure(row, share, margin), s.secure(col, share, margin)})
		failures++
		if before[row].strategy == nil || s.gap(claims) < s.gap(before) {
			s.best, failures = claims, 0
		}
	}
}

// secure finds a player's strategy in the game in which that player's winning states lose the given share at each step. It comes
// to the values from the given margin below them.
func (s *search) secure(player int, share, margin float64) claim {
	const mostSweeps, rising, rarest, proofSweeps = 200, 4, 1e-9, 1000
	values, z := slices.Clone(s.values), [2][]float64{slices.Clone(s.z[row]), slices.Clone(s.z[col])}
	it := s.newIteration(s.game, values, z)
	it.keep[1-player], it.tolerance, it.limit = 1-share, 1e-3*share*share*s.user.Range(), mostSweeps
	s.iterate(it)
	// A strategy secures only values that are still rising. One from falling values takes tiny risks, for which the opponent can wait.
	for state := range values {
		values[state] -= float64(1-2*player) * margin
	}
	it.plain, it.limit = true, rising
	s.iterate(it)
	for a, w := range z[player] {
		if w < rarest {
			z[player][a] = 0
		}
	}
	e := s.thorough(s.machine)
	e.sweeps = proofSweeps
	return s.prove(player, z[player], values, e)
}
