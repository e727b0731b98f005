package core

import (
	"cmp"
	"errors"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// Subset lists some of each player's pure strategies.
type Subset [2][]int

// All returns every strategy of a game of the given size. The two lists share
// their memory.
func All(size [2]int) Subset {
	all := vec.Indices(max(size[Row], size[Col]))
	return Subset{slices.Clip(all[:size[Row]]), slices.Clip(all[:size[Col]])}
}

// Size returns how many each player has.
func (s Subset) Size() [2]int { return [2]int{len(s[Row]), len(s[Col])} }

// Entries is the number of payoffs among them.
func (s Subset) Entries() float64 { return float64(len(s[Row])) * float64(len(s[Col])) }

// Restrict returns the part of z that lies in s.
func (s Subset) Restrict(z Point) Point {
	part := NewPoint(s.Size())
	for _, p := range Players {
		for k, i := range s[p] {
			part.Strategy[p][k], part.Loss[p.Other()][k] = z.Strategy[p][i], z.Loss[p.Other()][i]
		}
	}
	return part
}

// Pick returns the strategies at the given places in s.
func (s Subset) Pick(places Subset) (picked Subset) {
	for _, p := range Players {
		picked[p] = make([]int, len(places[p]))
		for k, at := range places[p] {
			picked[p][k] = s[p][at]
		}
	}
	return picked
}

// Embed sets z to the strategies that play part on s.
func (s Subset) Embed(z, part Pair) {
	for _, p := range Players {
		clear(z[p])
		for k, i := range s[p] {
			z[p][i] = part[p][k]
		}
	}
}

// Around returns the support of each strategy of z, and as many of that
// player's other best responses as extra asks for.
func (o *View) Around(z Point, extra func(p Player, support int) int) (s Subset) {
	for _, p := range Players {
		score, support := slices.Clone(z.Loss[p.Other()]), 0
		above := o.Machine.Max(score) + 1
		for i, w := range z.Strategy[p] {
			if w != 0 {
				score[i] = above
				support++
			}
		}
		s[p] = o.Machine.NewSelector().TopK(score, support+extra(p, support))
	}
	return s
}

// Net returns p's gains, less what its constraints charge at the prices of a best response. It is valid until p's space is used again.
func (o *View) Net(p Player, gain []float64) []float64 {
	if own, can := o.Spaces[p].(space.Projector); can {
		own.Best(o.Machine, gain)
		gain, _ = own.Net(o.Machine, gain)
	}
	return gain
}

// Union returns the strategies in either list, in increasing order.
func Union(a, b []int) []int {
	all := slices.Concat(a, b)
	slices.Sort(all)
	return slices.Compact(all)
}

// Beating returns the best responses that do better than all those held, but no
// more than most.
func Beating(m *kernels.Machine, loss []float64, held []int, most int) []int {
	if len(held) == len(loss) {
		return nil
	}
	bar := loss[held[0]]
	for _, i := range held {
		bar = max(bar, loss[i])
	}
	return slices.DeleteFunc(m.NewSelector().TopK(loss, most), func(i int) bool { return loss[i] <= bar })
}

// WithBest returns the held strategies, and so many others of those with the highest gains.
func WithBest(m *kernels.Machine, held []int, gain []float64, others int) []int {
	score, least := slices.Clone(gain), slices.Min(gain)-1
	for _, i := range held {
		score[i] = least
	}
	return Union(held, m.NewSelector().TopK(score, others))
}

// OutgrownError ends a solve on a subset that has missed too many responses.
type OutgrownError struct {
	Wanted Subset // a better guess
}

func (*OutgrownError) Error() string { return "the supports outgrew the guess" }

// Restricted returns the View of the game on s, with the same units and the same
// count. A tree can lose no strategies. It copies the payoffs if there is room to spare beside the given bytes.
func (o *View) Restricted(s Subset, beside float64) (*View, error) {
	entryBytes := cmp.Or(storageOf(o.game).EntryBytes, 8)
	copied := o.Memory.Spares(s.Entries()*float64(entryBytes) + beside)
	g, err := game.Restrict(o.reader, o.game, game.Part{Rows: s[Row], Cols: s[Col]}, copied)
	if err != nil {
		return nil, err
	}
	if copied {
		o.read.Add(int64(min(s.Entries(), o.held())))
	}
	part := *o
	part.game, part.Size, part.survey = g, s.Size(), game.Survey{}
	for p, own := range o.Spaces {
		if flat, can := own.(space.Projector); can && part.Size != o.Size {
			part.Spaces[p] = flat.Part(s[p])
		}
	}
	return &part, nil
}

// Free gives back the memory of a View from Restricted.
func (o *View) Free() {
	if a, _, stored := game.Stored(o.game); stored {
		kernels.Release(a.F32)
		kernels.Release(a.F64)
	}
}

// Steer returns a steering copy of the game on s. Its rows are the strategies of
// ByRows, and its entries the other player's losses.
func (o *View) Steer(s Subset, entryBytes int) (game.Steering, error) {
	p, g := o.ByRows(), o.game
	if p == Col {
		g = game.Transpose(g)
	}
	o.read.Add(int64(len(s[p])) * int64(o.Size[p.Other()]))
	copied, err := game.Steer(o.reader, g, game.Part{Rows: s[p], Cols: s[p.Other()]}, o.LossMap(p.Other()), entryBytes)
	if bad := new(game.PayoffError); p == Col && errors.As(err, &bad) {
		err = bad.Transposed()
	}
	return copied, err
}
