package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
)

// released holds files that the first release wrote. They must open for ever.
const released = "testdata/format1"

// releasedLater holds the exact answers, rankings and sparse game that the release of commit 028eec2
// wrote, with their inputs. They too must open for ever.
const releasedLater = "testdata/028eec2"

const releasedGame = "-n 300 --cols 280 --seed 5 --delta 1e-3"

func TestReleasedSolutionsVerifyAndResume(t *testing.T) {
	for name, source := range map[string]string{"labelled": "game.csv", "generated": releasedGame} {
		want := decode(readFile(released, name+".json"))
		for _, extension := range []string{".json", ".csv", ".npz"} {
			got := command(t, released, "verify --json "+source+" "+name+extension).exits(0).answer()
			if d := max(got.Lower-want.Lower, want.Lower-got.Lower, got.Upper-want.Upper, want.Upper-got.Upper); d > 1e-14 {
				t.Errorf("%s%s: the bounds have moved by %g", name, extension, d)
			}
			if s := command(t, released, source+" --json --method pdhg --init "+name+extension).exits(0).answer(); s.Iterations != 0 {
				t.Errorf("%s%s: %d iterations from a solution", name, extension, s.Iterations)
			}
		}
	}
}

func TestReleasedJSONLosesNoField(t *testing.T) {
	losesNoField[gamefile.Solution](t, readFile(released, "labelled.json"))
	losesNoField[gamefile.Solution](t, readFile(releasedLater, "exact.json"))
	losesNoField[gamefile.Solution](t, readFile(releasedLater, "sparse.json"))
	losesNoField[gamefile.Ranking](t, readFile(releasedLater, "ladder.json"))
	losesNoField[gamefile.Ranking](t, readFile(releasedLater, "tasks.json"))
}

func losesNoField[Record interface{ WriteJSON(io.Writer) error }](t *testing.T, stored []byte) {
	t.Helper()
	var record Record
	check(json.Unmarshal(stored, &record))
	var again bytes.Buffer
	check(record.WriteJSON(&again))
	var want, got map[string]any
	check(json.Unmarshal(stored, &want))
	check(json.Unmarshal(again.Bytes(), &got))
	if !reflect.DeepEqual(got, want) {
		t.Errorf("read and written again, %s became %s", stored, again.Bytes())
	}
}

// The fractions have more digits than a float64, so only the stored ones can pass.
func TestReleasedExactAnswersVerifyExactly(t *testing.T) {
	const value = "1300400000000000000001449/7550000000000000000003570"
	verdict := command(t, releasedLater, "verify typed.csv exact.json --exact").exits(0).stdout.String()
	wantParts(t, verdict, "between "+value+" and "+value)
	for _, answer := range []string{"exact.json", "exact.csv", "exact.npz"} {
		command(t, releasedLater, "verify typed.csv --gap 1e-15 "+answer).exits(0)
	}
}

func TestReleasedRankingsKeepTheirMeaning(t *testing.T) {
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }
	for name, input := range map[string]string{"ladder": "matches.csv --matches white,black,winner", "tasks": "scores.csv --tasks"} {
		var stored, fresh gamefile.Ranking
		check(json.Unmarshal(readFile(releasedLater, name+".json"), &stored))
		var table bytes.Buffer
		check(stored.WriteCSV(&table))
		if want := readFile(releasedLater, name+".csv"); !bytes.Equal(table.Bytes(), want) {
			t.Errorf("%s: the table is\n%swant\n%s", name, &table, want)
		}
		check(json.Unmarshal(command(t, releasedLater, "rank --json "+input).exits(0).stdout.Bytes(), &fresh))
		numbers := func(r gamefile.Ranking) []float64 {
			return slices.Concat(r.Probabilities, r.Ratings, r.Averages, r.TaskWeights)
		}
		if !slices.Equal(fresh.Labels, stored.Labels) || !slices.EqualFunc(numbers(fresh), numbers(stored), near) {
			t.Errorf("%s: ranked again, %+v became %+v", name, stored, fresh)
		}
	}
}

func TestReleasedSparseGamesOpenWhole(t *testing.T) {
	f, err := gamefile.Open(t.Context(), filepath.Join(releasedLater, "sparse.npz"), gamefile.Options{})
	check(err)
	defer func() { check(f.Close()) }()
	if _, sparse := game.AsSparse(f.Game); !sparse {
		t.Error("the game has become dense")
	}
	var payoffs bytes.Buffer
	check(gamefile.WriteCSV(t.Context(), &payoffs, f.Game))
	if !bytes.Equal(payoffs.Bytes(), readFile(releasedLater, "sparse.csv")) {
		t.Errorf("the payoffs are not those of sparse.csv: %.600s", &payoffs)
	}
	for _, source := range []string{"sparse.npz", "-n 60 --cols 45 --family sparse --degree 3 --seed 4"} {
		command(t, releasedLater, "verify --gap 1e-14 "+source+" sparse.json").exits(0)
		if s := command(t, releasedLater, source+" --json --method pdhg --gap 1e-7 --init sparse.json").exits(0).answer(); s.Iterations != 0 {
			t.Errorf("%s: %d iterations from a solution", source, s.Iterations)
		}
	}
}

func TestTracesKeepTheReleasedForm(t *testing.T) {
	folder := t.TempDir()
	command(t, folder, releasedGame+" -q --trace trace.csv").exits(0)
	var header []string
	for _, from := range []string{released, folder} {
		lines, err := csv.NewReader(bytes.NewReader(readFile(from, "trace.csv"))).ReadAll()
		check(err)
		if header == nil {
			header = lines[0]
		}
		if !slices.Equal(lines[0], header) || lines[1][0] != "0" || lines[len(lines)-1][1] != "certificate" {
			t.Fatalf("%s: header %v, first line %v, last line %v", from, lines[0], lines[1], lines[len(lines)-1])
		}
		for _, line := range lines[1:] {
			for _, cell := range slices.Delete(line, 1, 2) {
				if _, err := strconv.ParseFloat(cell, 64); err != nil {
					t.Errorf("%s: %v", from, err)
				}
			}
		}
	}
}
