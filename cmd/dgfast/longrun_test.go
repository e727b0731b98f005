package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// endless would take days.
const endless = "-n 1500 --family duel --method prm --delta 1e-12 "

// startUntil starts p, and waits until a file in its folder has some lines.
func (p *process) startUntil(name string, lines int) *process {
	p.t.Helper()
	check(p.Start())
	for began := time.Now(); time.Since(began) < time.Minute; time.Sleep(5 * time.Millisecond) {
		if text, _ := os.ReadFile(filepath.Join(p.Dir, name)); strings.Count(string(text), "\n") >= lines {
			return p
		}
	}
	p.t.Fatalf("%s never came", name)
	return nil
}

func TestASignalKeepsTheAnswer(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		folder := t.TempDir()
		p := command(t, folder, endless+"--json -o a.json --trace t.csv").startUntil("t.csv", 3)
		check(p.Process.Signal(signal))
		printed, stored := p.exits(3).answer(), decode(readFile(folder, "a.json"))
		if printed.Status != "interrupted" || printed.Iterations == 0 || stored.Gap != printed.Gap {
			t.Errorf("%v: %s after %d iterations, with gaps %v and %v", signal, printed.Status, printed.Iterations, printed.Gap, stored.Gap)
		}
		if verified := command(t, folder, "verify -n 1500 --family duel --delta 1e-12 --json a.json").exits(3).answer(); verified.Gap != stored.Gap {
			t.Errorf("%v: the gap is %v, not %v", signal, verified.Gap, stored.Gap)
		}
	}
}

func TestCLPIsStopped(t *testing.T) {
	const line = "-n 3000 --method lp --json --trace t.csv" // minutes, in a single call of CLP
	p := command(t, t.TempDir(), line).startUntil("t.csv", 2)
	check(p.Process.Signal(os.Interrupt))
	interrupted, limited := p.exits(3).answer(), command(t, t.TempDir(), line+" --time-limit 1.5s").exits(3).answer()
	if interrupted.Status != "interrupted" || limited.Status != "time_limit" || limited.Iterations != 0 || limited.Gap == 0 {
		t.Errorf("got %s and %s", interrupted.Status, limited.Status)
	}
}

func TestAKilledRunResumesFromItsCheckpoint(t *testing.T) {
	folder := t.TempDir()
	p := command(t, folder, endless+"-o a.json").startUntil("a.json", 1)
	check(p.Process.Kill())
	p.exits(-1)
	saved := decode(readFile(folder, "a.json"))
	resumed := command(t, folder, endless+"--init a.json -o a.json --max-iter 1 --json").exits(3).answer()
	if saved.Iterations == 0 || resumed.Gap > saved.Gap*(1+1e-9) {
		t.Errorf("resumed at a gap of %v from %v", resumed.Gap, saved.Gap)
	}
}

func TestAFullDiskLosesNothing(t *testing.T) {
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip(err)
	}
	defer func() { check(full.Close()) }()
	folder := t.TempDir()
	p := command(t, folder, "-n 50 -o /dev/full --json").exits(1).complains("/dev/full", "no space", "the answer is in")
	rescued, _ := filepath.Glob(filepath.Join(folder, "dgfast-*.json"))
	if len(rescued) != 1 || decode(readFile("/", rescued[0])).Gap != p.answer().Gap {
		t.Errorf("rescued %v", rescued)
	}
	p = command(t, folder, "-n 50 -o a.json --json")
	p.Stdout = full
	p.exits(1).complains("stdout", "no space")
	command(t, folder, "-n 50 -o b.json --trace /dev/full").exits(1).complains("no space")
	command(t, folder, "gen -n 50 -o /dev/full").exits(1).complains("no space")
	command(t, folder, "verify -n 50 a.json").exits(0)
	command(t, folder, "verify -n 50 b.json").exits(0)
}

func TestAClosedPipeIsQuietAndLosesNothing(t *testing.T) {
	r, w, err := os.Pipe()
	check(err)
	check(r.Close())
	folder := t.TempDir()
	p := command(t, folder, "-n 50 --json -o a.json")
	if p.Stdout = w; p.exits(1).stderr.Len() != 0 {
		t.Errorf("stderr: %s", p.stderr.String())
	}
	check(w.Close())
	command(t, folder, "verify -n 50 a.json").exits(0)
}
