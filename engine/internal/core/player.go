package core

import (
	"slices"

	"github.com/dgfast/dgfast/kernels"
)

// Player is Row or Col.
type Player int

// The players.
const (
	Row Player = iota
	Col
)

// Players lists both.
var Players = [2]Player{Row, Col}

// Other returns the opponent.
func (p Player) Other() Player { return 1 - p }

// Pair holds a vector for each player.
type Pair [2][]float64

// NewPair returns zero vectors of the given lengths.
func NewPair(size [2]int) Pair { return split(make([]float64, size[Row]+size[Col]), size[Row]) }

func split(room []float64, first int) Pair { return Pair{room[:first:first], room[first:]} }

// Size returns the vectors' lengths.
func (z Pair) Size() [2]int { return [2]int{len(z[Row]), len(z[Col])} }

// Clone returns a copy that shares nothing with z.
func (z Pair) Clone() Pair { return split(slices.Concat(z[Row], z[Col]), len(z[Row])) }

// Point is a pair of strategies with their losses.
type Point struct{ Strategy, Loss Pair }

// NewPoint returns a zero Point for players with the given numbers of strategies.
func NewPoint(size [2]int) Point {
	room := make([]float64, 2*(size[Row]+size[Col]))
	kernels.AdviseHugePages(room) // a sparse game reads them in any order
	both := split(room, size[Row]+size[Col])
	return Point{split(both[0], size[Row]), split(both[1], size[Col])}
}

// Clone returns a copy that shares nothing with z.
func (z Point) Clone() Point {
	c := NewPoint([2]int{len(z.Strategy[Row]), len(z.Strategy[Col])})
	c.Set(Row, z)
	c.Set(Col, z)
	return c
}

// Set copies one player's half of another Point.
func (z Point) Set(p Player, from Point) {
	copy(z.Strategy[p], from.Strategy[p])
	copy(z.Loss[p], from.Loss[p])
}

// Sides returns the smaller and the larger number of strategies.
func Sides(size [2]int) (short, long float64) {
	return float64(min(size[Row], size[Col])), float64(max(size[Row], size[Col]))
}
