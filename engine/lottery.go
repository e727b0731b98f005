package engine

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
)

// Lottery turns the chances of a whole budget k into sets of k strategies, each with its probability.
// Drawing one set takes each strategy with its chance. There are no more sets than chances strictly between 0 and 1, or else one.
// A set lists its strategies in order, from 0, and is valid until the next.
//
// The chances are laid end to end, and a set is what lies under the points u, u+1, …, u+k−1 for some u in [0, 1).
func Lottery(chances []float64) (iter.Seq2[[]int, float64], error) {
	ends, k, err := layOut(chances)
	if err != nil {
		return nil, err
	}
	// As u passes the end of a strategy, the point under which it lay moves on.
	var moves []int64
	for i, end := range ends {
		if end%wholeChance != 0 && (i == 0 || end > ends[i-1]) {
			moves = append(moves, end%wholeChance)
		}
	}
	slices.Sort(moves)
	moves = append(slices.Compact(moves), wholeChance)
	return func(yield func([]int, float64) bool) {
		set, u := make([]int, k), int64(0)
		for point := range set {
			set[point], _ = slices.BinarySearch(ends, int64(point)*wholeChance+1)
		}
		for _, next := range moves {
			for point := range set {
				for ends[set[point]] <= int64(point)*wholeChance+u {
					set[point]++
				}
			}
			if !yield(set, float64(next-u)/wholeChance) {
				return
			}
			u = next
		}
	}, nil
}

// wholeChance is the length of a chance of 1. Whole numbers keep each set's size exact. This one has many
// divisors, so that thirds and tenths leave no set with a probability that is only rounding.
const wholeChance = 720720 * 625 * 8

// layOut returns where each chance ends, and their whole sum.
func layOut(chances []float64) (ends []int64, k int, err error) {
	const slack = 1e-5
	if at := slices.IndexFunc(chances, func(c float64) bool { return !(c >= -1e-9 && c <= 1+slack) }); at >= 0 {
		return nil, 0, fmt.Errorf("a lottery needs chances from 0 to 1, but entry %d of %d is %v", at+1, len(chances), chances[at])
	}
	sum := vec.Sum(chances)
	k = int(math.Round(sum))
	if k < 1 || math.Abs(sum-float64(k)) > slack*sum || k > len(chances) {
		return nil, 0, fmt.Errorf("a lottery needs a whole budget, but the chances sum to %.9g", sum)
	}
	ends = make([]int64, len(chances))
	missing := int64(k) * wholeChance
	for i, c := range chances {
		ends[i] = int64(math.Round(min(max(c, 0), 1) * wholeChance))
		missing -= ends[i]
	}
	// What rounding has left over goes to the chances that are furthest from 0 and 1.
	order := vec.Indices(len(ends))
	slices.SortStableFunc(order, func(i, j int) int {
		return cmp.Compare(min(ends[j], wholeChance-ends[j]), min(ends[i], wholeChance-ends[i]))
	})
	for _, i := range order {
		change := min(max(missing, -ends[i]), wholeChance-ends[i])
		ends[i], missing = ends[i]+change, missing-change
	}
	for i := 1; i < len(ends); i++ {
		ends[i] += ends[i-1]
	}
	return ends, k, nil
}
