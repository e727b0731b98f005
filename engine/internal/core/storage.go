package core

import (
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// storage is how a game holds its payoffs, on one machine or on several.
type storage struct {
	game.Distribution
	byColumn bool
	local    bool // the payoffs are stored here, and read in place
}

func storageOf(g game.Game) storage {
	if a, byColumn, stored := game.Stored(g); stored {
		return storage{game.Distribution{Shares: 1, EntryBytes: a.EntryBytes()}, byColumn, true}
	}
	d, byColumn, _ := game.AsDistributed(g)
	d.Shares = max(d.Shares, 1)
	return storage{Distribution: d, byColumn: byColumn}
}

// Shares is the number of machines that scan the game together.
func (o *View) Shares() int { return storageOf(o.game).Shares }

// Layout says how the payoffs of one of a player's pure strategies are reached.
type Layout int

// The layouts.
const (
	Contiguous Layout = iota // side by side
	Strided                  // by a gather
	Computed                 // on demand
)

// Layout returns the layout of p's pure strategies.
func (o *View) Layout(p Player) Layout {
	switch s := storageOf(o.game); {
	case s.EntryBytes == 0:
		return Computed
	case s.byColumn == (p == Col):
		return Contiguous
	}
	return Strided
}

// InPlace reports whether the game is stored on this machine.
func (o *View) InPlace() bool { return storageOf(o.game).local }

// ByRows returns the player whose pure strategies the game gives most cheaply.
func (o *View) ByRows() Player {
	if storageOf(o.game).byColumn {
		return Col
	}
	return Row
}

// HasCells reports whether Cells costs less than reading whole lines.
func (o *View) HasCells() bool {
	_, has := game.AsCellReader(o.game)
	return has
}

// Cells sets dst[r·len(cols)+c] to the payoff (rows[r], cols[c]), in a method's units.
func (o *View) Cells(rows, cols []int, dst []float64) error {
	reader, has := game.AsCellReader(o.game)
	if !has && len(cols) > 1 {
		return Gather(o, Col, rows, cols, dst)
	} else if !has { // one whole column
		defer vec.Negate(o.Machine, dst)
		return Gather(o, Row, cols, rows, dst)
	}
	o.read.Add(int64(len(dst)))
	err := reader.Cells(o.reader, rows, cols, dst)
	f := o.LossMap(Col)
	for k, a := range dst {
		dst[k] = (a - f.Shift) * f.Scale
	}
	return err
}

// Gather sets dst to the losses of p's listed strategies, with a row for each listed response.
func Gather[T kernels.Float](o *View, p Player, responses, strategies []int, dst []T) error {
	const band = 256
	var buffer kernels.Buffer
	for first := 0; first < len(responses); first += band {
		lines, err := o.Responses(p, responses[first:min(first+band, len(responses))], &buffer)
		if err != nil {
			return err
		}
		kernels.GatherRows(o.Machine, dst[first*len(strategies):], lines, strategies)
	}
	return nil
}
