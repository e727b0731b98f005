package grid

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

var dialect = Dialect{Place: func(line, cell int) string { return fmt.Sprintf("%d:%d", line, cell) }}

func table(t *testing.T, area Area, s Settings, lines ...string) (*input.Game, error) {
	src := gametest.Must(input.New(t.Context(), strings.NewReader(""), input.Settings{}))
	defer src.Close()
	open := area.Within(func(d Dialect) (Builder, error) { return NewTable(src, d, s) })
	return Build(open, dialect, func(b Builder) error {
		for k, line := range lines {
			if err := b.Add(Record{Line: k + 1, Cells: strings.Split(line, ",")}); err != nil {
				return err
			}
		}
		return nil
	})
}

func TestATableIsFoundAmongItsCells(t *testing.T) {
	for name, c := range map[string]struct {
		area       string
		settings   Settings
		lines      []string
		rows, cols []string
	}{
		"bare":     {lines: []string{"5,-1,2", "3,7,-4"}},
		"labelled": {lines: []string{",L,M,R", "U,5,-1,2", "D,3,7,-4"}, rows: []string{"U", "D"}, cols: []string{"L", "M", "R"}},
		"filled":   {settings: Settings{Fill: new(7.0)}, lines: []string{"5,-1,2", "3,-,-4"}},
		"cut out":  {area: "B2:D3", lines: []string{"9,9,9,9,9", "9,5,-1,2,9", "9,3,7,-4,9", "9,9,9,9,9"}},
	} {
		g, err := table(t, gametest.Must(ParseArea(c.area)), c.settings, c.lines...)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if got := gametest.Of(g.Game); !reflect.DeepEqual(got, gametest.Payoffs{{5, -1, 2}, {3, 7, -4}}) || !slices.Equal(g.RowLabels, c.rows) || !slices.Equal(g.ColLabels, c.cols) {
			t.Errorf("%s: got %v, with %q and %q", name, got, g.RowLabels, g.ColLabels)
		}
	}
}

func TestABadCellIsPlacedByTheDialect(t *testing.T) {
	if _, err := table(t, Area{}, Settings{}, "5,-1,2", "3,7,-4", "8,x,0"); err == nil || !strings.HasPrefix(err.Error(), "3:1") {
		t.Errorf("got %v", err)
	}
}

func TestAreasAreASpreadsheets(t *testing.T) {
	if a, err := ParseArea("Z9:AB10"); err != nil || a != (Area{Top: 9, Left: 26, Bottom: 10, Right: 28}) || !a.Holds(10, 28) || a.Holds(8, 26) {
		t.Errorf("got %+v, %v", a, err)
	}
	for _, text := range []string{"B2", "2B:5E", "A0:B2"} {
		if a, err := ParseArea(text); err == nil {
			t.Errorf("%s became %+v", text, a)
		}
	}
}

func TestScorelines(t *testing.T) {
	for cell, want := range map[string]bool{"2-1": true, "2:1": true, "(2, 1)": true, "-1": false, "2": false, "a-b": false} {
		if scores, ok := Scoreline(cell); ok != want || ok && scores != [2]float64{2, 1} {
			t.Errorf("%s: got %v, %v", cell, scores, ok)
		}
	}
}
