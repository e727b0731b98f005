package game

import "testing"

func TestManyThreadsAddLittleToTheMemoryOfACopy(t *testing.T) {
	for _, shape := range [][3]int{{20_000, 20_000, 20_000}, {500, 1_000_000, 500}, {100_000, 100_000, 100_000}} {
		length, copied := shape[1], shape[0]*shape[2]
		if more := 8 * length * (bandHeight(128, length, copied) - bandHeight(2, length, copied)); more > copied/10 {
			t.Errorf("%v: %d bytes more, for a copy of %d", shape, more, copied)
		}
	}
}
