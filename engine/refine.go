package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"time"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/entropy"
	"github.com/dgfast/dgfast/engine/internal/rational"
	"github.com/dgfast/dgfast/engine/internal/simplex"
	"github.com/dgfast/dgfast/kernels"
)

// The phases that this package names.
const lpPhase, entropyPhase, exactPhase = "lp", "entropy", "exact"

// refine chooses among the equilibria, or finds one in fractions, if either is asked for.
func (s *call) refine(run *core.Run) (*Exact, error) {
	if s.Exact {
		return s.solveExactly(run)
	}
	run.Begin(entropyPhase)
	z, err := entropy.Select(run)
	if err != nil {
		return nil, err
	}
	if adopted, err := run.Adopt(z.Strategy); err != nil || adopted {
		return nil, err
	}
	return nil, core.ErrStalled
}

func (s *call) refines() bool { return s.Exact || s.Select == SelectMaxEntropy }

// markUnrefined marks a result that is only the float64 answer of the method itself.
func (s *call) markUnrefined(r *Result, why Status) {
	warning := "the choice of the greatest entropy was not finished; these are the best strategies found"
	if why == Stalled && r.Met {
		warning = "float64 cannot bring the strategies of greatest entropy to this target; these are other ones"
	}
	if s.Exact {
		warning = "the exact answer was not finished; this one is float64"
	}
	r.Status, r.Warnings = why, append(r.Warnings, warning)
}

// Exact is an equilibrium in fractions, proved in rational arithmetic.
type Exact struct {
	Value                    *big.Rat
	RowStrategy, ColStrategy []*big.Rat
}

// solveExactly goes on from a run's float64 answer, and gives the run the rounded fractions.
func (s *call) solveExactly(run *core.Run) (*Exact, error) {
	const reportEvery = 50 * time.Millisecond
	vertex := run.Best.Clone()
	run.Begin(exactPhase)
	if !run.AtVertex() {
		var err error
		if vertex, err = simplex.Vertex(run); err != nil {
			return nil, err
		}
	}
	reported := time.Now()
	answer, err := rational.Solve(s.exactLines(run.Reader(), run.Memory), vertex, func() error {
		if time.Since(reported) > reportEvery {
			reported = time.Now()
			run.Observe()
		}
		return run.Ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	for p, z := range answer.Strategy {
		for i, w := range z {
			vertex.Strategy[p][i], _ = w.Float64()
		}
	}
	if _, err := run.Adopt(vertex.Strategy); err != nil {
		return nil, err
	}
	row, col := s.players()
	return &Exact{Value: answer.Value, RowStrategy: answer.Strategy[row], ColStrategy: answer.Strategy[col]}, nil
}

// exactLines gives the typed payoffs, or else the exact values of the game's own.
func (s *call) exactLines(m *kernels.Machine, memory core.Memory) rational.Lines {
	const fractionBytes = 200
	return func(p core.Player, which []int) ([][]*big.Rat, error) {
		g := s.game
		if p == core.Col {
			g = game.Transpose(g)
		}
		count, length := g.Size()
		if err := memory.Require(fmt.Sprintf("holding %d strategies in fractions", len(which)), fractionBytes*float64(len(which))*float64(length)); err != nil {
			return nil, err
		}
		b, err := g.Rows(m, which, new(kernels.Buffer))
		lines := make([][]*big.Rat, len(which))
		for r := 0; r < len(which) && err == nil; r, err = r+1, m.Err() {
			lines[r] = make([]*big.Rat, length)
			for k := range length {
				switch row, _ := s.players(); {
				case s.Typed == nil:
					lines[r][k] = new(big.Rat).SetFloat64(b.At(r, k))
					if lines[r][k] == nil {
						return nil, errors.New("a payoff is not a finite number")
					}
				case p == row:
					lines[r][k] = s.Typed[which[r]*length+k]
				default:
					lines[r][k] = s.Typed[k*count+which[r]]
				}
			}
		}
		return lines, err
	}
}

// VerifyExact returns the bounds on the value that two strategies prove, in rational
// arithmetic. They are an equilibrium if the bounds are equal. Of o it uses Typed,
// Minimize, Threads and Memory.
func VerifyExact(ctx context.Context, g game.Game, x, y []*big.Rat, o Options) (lower, upper *big.Rat, err error) {
	o.Exact = true
	s, err := newCall(ctx, nil, g, o)
	if err != nil {
		return nil, nil, err
	}
	rows, cols := g.Size()
	if err := cmp.Or(exactDistribution("row", x, rows), exactDistribution("column", y, cols)); err != nil {
		return nil, nil, err
	}
	var z [2][]*big.Rat
	row, col := s.players()
	z[row], z[col] = x, y
	return rational.Bounds(s.exactLines(s.machine.Until(ctx), core.NewMemory(g, o.Memory)), z, ctx.Err)
}

func exactDistribution(player string, weights []*big.Rat, n int) error {
	if len(weights) != n {
		return &StrategyError{player, fmt.Sprintf("has %d entries, but the game has %d %ss", len(weights), n, player)}
	}
	sum := new(big.Rat)
	for i, w := range weights {
		if w == nil || w.Sign() < 0 {
			return &StrategyError{player, fmt.Sprintf("is not a distribution: entry %d of %d is negative or missing", i+1, n)}
		}
		sum.Add(sum, w)
	}
	if sum.Cmp(big.NewRat(1, 1)) != 0 {
		return &StrategyError{player, fmt.Sprintf("is not a distribution: it sums to %.60s, not exactly 1", sum.RatString())}
	}
	return nil
}
