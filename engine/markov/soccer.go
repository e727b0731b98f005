package markov

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/internal/resident"
	"github.com/dgfast/dgfast/kernels"
)

// Soccer returns a game after Littman's (1994), on a field that is height squares high and one more wide.
//
// Each player stays, or moves north, south, east or west; these are the actions 0 to 4. The two moves happen in random order, and
// whoever runs into the other stays and loses the ball. The row player gains 1 by carrying the ball through the middle half of the east
// end, and the column player likewise in the west. A goal ends the game.
//
// The square at x from the west and y from the south is x·height + y. With n squares, the row player on a and the column player on b,
// the state is 2(a·n + b), and 1 more if the column player has the ball. At the start a toss gives it to either.
func Soccer(ctx context.Context, height int, discount float64) (*Game, error) {
	if height < 1 {
		return nil, fmt.Errorf("soccer needs a height of at least 1, not %d", height)
	}
	states := 2 * math.Pow(float64(height)*(float64(height)+1), 2)
	if states > math.MaxInt32 {
		return nil, sysmem.Shortage(fmt.Sprintf("soccer of height %d has %.3g states, and a Markov game can have at most 2³¹ − 1", height, states))
	}
	need := arrayBytes(states, soccerCells*states, soccerCells*states) // nearly every cell has one successor
	commandsCap := max(1, int64(min(resident.Usable(), math.MaxInt64/2)))
	if err := sysmem.Check(fmt.Sprintf("soccer of height %d", height), need, commandsCap); err != nil {
		return nil, err
	}
	m, err := kernels.NewIn(ctx, "", 0)
	if err != nil {
		return nil, err
	}
	a, err := newField(height).arrays(m.Until(ctx))
	if err != nil {
		return nil, err
	}
	a.Discount = discount
	return New(ctx, a)
}

const (
	soccerMoves, soccerCells = 5, 25
	east                     = 3 // and west is the next
	gameOver                 = -1
)

// field holds the rules of soccer.
type field struct {
	height, squares int
	step            [][soccerMoves]int // the square that each move leads to
	shoots          [2][]bool          // the squares from which each player can score
}

func newField(height int) *field {
	width := height + 1
	f := &field{height: height, squares: width * height}
	for square := range f.squares {
		x, y := square/height, square%height
		f.step = append(f.step, [soccerMoves]int{
			square, x*height + min(y+1, height-1), x*height + max(y-1, 0), min(x+1, width-1)*height + y, max(x-1, 0)*height + y,
		})
		atGoal := max(2*y+1-height, height-2*y-1) <= height/2
		f.shoots[row], f.shoots[col] = append(f.shoots[row], atGoal && x == width-1), append(f.shoots[col], atGoal && x == 0)
	}
	return f
}

// play makes both moves, with the given player's first. It returns the row player's gain, and the next state or gameOver.
func (f *field) play(at [2]int, ball int, moves [2]int, first int) (goal float64, next int32) {
	for _, p := range [2]int{first, 1 - first} {
		switch to := f.step[at[p]][moves[p]]; {
		case ball == p && moves[p] == east+p && f.shoots[p][at[p]]:
			return float64(1 - 2*p), gameOver
		case to == at[1-p]:
			ball = 1 - p
		default:
			at[p] = to
		}
	}
	return 0, int32(2*(at[row]*f.squares+at[col]) + ball)
}

// eachCell calls do for the cells of a block of states, with their successors in rising order, which all have one chance.
func (f *field) eachCell(block int, do func(cell int, reward float64, next [2]int32, count int, chance float64)) {
	for s := block * blockStates; s < min(2*f.squares*f.squares, (block+1)*blockStates); s++ {
		at := [2]int{s / 2 / f.squares, s / 2 % f.squares}
		for c := range soccerCells {
			moves := [2]int{c / soccerMoves, c % soccerMoves}
			goal, one := f.play(at, s%2, moves, row)
			otherGoal, other := f.play(at, s%2, moves, col)
			next, count, chance := [2]int32{min(one, other), max(one, other)}, 2, 0.5
			switch {
			case next[1] == gameOver:
				count = 0
			case next[0] == gameOver:
				next[0], count = next[1], 1
			case one == other:
				count, chance = 1, 1
			}
			do(s*soccerCells+c, (goal+otherGoal)/2, next, count, chance)
		}
	}
}

// arrays counts each block's transitions, and then writes them in place.
func (f *field) arrays(m *kernels.Machine) (Arrays, error) {
	states := 2 * f.squares * f.squares
	blocks := blocksOf(states)
	starts := make([]int64, blocks+1)
	m.Each(blocks, func(block int) {
		total := int64(0)
		f.eachCell(block, func(_ int, _ float64, _ [2]int32, count int, _ float64) { total += int64(count) })
		starts[block+1] = total
	})
	if err := m.Err(); err != nil {
		return Arrays{}, err
	}
	for block := range blocks {
		starts[block+1] += starts[block]
	}
	actions := slices.Repeat([]int32{soccerMoves}, states)
	a := Arrays{
		RowActions: actions, ColActions: actions, Rewards: make([]float64, states*soccerCells), First: make([]int64, states*soccerCells+1),
		Next: make([]int32, starts[blocks]), Chances: make([]float64, starts[blocks]), Start: make([]float64, states),
	}
	m.Each(blocks, func(block int) {
		k := starts[block]
		f.eachCell(block, func(cell int, reward float64, next [2]int32, count int, chance float64) {
			for _, to := range next[:count] {
				a.Next[k], a.Chances[k] = to, chance
				k++
			}
			a.Rewards[cell], a.First[cell+1] = reward, k
		})
	})
	kickOff := (f.height+f.height/2)*f.squares + (f.height-1)*f.height + (f.height-1)/2
	a.Start[2*kickOff], a.Start[2*kickOff+1] = 0.5, 0.5
	return a, m.Err()
}
