package answer

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio/npz"

	"github.com/dgfast/dgfast/engine/internal/gametest"
)

func TestAMatrixAnswerIsWrittenAndReadBack(t *testing.T) {
	s := Solution{Format: Format, Minimize: true, RowStrategy: []float64{0.25, 0.75}, ColStrategy: []float64{1}, RowLabels: []string{"a,b", "=c"}}
	var table, archive bytes.Buffer
	if err := s.WriteCSV(&table); err != nil || table.String() != "player,index,label,probability\nrow,1,\"a,b\",0.25\nrow,2,'=c,0.75\ncol,1,,1\n" {
		t.Errorf("wrote %q, %v", table.String(), err)
	}
	gametest.Must(0, s.WriteNPZ(&archive, "solved", [5]float64{1, 2, 3, 4, 5}))
	var upper float64
	if err := gametest.Must(npz.NewReader(bytes.NewReader(archive.Bytes()), int64(archive.Len()))).Read("upper.npy", &upper); err != nil || upper != 3 {
		t.Errorf("npyio read an upper bound of %v, %v", upper, err)
	}
	for file, minimize := range map[*bytes.Buffer]bool{&table: false, &archive: true} {
		var back Solution
		err := back.Read(t.Context(), file, Game{Game: gametest.Payoffs{{1}, {2}}.Game()}, nil)
		if err != nil || !slices.Equal(back.RowStrategy, s.RowStrategy) || !slices.Equal(back.ColStrategy, s.ColStrategy) || back.Minimize != minimize {
			t.Errorf("read %+v, %v", back, err)
		}
	}
}

func TestJSONFillsTheCallersRecordAndKeepsFractions(t *testing.T) {
	var record struct{ Status string }
	s := Solution{Typed: new([2][]string)}
	text := `{"status": "solved", "exact": {"row_strategy": ["1/4", "3/4"], "col_strategy": ["1"]}}`
	err := s.Read(t.Context(), strings.NewReader(text), Game{Game: gametest.Payoffs{{1}, {2}}.Game()}, &record)
	if err != nil || record.Status != "solved" || !slices.Equal(s.RowStrategy, []float64{0.25, 0.75}) || !slices.Equal(s.Typed[0], []string{"1/4", "3/4"}) {
		t.Errorf("read %+v and %+v, %v", s, record, err)
	}
}
