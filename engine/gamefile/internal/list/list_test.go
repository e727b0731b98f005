package list

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

var dialect = grid.Dialect{Place: func(line, cell int) string { return fmt.Sprintf("%d:%d", line, cell) }}

func build(shape func(grid.Dialect, Settings) grid.Builder, s Settings, lines ...string) (*input.Game, error) {
	open := func(d grid.Dialect) (grid.Builder, error) { return shape(d, s), nil }
	return grid.Build(open, dialect, func(b grid.Builder) error {
		for k, line := range lines {
			if err := b.Add(grid.Record{Line: k + 1, Cells: strings.Split(line, ",")}); err != nil {
				return err
			}
		}
		return nil
	})
}

// x beats y twice, and they draw twice.
func TestEveryShapeOfLogGivesOneTable(t *testing.T) {
	for _, c := range []struct {
		shape func(grid.Dialect, Settings) grid.Builder
		lines []string
	}{
		{NewMatches, []string{"a,b,winner", "x,y,x", "y,x,x", "x,y,draw", "y,x,draw"}},
		{NewMatches, []string{"a,b,goals_a,goals_b", "x,y,2,0", "y,x,1,3", "x,y,0,0", "y,x,2,2"}},
		{NewCounts, []string{"a,b,wins,losses,draws", "x,y,1,0,2", "y,x,0,1,0"}},
	} {
		for margin, want := range map[bool]gametest.Payoffs{false: {{0.5, 0.75}, {0.25, 0.5}}, true: {{0, 2}, {-2, 0}}} {
			g, err := build(c.shape, Settings{Columns: strings.Split(c.lines[0], ","), Margin: margin}, c.lines...)
			if err != nil {
				t.Fatalf("%s: %v", c.lines[0], err)
			}
			if got := gametest.Of(g.Game); !reflect.DeepEqual(got, want) || !slices.Equal(g.RowLabels, []string{"x", "y"}) {
				t.Errorf("%s: got %v for %q, want %v", c.lines[0], got, g.RowLabels, want)
			}
		}
	}
}

func TestAListsGapsAreMirroredFilledOrRefused(t *testing.T) {
	lines := []string{"row,col,payoff", "x,y,3", "y,z,4"}
	s := Settings{Columns: []string{"row", "col", "payoff"}}
	if _, err := build(NewPairs, s, lines...); err == nil || !strings.Contains(err.Error(), "--fill") {
		t.Errorf("with gaps: %v", err)
	}
	s.Mirror, s.Fill, s.Diagonal = new(10.0), new(-1.0), new(5.0)
	g := gametest.Must(build(NewPairs, s, lines...))
	if got := gametest.Of(g.Game); !reflect.DeepEqual(got, gametest.Payoffs{{5, 3, -1}, {7, 5, 4}, {-1, 6, 5}}) {
		t.Errorf("got %v", got)
	}
}
