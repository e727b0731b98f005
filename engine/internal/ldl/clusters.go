package ldl

import (
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
)

// clusters joins neighbours in pairs, so many times over. It returns the vertices cluster by cluster, and each one's cluster.
func (g pattern) clusters(rounds int) (order, of []int32) {
	of = vec.NewForest(g.size())
	links := slices.Repeat([]int32{1}, len(g.index)) // how many edges of the first graph each edge stands for
	for round := range rounds {
		pairs, pairOf := g.match(links)
		for v, c := range of {
			of[v] = pairOf[c]
		}
		if round+1 < rounds {
			g, links = g.contract(links, pairs, pairOf)
		}
	}
	next, order := make([]int32, len(of)+1), make([]int32, len(of))
	for _, c := range of {
		next[c+1]++
	}
	for c := range of {
		next[c+1] += next[c]
	}
	for v, c := range of {
		order[next[c]] = int32(v)
		next[c]++
	}
	return order, of
}

// match pairs each vertex with the free neighbour to which it has the most links, or else with itself.
func (g pattern) match(links []int32) (pairs [][2]int32, pairOf []int32) {
	pairOf = slices.Repeat([]int32{none}, g.size())
	for v := range int32(g.size()) {
		if pairOf[v] != none {
			continue
		}
		mate, most := v, int32(0)
		for e := g.start[v]; e < g.start[v+1]; e++ {
			if u := g.index[e]; pairOf[u] == none && links[e] > most {
				mate, most = u, links[e]
			}
		}
		pairOf[v], pairOf[mate] = int32(len(pairs)), int32(len(pairs))
		pairs = append(pairs, [2]int32{v, mate})
	}
	return pairs, pairOf
}

// contract makes each pair one vertex.
func (g pattern) contract(links []int32, pairs [][2]int32, pairOf []int32) (coarse pattern, joined []int32) {
	coarse, joined = pattern{make([]int32, 1, len(pairs)+1), make([]int32, 0, len(g.index))}, make([]int32, 0, len(g.index))
	at := slices.Repeat([]int32{none}, len(pairs)) // the last edge to each pair
	for p, pair := range pairs {
		for _, v := range slices.Compact(pair[:]) {
			for e := g.start[v]; e < g.start[v+1]; e++ {
				q, count := pairOf[g.index[e]], links[e]
				if at[q] >= coarse.start[p] {
					joined[at[q]] += count
				} else if int(q) != p {
					at[q], coarse.index, joined = int32(len(joined)), append(coarse.index, q), append(joined, count)
				}
			}
		}
		coarse.start = append(coarse.start, int32(len(joined)))
	}
	return coarse, joined
}
