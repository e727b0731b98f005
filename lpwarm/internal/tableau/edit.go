package tableau

import (
	"context"
	"math"
	"slices"

	"github.com/dgfast/dgfast/kernels"
)

// admit scales entries that are to join, in place, and widens the range to them.
func (m *Model) admit(entries []float64) error {
	widest := m.widest
	for k := range entries {
		entries[k] *= headroom
		if size := math.Abs(entries[k] - m.scaling.Shift); !(size <= widest) {
			widest = size
			if !(size <= math.MaxFloat64) {
				return ErrNotFinite
			}
		}
	}
	m.widest = widest
	return nil
}

// AddColumns appends columns, outside the basis. It overwrites its argument.
func (m *Model) AddColumns(ctx context.Context, byColumn []float64) error {
	if err := m.admit(byColumn); err != nil {
		return err
	}
	m.a = append(m.a, byColumn...)
	old := m.cells
	copy(resizeAligned(&m.cells, len(old)+len(byColumn)/m.rows*m.width), old)

	// A unit of a new weight acts as less σ and as more of each binding slack.
	binding := m.lines()
	binding.Index = append(m.index[:0], 0)
	for l, n := range m.nonbasic {
		if n.kind == slack {
			binding.Index = append(binding.Index, l)
		}
	}
	m.index = binding.Index
	amounts := resize(&m.slopes, len(binding.Index))
	amounts[0] = -1
	for column := range slices.Chunk(byColumn, m.rows) {
		size := m.toFrame(column)
		line := m.line(len(m.nonbasic))
		clear(line)
		for place, b := range m.basic {
			if b.kind == slack && !m.relaxed[b.index] {
				line[place] = -column[b.index]
			}
		}
		for k, l := range binding.Index[1:] {
			amounts[k+1] = column[m.nonbasic[l].index]
		}
		m.machine.Accumulate(binding, kernels.Products{X: amounts, RTX: line}, nil)
		m.nonbasic = append(m.nonbasic, m.newVariable(weight, m.cols, size))
		m.cols++
		if err := m.spend(ctx, len(amounts)*m.width); err != nil {
			return err
		}
	}
	return nil
}

// toFrame maps entries to the tableau's units, and returns their mean size.
func (m *Model) toFrame(entries []float64) (size float64) {
	for k, a := range entries {
		entries[k] = (a-m.scaling.Shift)*m.scaling.Scale + flush - flush
		size += math.Abs(entries[k])
	}
	return size / float64(len(entries))
}

// AddRows appends rows, with their slacks in the basis. It overwrites its argument.
func (m *Model) AddRows(ctx context.Context, byRow []float64) error {
	if err := m.admit(byRow); err != nil {
		return err
	}
	count := len(byRow) / m.cols
	m.restride(&m.a, m.rows, m.rows+count, nil)
	for k, a := range byRow {
		m.a[k%m.cols*(m.rows+count)+m.rows+k/m.cols] = a
	}
	width := padded(m.rows + count + 1)
	m.restride(&m.cells, m.width, width, nil)
	m.width = width

	// The new slack is v less the row's share of each weight.
	amounts, slopes := resize(&m.values, m.width), resize(&m.slopes, len(m.nonbasic))
	clear(amounts)
	amounts[0] = 1
	for row := range slices.Chunk(byRow, m.cols) {
		size := m.toFrame(row)
		for place, b := range m.basic {
			if b.kind == weight {
				amounts[place] = -row[b.index]
			}
		}
		m.machine.Accumulate(m.lines(), kernels.Products{Y: amounts, RY: slopes}, nil)
		for l, n := range m.nonbasic {
			if n.kind == weight {
				slopes[l] -= row[n.index]
			}
			m.cells[l*m.width+len(m.basic)] = slopes[l]
		}
		m.basic, m.relaxed = append(m.basic, m.newVariable(slack, m.rows, size)), append(m.relaxed, false)
		m.rows++
		if err := m.spend(ctx, len(m.cells)); err != nil {
			return err
		}
	}
	return nil
}

// restride changes the length of the lines in s. It keeps the entries listed, or
// all if kept is nil, and pads with zeros.
func (m *Model) restride(s *[]float64, from, to int, kept []int) {
	if from == to && kept == nil {
		return
	}
	count := len(*s) / from
	old := append(m.spare[:0], *s...)
	m.spare = old
	clear(resizeAligned(s, count*to))
	for l := range count {
		src, dst := old[l*from:][:from], (*s)[l*to:][:to]
		if kept == nil {
			copy(dst, src)
		}
		for k, at := range kept {
			dst[k] = src[at]
		}
	}
}

// renumber drops the indices listed from the count variables of a kind. It
// returns each old index's new one, or −1.
func (m *Model) renumber(k kind, count int, dropped []int) []int {
	to, next := resize(&m.index, count), 0
	for i := range to {
		if len(dropped) > 0 && dropped[0] == i {
			to[i], dropped = -1, dropped[1:]
		} else {
			to[i], next = next, next+1
		}
	}
	for _, variables := range [][]variable{m.basic, m.nonbasic} {
		for i := range variables {
			if v := &variables[i]; v.kind == k {
				v.index = int32(to[v.index])
			}
		}
	}
	return to
}

func dropped(v variable) bool { return v.index < 0 }

// DeleteColumns removes non-basic columns, given in increasing order.
func (m *Model) DeleteColumns(which []int) error {
	for j, to := range m.renumber(weight, m.cols, which) {
		if to >= 0 && to != j {
			copy(m.column(to), m.column(j))
		}
	}
	if slices.ContainsFunc(m.basic, dropped) {
		return ErrNotOptimal
	}
	for l := len(m.nonbasic) - 1; l > 0; l-- {
		if last := len(m.nonbasic) - 1; dropped(m.nonbasic[l]) {
			copy(m.line(l), m.line(last))
			m.nonbasic[l] = m.nonbasic[last]
			m.nonbasic = m.nonbasic[:last]
		}
	}
	m.cols = len(m.nonbasic) - 1
	m.a, m.cells = m.a[:m.cols*m.rows], m.cells[:(m.cols+1)*m.width]
	return nil
}

// DeleteRows removes rows with basic slacks, given in increasing order.
func (m *Model) DeleteRows(which []int) error {
	if len(which) == 0 {
		return nil
	}
	kept := make([]int, 0, m.rows+1)
	for i, to := range m.renumber(slack, m.rows, which) {
		if to >= 0 {
			kept, m.relaxed[to] = append(kept, i), m.relaxed[i]
		}
	}
	if slices.ContainsFunc(m.nonbasic, dropped) {
		return ErrNotOptimal
	}
	m.restride(&m.a, m.rows, len(kept), kept)
	m.rows, m.relaxed, kept = len(kept), m.relaxed[:len(kept)], kept[:0]
	for place, b := range m.basic {
		if !dropped(b) {
			kept = append(kept, place)
		}
	}
	m.restride(&m.cells, m.width, padded(len(kept)), kept)
	m.width, m.basic = padded(len(kept)), slices.DeleteFunc(m.basic, dropped)
	return nil
}

// RelaxRow lifts the bound of a row. If it is binding, a primal pivot takes its
// slack into the basis, where it stays.
func (m *Model) RelaxRow(r int) error {
	its := func(v variable) bool { return v.kind == slack && int(v.index) == r }
	if l := slices.IndexFunc(m.nonbasic, its); l > 0 {
		limits := resize(&m.limits, len(m.basic))
		for place, b := range m.basic {
			limits[place] = b.primal
		}
		// The slack gains by falling below zero, but may have to rise.
		place := harris(m.line(0), m.line(l), limits, 1)
		if place == 0 {
			place = harris(m.line(0), m.line(l), limits, -1)
		}
		if place == 0 {
			return ErrNotOptimal
		}
		m.cells[place] = max(m.cells[place], 0)
		m.exchange(l, place, false)
		m.Pivots++
	}
	m.relaxed[r] = true
	m.clearPlace(slices.IndexFunc(m.basic, its))
	return nil
}
