package main

import (
	"fmt"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func kuhnFolder(t *testing.T) string {
	return folderWith(t, "kuhn.efg", string(readFile("../../docs/examples", "kuhn.efg")))
}

func TestOutsideTrees(t *testing.T) {
	if os.Getenv("DGFAST_GAMES") == "" {
		t.Skip("DGFAST_GAMES names no folder of outside games")
	}
	folder := filepath.Join(os.Getenv("DGFAST_GAMES"), "efg")
	if _, err := os.Stat(folder); err != nil {
		t.Skip("the outside games have no folder efg")
	}
	for _, line := range strings.Split(strings.TrimSpace(string(readFile(folder, "expected.tsv"))), "\n")[1:] {
		want := strings.Split(line, "\t")
		t.Run(want[0], func(t *testing.T) {
			p := command(t, folder, want[0]+" --json --delta 1e-12")
			if cause, refused := strings.CutPrefix(want[2], "refuse: "); refused {
				_, message, _ := strings.Cut(p.exits(1).complains(want[0]).stderr.String(), want[0])
				wantParts(t, message, "line ", cause)
				return
			}
			exact, _ := new(big.Rat).SetString(want[2])
			value, _ := exact.Float64()
			s := p.exits(0).answer()
			if fmt.Sprintf("%dx%d", s.Rows, s.Cols) != want[1] || math.Abs(s.Value-value) > s.Gap+1e-12 || s.Warnings != nil {
				t.Errorf("%d×%d with a value of %v in [%v, %v] and the warnings %q, want %v", s.Rows, s.Cols, s.Value, s.Lower, s.Upper, s.Warnings, want[1:3])
			}
		})
	}
}

func TestEveryOutputOfATreeVerifiesAndResumes(t *testing.T) {
	folder := kuhnFolder(t)
	command(t, folder, "gen --family liars-dice -n 2 -o dice.npz").exits(0)
	for _, game := range []string{"kuhn.efg", "kuhn.efg --minimize", "dice.npz", "--family leduc -n 3"} {
		for _, file := range []string{"a.json", "a.csv", "a.npz"} {
			command(t, folder, game+" --init e1 -q -o "+file).exits(0)
			wantParts(t, command(t, folder, "verify "+game+" "+file).exits(0).stdout.String(), "verified", "a best response gains")
			if s := command(t, folder, game+" --delta 1e-6 --json --init "+file).exits(0).answer(); s.Iterations != 0 {
				t.Errorf("%s: %d iterations from %s", game, s.Iterations, file)
			}
			command(t, folder, "verify --family leduc -n 2 "+file).exits(1).complains(file)
		}
	}
}

func TestATreesReport(t *testing.T) {
	folder := kuhnFolder(t)
	s := command(t, folder, "kuhn.efg --json --gap 1e-10").exits(0).answer()
	if set := s.Behaviour[6]; len(s.Behaviour) != 12 || math.Abs(s.Value+1.0/18) > 1e-10 || set.Player != "col" || set.Set != 1 ||
		set.Name != "queen, after a check" || !slices.Equal(set.Actions, []string{"check", "bet"}) || set.Probabilities[0] < 1-1e-8 || set.Reach == 0 {
		t.Errorf("a value of %v, and %+v", s.Value, s.Behaviour)
	}
	command(t, folder, "kuhn.efg --init uniform --method dcfr --max-iter 3 --trace t.csv --plot p.svg -o early.csv").exits(exitAboveTarget)
	wantParts(t, string(readFile(folder, "t.csv")), "\n0,dcfr,0.91666", "\n3,certificate,")
	verdict := command(t, folder, "verify kuhn.efg early.csv --json").exits(exitAboveTarget).stdout.String()
	if wantParts(t, verdict, "above_target"); strings.Contains(verdict, "best_response") {
		t.Errorf("a tree's best response is given as a row: %s", verdict)
	}
	wantParts(t, command(t, folder, "--family leduc -n 3 --method prm --delta 1e-15 --time-limit 50ms").exits(exitAboveTarget).stdout.String(), "time_limit")
	command(t, folder, "--family leduc -n 20 --memory 10MB").exits(exitFailure).complains("leaves", "only 10 MB")
}

func TestGenWritesTheTreeThatIsSolved(t *testing.T) {
	folder := kuhnFolder(t)
	for _, game := range []string{"kuhn.efg", "--family leduc -n 3"} {
		command(t, folder, game+" -q -o a.csv").exits(0)
		command(t, folder, "gen "+game+" -o g.npz").exits(0)
		command(t, folder, "verify g.npz a.csv").exits(0)
		if piped := command(t, folder, "gen "+game+" -o -").exits(0).stdout.Bytes(); !slices.Equal(piped, readFile(folder, "g.npz")) {
			t.Errorf("%s: stdout is not the .npz file", game)
		}
	}
}

func TestWhatTreesCannotUseIsAUsageError(t *testing.T) {
	const methods = "auto, dcfr, prm or interior"
	folder := kuhnFolder(t)
	for _, game := range []string{"kuhn.efg", "--family leduc -n 2"} {
		for line, want := range map[string]string{
			"%s --method pdhg": methods, "%s --method nonesuch": methods, "%s --exact": methods, "%s --select max-entropy": methods, "%s --k 3": methods,
			"%s --step exact": methods, "%s --warm-start=false": methods, "%s --transpose": "--transpose", "%s --labels none": "--labels", "%s --seed 2": "--seed",
			"rank %s": "verify or gen", "verify %s a.csv --exact": "--delta or --gap", "gen %s -o g.npy": ".npz", "gen %s -o g.csv": ".npz",
		} {
			command(t, folder, fmt.Sprintf(line, game)).exits(exitUsage).complains(want)
		}
	}
}

// Each player in turn may give up, and the last move wins for the first.
func TestAChainOf100000Moves(t *testing.T) {
	text := []byte(`EFG 2 R "" { "A" "B" }`)
	for move := range 100000 {
		text = fmt.Appendf(text, "\np \"\" %d %d \"\" { \"stop\" \"go\" } 0 t \"\" %[1]d \"\" { %[3]d %d }", move%2+1, move, 4*(move%2)-2, 2-4*(move%2))
	}
	folder := folderWith(t, "chain.efg", string(text)+` t "" 3 "" { 1 -1 }`)
	if s := command(t, folder, "chain.efg --json -o a.csv").exits(0).answer(); math.Abs(s.Value-1) > 4e-6 || len(s.Behaviour) != 100000 {
		t.Errorf("a value of %v, and %d sets", s.Value, len(s.Behaviour))
	}
	command(t, folder, "gen chain.efg -o chain.npz").exits(0)
	command(t, folder, "verify chain.efg a.csv").exits(0)
	command(t, folder, "verify chain.npz a.csv").exits(0)
}
