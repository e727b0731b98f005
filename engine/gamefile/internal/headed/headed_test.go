package headed

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

func isHeader(r grid.Record) bool { return slices.Contains(r.Cells, "name") }

// records keeps what lies under a header with the column name.
type records [][]string

func (*records) TakeHeader(_ grid.Dialect, r grid.Record) error {
	if !isHeader(r) {
		return ErrNoHeader
	}
	return nil
}

func (all *records) Add(r grid.Record) error {
	*all = append(*all, slices.Clone(r.Cells))
	return nil
}

func TestTitlesCommentsAndRepeatedHeadersAreSkipped(t *testing.T) {
	want := records{{"a", "1", "x"}, {"b", "2", "y"}}
	for _, delimiter := range []string{",", ";", "\t", "|"} {
		file := strings.ReplaceAll("\ufeffMy table\r\n\r\nname,size,kind\r\na,1,x\r\n# a remark\r\nname,size,kind\r\nb,2,y\r\n", ",", delimiter)
		var got records
		if err := Read(t.Context(), []byte(file), input.Settings{}, &got); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("with %q: %q, %v", delimiter, got, err)
		}
		if found := Delimiter([]byte(file), isHeader); found != delimiter[0] {
			t.Errorf("found the delimiter %q for %q", found, delimiter)
		}
	}
}

func TestOtherFilesAreRefused(t *testing.T) {
	for file, want := range map[string]error{"": ErrNoHeader, "a,b\n1,2\n": ErrNoHeader, `[{"name": 1}]`: ErrNotTable} {
		if err := Read(t.Context(), []byte(file), input.Settings{}, new(records)); !errors.Is(err, want) {
			t.Errorf("%q: %v", file, err)
		}
	}
	for file, want := range map[string]string{
		"name,size,kind\na,1,x\nb,2\n":     "line 3 has 2 cells",
		"name,size,kind\na,1,x\nb,2,5,y\n": "line 3 has 4 cells",
		"name,size,kind\n#1,1,x\n":         "line 2 starts with #",
	} {
		if err := Read(t.Context(), []byte(file), input.Settings{}, new(records)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", file, err)
		}
	}
}
