package peers

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// Judge returns the certificate of a pair of strategies.
type Judge func(x, y []float64) (engine.Certificate, error)

// FindNumPy reports whether there is an interpreter for users' methods. The one on the
// path comes first, since it has the user's packages.
func (p *Pool) FindNumPy(ctx context.Context) bool {
	candidates := []string{p.Python}
	if p.Python == "" {
		self, _ := os.Executable()
		candidates = []string{"python3", "python", filepath.Join(filepath.Dir(self), "peers", "bin", "python"), "/usr/bin/python3"}
	}
	for _, python := range candidates {
		if p.withNumPy != "" {
			break
		}
		if _, err := p.limitsFor(0, 6*starting).run(ctx, exec.Command(python, "-c", leaveWorkingFolder+"import numpy")); err == nil {
			p.withNumPy = python
		}
	}
	return p.withNumPy != ""
}

// Iterate runs the user's method in the file c.Method until judge accepts a pair, or the
// time is up. Whatever the method does wrong is a failed run, and no error.
func (p *Pool) Iterate(ctx context.Context, c results.Cell, g game.Game, limit time.Duration, judge Judge) (results.Run, error) {
	if !p.FindNumPy(ctx) {
		note := "needs Python with NumPy; name one with --python"
		if p.Python != "" {
			note = p.Python + " does not run, or has no NumPy"
		}
		return results.Run{Status: results.Unavailable, Note: note}, nil
	}
	if err := p.save(ctx, g); err != nil {
		return results.Run{}, err
	}
	l := p.limitsFor(limit, loadingTime(g))
	l.echo = p.Log
	method, err := startGenerator(ctx, p.withNumPy, c.Threads, l, c.Method, p.file, string(c.Start), fmt.Sprint(l.memory))
	if err != nil {
		return results.Run{}, err
	}
	defer method.close()
	rows, cols := g.Size()
	u := userRun{method: method, limits: l, judge: judge, x: start(c.Start, rows), y: start(c.Start, cols)}
	if u.Status, err = u.iterate(); err != nil {
		u.Status, u.Note = results.Failed, err.Error()
	}
	return u.Run, nil
}

func start(from engine.Init, n int) []float64 {
	z := make([]float64, n)
	if from == engine.InitFirst {
		z[0] = 1
		return z
	}
	for i := range z {
		z[i] = 1 / float64(n)
	}
	return z
}

// userRun is a run of a user's method. Its Gap is the least of the pairs that were judged.
type userRun struct {
	results.Run
	method  *generator
	limits  limits
	judge   Judge
	x, y    []float64
	slowest time.Duration // of an iteration
	judging time.Duration // in all
}

func (u *userRun) iterate() (engine.Status, error) {
	loading := u.limits.loading + u.limits.solve
	ready, err := u.method.receive(loading, nil, nil)
	if errors.Is(err, errTime) {
		return "", fmt.Errorf("it hangs: the file was not imported within %s s", tables.Figure(loading.Seconds()))
	} else if err != nil {
		return "", err
	}
	u.Note = ready.Versions
	if _, err := u.record(); err != nil { // the start
		return "", err
	}
	for u.Elapsed < u.limits.solve {
		r, err := u.advance()
		if err != nil {
			return "", err
		}
		u.Passes = ready.Passes * float64(u.Iterations)
		if r.Iterations > 0 {
			met, err := u.record()
			if met || err != nil {
				return engine.Solved, err
			}
		}
		if r.Ended && u.Iterations == 0 {
			return "", errors.New("it ended without yielding a pair")
		} else if r.Ended {
			u.Note = "the generator ended; " + u.Note
			return engine.Stalled, nil
		}
	}
	return engine.TimeLimit, nil
}

// advance runs the method up to the next pair that is to be judged.
func (u *userRun) advance() (reply, error) {
	// Cheap iterations on a large game could take a thousand times as long to judge as to make.
	const shareWhenDear = 20
	stride := results.Stride(u.Iterations)
	if u.judging > max(u.limits.solve, starting) {
		stride = max(stride, u.Iterations/shareWhenDear)
	}
	// An iteration that is under way at the limit may finish, if it is not far slower than the others.
	const timesSlowest = 3
	patience := u.limits.overdue() - u.Elapsed + timesSlowest*u.slowest
	u.method.request(stride, u.limits.solve-u.Elapsed)
	r, err := u.method.receive(patience, u.x, u.y)
	if errors.Is(err, errTime) {
		u.Elapsed += patience
		return r, fmt.Errorf("it hangs, or is too slow for the time limit: no pair came for %s s after iteration %d", tables.Figure(patience.Seconds()), u.Iterations)
	} else if err != nil || r.Iterations == 0 {
		return r, err
	}
	u.Iterations += r.Iterations
	u.Elapsed += results.Duration(r.Seconds)
	u.slowest = max(u.slowest, results.Duration(r.Seconds/float64(r.Iterations)))
	return r, nil
}

// record judges the present pair, and reports whether it meets the target.
func (u *userRun) record() (bool, error) {
	began := time.Now()
	c, err := u.judge(u.x, u.y)
	if err != nil {
		return false, inIteration(u.Iterations, err)
	}
	u.judging += time.Since(began)
	u.Curve.Add(results.Point{Iteration: u.Iterations, Passes: u.Passes, Elapsed: u.Elapsed, Gap: c.Gap, RelativeGap: c.RelativeGap})
	if u.Iterations == 1 || c.RelativeGap < u.Gap {
		u.Gap = c.RelativeGap
	}
	return c.Met, nil
}
