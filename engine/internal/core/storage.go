package core

import "github.com/dgfast/dgfast/engine/game"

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
