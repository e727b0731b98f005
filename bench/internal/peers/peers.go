package peers

import (
	"cmp"
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
)

//go:embed peers.py
var script string

//go:embed choices.py
var choicesScript string

// Pool runs the outside solvers.
type Pool struct {
	Python string // as asked for
	found  string // an interpreter that has SciPy
	file   string // the present game, once a peer has needed it
	memory int64  // the most bytes for a peer; 0 means most of what is free
}

// Find reports whether there is an interpreter that has SciPy.
func (p *Pool) Find(ctx context.Context) bool {
	candidates := []string{p.Python}
	if p.Python == "" {
		// `build.sh peers` puts the first beside the command. The second is the one that Debian's SciPy is for.
		self, _ := os.Executable()
		candidates = []string{filepath.Join(filepath.Dir(self), "peers", "bin", "python"), "/usr/bin/python3", "python3"}
	}
	for _, python := range candidates {
		if p.found != "" {
			break
		}
		if _, err := p.limitsFor(0, 6*starting).run(ctx, exec.Command(python, "-I", "-c", "import scipy.optimize")); err == nil {
			p.found = python
		}
	}
	return p.found != ""
}

func (p *Pool) save(ctx context.Context, g game.Game) error {
	if p.file != "" {
		return nil
	}
	name, write := "dgfast-*.npy", gamefile.WriteNPY
	if _, sparse := game.AsSparse(g); sparse {
		name, write = "dgfast-*.npz", gamefile.WriteSparse
	}
	f, err := os.CreateTemp("", name)
	if err != nil {
		return err
	}
	p.file = f.Name()
	// Writing back in the background would disturb the runs that follow.
	return cmp.Or(write(ctx, f, g), f.Sync(), f.Close())
}

// Forget removes the present game's file.
func (p *Pool) Forget() error {
	file := p.file
	if p.file = ""; file == "" {
		return nil
	}
	return os.Remove(file)
}

// Answer is what the script prints.
type Answer struct {
	Status     engine.Status
	Seconds    float64
	Iterations int
	Versions   string
	X, Y       []float64
	Value      string // a fraction
}

// Solve runs a peer, which times itself from when it has the game in memory.
func (p *Pool) Solve(ctx context.Context, c results.Cell, g game.Game, limit time.Duration) (r results.Run, x, y []float64, err error) {
	if !p.Find(ctx) {
		return results.Run{Status: results.Unavailable, Note: "needs Python with NumPy and SciPy, such as Debian's python3-scipy"}, nil, nil, nil
	}
	if err := p.save(ctx, g); err != nil {
		return results.Run{}, nil, nil, err
	}
	l := p.limitsFor(limit, loadingTime(g))
	// PDLP starts its clock afresh at each tolerance.
	const mostLimits = 3
	ctx, cancel := context.WithTimeoutCause(ctx, l.loading+mostLimits*l.overdue(), errTime)
	defer cancel()
	a, err := p.ask(ctx, l, script, c.Threads, c.Method, p.file, fmt.Sprint(c.Delta), string(c.Start), fmt.Sprint(limit.Seconds()))
	if err != nil {
		return noAnswer(err, limit), nil, nil, nil
	}
	return results.Run{Status: a.Status, Elapsed: results.Duration(a.Seconds), Iterations: a.Iterations, Note: a.Versions}, a.X, a.Y, nil
}

// Choose runs a peer that ranks agents or answers in fractions. It needs [Pool.Find] first.
func (p *Pool) Choose(ctx context.Context, peer string, g game.Game, limit time.Duration) (results.Run, Answer, error) {
	if err := p.save(ctx, g); err != nil {
		return results.Run{}, Answer{}, err
	}
	a, err := p.ask(ctx, p.limitsFor(limit, loadingTime(g)), choicesScript, 0, peer, p.file)
	if err != nil {
		return noAnswer(err, limit), a, nil
	}
	return results.Run{Status: a.Status, Elapsed: results.Duration(a.Seconds), Note: a.Versions}, a, nil
}

// Unit returns the seconds of one float64 product BᵀB and one Cholesky factorisation
// of size n, or 0 if SciPy is missing or passes a limit.
func (p *Pool) Unit(ctx context.Context, n, threads int) (float64, error) {
	if !p.Find(ctx) {
		return 0, nil
	}
	const ample = 10 * time.Minute
	a, err := p.ask(ctx, p.limitsFor(ample, starting), script, threads, "unit", fmt.Sprint(n))
	if err != nil && !errors.Is(err, errTime) && !errors.Is(err, errMemory) {
		return 0, cmp.Or(ctx.Err(), fmt.Errorf("timing a Cholesky factorisation: %w", err))
	}
	return a.Seconds, nil
}

// ask runs a script.
func (p *Pool) ask(ctx context.Context, l limits, script string, threads int, args ...string) (a Answer, err error) {
	command := exec.Command(p.found, append([]string{"-I", "-"}, args...)...)
	command.Stdin = strings.NewReader(script)
	command.Env = append(os.Environ(), fmt.Sprint("OPENBLAS_NUM_THREADS=", results.ThreadsUsed(threads)))
	out, err := l.run(ctx, command)
	if err == nil {
		err = json.Unmarshal(out, &a)
	}
	return a, err
}

// Names lists the outside solvers, which need Python with NumPy and SciPy.
// The last two also need OR-Tools and highspy.
func Names() []string {
	return []string{"highs-simplex", "highs-ipm", "numpy-ogda", "scipy-paper", "pdlp", "highspy"}
}
