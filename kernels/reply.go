package kernels

import "github.com/dgfast/dgfast/kernels/internal/pages"

// Reply is a scan whose X follows from its RY. It sets RY = R·Y, X = weights∘(RY − level) and RTX = Rᵀ·X,
// and reads b from memory once. It returns how many entries that is.
func (m *Machine) Reply(b Block, p Products, weights []float64, level float64) (read int64) {
	const cachedBytes = 1 << 19 // of the rows that are read twice
	b.check()
	rows, cols := b.Size()
	if p.check(rows, cols); p.X == nil || p.Y == nil || len(weights) != rows {
		panic("kernels: Reply needs X, Y and a weight for each row")
	}
	var outer float64
	b.Map, outer = b.Map.split()
	tasks := max(1, min(rows/(tileRows/2), rows*cols/tileEntries, mostTiles))
	if tasks > wave {
		tasks -= tasks % wave
	}
	together, all := max(1, cachedBytes/b.Matrix.EntryBytes()/max(cols, 1)), span{From: 0, To: cols}
	if together > groupRows {
		together -= together % groupRows
	}
	s := borrow()
	defer s.giveBack()
	parts := pages.Resize(&s.floats, tasks*cols)
	m.Each(tasks, func(task int) {
		sums := parts[task*cols:][:cols]
		clear(sums)
		for from, end := task*rows/tasks, (task+1)*rows/tasks; from < end; from += together {
			own := span{From: from, To: min(from+together, end)}
			m.tier.Scan(b.tile(Products{Y: p.Y, RY: p.RY[own.From:own.To]}, own, all, nil))
			for i := own.From; i < own.To; i++ {
				p.RY[i] *= outer
				p.X[i] = weights[i] * (p.RY[i] - level)
			}
			m.tier.Scan(b.tile(Products{X: p.X[own.From:own.To], RTX: sums}, own, all, nil))
		}
	})
	m.sumParts(p.RTX, parts, outer)
	return int64(rows) * int64(cols)
}
