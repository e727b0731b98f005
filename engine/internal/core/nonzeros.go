package core

import (
	"slices"
	"sync/atomic"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

// sparseShare is the largest share of nonzero payoffs at which a dense array counts as sparse.
const sparseShare = 0.02

// Nonzeros returns about how many payoffs are not 0, if the game is sparse or a sample shows that nearly all are.
func (o *Oracle) Nonzeros() (count float64, few bool) {
	const lines = 16
	if o.Sparse() {
		return o.held(), true
	}
	a, _, stored := game.Stored(o.game)
	if !stored {
		return 0, false
	}
	var counts []float64
	for _, i := range scatter(lines, a.Rows) {
		own := 0.0
		for j := 0; j < a.Cols && own <= sparseShare*float64(a.Cols); j++ {
			if a.At(i, j) != 0 {
				own++
			}
		}
		counts = append(counts, own)
	}
	slices.Sort(counts)
	typical := counts[len(counts)*3/4] // a few lines may be dense
	return max(typical, 1) * float64(a.Rows), typical <= sparseShare*float64(a.Cols)
}

// Lines returns each player's pure strategies by their nonzero payoffs, if the game is held so on this machine.
func (o *Oracle) Lines() (lines [2]kernels.Sparse, held bool) { return linesOf(o.game) }

func linesOf(g game.Game) (lines [2]kernels.Sparse, held bool) {
	lines[Row], _ = game.Compressed(g)
	lines[Col], held = game.Compressed(game.Transpose(g))
	return lines, held
}

// Compressed returns each player's pure strategies by their nonzero payoffs. It is for a game that
// has few, and reports false if it has too many after all.
func (o *Oracle) Compressed() (lines [2]kernels.Sparse, ok bool, err error) {
	const bytesEach = 60
	g := o.game
	if _, ok = game.Compressed(g); !ok {
		if count, _ := o.Nonzeros(); !o.Memory.Affords(bytesEach * count) {
			return lines, false, nil
		}
		if o.Sparse() { // it lies on other machines
			g, err = game.Restrict(o.reader, g, game.Part{Rows: Indices(o.Size[Row]), Cols: Indices(o.Size[Col])}, true)
		} else {
			g, err = o.compress()
		}
		if err != nil {
			return lines, false, err
		}
	}
	lines, ok = linesOf(g)
	return lines, ok, nil
}

// compress returns a stored game as a sparse one, or as it is if too many of its payoffs are not 0.
func (o *Oracle) compress() (game.Game, error) {
	const together = 64
	a, byColumn, _ := game.Stored(o.game)
	type band struct {
		rows, cols []int32
		payoffs    []float64
	}
	bands, most := make([]band, (a.Rows+together-1)/together), int64(2*sparseShare*o.Entries())
	var found atomic.Int64
	o.reader.Each(len(bands), func(task int) {
		var b band
		for i := task * together; i < min(a.Rows, (task+1)*together) && found.Load()+int64(len(b.rows)) <= most; i++ {
			for j := range a.Cols {
				if payoff := a.At(i, j); payoff != 0 {
					b = band{append(b.rows, int32(i)), append(b.cols, int32(j)), append(b.payoffs, payoff)}
				}
			}
		}
		bands[task] = b
		found.Add(int64(len(b.rows)))
	})
	if o.read.Add(int64(o.Entries())); o.reader.Err() != nil || found.Load() > most {
		return o.game, o.reader.Err()
	}
	var all band
	for _, b := range bands {
		all = band{append(all.rows, b.rows...), append(all.cols, b.cols...), append(all.payoffs, b.payoffs...)}
	}
	if byColumn {
		all.rows, all.cols = all.cols, all.rows
	}
	return game.FromCoordinates(o.Size[Row], o.Size[Col], all.rows, all.cols, all.payoffs)
}
