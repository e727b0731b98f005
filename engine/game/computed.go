package game

import "github.com/dgfast/dgfast/kernels"

// lineFunc writes the entries from position `from` on of one row or column.
type lineFunc[T kernels.Float] func(m *kernels.Machine, line, from int, dst []T) error

// computed is a game whose payoffs are made on demand, a line at a time.
type computed[T kernels.Float] struct {
	rows, cols int
	row, col   lineFunc[T]
	wholeLines bool // the functions cannot start in the middle of a line
	surveyAll  bool // reading every payoff once is affordable
}

func (c computed[T]) Size() (rows, cols int) { return c.rows, c.cols }

func (c computed[T]) flipped() computed[T] {
	c.rows, c.cols, c.row, c.col = c.cols, c.rows, c.col, c.row
	return c
}

func (c computed[T]) window(first, end int) storable {
	part := c
	part.rows = end - first
	part.row = func(m *kernels.Machine, i, from int, dst []T) error { return c.row(m, first+i, from, dst) }
	part.col = func(m *kernels.Machine, j, from int, dst []T) error { return c.col(m, j, first+from, dst) }
	return part
}

func entries[T kernels.Float](a kernels.Matrix) []T {
	if data, ok := any(a.F32).([]T); ok {
		return data
	}
	return any(a.F64).([]T)
}

func entryBytes[T kernels.Float]() int { return kernels.MatrixOf(0, 0, []T{}).EntryBytes() }

func (c computed[T]) Rows(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	a := buf.Matrix(len(which), c.cols, entryBytes[T]())
	data := entries[T](a)
	err := m.Try(len(which), func(r int) error { return c.row(m, which[r], 0, data[r*c.cols:][:c.cols]) })
	return kernels.Block{Matrix: a}, err
}

func (c computed[T]) Cols(m *kernels.Machine, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	return c.flipped().Rows(m, which, buf)
}

// store computes all the payoffs, each thread touching the pages that it fills.
func (c computed[T]) store(m *kernels.Machine, progress func(rows int)) (Game, error) {
	const bandEntries = 1 << 21
	data := kernels.Alloc[T](c.rows * c.cols)
	band := max(1, bandEntries/c.cols)
	err := m.Try((c.rows+band-1)/band, func(task int) error {
		end := min((task+1)*band, c.rows)
		for i := task * band; i < end; i++ {
			if err := c.row(m, i, 0, data[i*c.cols:][:c.cols]); err != nil {
				return err
			}
		}
		progress(end - task*band)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return FromSlice(c.rows, c.cols, data)
}

func (c computed[T]) Survey(m *kernels.Machine) (Survey, error) {
	if !c.surveyAll {
		return Probe(m, c)
	}
	return tiler(c.tile).survey(m, c.rows, c.cols)
}

func (c computed[T]) Scan(m *kernels.Machine, f kernels.Affine, p kernels.Products) (int64, error) {
	return tiler(c.tile).scan(m, f, p)
}

// tile cuts the listed rows, or the listed columns as rows, into blocks that stay in cache until they are summed.
func (c computed[T]) tile(rows, cols []int) (t tiling, flipped bool) {
	const height, width, fewestRowsOfShard, mostShards = 8, 4096, 16, 256
	if cols != nil {
		c, rows, flipped = c.flipped(), cols, true
	}
	rows = orAll(rows, c.rows)
	t = tiling{
		rows: len(rows), cols: c.cols, down: (len(rows) + height - 1) / height, across: (c.cols + width - 1) / width,
		shardsDown: min(len(rows)/fewestRowsOfShard, mostShards), entryBytes: entryBytes[T](),
	}
	if c.wholeLines {
		t.across = 1
	}
	t.fill = func(m *kernels.Machine, a kernels.Matrix, top, left int) error {
		for r, i := range rows[top:][:a.Rows] {
			if err := c.row(m, i, left, entries[T](a)[r*a.Cols:][:a.Cols]); err != nil {
				return err
			}
		}
		return nil
	}
	return t, flipped
}
