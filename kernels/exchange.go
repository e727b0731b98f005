package kernels

// ExchangeWidth divides the width of a tableau, so that every tier works on
// whole vectors. Pad the rows with zeros.
const ExchangeWidth = 8

// Exchange is the pivot of the simplex method on a row-major tableau of the
// given width. With p the entry at (row, col), it replaces
//
//	p by 1/p,  the rest r of its row by r/p,  the rest c of its column by −c/p,
//
// and every other entry a by a − c·r/p. In the same pass it sets norms to the
// sums of squares of the new rows, or of the new columns. It runs on the calling
// thread.
func (m *Machine) Exchange(tableau []float64, width, row, col int, norms []float64, byColumn bool) {
	if width <= 0 || width%ExchangeWidth != 0 || col < 0 || col >= width {
		panic("kernels: the tableau's width is not whole vectors that hold the pivot")
	}
	rows := len(tableau) / width
	if rows*width != len(tableau) || row < 0 || row >= rows || byColumn && len(norms) != width || !byColumn && len(norms) != rows {
		panic("kernels: the pivot or the norms do not match the tableau")
	}
	m.tier.Exchange(tableau, rows, width, row, col, norms, byColumn)
}
