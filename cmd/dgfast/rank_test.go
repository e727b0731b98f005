package main

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/gamefile"
)

func TestRankTakesALogToALeaderboard(t *testing.T) {
	log := "a,b,winner\n" + strings.Repeat("=ann,<bob>,=ann\n", 3) + "=ann,<bob>,<bob>\n<bob>,cy,<bob>\ncy,=ann,=ann\n"
	folder := folderWith(t, "log.csv", log, "wide.csv", "1,2,3\n4,0,6\n")
	var got gamefile.Ranking
	check(json.Unmarshal(command(t, folder, "rank log.csv --matches a,b,winner --bootstrap 50 --seed 3 --json -o out.csv --plot out.svg").exits(0).stdout.Bytes(), &got))
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }
	if !slices.Equal(got.Labels, []string{"=ann", "<bob>", "cy"}) || !slices.EqualFunc(got.Ratings, []float64{0, -0.25, -0.5}, near) || len(got.InPlay) != 3 {
		t.Errorf("got %+v", got)
	}
	wantParts(t, string(readFile(folder, "out.csv")), "'=ann")
	wantParts(t, string(readFile(folder, "out.svg")), "&lt;bob&gt;")
	wantParts(t, command(t, folder, "rank log.csv --matches a,b,winner").exits(0).stdout.String(), "-0.2500", "probability", "average")
	command(t, folder, "rank wide.csv").exits(exitFailure).complains("2×3", "--tasks")
	wantParts(t, command(t, folder, "rank wide.csv --tasks").exits(0).stdout.String(), "tasks")
	command(t, folder, "rank wide.csv --bootstrap 9").exits(exitUsage).complains("--matches")
}

func TestExactAnswersTakePayoffsAsTyped(t *testing.T) {
	folder := folderWith(t, "tenth.csv", "0.1,0\n0,0.2\n", "half.csv", "1/2\n500000000000000001/1000000000000000000\n")
	if e := command(t, folder, "tenth.csv --exact --json -o a.json").exits(0).answer().Exact; e.Value != "1/15" || !slices.Equal(e.RowStrategy, []string{"2/3", "1/3"}) {
		t.Errorf("got %+v", e)
	}
	if e := command(t, folder, "half.csv --exact --json").exits(0).answer().Exact; !slices.Equal(e.RowStrategy, []string{"0", "1"}) {
		t.Errorf("got %+v", e)
	}
	wantParts(t, command(t, folder, "tenth.csv --exact").exits(0).stdout.String(), "1/15", "2/3")
	command(t, folder, "verify tenth.csv a.json --exact").exits(0)
	wrong := folderWith(t, "tenth.csv", "0.1,0\n0,0.20000000000000000001\n", "a.json", string(readFile(folder, "a.json")))
	command(t, wrong, "verify tenth.csv a.json").exits(0)
	command(t, wrong, "verify tenth.csv a.json --exact").exits(exitAboveTarget)
	command(t, folder, "tenth.csv --exact --select max-entropy").exits(exitUsage).complains("--exact")
}

func TestRankDoesNotPutTheLastPlaceFirst(t *testing.T) {
	folder := folderWith(t, "ties.csv", ",p,q\na,1,1.5\nb,2,1.5\nc,2,3\n", "zero.csv", ",p,q,r\na,0,1,0\nb,1,0,2\nc,2,2,1\n",
		"judges.csv", ",a,b,c,d\np,4,2,3,1\nq,3,2,4,1\n", "scores.csv", ",p,q\na,70,10\nb,20,15\nc,20,30\n")
	for _, file := range []string{"ties.csv", "zero.csv"} {
		command(t, folder, "rank "+file).exits(exitFailure).complains("--tasks --minimize")
		command(t, folder, "rank --tasks "+file).exits(0).complains("places", "--minimize")
	}
	command(t, folder, "rank judges.csv").exits(exitFailure).complains("--transpose --tasks --minimize")
	command(t, folder, "rank scores.csv").exits(exitFailure).complains("--tasks, with --minimize if less is better")
	for _, line := range []string{"rank ties.csv --tasks --minimize", "rank scores.csv --tasks"} {
		if said := command(t, folder, line).exits(0).stderr.String(); said != "" {
			t.Errorf("%s: %s", line, said)
		}
	}
}
