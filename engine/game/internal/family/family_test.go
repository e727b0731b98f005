package family

import (
	"cmp"
	"reflect"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/kernels"
)

// matrix makes a game by its rows, and wants the same from its columns and from the middle of a line.
func matrix[T kernels.Float](t *testing.T, rows, cols int, row, col Line[T]) [][]T {
	t.Helper()
	m, err := kernels.New("auto", 1)
	all := make([][]T, rows)
	for i := range all {
		all[i] = make([]T, cols)
		err = cmp.Or(err, row(m, i, 0, all[i]))
		for j, want := range all[i] {
			var cell [1]T
			if err = cmp.Or(err, col(m, j, i, cell[:])); err != nil || cell[0] != want {
				t.Fatalf("(%d, %d) is %v by columns and %v by rows, %v", i, j, cell[0], want, err)
			}
		}
	}
	return all
}

func TestUnequalSidesByHand(t *testing.T) {
	byRow, byColumn := Duel(3, 2)
	if got := matrix(t, 3, 2, byRow, byColumn); !reflect.DeepEqual(got, [][]float64{{0, -1}, {0.5, 0}, {1, 0}}) {
		t.Errorf("the duel is %v", got)
	}
	row, col := Blotto(2, 1, 2) // (0, 2), (1, 1) and (2, 0) against (0, 1) and (1, 0)
	if got := matrix(t, 3, 2, row, col); !reflect.DeepEqual(got, [][]float32{{1, 0}, {1, 1}, {0, 1}}) {
		t.Errorf("Blotto is %v", got)
	}
}

func TestARandomGameIsTheCornerOfALargerOne(t *testing.T) {
	row, col := Random(7, 3, 4, (*kernels.Machine).FillGaussian)
	small := matrix(t, 3, 4, row, col)
	row, col = Random(7, 20, 40, (*kernels.Machine).FillGaussian)
	for i, line := range matrix(t, 20, 40, row, col)[:3] {
		if !slices.Equal(line[:4], small[i]) {
			t.Errorf("row %d starts with %v, and not %v", i, line[:4], small[i])
		}
	}
}

// Soldiers spread over five fields in C(soldiers+4, 4) ways.
func TestTheNearestArmy(t *testing.T) {
	if ways, below, above := Allocations(10, 5), Army(1100, 5), Army(1300, 5); ways != 1001 || below != 10 || above != 11 {
		t.Errorf("10 soldiers have %v ways; 1,100 and 1,300 ways take %d and %d", ways, below, above)
	}
}

func TestAMatchingUsesEachColumnOnce(t *testing.T) {
	matched, payoffs := make([]int32, 50), make([]float32, 50)
	Matching(1, 0, 50, 50, 0, 50, matched, payoffs)
	if slices.IsSorted(matched) || slices.Min(payoffs) <= 0 || slices.Max(payoffs) > 1 {
		t.Errorf("got %v with %v", matched, payoffs)
	}
	slices.Sort(matched)
	if len(slices.Compact(matched)) != 50 || matched[49] != 49 {
		t.Errorf("the columns are %v", matched)
	}
}

// census is a Builder that counts each player's sets.
type census struct{ sets [2]int }

func (c *census) Chance([]float64) {}
func (c *census) Decide(int, int)  {}
func (c *census) Leaf(float64)     {}
func (c *census) Err() error       { return nil }

func (c *census) NewSet(player int, _ string, _ []string) int {
	c.sets[player]++
	return c.sets[player] - 1
}

// Leduc poker has 288 information sets when suits are ignored, and liar's dice with six sides has 24,576.
func TestTheTreesHaveTheirKnownNumbersOfSets(t *testing.T) {
	var poker, dice census
	Leduc(&poker, 3)
	LiarsDice(&dice, 6)
	if poker.sets != [2]int{144, 144} || dice.sets != [2]int{12288, 12288} {
		t.Errorf("the players have %v and %v sets", poker.sets, dice.sets)
	}
}
