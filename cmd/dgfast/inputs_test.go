package main

import (
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
)

// Each case is a file in a shape in which people keep games. Where it has both a result
// and a refusal, either outcome is right.
func TestFilesAsPeopleKeepThem(t *testing.T) {
	t.Run("games", func(t *testing.T) { readCases(t, "testdata/inputs") })
	t.Run("results", func(t *testing.T) { readCases(t, "testdata/logs") })
	t.Run("look-alikes", func(t *testing.T) { readCases(t, "testdata/faults") })
}

func readCases(t *testing.T, folder string) {
	var cases []struct {
		File, Shows, Warning, Never string
		Flags, Leaders              []string
		Payoffs                     [][]float64
		Value                       *float64
		Refusal                     *string
		RowLabels                   []string `json:"row_labels"`
		ColLabels                   []string `json:"col_labels"`
	}
	check(json.Unmarshal(readFile(folder, "expected.json"), &cases))
	for _, c := range cases {
		t.Run(c.Shows, func(t *testing.T) {
			line := c.File + " " + strings.Join(c.Flags, " ")
			p := command(t, folder, line+" --json")
			if c.Leaders != nil {
				p = command(t, folder, "rank --json "+line)
			}
			err := p.Run()
			if c.Never != "" && strings.Contains(p.stderr.String(), c.Never) {
				t.Errorf("wrong advice: %s", p.stderr.String())
			}
			if err != nil || c.Payoffs == nil && c.Leaders == nil && c.Value == nil && c.Warning == "" {
				if c.Refusal == nil || p.ProcessState.ExitCode() != 1 {
					t.Fatalf("%s: %v: %s", line, err, p.stderr.String())
				}
				p.complains(*c.Refusal)
				return
			}
			wantParts(t, p.stderr.String(), c.Warning)
			if c.Leaders != nil {
				var r gamefile.Ranking
				check(json.Unmarshal(p.stdout.Bytes(), &r))
				if !slices.EqualFunc(r.Order[:len(c.Leaders)], c.Leaders, func(i int, name string) bool { return r.Labels[i] == name }) {
					t.Errorf("the order is %v of %q", r.Order, r.Labels)
				}
				return
			}
			s := p.answer()
			if c.Value != nil && math.Abs(s.Value-*c.Value) > 1e-4 {
				t.Errorf("the value is %v, want %v", s.Value, *c.Value)
			}
			if c.RowLabels != nil && !slices.Equal(s.RowLabels, c.RowLabels) || c.ColLabels != nil && !slices.Equal(s.ColLabels, c.ColLabels) {
				t.Errorf("labels %q and %q", s.RowLabels, s.ColLabels)
			}
			wantParts(t, strings.Join(s.Warnings, ""), c.Warning)
			if c.Payoffs == nil {
				return
			}
			out := filepath.Join(t.TempDir(), "game.npy")
			command(t, folder, "gen "+line+" -o "+out).exits(0)
			f, err := gamefile.Open(t.Context(), out, gamefile.Options{})
			check(err)
			a, _, _ := game.Stored(f.Game)
			if a.Rows != len(c.Payoffs) || !slices.EqualFunc(a.F64, slices.Concat(c.Payoffs...), func(u, v float64) bool { return math.Abs(u-v) < 1e-15 }) {
				t.Errorf("read %v, want %v", a.F64, c.Payoffs)
			}
		})
	}
}
