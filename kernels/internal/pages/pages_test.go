package pages

import (
	"slices"
	"testing"
	"unsafe"
)

func TestAllocGivesAlignedZeros(t *testing.T) {
	for _, n := range []int{1, 17, Huge} {
		s := Alloc[float32](n)
		if len(s) != n || cap(s) != n || uintptr(unsafe.Pointer(&s[0]))%CacheLine != 0 || slices.Max(s) != 0 {
			t.Errorf("%d entries: got %d at %p", n, len(s), s)
		}
	}
}

func TestReleaseSparesTheNeighbours(t *testing.T) {
	const from, to = 100, 3*Huge + 100
	all := slices.Repeat([]uint8{1}, 4*Huge)
	Release(all[from:to:to])
	if slices.Contains(all[:from], 0) || slices.Contains(all[to:], 0) {
		t.Error("bytes outside the slice were lost")
	}
}

func TestResizeKeepsRoomThatIsEnough(t *testing.T) {
	var room []float64
	first := Resize(&room, 100)
	if again := Resize(&room, 110); len(again) != 110 || &again[0] != &first[0] {
		t.Error("the room was not reused")
	}
	if len(Resize(&room, 1000)) != 1000 {
		t.Error("the room did not grow")
	}
}
