//go:build mpi

package cluster

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
)

func TestRowsAreSharedEvenly(t *testing.T) {
	for c, want := range map[[2]int][]int{{10, 3}: {0, 4, 7, 10}, {2, 4}: {0, 1, 2, 2, 2}, {6, 1}: {0, 6}} {
		if got := bounds(c[0], c[1]); !slices.Equal(got, want) {
			t.Errorf("%d rows on %d ranks start at %v", c[0], c[1], got)
		}
	}
}

func TestEachRankCountsItsRowsFromZero(t *testing.T) {
	g := spread{starts: []int{0, 4, 7, 10}}
	local, starts := g.localise([]int{1, 3, 7, 9})
	if !slices.Equal(local, []int{1, 3, 0, 2}) || !slices.Equal(starts, []int{0, 2, 2, 4}) {
		t.Errorf("the rows are %v, and the ranks' start at %v", local, starts)
	}
	if bytes := sizes(starts, 8); !slices.Equal(bytes, []int32{16, 0, 16}) || !slices.Equal(offsets(bytes), []int32{0, 16, 16, 32}) {
		t.Errorf("the ranks' parts take %v bytes, at %v", bytes, offsets(bytes))
	}
}

func TestVectorsTravelRankByRank(t *testing.T) {
	var sent []byte
	interleave([][]byte{[]byte("aabbcc"), []byte("xxyyzz")}, []int{0, 2, 3}, 2, func(part []byte) { sent = append(sent, part...) })
	if string(sent) != "aabbxxyycczz" {
		t.Errorf("sent %s", sent)
	}
}

// The last of two ranks takes its share as HandOut would send it, with no MPI between them.
func TestARankAssemblesItsShare(t *testing.T) {
	for name, c := range map[string]struct {
		entryBytes int
		arrays     [3][]byte
	}{
		"dense":  {4, [3][]byte{payoffArray: view[byte]([]float32{0, 5, 0, 6, 0, 7})}},
		"sparse": {8, [3][]byte{view[byte]([]float64{5, 6, 7}), view[byte]([]int64{4, 5, 7}), view[byte]([]int32{1, 0, 2})}},
	} {
		h := (&World{rank: 1, ranks: 2, neighbours: 1, ctx: t.Context()}).newHolder(Settings{}, nil, nil)
		lengths := []int{5, 3, c.entryBytes, 0, 0, 0, len(c.arrays[0]), len(c.arrays[1]), len(c.arrays[2])}
		gametest.Must(h.load(t.Context(), request{header: header{op: opReserve}, common: view[byte](lengths)}))
		for k, array := range c.arrays {
			for piece := range slices.Chunk(array, 5) {
				gametest.Must(h.load(t.Context(), request{header: header{op: opReceive, number: int64(k)}, parts: piece}))
			}
		}
		held := gametest.Must(h.load(t.Context(), request{header: header{op: opSettle}})).Holding
		if got := gametest.Of(h.rows); !reflect.DeepEqual(got, gametest.Payoffs{{0, 5, 0}, {6, 0, 7}}) || held.Sparse != (name == "sparse") {
			t.Errorf("%s: got %v, held as %+v", name, got, held)
		}
	}
}

func TestAShareTooLargeIsRefusedBeforeItIsSent(t *testing.T) {
	a := arrival{rows: 1 << 20, cols: 1 << 20, entryBytes: 4}
	if err := a.reserve([]int{4 << 40, 0, 0}, 1<<30); !errors.Is(err, sysmem.ErrShort) || !strings.Contains(err.Error(), "more ranks") {
		t.Errorf("got %v", err)
	}
}
