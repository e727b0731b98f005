package ldl

// #include "fronts.h"
import "C"

import (
	"runtime"
	"slices"
	"unsafe"

	"github.com/dgfast/dgfast/kernels"
)

// Factor holds the factor of one Order. It is for one goroutine, and must be freed.
type Factor struct {
	order   *Order
	machine *kernels.Machine

	fronts   []C.dg_front
	children []int32
	// below lists each front's rows under its own columns, and within gives their places in its parent's front.
	below, within []int32
	// The matrix's entries, front by front: their values, and their places in the front's columns.
	values []float64
	places []int64

	columns, updates []float64
	pivots, x        []float64
	carried          []float64 // what each front hands on in a solve

	c      *C.dg_factor
	pinner runtime.Pinner
}

// Factor lays the factor out. On a Machine made by Until, no call outlasts the context by more than a task.
func (o *Order) Factor(m *kernels.Machine) (*Factor, error) {
	f := &Factor{order: o, machine: m, fronts: make([]C.dg_front, len(o.nodes)+1), children: make([]int32, len(o.nodes))}
	for _, s := range o.nodes {
		if s.parent != none {
			f.fronts[s.parent+1].children++
		}
	}
	for k, s := range o.nodes {
		own, next := &f.fronts[k], &f.fronts[k+1]
		own.first, own.cols, own.update = C.int32_t(s.first), C.int32_t(s.cols), C.int64_t(o.offsets[k])
		next.columns = own.columns + C.int64_t(s.cols)*C.int64_t(s.cols+s.below)
		next.below, next.entries, next.children = own.below+C.int64_t(s.below), own.entries+C.int64_t(o.countEntries(s)), next.children+own.children
	}
	listed := make([]int32, len(o.nodes))
	for k, s := range o.nodes {
		if s.parent != none {
			f.children[int32(f.fronts[s.parent].children)+listed[s.parent]] = int32(k)
			listed[s.parent]++
		}
	}
	end := f.fronts[len(o.nodes)]
	f.below, f.within, f.carried = make([]int32, end.below), make([]int32, end.below), make([]float64, end.below)
	f.values, f.places = make([]float64, end.entries), make([]int64, end.entries)
	f.columns, f.updates = kernels.Alloc[float64](int(end.columns)), kernels.Alloc[float64](int(o.shared))
	f.pivots, f.x = make([]float64, len(o.rows)), make([]float64, len(o.rows))
	f.upwards(func(t *task) {
		var rows []int32
		for k := t.from; k < t.to; k++ {
			rows = f.findRows(k, rows)
			f.findPlaces(k)
		}
	})
	f.c = &C.dg_factor{
		fronts: pinned(f, f.fronts), children: (*C.int32_t)(pinned(f, f.children)), below: (*C.int32_t)(pinned(f, f.below)),
		within: (*C.int32_t)(pinned(f, f.within)), values: (*C.double)(pinned(f, f.values)), places: (*C.int64_t)(pinned(f, f.places)),
		columns: (*C.double)(pinned(f, f.columns)), updates: (*C.double)(pinned(f, f.updates)),
		pivots: (*C.double)(pinned(f, f.pivots)), x: (*C.double)(pinned(f, f.x)), carried: (*C.double)(pinned(f, f.carried)),
	}
	if err := m.Err(); err != nil {
		f.Free()
		return nil, err
	}
	return f, nil
}

func pinned[T C.dg_front | int32 | int64 | float64](f *Factor, s []T) *T {
	if len(s) == 0 {
		s = make([]T, 1)
	}
	f.pinner.Pin(&s[0])
	return unsafe.SliceData(s)
}

// Free gives the memory back.
func (f *Factor) Free() {
	f.pinner.Unpin()
	kernels.Release(f.columns)
	kernels.Release(f.updates)
	f.c, f.columns, f.updates = nil, nil, nil
}

// upwards runs every task after those of its children.
func (f *Factor) upwards(do func(t *task)) {
	for _, tasks := range f.order.levels {
		f.machine.Each(len(tasks), func(k int) { do(tasks[k]) })
	}
}

// countEntries counts the matrix's entries below the diagonal in a supernode's columns.
func (o *Order) countEntries(s node) (count int64) {
	for col := s.first; col < s.first+s.cols; col++ {
		for _, j := range o.matrix.row(o.rows[col]) {
			if o.place[j] > col {
				count++
			}
		}
	}
	return count
}

func (f *Factor) rowsBelow(k int32) []int32 { return f.below[f.fronts[k].below:f.fronts[k+1].below] }

func (f *Factor) childrenOf(k int32) []int32 {
	return f.children[f.fronts[k].children:f.fronts[k+1].children]
}

// findRows unites the rows of a front's own entries with those of its children. It returns its scratch list for reuse.
func (f *Factor) findRows(k int32, rows []int32) []int32 {
	o, s := f.order, f.order.nodes[k]
	end := s.first + s.cols
	rows = rows[:0]
	for _, child := range f.childrenOf(k) {
		at, _ := slices.BinarySearch(f.rowsBelow(child), end)
		rows = append(rows, f.rowsBelow(child)[at:]...)
	}
	for col := s.first; col < end; col++ {
		for _, j := range o.matrix.row(o.rows[col]) {
			if o.place[j] >= end {
				rows = append(rows, o.place[j])
			}
		}
		slices.Sort(rows)
		rows = slices.Compact(rows)
		if len(rows) == int(s.below) {
			break
		}
	}
	copy(f.rowsBelow(k), rows)
	return rows
}

// findPlaces says where in a front its entries and its children's rows lie.
func (f *Factor) findPlaces(k int32) {
	o, s, below := f.order, f.order.nodes[k], f.rowsBelow(k)
	placeOf := func(row int32) int32 {
		if row < s.first+s.cols {
			return row - s.first
		}
		at, _ := slices.BinarySearch(below, row)
		return s.cols + int32(at)
	}
	for _, child := range f.childrenOf(k) {
		for r, row := range f.rowsBelow(child) {
			f.within[int(f.fronts[child].below)+r] = placeOf(row)
		}
	}
	next := f.fronts[k].entries
	for col := s.first; col < s.first+s.cols; col++ {
		i := o.rows[col]
		for e, j := range o.matrix.row(i) {
			if o.place[j] > col {
				f.values[next] = o.matrix.Values[o.matrix.Start[i]+int64(e)]
				f.places[next] = int64(col-s.first)*int64(s.cols+s.below) + int64(placeOf(o.place[j]))
				next++
			}
		}
	}
}
