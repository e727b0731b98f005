package main

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// peakFile names the file to which a copy of the test binary writes the peak of the command in its arguments. Linux
// starts a child's peak at that of its parent, so the parent has to be a fresh process.
const peakFile = "DGFAST_TEST_PEAK_FILE"

func init() {
	file := os.Getenv(peakFile)
	if file == "" {
		return
	}
	c := exec.Command(os.Args[1], os.Args[2:]...)
	c.Stdout, c.Stderr, c.SysProcAttr = os.Stdout, os.Stderr, &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	check(c.Start())
	_ = c.Wait() // the exit code is passed on
	usage, _ := c.ProcessState.SysUsage().(*syscall.Rusage)
	check(os.WriteFile(file, fmt.Append(nil, 1024*usage.Maxrss), 0o600))
	os.Exit(c.ProcessState.ExitCode())
}

// measured runs a command to its end, and returns its peak resident bytes. One that hangs fails the test.
func measured(t *testing.T, folder, line string) (*process, float64) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	self, err := os.Executable()
	check(err)
	p, file := command(t, folder, line), filepath.Join(t.TempDir(), "peak")
	env := append(p.Environ(), peakFile+"="+file)
	p.Cmd = exec.CommandContext(ctx, self, p.Args...)
	p.Dir, p.Stdout, p.Stderr, p.Env = folder, &p.stdout, &p.stderr, env
	if err := p.Run(); ctx.Err() != nil {
		t.Fatalf("%s has not ended: %v", line, err)
	}
	peak, err := strconv.ParseFloat(string(readFile(filepath.Split(file))), 64)
	check(err)
	return p, peak
}

// writeLog writes twenty matches for each agent, with strengths of the given deviation.
func writeLog(path string, agents int, deviation float64) {
	random, strengths, text := rand.New(rand.NewPCG(1, 1)), make([]float64, agents), bytes.NewBufferString("a,b,won\n")
	for i := range strengths {
		strengths[i] = deviation * random.NormFloat64()
	}
	for range 20 * agents {
		a, won := random.IntN(agents), 0
		b := (a + 1 + random.IntN(agents-1)) % agents
		if random.Float64()*(1+math.Exp(strengths[b]-strengths[a])) < 1 {
			won = 1
		}
		fmt.Fprintf(text, "p%d,p%d,%d\n", a, b, won)
	}
	check(os.WriteFile(path, text.Bytes(), 0o600))
}

// writeBand writes a dense table that is 1 but for a band, and so takes the sparse copy.
func writeBand(path string, n int) {
	random := rand.New(rand.NewPCG(2, 2))
	var text bytes.Buffer
	for i := range n {
		for j := range n {
			if j > 0 {
				text.WriteByte(',')
			}
			if max(i-j, j-i) <= 3 {
				fmt.Fprintf(&text, "%.3f", 2+random.Float64())
			} else {
				text.WriteByte('1')
			}
		}
		text.WriteByte('\n')
	}
	check(os.WriteFile(path, text.Bytes(), 0o600))
}

// DGFAST_MEMORY_SEED draws other caps.
func TestEveryKindOfGameKeepsWithinMemory(t *testing.T) {
	const capsEach = 4
	seed, _ := strconv.ParseUint(os.Getenv("DGFAST_MEMORY_SEED"), 10, 64)
	folder := t.TempDir()
	writeLog(filepath.Join(folder, "log.csv"), 1200, 1)
	writeBand(filepath.Join(folder, "band.csv"), 1500)
	for _, line := range []string{
		"-n 1500 --family gaussian -o dense.npy", "-n 20000 --family sparse -o sparse.npz", "-n 10 --family leduc -o tree.npz",
	} {
		command(t, folder, "gen "+line).exits(0)
	}
	_, idle := measured(t, folder, "-n 2 -q")

	// The caps, in MB, reach from a refusal or the leanest method to about what the run would take unbounded.
	for k, c := range []struct {
		name, line  string
		least, most float64
	}{
		{"stored", "-n 2500 --storage stored --delta 1e-7", 20, 100},
		{"computed", "-n 5000 --storage computed --delta 1e-5", 4, 100},
		{"factored", "-n 20000 --family lowrank --delta 1e-7", 10, 100},
		{"mapped file", "dense.npy --delta 1e-9", 17, 60}, // a lower cap has no room for the file, whose cached pages then exceed it
		{"text and a sparse copy", "band.csv", 15, 60},
		{"line", "-n 3000 --family duel --delta 1e-6", 8, 150},
		{"partial factor", "-n 2000 --family duel --method interior --delta 1e-6", 20, 150},
		{"descent", "-n 2500 --method descent --delta 1e-4", 8, 80},
		{"lp", "-n 500 --method lp", 10, 60},
		{"sparse", "-n 40000 --family sparse", 20, 100},
		{"sparse factor", "-n 1500 --family sparse --degree 4 --method interior", 4, 80},
		{"sparse file", "sparse.npz", 10, 60},
		{"tree", "-n 16 --family leduc --delta 1e-9", 10, 80},
		{"tree by interior", "-n 16 --family leduc --method interior", 15, 100},
		{"tree file", "tree.npz --delta 1e-9", 4, 40},
		{"max-entropy", "-n 1000 --family blotto --select max-entropy", 6, 80},
		{"rank", "rank log.csv --matches a,b,won", 15, 120},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, uint64(k)))
			for part := range capsEach {
				limit := math.Round(1e6 * c.least * math.Pow(c.most/c.least, (float64(part)+random.Float64())/capsEach))
				line := fmt.Sprintf("%s --json --threads 2 --time-limit 0.7s --memory %.0f", c.line, limit)
				p, peak := measured(t, folder, line)
				code := p.ProcessState.ExitCode()
				t.Logf("%.1f MB of %.1f, exit code %d", (peak-idle)/1e6, limit/1e6, code)
				if peak-idle > limit {
					t.Errorf("%s takes %.0f bytes beside an idle process", line, peak-idle)
				}
				answers := (code == 0 || code == exitAboveTarget) && p.stdout.Len() > 0
				refuses := code == exitFailure && strings.Contains(p.stderr.String(), "of memory, but only")
				if !answers && (!refuses || part == capsEach-1) {
					t.Errorf("%s: exit code %d: %.300s", line, code, p.stderr.String())
				}
			}
		})
	}
}

// Without room for a factor the cheap method goes on, and has to heed the limit and signals between refusals.
func TestARefusedFinisherDoesNotHang(t *testing.T) {
	for _, line := range []string{"-n 25 --family leduc --memory 60MB", "-n 5000 --family sparse --degree 4 --memory 14MB"} {
		line += " --delta 1e-15 --json --trace t.csv"
		p := command(t, t.TempDir(), line).startUntil("t.csv", 40)
		check(p.Process.Signal(syscall.SIGTERM))
		if status := p.exits(exitAboveTarget).answer().Status; status != "interrupted" {
			t.Errorf("%s: %s after a signal", line, status)
		}
		p, _ = measured(t, t.TempDir(), line+" --time-limit 1s")
		if status := p.answer().Status; status != "time_limit" {
			t.Errorf("%s: %s at a time limit", line, status)
		}
	}
}
