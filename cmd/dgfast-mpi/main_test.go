//go:build mpi

package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/dgfast/dgfast/engine/gamefile"
)

var binaries string

func TestMain(m *testing.M) {
	binaries = must(os.MkdirTemp("", "dgfast"))
	if out, err := exec.Command("go", "build", "-tags", "mpi", "-buildvcs=false", "-o", binaries, ".", "../dgfast").CombinedOutput(); err != nil {
		panic(fmt.Errorf("%w: %s", err, out))
	}
	code := m.Run()
	check(os.RemoveAll(binaries))
	os.Exit(code)
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// job is a shell line in a test's folder, where `ranks N` starts so many. Nothing leaves this machine.
type job struct {
	*exec.Cmd
	t              *testing.T
	ctx            context.Context
	stdout, stderr bytes.Buffer
}

func start(t *testing.T, folder, line string) *job {
	const ranks = `ranks() { exec mpirun -q --allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 --mca btl "self,${BTL:-vader}" ` +
		`--mca oob_tcp_if_include lo --mca btl_tcp_if_include lo --mca odls_base_sigkill_timeout "${GRACE:-0}" -np "$@"; }; `
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	j := &job{Cmd: exec.CommandContext(ctx, "bash", "-ec", ranks+line), t: t, ctx: ctx}
	j.Dir, j.Stdout, j.Stderr, j.WaitDelay = folder, &j.stdout, &j.stderr, 5*time.Second
	j.Env = append(os.Environ(), "PATH="+binaries+":"+os.Getenv("PATH"), "OMPI_MCA_orte_tmpdir_base="+t.TempDir())
	j.Cancel = func() error { return j.Process.Signal(syscall.SIGTERM) }
	check(j.Start())
	return j
}

// exits wants an exit code in time, or any failure for −1.
func (j *job) exits(code int) *job {
	j.t.Helper()
	if err := j.Wait(); j.ctx.Err() != nil || j.ProcessState.ExitCode() != code && (code >= 0 || err == nil) {
		j.t.Fatalf("%s: %v (%v), want exit code %d; stderr: %s", j.Args[2][strings.Index(j.Args[2], "}; ")+3:], err, j.ctx.Err(), code, &j.stderr)
	}
	return j
}

func (j *job) answer() (s gamefile.Solution) {
	check(json.Unmarshal(j.stdout.Bytes(), &s)) // fails if a second rank has printed
	return s
}

func TestAnswersPassThePlainVerify(t *testing.T) {
	folder := t.TempDir()
	start(t, folder, `dgfast gen -n 1201 --cols 703 -o a.npy; dgfast gen -n 301 --family duel -o a.csv; dgfast gen -n 3001 --family sparse -o s.npz
		printf ',l,r\nu,3,0\nd,1,2\n' > tiny.csv; printf '1,2,3,min\n1,2,1,0.5\n' > c.csv; LC_ALL=C sed '1s/False/True /' a.npy > f.npy`).exits(0)
	for k, c := range [][2]string{
		{"a.npy", ""}, {"f.npy", ""}, {"a.npy --minimize", ""}, {"a.csv", ""}, {"tiny.csv", "--exact"}, {"-n 1 --cols 900", ""},
		{"a.npy --delta 0.01", "--method descent --init e1"}, {"f.npy --delta 0.01", "--method ogda"}, {"a.npy --delta 1e-4", "--method pdhg"},
		{"s.npz --gap 1e-5", ""}, {"-n 703 --cols 2001 --family sparse --gap 1e-5 --minimize", ""}, {"a.csv", "--method interior"},
		{"-n 2003 --family lowrank --delta 1e-6", ""}, {"-n 907 --family skill --spread 0.01 --storage computed --delta 1e-5", ""},
		{"--family blotto --soldiers 9 --delta 1e-6", "--select max-entropy"}, {"-n 2503 --family gaussian --delta 1e-5", ""},
		{"-n 301 --row-budget 7 --delta 1e-6", ""}, {"a.npy --col-budget 3 --row-constraints c.csv --delta 1e-4", ""},
		{"s.npz --row-budget 20 --col-constraints c.csv --delta 1e-4", "--method pdhg"},
	} {
		line := fmt.Sprintf("BTL=%s ranks %d dgfast-mpi %s %s --json -o %d.json", []string{"vader", "tcp"}[k%2], 1+k%5, c[0], c[1], k)
		if got := start(t, folder, line).exits(0).answer(); got.Status != "solved" {
			t.Errorf("%s: %s", line, got.Status)
		}
		start(t, folder, fmt.Sprintf("dgfast verify %s %d.json", c[0], k)).exits(0)
	}
	start(t, folder, "ranks 3 dgfast-mpi verify a.npy 0.json").exits(0)
	start(t, folder, "ranks 3 dgfast-mpi verify f.npy 0.json").exits(3)
	start(t, folder, "ranks 2 dgfast-mpi - --json < a.csv").exits(0).answer()
}

func TestATreeIsAUsageError(t *testing.T) {
	for _, line := range []string{"1 dgfast-mpi --family leduc -n 3", "2 dgfast-mpi --family leduc -n 3", "2 dgfast-mpi kuhn.efg", "2 dgfast-mpi verify kuhn.efg none.csv"} {
		j := start(t, "../../docs/examples", "ranks "+line).exits(2)
		if text := j.stderr.String(); strings.Count(text, "dgfast:") != 1 || !strings.Contains(text, "game tree") || j.stdout.Len() > 0 {
			t.Errorf("%s: %q, and on stdout %q", line, text, &j.stdout)
		}
	}
}

func TestAMarkovGameIsAUsageError(t *testing.T) {
	for _, line := range []string{"--family soccer -n 2", "patrol.csv --discount 0.9", "patrol.csv", "verify patrol.csv none.csv"} {
		j := start(t, "../../docs/examples", "ranks 2 dgfast-mpi "+line).exits(2)
		if text := j.stderr.String(); strings.Count(text, "dgfast:") != 1 || !strings.Contains(text, "is a Markov game") || j.stdout.Len() > 0 {
			t.Errorf("%s: %q, and on stdout %q", line, text, &j.stdout)
		}
	}
}

func TestRanksTakeTheStepsOfOneProcess(t *testing.T) {
	const flags = " -n 403 --cols 211 --method ogda --init e1 --max-iter 20 --json"
	want, got := start(t, "", "dgfast"+flags).exits(3).answer(), start(t, "", "ranks 4 dgfast-mpi"+flags).exits(3).answer()
	if !slices.EqualFunc(slices.Concat(got.RowStrategy, got.ColStrategy), slices.Concat(want.RowStrategy, want.ColStrategy),
		func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
		t.Errorf("a gap of %v, want %v", got.Gap, want.Gap)
	}
}

func TestRanksDivideOnlyTheCoresThatTheyMayUse(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux binds a process to cores")
	}
	const first = `core=$(sed -n 's/^Cpus_allowed_list:\s*\([0-9]*\).*/\1/p' /proc/self/status); `
	all := start(t, "", "unset GOMAXPROCS; dgfast -n 50 --json").exits(0).answer().Threads
	for line, want := range map[string]int{
		"ranks 1 dgfast-mpi": all,
		"ranks 2 dgfast-mpi": max(1, all/2),
		first + "GOMAXPROCS=8 ranks 1 taskset -c $core dgfast-mpi": 1,
	} {
		if got := start(t, "", "unset GOMAXPROCS; "+line+" -n 50 --json").exits(0).answer().Threads; got != want {
			t.Errorf("%s: %d threads, want %d", line, got, want)
		}
	}
}

func TestAFaultOnAnyRankEndsAllWithOneMessage(t *testing.T) {
	folder := t.TempDir()
	start(t, folder, "dgfast gen -n 2100 -o a.npy; dgfast gen -n 2100 --seed 2 -o b.npy; dgfast gen -n 900 --family duel -o a.csv").exits(0)
	data := must(os.ReadFile(filepath.Join(folder, "a.npy")))
	copy(data[len(data)-4:], []byte{0, 0, 0xc0, 0x7f})
	check(os.WriteFile(filepath.Join(folder, "nan.npy"), data, 0o600))
	for line, want := range map[string]string{
		"3 dgfast-mpi nan.npy":                                                  "row 2100, column 2100: NaN",
		"2 dgfast-mpi none.npy":                                                 "none.npy: no such file",
		"2 dgfast-mpi a.npy : -np 1 dgfast-mpi none.npy":                        "rank 2: none.npy: no such file",
		"1 dgfast-mpi a.npy : -np 1 dgfast-mpi b.npy":                           "rank 1 has a different game",
		"1 dgfast-mpi a.npy : -np 1 dgfast-mpi nan.npy":                         "rank 1 has a different game",
		"1 dgfast-mpi -n 50 : -np 1 dgfast-mpi -n 50 --seed 2":                  "rank 1 has a different game",
		"1 dgfast-mpi a.npy : -np 1 dgfast-mpi a.npy --fast":                    "rank 1: unknown flag",
		"1 dgfast-mpi a.csv : -np 1 dgfast-mpi a.csv --memory 1MB":              "rank 1: a share of 450×900 needs",
		"2 dgfast-mpi -n 9000 --storage stored --memory 100MB":                  "only 100 MB",
		"2 dgfast-mpi -n 9000 --method interior --memory 200MB --delta 0.00001": "use method auto",
	} {
		j := start(t, folder, "ranks "+line).exits(1)
		if text := j.stderr.String(); strings.Count(text, "dgfast:") != 1 || !strings.Contains(text, want) || j.stdout.Len() > 0 {
			t.Errorf("%s: want %q in %q", line, want, text)
		}
	}
	start(t, folder, "ranks 2 dgfast-mpi --fast").exits(2)
}

const endless = " -n 600 --method ogda --eta 1e-5 --init e1 --delta 1e-9 -o a.json"

func TestTheTimeLimitKeepsTheBestAnswer(t *testing.T) {
	if got := start(t, t.TempDir(), "ranks 3 dgfast-mpi --time-limit 0.3 --json"+endless).exits(3).answer(); got.Status != "time_limit" || got.Iterations == 0 {
		t.Errorf("%s after %d iterations", got.Status, got.Iterations)
	}
}

func TestSignalsKeepAnAnswerThatResumes(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGUSR1, syscall.SIGKILL} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			j := start(t, folder, "ranks 1 dgfast-mpi --json"+endless+" : -np 1 sh -c 'echo $$ > pid; exec dgfast-mpi"+endless+"'")
			for _, err := os.Stat(folder + "/a.json"); err != nil && j.ctx.Err() == nil; _, err = os.Stat(folder + "/a.json") {
				time.Sleep(20 * time.Millisecond)
			}
			check(syscall.Kill(must(strconv.Atoi(strings.TrimSpace(string(must(os.ReadFile(folder+"/pid")))))), signal))
			if signal == syscall.SIGKILL {
				j.exits(-1)
			} else if got := j.exits(3).answer(); got.Status != "interrupted" {
				t.Errorf("the status is %s", got.Status)
			}
			var saved gamefile.Solution
			check(json.Unmarshal(must(os.ReadFile(folder+"/a.json")), &saved))
			resumed := start(t, folder, fmt.Sprint("ranks 3 dgfast-mpi -n 600 --method ogda --json --init a.json --gap ", 1.000001*saved.Gap)).exits(0).answer()
			if resumed.Iterations != 0 || resumed.Gap < 0.999*saved.Gap {
				t.Errorf("a gap of %v after %d iterations, where %v was saved", resumed.Gap, resumed.Iterations, saved.Gap)
			}
		})
	}
}
