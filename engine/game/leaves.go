package game

import (
	"math"

	"github.com/dgfast/dgfast/kernels"
)

// leafList holds a tree's leaves, each with both players' sequences and its payoff times its chance.
//
// That product rounds away the differences between payoffs that lie far from zero. So for as
// long as they all do, it keeps the two factors apart.
type leafList struct {
	rows, cols []int32
	payoffs    []float64
	chances    []float64 // nil once the payoffs have been multiplied
	extremes   kernels.Extremes
	roundings  int // the most that a product has had
}

func newLeafList() leafList { return leafList{chances: []float64{}, extremes: kernels.NoExtremes()} }

func (l *leafList) add(at place, payoff float64) {
	l.extremes.Min, l.extremes.Max = min(l.extremes.Min, payoff), max(l.extremes.Max, payoff)
	l.roundings = max(l.roundings, at.roundings)
	if l.chances != nil && l.offset() == 0 {
		copy(l.payoffs, l.products(0)) // in place, since room may have been reserved
		l.chances = nil
	}
	if l.chances != nil {
		l.chances = append(l.chances, at.chance)
	} else {
		payoff *= at.chance
		if payoff == 0 {
			return
		}
	}
	l.rows, l.cols, l.payoffs = append(l.rows, at.last[RowPlayer]), append(l.cols, at.last[ColPlayer]), append(l.payoffs, payoff)
}

// offset is the middle of the payoffs if that lies over two ranges from zero, and otherwise 0. Taking it from them does not round.
func (l *leafList) offset() float64 {
	const farFromZero = 2
	half := l.extremes.Max/2 - l.extremes.Min/2
	if middle := l.extremes.Min + half; math.Abs(middle)/farFromZero > 2*half {
		return middle
	}
	return 0
}

func (l *leafList) products(offset float64) []float64 {
	products := make([]float64, len(l.payoffs))
	for k, chance := range l.chances {
		products[k] = (l.payoffs[k] - offset) * chance
	}
	return products
}

// rounding bounds what the products' rounding adds to the payoff of any two strategies.
func (l *leafList) rounding(offset float64) float64 {
	return 0x1p-53 * float64(l.roundings) * max(l.extremes.Max-offset, offset-l.extremes.Min)
}

// matrix sums the given products by their sequences, and calls done once it has read them.
func (l *leafList) matrix(m *kernels.Machine, players [2]*Decisions, products []float64, done func()) (Game, error) {
	return compress(m, listing[int32, float64]{players[0].Sequences(), players[1].Sequences(), listedRows(l.rows), l.cols, products}, done)
}

// tree returns the game, and gives the list's memory back.
func (l *leafList) tree(m *kernels.Machine, players [2]*Decisions) (Game, error) {
	t := Tree{players, min(l.extremes.Max-l.extremes.Min, math.MaxFloat64)}
	c := Centring{Offset: l.offset(), Rounding: l.rounding(l.offset())}
	if c.Offset != 0 {
		centred, err := l.matrix(m, players, l.products(c.Offset), func() {})
		if err != nil {
			return nil, err
		}
		if c.Game, err = FromSequenceForm(centred, t); err != nil {
			return nil, err
		}
		l.payoffs = l.products(0)
	}
	payoffs, err := l.matrix(m, players, l.payoffs, func() {
		kernels.ReleaseIndices(l.rows)
		kernels.ReleaseIndices(l.cols)
		kernels.Release(l.payoffs)
	})
	*l = (leafList{})
	if err != nil {
		return nil, err
	}
	return newTree(payoffs, t, c)
}
