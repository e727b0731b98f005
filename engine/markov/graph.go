package markov

import "slices"

// components numbers the strongly connected components of the states, so that no transition leads to a later one
// (Tarjan). It leaves out the transitions that are cut, or have a chance of 0. cut may be nil.
func (g *model) components(cut []bool) (of []int32, count int) {
	type visit struct {
		state, number int32
		transition    int64 // the next to follow
	}
	const open = -1
	n := len(g.RowActions)
	of = slices.Repeat([]int32{open}, n)
	low, visited := make([]int32, n), int32(0) // a state's low link; 0 before its visit, and the largest once it has a component
	var path []visit
	var waiting []int32
	enter := func(s int32) {
		visited++
		low[s], path, waiting = visited, append(path, visit{s, visited, g.First[g.cells[s]]}), append(waiting, s)
	}
	for root := range int32(n) {
		if low[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			v := &path[len(path)-1]
			k, end, least := v.transition, g.First[g.cells[v.state+1]], low[v.state]
			for ; k < end; k++ {
				if l := low[g.Next[k]]; l < least && g.Chances[k] != 0 && (cut == nil || !cut[k]) {
					if l == 0 {
						break // it comes back to this transition afterwards
					}
					least = l
				}
			}
			v.transition, low[v.state] = k, least
			if k < end {
				enter(g.Next[k])
				continue
			}
			if least == v.number {
				for of[v.state] == open {
					last := waiting[len(waiting)-1]
					of[last], low[last], waiting = int32(count), 1<<31-1, waiting[:len(waiting)-1]
				}
				count++
			}
			path = path[:len(path)-1]
		}
	}
	return of, count
}

// endComponents finds the largest sets of states in which play can go round for ever, by the cells that are closed.
// It marks the cells that keep play in such a set, and gives the states of one set the same number.
func (g *model) endComponents(closed func(cell int64) bool) (inside []bool, of []int32) {
	inside = make([]bool, len(g.Rewards))
	cut, owner, left := make([]bool, len(g.Next)), make([]int32, len(g.Rewards)), make([]int64, len(g.RowActions))
	var dead []int32 // states that have lost their last way to another
	forget := func(c int64) {
		left[owner[c]]--
		if left[owner[c]] == 0 {
			dead = append(dead, owner[c])
		}
	}
	drop := func(c int64) {
		inside[c] = false
		for k := g.First[c]; k < g.First[c+1]; k++ {
			cut[k] = true
		}
		forget(c)
	}
	// A closed cell that leads only back to its own state is inside, whatever becomes of the others.
	loops := func(c int64) bool {
		return !slices.ContainsFunc(g.Next[g.First[c]:g.First[c+1]], func(to int32) bool { return to != owner[c] })
	}
	for s := range left {
		left[s] = g.cells[s+1] - g.cells[s]
		for c := g.cells[s]; c < g.cells[s+1]; c++ {
			inside[c], owner[c] = true, int32(s)
			if !closed(c) {
				drop(c)
			} else if loops(c) {
				forget(c)
			}
		}
	}
	first, arrivals := g.arrivals(inside)
	for changed := true; changed; {
		for ; len(dead) > 0; dead = dead[1:] {
			for _, c := range arrivals[first[dead[0]]:first[dead[0]+1]] {
				if inside[c] && !loops(c) {
					drop(c)
				}
			}
		}
		of, _ = g.components(cut)
		changed = false
		for c := range int64(len(inside)) {
			for k := g.First[c]; k < g.First[c+1] && inside[c]; k++ {
				if g.Chances[k] != 0 && of[g.Next[k]] != of[owner[c]] {
					drop(c)
					changed = true
				}
			}
		}
	}
	return inside, of
}

// arrivals lists, for each state, the marked cells that can lead to it.
func (g *model) arrivals(marked []bool) (first, cells []int64) {
	first = make([]int64, len(g.RowActions)+2)
	each := func(do func(cell int64, to int32)) {
		for c := range int64(len(marked)) {
			for k := g.First[c]; k < g.First[c+1] && marked[c]; k++ {
				if g.Chances[k] != 0 {
					do(c, g.Next[k])
				}
			}
		}
	}
	each(func(_ int64, to int32) { first[to+2]++ })
	for s := 1; s < len(first); s++ {
		first[s] += first[s-1]
	}
	cells = make([]int64, first[len(first)-1])
	each(func(c int64, to int32) {
		cells[first[to+1]] = c
		first[to+1]++
	})
	return first, cells
}

// schedule is the order in which states are solved. The components of a level lead only to earlier levels, so they can be solved side by side.
type schedule struct {
	order, place []int32 // the state at each place, and the reverse
	starts       []int32 // the first place of each component, and then the end
	levels       []int32 // the first component of each level, and then the end
}

func (g *model) schedule() *schedule {
	of, count := g.components(nil)
	members, starts := groupBy(of, count)
	level := make([]int32, count)
	for c := 1; c < count; c++ {
		for _, s := range members[starts[c]:starts[c+1]] {
			for k := g.First[g.cells[s]]; k < g.First[g.cells[s+1]]; k++ {
				if other := of[g.Next[k]]; int(other) < c {
					level[c] = max(level[c], level[other]+1)
				}
			}
		}
	}
	plan := &schedule{order: make([]int32, 0, len(of)), place: of}
	byLevel, levels := groupBy(level, int(slices.Max(level))+1)
	for _, c := range byLevel {
		plan.starts = append(plan.starts, int32(len(plan.order)))
		plan.order = append(plan.order, members[starts[c]:starts[c+1]]...)
	}
	plan.starts, plan.levels = append(plan.starts, int32(len(of))), levels
	for at, s := range plan.order {
		plan.place[s] = int32(at)
	}
	return plan
}

// groupBy lists the indices by their keys, which are below count, and returns where each key's begin.
func groupBy(keys []int32, count int) (indices, starts []int32) {
	indices, starts = make([]int32, len(keys)), make([]int32, count+2)
	for _, key := range keys {
		starts[key+2]++
	}
	for k := 1; k < len(starts); k++ {
		starts[k] += starts[k-1]
	}
	for i, key := range keys {
		indices[starts[key+1]] = int32(i)
		starts[key+1]++
	}
	return indices, starts[:count+1]
}
