package space

import "github.com/dgfast/dgfast/kernels"

// decisions is the shape of a player's tree, cut up so that threads can pass over it.
type decisions struct {
	// Decision k has the sequences first[k], …, first[k+1]−1, and follows the sequence parent[k] of an earlier one.
	first, parent []int32
	// The decisions, parents first: those near the root, and then groups of whole subtrees that share no sequence.
	top    []int32
	groups [][]int32
}

func newDecisions(first, parent []int32) decisions {
	const groupsWanted, leastGroup = 128, 1024 // sequences
	d := decisions{first: first, parent: parent}
	below := make([]int32, first[len(parent)]) // the sequences after each one
	for k := len(parent) - 1; k > 0; k-- {
		for _, count := range below[first[k]:first[k+1]] {
			below[parent[k]] += 1 + count
		}
	}
	grain, filled := max(leastGroup, len(below)/groupsWanted), 0
	// The decisions after a sequence all add to its value, so they go to one group, or else to the top.
	group := make([]int32, len(below)) // counted from 1
	for k := range int32(len(parent)) {
		if k == 0 || int(below[parent[k]]) > grain {
			d.top = append(d.top, k)
			continue
		}
		if group[parent[k]] == 0 {
			if len(d.groups) == 0 || filled >= grain {
				d.groups, filled = append(d.groups, nil), 0
			}
			group[parent[k]], filled = int32(len(d.groups)), filled+int(below[parent[k]])
		}
		own := group[parent[k]]
		d.groups[own-1] = append(d.groups[own-1], k)
		for a := first[k]; a < first[k+1]; a++ {
			group[a] = own
		}
	}
	return d
}

// at returns the part of v that belongs to decision k.
func (d *decisions) at(v []float64, k int32) []float64 { return v[d.first[k]:d.first[k+1]] }

// up hands out lists of decisions for a pass from the leaves. do must go through each list backwards,
// and may add to what belongs to a decision's parent.
func (d *decisions) up(m *kernels.Machine, do func(list []int32)) {
	m.Each(len(d.groups), func(g int) { do(d.groups[g]) })
	do(d.top)
}

// down hands them out for a pass from the root.
func (d *decisions) down(m *kernels.Machine, do func(list []int32)) {
	do(d.top)
	m.Each(len(d.groups), func(g int) { do(d.groups[g]) })
}
