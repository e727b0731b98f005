package descent

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
	"github.com/dgfast/dgfast/lpwarm"
)

// group is some of the opponent's responses, and their direction LP. An LP's cost grows as the
// cube of its responses, so several small groups cost far less than one large one.
type group struct {
	responses []int
	model     *lpwarm.Model // lasts through the descent
	buffer    kernels.Buffer
	solution  lpwarm.Solution
	work      float64 // of the last LP, in payoffs read
}

// findDirection finds a strategy that does well against the given responses, and its losses against all.
// It splits them into groups, and takes the mean of the strategies that do best against each.
func (s *side) findDirection(responses []int, groups int, cost []float64, enough func(lower, upper float64) bool) error {
	if err := s.reserve(len(responses), groups); err != nil {
		return err
	}
	s.split(responses, groups)
	if err := s.run.Machine.Try(groups, func(i int) error { return s.solve(s.groups[i], cost, enough) }); err != nil {
		return err
	}
	clear(s.direction)
	support := 0
	for _, g := range s.groups {
		for c, j := range g.solution.Support {
			if s.direction[j] == 0 {
				support++
			}
			s.direction[j] += g.solution.Weights[c] / float64(groups)
		}
	}
	return s.bytes.losses(s.player, s.direction, support, s.directionLoss)
}

// reserve refuses LPs that would outgrow the memory. An LP's model takes in about twice as many columns as it has rows.
func (s *side) reserve(responses, groups int) error {
	const entryBytes = 80 // by column, by row, and in the factors
	more := entryBytes*float64(responses)*float64(min(2*responses/groups, s.run.Size[s.player])) - s.reserved
	if more <= 0 {
		return nil
	}
	s.reserved += more
	return s.run.Memory.Require(fmt.Sprintf("a direction LP on %d responses", responses), more)
}

// split hands the responses to the groups in turn, the best first, so that the groups are alike.
func (s *side) split(responses []int, groups int) {
	for len(s.allGroups) < groups {
		s.allGroups = append(s.allGroups, &group{model: s.lp.newModel(s.run.Machine)})
	}
	s.responses, s.groups = append(s.responses[:0], responses...), s.allGroups[:groups]
	if groups > 1 {
		slices.SortFunc(s.responses, func(i, j int) int { return cmp.Or(cmp.Compare(s.loss[j], s.loss[i]), i-j) })
	}
	for first, g := range s.groups {
		g.responses = g.responses[:0]
		for r := first; r < len(s.responses); r += groups {
			g.responses = append(g.responses, s.responses[r])
		}
		slices.Sort(g.responses) // the order in which the game holds them
	}
}

// solve solves a group's LP, and counts its work from the pivots and the rounds of pricing.
func (s *side) solve(g *group, cost []float64, enough func(lower, upper float64) bool) error {
	const pivotWork = 25 // for each entry of the basis
	a, err := s.bytes.responses(s.player, g.responses, &g.buffer)
	if err != nil {
		return err
	}
	before := g.model.Stats()
	g.solution, err = g.model.Solve(s.run.Ctx, lpwarm.Problem{A: a, Keys: g.responses, Cost: cost, Enough: enough, Cold: s.lp.Cold, SmallSupport: s.lp.SmallSupport})
	after := g.model.Stats()
	rows, cols := a.Size()
	g.work = float64(rows) * (pivotWork*float64(rows)*float64(after.Pivots-before.Pivots) + float64(cols)*float64(after.Rounds-before.Rounds))
	return err
}

// work is that of the last direction's LPs.
func (s *side) work() (sum float64) {
	for _, g := range s.groups {
		sum += g.work
	}
	return sum
}

// meanDual sets dual to the mean of the LPs' duals, a strategy for the opponent, and loss to its
// losses. Pricing has already found those, less the cost.
func (s *side) meanDual(cost, dual, loss []float64) {
	share := 1 / float64(len(s.groups))
	clear(dual)
	for _, g := range s.groups {
		for r, i := range g.responses {
			dual[i] = share * g.solution.Dual[r]
		}
	}
	clear(loss)
	copy(loss, cost)
	vec.Over(s.run.Machine, len(loss), func(from, to int) {
		for _, g := range s.groups {
			vec.AddScaled(loss[from:to], share, g.solution.Gains[from:])
		}
	})
}

// binding lists the responses with the largest positive duals in a single LP, but no more than most.
func (s *side) binding(list []int, most int) []int {
	g, list := s.groups[0], list[:0]
	for _, r := range s.selector.TopK(g.solution.Dual, most) {
		if g.solution.Dual[r] > 0 {
			list = append(list, g.responses[r])
		}
	}
	return list
}
