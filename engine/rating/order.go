package rating

import (
	"cmp"
	"math"
	"slices"
)

// Order lists the agents from the best: by rating, unless ByElo is set. Among equals Elo decides,
// or without a log the probability and then the average.
func (r Ranking) Order() []int {
	const tie = 1e-9
	order, levels := count(0, len(r.Ratings)), r.levels(tie)
	keys := make([][4]float64, len(order))
	for i := range keys {
		keys[i] = [4]float64{levels[i], 0, math.Round(r.Probabilities[i] / tie), r.Averages[i]}
		if r.Elo != nil {
			keys[i][1] = math.Round(r.Elo[i] * 1e6)
		}
		if r.ByElo {
			keys[i][0], keys[i][1] = keys[i][1], keys[i][0]
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return slices.Compare(keys[j][:], keys[i][:]) })
	return order
}

// levels gives ratings that differ only by rounding the same value. Agents in play are tied for the top.
func (r Ranking) levels(tie float64) []float64 {
	levels, top := slices.Clone(r.Ratings), slices.Max(r.Ratings)
	for i, p := range r.Probabilities {
		if p > 0 {
			levels[i] = top
		}
	}
	order, slack := count(0, len(levels)), tie*(top-slices.Min(r.Ratings))
	if r.Elo != nil {
		slack = max(slack, 1e-12)
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(levels[j], levels[i]) })
	for k, i := range order[1:] {
		if above := levels[order[k]]; above-levels[i] <= slack {
			levels[i] = above
		}
	}
	return levels
}
