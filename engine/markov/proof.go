package markov

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// call is one call of Solve or Verify.
type call struct {
	Options
	*team
	user   *Game
	game   *model // in which the row player maximises
	target float64
	limits [2]float64
}

func newCall(ctx context.Context, g *Game, o Options) (*call, error) {
	if g == nil {
		return nil, errors.New("the game is nil")
	}
	if err := o.Validate(); err != nil {
		return nil, err
	}
	m, err := kernels.NewIn(ctx, o.Kernel, o.Threads)
	if err != nil {
		return nil, err
	}
	const stateBytes, actionBytes, transitionBytes = 150, 40, 6
	n := g.States()
	bytes := stateBytes*float64(n) + actionBytes*float64(g.actions[row][n]+g.actions[col][n]) + transitionBytes*float64(len(g.Next))
	if err := sysmem.CheckMore(fmt.Sprintf("solving a Markov game of %d states", n), bytes, o.Memory); err != nil {
		return nil, err
	}
	c := &call{Options: o, team: &team{schedule: g.schedule(), all: m, cold: o.Cold}, user: g, game: &g.model}
	if o.Minimize {
		c.game = g.withRewards(m, func(_ int, cell int64) float64 { return -g.Rewards[cell] })
	}
	c.target, c.limits = cmp.Or(o.Gap, cmp.Or(o.Delta, engine.DefaultDelta)*g.Range()), c.game.limits(m)
	return c, nil
}

// claim is a player's strategy, with the most that the opponent earns against it from each state.
type claim struct{ strategy, concedes []float64 }

// prove copies a player's strategy, and bounds the opponent's best response. The values are a guess at the game's.
func (c *call) prove(player int, strategy, values []float64, e effort) claim {
	z, u := make([]float64, len(strategy)), make([]float64, len(values))
	r := response{team: c.team, game: c.game, player: 1 - player, opponent: z, ceiling: min(math.Abs(c.limits[player]), math.MaxFloat64/4)}
	overStates(c.all, len(values), func(s int) float64 {
		own := c.game.at(player, z, s)
		for a, w := range c.game.at(player, strategy, s) {
			if w > 0 {
				own[a] = w
			}
		}
		vec.Normalise(own)
		u[s] = r.sign() * values[s]
		return 0
	})
	if c.user.endless {
		// A leak too small to matter in 10¹⁰ steps, or in 10⁴ over the target, is not trusted to end the game.
		e.stepCost = max(min(1e-10, 1e-4*c.target/c.user.Range()), 10*rounding) * max(c.user.Range(), size(c.all, values), math.SmallestNonzeroFloat64)
	}
	if !e.quick && c.isLarge() {
		defer runtime.GC() // or else the next process would come on top of this one
	}
	return claim{z, r.bound(u, e)}
}

// isLarge reports whether the memory of a player's process matters.
func (c *call) isLarge() bool { return len(c.game.Next) > 1<<22 }

func (c *call) proveBoth(z [2][]float64, values []float64, e effort) [2]claim {
	return [2]claim{c.prove(row, z[row], values, e), c.prove(col, z[col], values, e)}
}

// thorough is the effort that leaves bounds close to the truth.
func (c *call) thorough(m *kernels.Machine) effort {
	const slackShare = 1.0 / 64
	return effort{machine: m, slack: slackShare * min(c.target, engine.DefaultDelta*c.user.Range()), sweeps: thoroughSweeps}
}

const thoroughSweeps = 10_000

// gap returns the largest over all states.
func (c *call) gap(claims [2]claim) float64 {
	return overStates(c.all, c.user.States(), func(s int) float64 { return max(claims[row].concedes[s]+claims[col].concedes[s], 0) })
}

// certificate reports the claims in the user's terms.
func (c *call) certificate(claims [2]claim) (r Certificate) {
	n, below, above := c.user.States(), claims[row].concedes, claims[col].concedes
	if c.Minimize {
		below, above = above, below
	}
	r.RowStrategy, r.ColStrategy, r.Gap, r.Target = claims[row].strategy, claims[col].strategy, c.gap(claims), c.target
	r.Values, r.Lowers, r.Uppers = make([]float64, n), make([]float64, n), slices.Clone(above)
	total := vec.Sum(c.user.Start)
	for s, chance := range c.user.Start {
		r.Lowers[s], r.Values[s] = 0-below[s], (above[s]-below[s])/2
		r.Lower, r.Upper = r.Lower+chance/total*r.Lowers[s], r.Upper+chance/total*r.Uppers[s]
		if above[s]+below[s] > above[r.WorstState]+below[r.WorstState] {
			r.WorstState = s
		}
	}
	r.Value, r.Met = (r.Lower+r.Upper)/2, r.Gap <= r.Target
	if r.Gap > 0 {
		r.RelativeGap = min(r.Gap/c.user.Range(), math.MaxFloat64)
	}
	return r
}

// Verify proves the bounds of any stationary strategies, by solving each player's problem against the other's. Of o it uses
// the target, Minimize and the resources.
//
// It refuses a state's probabilities that are no distribution, with an [*engine.StrategyError]. Their sum may be off by 1e-5.
func Verify(ctx context.Context, g *Game, x, y []float64, o Options) (Certificate, error) {
	c, err := newCall(ctx, g, o)
	if err != nil {
		return Certificate{}, err
	}
	defer c.close()
	if err := cmp.Or(g.checkStrategy(row, x), g.checkStrategy(col, y)); err != nil {
		return Certificate{}, err
	}
	claims := c.proveBoth([2][]float64{x, y}, make([]float64, g.States()), c.thorough(c.all.Until(ctx)))
	if err := ctx.Err(); err != nil {
		return Certificate{}, err
	}
	return c.certificate(claims), nil
}

func (g *Game) checkStrategy(player int, z []float64) error {
	refuse := func(format string, args ...any) error {
		return &engine.StrategyError{Player: [2]string{"row", "column"}[player], Reason: fmt.Sprintf(format, args...)}
	}
	if n := g.actions[player][g.States()]; int64(len(z)) != n {
		return refuse("has %d entries, but the player has %d actions in all %d states", len(z), n, g.States())
	}
	for s := range g.States() {
		own := g.at(player, z, s)
		if a := slices.IndexFunc(own, func(w float64) bool { return !(w >= -1e-9) }); a >= 0 {
			return refuse("has the probability %v in state %.60q", own[a], g.StateName(s))
		}
		if sum := vec.Sum(own); !(math.Abs(sum-1) <= sumSlack) {
			return refuse("sums to %.9g in state %.60q, not 1", sum, g.StateName(s))
		}
	}
	return nil
}
