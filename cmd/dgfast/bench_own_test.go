package main

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// findNumPy puts the peers' Python, from $DGFAST_PEERS or `./build.sh peers`, first on the path.
func findNumPy(t *testing.T) bool {
	python, err := filepath.Abs(cmp.Or(os.Getenv("DGFAST_PEERS"), "../../bin/peers/bin/python"))
	check(err)
	t.Setenv("PATH", filepath.Dir(python)+":"+os.Getenv("PATH"))
	return exec.Command("python3", "-c", "import numpy").Run() == nil
}

// benchIn runs bench from e1 into the folder out.
func benchIn(t *testing.T, folder string, args ...string) *process {
	t.Helper()
	if !findNumPy(t) {
		t.Skip("no Python has NumPy")
	}
	p := command(t, folder, "bench --init e1 -o out")
	p.Args = append(p.Args, args...)
	return p.exits(0)
}

// linesBy returns the lines of a CSV file in out, by their method.
func linesBy(folder, name string) map[string][]map[string]string {
	records, err := csv.NewReader(bytes.NewReader(readFile(folder, "out/"+name))).ReadAll()
	check(err)
	lines := map[string][]map[string]string{}
	for _, record := range records[1:] {
		line := map[string]string{}
		for c, column := range records[0] {
			line[column] = record[c]
		}
		lines[line["method"]] = append(lines[line["method"]], line)
	}
	return lines
}

// The only equilibrium of this game is x = (1/4, 3/4) and y = (1/4, 3/4, 0). From e1 the gap is 3.
const oblong, equilibrium = "3,0,8\n0,1,8\n", "[0.25, 0.75], [0.25, 0.75, 0]"

func generator(body ...string) string {
	return "import os, subprocess, sys, time\nimport numpy as np\ndef iterates(R, x, y):\n    " + strings.Join(body, "\n    ") + "\n"
}

func TestAUsersMethodEndsAsItDeserves(t *testing.T) {
	cases := map[string]struct{ source, status, note string }{
		"lists":    {generator("yield " + equilibrium), "solved", "NumPy"},
		"float32":  {generator("yield [np.float32(z) for z in (" + equilibrium + ")]"), "solved", ""},
		"columns":  {generator("yield [np.c_[z] for z in (" + equilibrium + ")]"), "solved", ""},
		"in-place": {generator("yield x, y", "x[:], y[:] = "+equilibrium, "yield x, y"), "solved", ""},
		"prints":   {generator("print('{}' * 99999)", "os.write(1, b'noise')", "yield "+equilibrium), "solved", ""},
		"json":     {"from sibling import answer\n" + generator("yield answer"), "solved", ""},
		"payoffs":  {generator("assert R.dtype == float and R.tolist() == [[3, 0, 8], [0, 1, 8]]", "yield "+equilibrium), "solved", ""},
		"writes":   {generator("R[:] = 0", "yield x, y"), "stalled", "ended"},
		"raises":   {generator("yield x, y", "yield 1 / 0"), "failed", "iteration 2: ZeroDivisionError: division by zero, at line 5"},
		"syntax":   {"def iterates(:\n", "failed", "SyntaxError"},
		"nameless": {"pass\n", "failed", "no function iterates"},
		"returns":  {generator("return x, y"), "failed", "must yield"},
		"empty":    {generator("yield from []"), "failed", "without yielding"},
		"exits":    {generator("yield sys.exit(4)"), "failed", "SystemExit: 4"},
		"vanishes": {generator("print('bye')", "yield os._exit(0)"), "failed", "exit status 0"},
		"nan":      {generator("yield x * np.nan, y"), "failed", "iteration 1: the row strategy is not a distribution: entry 1 of 2 is NaN"},
		"swapped":  {generator("yield y, x"), "failed", "has 3 entries, but the game has 2 rows"},
		"negative": {generator("yield x, [-0.5, 0.5, 1]"), "failed", "entry 1 of 3 is -0.5"},
		"half":     {generator("yield x / 2, y"), "failed", "sums to 0.5"},
		"complex":  {generator("yield x + 1j, y"), "failed", "real numbers"},
		"single":   {generator("yield x"), "failed", "not a pair"},
		"none":     {generator("yield"), "failed", "yielded None"},
		"passes":   {"PASSES_PER_ITERATION = 'two'\n" + generator("yield x, y"), "failed", "PASSES_PER_ITERATION"},
	}
	files, args := []string{"g.csv", oblong, "sibling.py", "answer = " + equilibrium}, []string{"g.csv"}
	for name, c := range cases {
		files, args = append(files, name+".py", c.source), append(args, "--method", name+".py")
	}
	folder := folderWith(t, files...)
	p := benchIn(t, folder, append(args, "--method", "dcfr")...)
	lines := linesBy(folder, "results.csv")
	for name, c := range cases {
		if got := lines[name+".py"][0]; got["status"] != c.status || !strings.Contains(got["note"], c.note) {
			t.Errorf("%s: %s, %s", name, got["status"], got["note"])
		}
	}
	if lines["dcfr"][0]["status"] != "solved" || strings.Contains(p.stdout.String(), "noise") {
		t.Errorf("got %.2000s", p.stdout.String())
	}
	wantParts(t, p.stdout.String(), "- raises.py on g.csv: failed: iteration 2: ZeroDivisionError")
}

func TestAMethodThatHangsFailsAndLeavesNoProcess(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux has the process group")
	}
	folder := folderWith(t, "g.csv", oblong, "endless.py", generator("while True: yield x, y"), "hangs.py",
		generator("subprocess.Popen(['sleep', '3600'], stdout=open('held', 'w'))", "yield x, y", "time.sleep(3600)"))
	// The pipe ends once every process that holds it has.
	check(syscall.Mkfifo(filepath.Join(folder, "held"), 0o600))
	held, err := os.OpenFile(filepath.Join(folder, "held"), os.O_RDONLY|syscall.O_NONBLOCK, 0)
	check(err)
	benchIn(t, folder, "g.csv", "--method", "hangs.py,endless.py", "--time-limit", "50ms")
	check(held.SetReadDeadline(time.Now().Add(time.Minute)))
	if _, err := io.ReadAll(held); errors.Join(err, held.Close()) != nil {
		t.Errorf("the method's child lives on: %v", err)
	}
	lines := linesBy(folder, "results.csv")
	if got := lines["hangs.py"][0]; got["status"] != "failed" || !strings.Contains(got["note"], "hangs") || lines["endless.py"][0]["status"] != "time_limit" {
		t.Errorf("got %v", lines)
	}
}

func TestEveryRunHasACurve(t *testing.T) {
	folder := folderWith(t, "g.csv", oblong, "m.py", "PASSES_PER_ITERATION = 2\n"+generator("yield [0, 1], y", "yield "+equilibrium, "yield None"))
	benchIn(t, folder, "g.csv", "--method", "m.py,dcfr")
	curves := linesBy(folder, "curves.csv")
	var got []string
	for _, line := range curves["m.py"] {
		gap, err := strconv.ParseFloat(line["gap"], 64)
		check(err)
		got = append(got, line["game"], line["iteration"], line["passes"], strconv.FormatFloat(gap, 'f', 3, 64))
	}
	if want := "g.csv 0 0 3.000 g.csv 1 2 3.000 g.csv 2 4 0.000"; strings.Join(got, " ") != want {
		t.Errorf("got %v", got)
	}
	own, result := curves["dcfr"], linesBy(folder, "results.csv")["dcfr"][0]
	if last := own[len(own)-1]; strconv.Itoa(len(own)-1) != result["iterations"] || last["seconds"] != result["solve_seconds"] {
		t.Errorf("%d lines end in %v, and the result is %v", len(own), last, result)
	}
	wantParts(t, string(readFile(folder, "out/bench-1-g.csv-0.01-e1-gap.svg")), ">seconds<", ">m.py<", ">dcfr<")
	wantParts(t, string(readFile(folder, "out/bench-1-g.csv-0.01-e1-passes.svg")), ">passes<", ">m.py<", ">dcfr<")
}

func TestASparseGameIsAnArrayUnlessTheMethodAsks(t *testing.T) {
	// All but the first two rows and three columns are zero, so the last column holds the row player to 0.
	same, answer := "assert R[:2, :3].tolist() == [[3, 0, 8], [0, 1, 8]] and R.sum() == 20", "yield x, y[::-1]"
	folder := folderWith(t, "g.mtx", "%%MatrixMarket matrix coordinate real general\n500 600 4\n1 1 3\n1 3 8\n2 2 1\n2 3 8\n",
		"dense.py", generator(same, answer), "sparse.py", "SPARSE = True\n"+generator("R = R.toarray()", same, answer))
	benchIn(t, folder, "g.mtx", "--method", "dense.py,sparse.py,highs-ipm")
	lines := linesBy(folder, "results.csv")
	if lines["dense.py"][0]["status"] != "solved" {
		t.Errorf("got %v", lines)
	}
	if lines["highs-ipm"][0]["status"] == "unavailable" {
		t.Skip("no Python has SciPy")
	}
	wantParts(t, lines["sparse.py"][0]["status"]+" "+lines["highs-ipm"][0]["note"], "solved", "only dense games")
}

func TestUsersNamesStayText(t *testing.T) {
	const game, method = "=a|<b>\x1b.csv", `@my "way", baseline:k=1.py`
	folder := folderWith(t, game, oblong, method, generator("yield "+equilibrium))
	p := benchIn(t, folder, game, "--method", "dcfr,"+method+",ogda", "-v")
	wantParts(t, p.stdout.String(), `| =a\|\<b>�.csv |`, method)
	if line := linesBy(folder, "curves.csv")["'"+method]; len(line) != 2 || line[0]["game"] != "'=a|<b>�.csv" || strings.Contains(p.stderr.String(), "\x1b") {
		t.Errorf("got %v, and %q", line, p.stderr.String())
	}
	if err := xml.Unmarshal(readFile(folder, "out/bench-1-_a_b_.csv-0.01-e1-gap.svg"), new(struct{})); err != nil {
		t.Error(err)
	}
}

func TestBenchReadsFilesWithTheReadingFlags(t *testing.T) {
	folder := folderWith(t, "leduc", "1,-\n-,1\n", "g.csv", oblong, "kuhn.efg", string(readFile("../../docs/examples", "kuhn.efg")), "m.py", "")
	p := command(t, folder, "bench leduc g.csv --fill 0 --transpose --seeds 2 --init e1 -o out").exits(0)
	if lines := linesBy(folder, "results.csv")["auto"]; len(lines) != 4 || lines[0]["rows"] != "2" || lines[3]["rows"] != "3" || lines[3]["status"] != "solved" {
		t.Errorf("got %v\n%s", lines, p.stdout.String())
	}
	wantParts(t, command(t, folder, "bench kuhn.efg --method dcfr -o tree").exits(0).stdout.String(), "| kuhn.efg |", "1/1")
	wantParts(t, command(t, folder, "bench g.csv --method m.py --python no-python -o none").exits(0).stdout.String(), "unavailable: no-python does not run")
	command(t, folder, "bench leduc").exits(exitFailure).complains("--fill")
	command(t, folder, "bench lost.csv").exits(exitFailure).complains("lost.csv: no such file")
	for line, part := range map[string]string{
		"kuhn.efg --method m.py": "only matrix games", "kuhn.efg --method ogda": "game tree takes", "kuhn.efg --method liteefg-dcfr": "pdlp",
		"g.csv --method lost.py": "lost.py: no such file", "g.csv m.py": "--method", "g.csv hard": "is a suite", "g.csv g.csv": "twice",
		"g.csv -n 5": "-n is for generated", "hard --fill 0": "--fill is for a file", "hard --method m.py": "game files", "hart": "unknown suite",
	} {
		command(t, folder, "bench "+line).exits(exitUsage).complains(part)
	}
}
