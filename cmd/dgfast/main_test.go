package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestJSONHasItsPromisedFields(t *testing.T) {
	p := command(t, folderWith(t, "g.csv", ",a,b\nc,3,-1\nd,-2,1\n"), "g.csv --json").exits(0)
	var fields map[string]json.RawMessage
	check(json.Unmarshal(p.stdout.Bytes(), &fields))
	for _, name := range strings.Fields(`format status method rows cols value lower upper gap relative_gap iterations passes
		load_seconds solve_seconds kernel threads phases row_strategy col_strategy row_labels col_labels`) {
		if fields[name] == nil {
			t.Errorf("%s is missing", name)
		}
	}
	if s := p.answer(); s.Status != "solved" || s.Method != "auto" || math.Abs(s.Value-1.0/7) > 1e-14 || p.stderr.Len() != 0 {
		t.Errorf("got %+v, and %q on stderr", s, p.stderr.String())
	}
}

func TestSummaryIsSafeForATerminal(t *testing.T) {
	p := command(t, t.TempDir(), "-")
	p.Stdin = strings.NewReader(",a,b\n\"c\x1b[2J\",3,-1\nd,-2,1\n")
	out := p.exits(0).stdout.String()
	wantParts(t, out, "solved", "2×2 stdin", "row and column labels", "0.142857", "target", "2 of 2", "kernels")
	if strings.Contains(out, "\x1b") {
		t.Errorf("an escape is live in %q", out)
	}
}

func TestExampleGames(t *testing.T) {
	for line, value := range map[string]float64{
		"rock-paper-scissors.json": 0, "matchups.csv --fill 5": 5, "matchups.csv --fill 5 --minimize": 5,
		"inspection.nfg": 0, // the roads are worth 1/16 to the inspector, so the smuggler stays home
	} {
		if s := command(t, "../../docs/examples", line+" --json").exits(0).answer(); math.Abs(s.Value-value) > 1e-12 {
			t.Errorf("%s: value %v, want %v", line, s.Value, value)
		}
	}
}

func TestOutsideGames(t *testing.T) {
	folder := os.Getenv("DGFAST_GAMES")
	if folder == "" {
		t.Skip("DGFAST_GAMES names no folder of outside games")
	}
	for _, line := range strings.Split(strings.TrimSpace(string(readFile(folder, "expected.tsv"))), "\n")[1:] {
		want := strings.Split(line, "\t")
		p := command(t, folder, want[0]+" --json")
		if want[3] == "refuse" {
			p.exits(1).complains(want[0])
			continue
		}
		value, err := strconv.ParseFloat(want[3], 64)
		if s := p.exits(0).answer(); err != nil || strconv.Itoa(s.Rows) != want[1] || strconv.Itoa(s.Cols) != want[2] || math.Abs(s.Value-value) > 1e-9 {
			t.Errorf("%s: %d×%d with value %v, want %v", want[0], s.Rows, s.Cols, s.Value, want[1:4])
		}
	}
}

func TestGenWritesTheGameThatIsSolved(t *testing.T) {
	folder := t.TempDir()
	for _, game := range []string{"-n 600 --seed 3", "-n 30 --cols 50 --family duel", "-n 400 --family lowrank --rank 3"} {
		command(t, folder, game+" --delta 1e-6 -o answer.json").exits(0)
		for _, file := range []string{"g.npy", "g.csv"} {
			command(t, folder, "gen "+game+" -o "+file).exits(0)
			command(t, folder, "verify "+file+" answer.json").exits(0)
		}
	}
}

func TestEveryOutputVerifiesAndResumes(t *testing.T) {
	folder := t.TempDir()
	for _, file := range []string{"a.json", "a.csv", "a.npz"} {
		command(t, folder, "-n 300 --delta 1e-4 -q -o "+file).exits(0)
		wantParts(t, command(t, folder, "verify -n 300 --delta 1e-4 "+file).exits(0).stdout.String(), "verified", "best response: row")
		command(t, folder, "verify -n 300 --seed 2 "+file).exits(3)
		command(t, folder, "verify -n 301 "+file).exits(1).complains(file, "300 entries")
		if s := command(t, folder, "-n 300 --delta 1e-4 --json --init "+file).exits(0).answer(); s.Iterations != 0 {
			t.Errorf("%d iterations from %s", s.Iterations, file)
		}
	}
}

func TestTraceAndPlots(t *testing.T) {
	folder := t.TempDir()
	for file, start := range map[string]string{"p.svg": "<?xml", "p.png": "\x89PNG"} {
		command(t, folder, "-n 100 --init e1 --method ogda --max-iter 7 --trace t.csv --plot "+file).exits(3)
		if lines := strings.Count(string(readFile(folder, "t.csv")), "\n"); lines != 10 || !strings.HasPrefix(string(readFile(folder, file)), start) {
			t.Errorf("%s: %d lines in the trace", file, lines)
		}
	}
}

func TestUsageErrors(t *testing.T) {
	folder := folderWith(t, "g.csv", "1,2\n3,4\n")
	for line, part := range map[string]string{
		"": "no game", "g.csv -n 5": "-n", "-n 0": "-n", "-n 5 --method simplex": "--method", "-n 5 --k 3": "--k",
		"-n 5 --method ogda --warm-start=false": "--warm-start", "-n 5 --kernel sse": "--kernel", "-n 5 --delta 0": "--delta",
		"-n 5 --delta 0.1 --gap 1": "--gap", "-n 5 --rank 2": "lowrank", "-n 5 --init e2": "--init", "-n 5 -o a.txt": ".json",
		"g.csv -o g.csv": "itself", "-n 5 --time-limit soon": "30s", "-n 5 --memory lots": "512MB", "--wat": "--wat",
		"bench": "suite", "bench k -n 5": "-n", "bench nothing": "nothing", "bench --method ogda:k=2 -n 5": "ogda:k=2",
	} {
		command(t, folder, line).exits(2).complains(part)
	}
}

func TestBadInputNamesFileAndPlace(t *testing.T) {
	folder := folderWith(t, "bad.csv", "1,2\n3,x\n", "g.csv", "1,2\n3,4\n", "s.txt", "0.5 0.6\n1 0\n")
	command(t, folder, "gen -n 600 -o nan.npy").exits(0)
	array := readFile(folder, "nan.npy")
	copy(array[len(array)-4:], "\x00\x00\xc0\x7f")
	check(os.WriteFile(filepath.Join(folder, "nan.npy"), array, 0o600))
	for line, parts := range map[string][]string{
		"bad.csv": {"bad.csv", "line 2, column 2"}, "none.csv": {"none.csv", "no such file"}, "nan.npy": {"nan.npy", "row 600, column 600"},
		"-n 2000000 --storage stored": {"16 TB"}, "-n 5 -o none/a.json": {"none/a.json"}, "verify g.csv s.txt": {"s.txt", "sums to 1.1"},
	} {
		command(t, folder, line).exits(1).complains(parts...)
	}
}

func TestHelpVersionAndCompletion(t *testing.T) {
	for line, part := range map[string]string{
		"--help": "dgfast -n 20000", "--version": "dgfast ", "completion bash": "__start_dgfast", "__complete --method f": "fixed-support",
	} {
		wantParts(t, command(t, t.TempDir(), line).exits(0).stdout.String(), part)
	}
}

func TestBenchWritesItsResults(t *testing.T) {
	folder := t.TempDir()
	p := command(t, folder, "bench --method auto,ogda:eta=auto -n 20,40 --init e1 --seeds 1 -o out").exits(0)
	wantParts(t, p.stdout.String(), "| uniform 40 ", "| ogda:eta=auto | 1/1 ")
	files, _ := filepath.Glob(filepath.Join(folder, "out", "*"))
	if len(files) != 5 || !slices.Contains(files, filepath.Join(folder, "out", "results.csv")) {
		t.Errorf("wrote %v", files)
	}
}
