package ldl

import (
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
)

// Order is an order of elimination, with the shape of the factor that it gives.
type Order struct {
	// Work counts the multiplications of a factorisation, and Entries those of the factor.
	Work, Entries float64

	matrix      Matrix
	rows, place []int32 // the row at each place, and the reverse
	nodes       []node  // children before their parents, each subtree in one run

	levels  [][]*task
	offsets []int64 // of each supernode's update
	shared  int64   // the size of the room for updates that leave their task
}

// node is a supernode: neighbouring columns of the factor that share their rows below.
type node struct {
	first, cols int32
	below       int32
	parent      int32 // or none
}

const none = -1

// entries counts the supernode's entries in the factor, with the diagonal.
func (s node) entries() float64 { return float64(s.cols) * (float64(s.cols+1)/2 + float64(s.below)) }

func (s node) work() float64 {
	k, r := float64(s.cols), float64(s.below)
	return k * (k*k/6 + k*r/2 + r*r/2)
}

// Bytes is the memory of the factor, with the update matrices that wait for their parents.
func (o *Order) Bytes() float64 {
	const tasksAtOnce = 8
	numbers, below, room := float64(o.shared), 0.0, int64(0)
	for _, s := range o.nodes {
		numbers, below = numbers+float64(s.cols)*float64(s.cols+s.below), below+float64(s.below)
	}
	for _, t := range slices.Concat(o.levels...) {
		room = max(room, t.room)
	}
	return 8*(numbers+tasksAtOnce*float64(room)) + 16*below + 8*float64(len(o.matrix.Index)) + 100*float64(len(o.rows))
}

func newOrder(a Matrix, rows []int32) *Order {
	o := &Order{matrix: a, rows: rows, place: inverse(rows)}
	parent := o.eliminationTree()
	parent = o.reorder(parent, postorder(parent, nil))
	o.merge(o.supernodes(parent, o.columnCounts(parent)))
	for _, s := range o.nodes {
		o.Work, o.Entries = o.Work+s.work(), o.Entries+s.entries()
	}
	o.placeUpdates(o.cutLevels(o.cutTasks()))
	return o
}

func (o *Order) arrange(rows []int32) { o.rows, o.place = rows, inverse(rows) }

func inverse(order []int32) []int32 {
	place := make([]int32, len(order))
	for k, i := range order {
		place[i] = int32(k)
	}
	return place
}

// eliminationTree gives each column the first row below its diagonal in the factor.
func (o *Order) eliminationTree() []int32 {
	parent, top := slices.Repeat([]int32{none}, len(o.rows)), vec.NewForest(len(o.rows))
	for k, i := range o.rows {
		for _, j := range o.matrix.row(i) {
			if r := top.Root(o.place[j]); r < int32(k) { // a later row is still its own root
				parent[r], top[r] = int32(k), int32(k)
			}
		}
	}
	return parent
}

// postorder lists a forest, whose children come before their parents, with each subtree in one run.
// With weights, the heaviest child of each node comes first.
func postorder(parent []int32, weight []float64) []int32 {
	n := len(parent)
	size, heaviest := make([]int32, n), slices.Repeat([]int32{none}, n)
	for i, p := range parent {
		size[i]++
		if p != none {
			size[p] += size[i]
			if weight != nil && (heaviest[p] == none || weight[i] > weight[heaviest[p]]) {
				heaviest[p] = int32(i)
			}
		}
	}
	// Going down, a node takes the last places that its parent has left, or else the first.
	order, begin, free, roots := make([]int32, n), make([]int32, n), make([]int32, n), int32(n)
	for i := int32(n) - 1; i >= 0; i-- {
		switch p := parent[i]; {
		case p == none:
			roots -= size[i]
			begin[i] = roots
		case heaviest[p] == i:
			begin[i] = begin[p]
		default:
			free[p] -= size[i]
			begin[i] = free[p]
		}
		free[i] = begin[i] + size[i] - 1
		order[free[i]] = i
	}
	return order
}

// reorder renumbers the columns, and returns their tree in the new numbers.
func (o *Order) reorder(parent, order []int32) []int32 {
	place, rows, renumbered := inverse(order), make([]int32, len(order)), make([]int32, len(order))
	for k, old := range order {
		rows[k], renumbered[k] = o.rows[old], none
		if parent[old] != none {
			renumbered[k] = place[parent[old]]
		}
	}
	o.arrange(rows)
	return renumbered
}

// columnCounts counts each column's entries, with the diagonal, in time that follows the matrix and not the
// factor (Gilbert, Ng and Peyton). A row of the factor is a union of paths up the tree. So each entry of the
// matrix counts from its column upwards, until its path meets that of the row's entry before.
func (o *Order) columnCounts(parent []int32) []int32 {
	n := len(parent)
	counts, last, done := make([]int32, n), slices.Repeat([]int32{none}, n), vec.NewForest(n)
	visit := func(row, col int32) {
		counts[col]++
		if last[row] != none {
			counts[done.Root(last[row])]--
		}
		last[row] = col
	}
	for col := range int32(n) {
		visit(col, col)
		for _, j := range o.matrix.row(o.rows[col]) {
			if row := o.place[j]; row > col {
				visit(row, col)
			}
		}
		if p := parent[col]; p != none {
			done[col], counts[p] = p, counts[p]-1 // the column's own row ends here
		}
	}
	for col, p := range parent {
		if p != none {
			counts[p] += counts[col]
		}
	}
	return counts
}

// supernodes joins each column to the next where that adds no entry.
func (o *Order) supernodes(parent, counts []int32) (nodes []node) {
	owner := make([]int32, len(parent))
	for col := range int32(len(parent)) {
		if col == 0 || parent[col-1] != col || counts[col-1] != counts[col]+1 {
			nodes = append(nodes, node{first: col})
		}
		s := &nodes[len(nodes)-1]
		s.cols, s.below, s.parent, owner[col] = s.cols+1, counts[col]-1, parent[col], int32(len(nodes)-1)
	}
	for k, s := range nodes {
		if s.parent != none {
			nodes[k].parent = owner[s.parent]
		}
	}
	return nodes
}

// merge joins a supernode to its parent where the zeros that this adds cost less than a front of its own.
// It then renumbers the columns, so that each supernode's are neighbours again.
func (o *Order) merge(nodes []node) {
	// An entry is read by several solves for each factorisation. A front has a fixed cost, and its update is added up entry by entry.
	const entryCost, frontCost, updateCost = 40, 2000, 8
	cost := func(s node) float64 {
		return s.work() + entryCost*s.entries() + frontCost + updateCost*float64(s.below)*float64(s.below)
	}
	joined, grown, weight := vec.NewForest(len(nodes)), slices.Clone(nodes), make([]float64, len(nodes))
	for k := range nodes {
		if p := nodes[k].parent; p != none {
			both := node{cols: grown[k].cols + grown[p].cols, below: grown[p].below}
			weight[p] += weight[k]
			if cost(both) < cost(grown[k])+cost(grown[p]) {
				joined[k], grown[p].cols = p, both.cols
			} else {
				weight[p] += cost(grown[k])
			}
		}
	}
	parent := make([]int32, len(nodes))
	for k, s := range nodes {
		parent[k], weight[k] = none, weight[k]+cost(grown[k])
		if s.parent != none {
			parent[k] = joined.Root(s.parent)
		}
	}
	number, next, col := make([]int32, len(nodes)), make([]int32, len(nodes)), int32(0)
	for _, k := range postorder(parent, weight) {
		if joined[k] == k {
			number[k], next[k] = int32(len(o.nodes)), col
			o.nodes, col = append(o.nodes, node{col, grown[k].cols, grown[k].below, parent[k]}), col+grown[k].cols
		}
	}
	for k, s := range o.nodes {
		if s.parent != none {
			o.nodes[k].parent = number[s.parent]
		}
	}
	rows := make([]int32, len(o.rows))
	for k, s := range nodes {
		at := &next[joined.Root(int32(k))]
		*at += int32(copy(rows[*at:], o.rows[s.first:][:s.cols]))
	}
	o.arrange(rows)
}
