package core

import (
	"fmt"
	"math"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/internal/resident"
)

// notWorthAsking is so few bytes that asking the system for room takes longer
// than using them.
const notWorthAsking = 16 << 20

// Memory decides whether an allocation fits.
type Memory struct {
	limit  int64   // the user's; 0 means what the system has free
	matrix float64 // the bytes of a stored game, or of this machine's share
	spread game.Distribution
	// OnDisk says that the game is a mapped file too large to stay in memory.
	OnDisk bool
	held   float64 // of the limit, by the game and by the vectors of any solve
	// vectors is the room that an optional step must leave for the vectors that a method has yet to make.
	vectors float64
}

// NewMemory takes the user's limit, or 0.
func NewMemory(g game.Game, limit int64) Memory {
	rows, cols := g.Size()
	d := storageOf(g).Distribution
	m := Memory{limit: limit, matrix: float64(rows) * float64(cols) * float64(d.EntryBytes) / float64(d.Shares), spread: d, held: sysmem.SolveBytes(rows, cols)}
	m.vectors = m.held / 2
	// The user's limit does not count here: the system still caches a mapped file that exceeds it.
	m.OnDisk = m.matrix > notWorthAsking && m.matrix > float64(sysmem.Capacity())
	if m.matrix <= float64(limit) && !m.OnDisk { // a larger one is a mapped file
		m.held += m.matrix
	}
	return m
}

// Spares reports whether there is room for a copy that only saves time. Beside a
// stored game it must stay modest, since users size their machines by the matrix.
func (m Memory) Spares(bytes float64) bool {
	const share, anyway = 0.4, 48 << 20
	return (m.matrix == 0 || bytes <= share*m.matrix+anyway) && m.Affords(bytes)
}

// SparesSteering is Spares for a steering copy of some of a game's lines, which is spread as
// they are. Any one machine may have to take all of its own.
func (m Memory) SparesSteering(lines, ofLines int, lineBytes float64) bool {
	shares := float64(m.spread.Shares)
	most := min(float64(lines), math.Ceil(float64(ofLines)/shares)) * lineBytes
	return m.Spares(float64(lines)*lineBytes/shares) && (shares == 1 || m.Affords(most) && most <= 0.8*float64(m.spread.Room))
}

// Affords reports whether there is room for something that a solve can do without.
func (m Memory) Affords(bytes float64) bool {
	if bytes < notWorthAsking && m.limit == 0 {
		return true
	}
	spare := 0.8 * float64(sysmem.Limit(0))
	if m.limit > 0 {
		spare = min(spare, float64(m.limit)-m.held)
	}
	return bytes <= spare && bytes+m.vectors <= resident.Room(bytes+m.vectors)
}

// Require refuses an allocation that does not fit, with [ErrTooLarge].
func (m Memory) Require(what string, bytes float64) error {
	if bytes < notWorthAsking && bytes <= resident.Room(bytes) {
		return nil
	}
	if err := sysmem.CheckMore(what, bytes, m.limit); err != nil {
		return fmt.Errorf("%w: %w", ErrTooLarge, err)
	}
	return nil
}
