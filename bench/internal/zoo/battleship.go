package zoo

import "github.com/dgfast/dgfast/engine/game"

const seaCells, shipWorth = 6, 2

// berths are the places of a ship of two cells in a sea of two rows of three, as bit sets.
var berths = []int{0b000_011, 0b000_110, 0b011_000, 0b110_000, 0b001_001, 0b010_010, 0b100_100}

// battleship has each player hide one ship. They then shoot in turn, never twice at a cell, until
// a ship sinks or the shots run out. Both see every shot, and whether it hit.
type battleship struct {
	shots        int
	ships, fired []int // each by the two players in turn
}

// lastSank reports whether the last shot has sunk a ship.
func (b battleship) lastSank() bool {
	if len(b.fired) == 0 {
		return false
	}
	afloat := b.ships[inTurn(len(b.fired))]
	for at := len(b.fired) - 1; at >= 0; at -= 2 {
		afloat &^= 1 << b.fired[at]
	}
	return afloat == 0
}

func (b battleship) Mover() game.Mover {
	if len(b.fired) == 2*b.shots || b.lastSank() {
		return game.End
	}
	return inTurn(len(b.ships) + len(b.fired))
}

func (b battleship) Knows() string {
	if len(b.ships) < 2 {
		return "ashore"
	}
	seen := []byte{'0' + byte(b.ships[b.Mover()])}
	for at, cell := range b.fired {
		seen = append(seen, '1'+byte(cell), "-x"[b.ships[inTurn(at+1)]>>cell&1])
	}
	return string(seen)
}

func (b battleship) Actions() []string {
	if len(b.ships) < 2 {
		return numbered(len(berths))
	}
	return numbered(seaCells - len(b.fired)/2)
}

func (battleship) Chances() []float64 { return nil }

func (b battleship) Next(move int) game.State {
	if len(b.ships) < 2 {
		b.ships = with(b.ships, berths[move])
	} else {
		b.fired = with(b.fired, unused(seaCells, b.fired, b.Mover())[move])
	}
	return b
}

func (b battleship) Payoff() float64 {
	if !b.lastSank() {
		return 0
	}
	return forRow(inTurn(len(b.fired)-1), shipWorth)
}
