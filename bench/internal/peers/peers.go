package peers

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/zoo"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/markov"
)

// Pool runs the outside solvers.
type Pool struct {
	Python string    // as asked for
	Log    io.Writer // for what users' methods print; nil means none

	withNumPy string // an interpreter for users' methods
	found     string // an interpreter that has SciPy
	file      string // the present game, once a peer has needed it
	memory    int64  // the most bytes for a peer; 0 means most of what is free

	nodes   map[*nodeFormat]string // more files of the present game
	lacking map[string]string      // what each peer that is not installed needs
}

// withoutPython is the run of any peer when [Pool.Find] fails.
var withoutPython = results.Run{Status: results.Unavailable, Note: "needs Python with NumPy and SciPy, such as Debian's python3-scipy"}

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

func (p *Pool) save(ctx context.Context, g game.Game) (err error) {
	if p.file != "" {
		return nil
	}
	extension, write := ".npy", gamefile.WriteNPY
	if _, sparse := game.AsSparse(g); sparse {
		extension, write = ".npz", gamefile.WriteSparse
	}
	p.file, err = temporary(extension, func(w io.Writer) error { return write(ctx, w, g) })
	return err
}

// WalksNodes reports whether a peer needs a tree's nodes, which only a generated tree has.
func WalksNodes(peer string) bool { return named(peer).nodes != nil }

// saveNodes returns a file with the nodes of the present game, which is a tree of this kind.
func (p *Pool) saveNodes(ctx context.Context, format *nodeFormat, k results.Kind) (file string, err error) {
	if p.nodes == nil {
		p.nodes = map[*nodeFormat]string{}
	}
	if p.nodes[format] == "" {
		p.nodes[format], err = temporary(format.extension, func(w io.Writer) error { return format.write(ctx, w, zoo.Rules(k.Family, k.N)) })
	}
	return p.nodes[format], err
}

// temporary writes a new file, and returns its name even if the writing fails.
func temporary(extension string, write func(io.Writer) error) (string, error) {
	f, err := os.CreateTemp("", "dgfast-*"+extension)
	if err != nil {
		return "", err
	}
	// Writing back in the background would disturb the runs that follow.
	return f.Name(), cmp.Or(write(f), f.Sync(), f.Close())
}

// Forget removes the present game's files.
func (p *Pool) Forget() (err error) {
	for _, file := range slices.AppendSeq([]string{p.file}, maps.Values(p.nodes)) {
		if file != "" {
			err = errors.Join(err, os.Remove(file))
		}
	}
	p.file, p.nodes = "", nil
	return err
}

// Answer is what the script prints.
type Answer struct {
	Status     engine.Status
	Seconds    float64
	Iterations int
	Versions   string
	X, Y       []float64
	Value      string // a fraction
	Markov     markov.Arrays
	Values     []float64 // of a Markov game's states
}

// Solve runs a peer, which times itself from when it has the game in memory.
func (p *Pool) Solve(ctx context.Context, c results.Cell, g game.Game, limit time.Duration) (r results.Run, x, y []float64, err error) {
	return p.solve(ctx, c, g, limit)
}

// RowLimits is a whole budget, and dense constraints with upper bounds.
type RowLimits struct {
	Budget       int         `json:"budget"`
	Coefficients [][]float64 `json:"coefficients"`
	Upper        []float64   `json:"upper"`
}

// SolveWithin is [Pool.Solve] with limits on the row player, for the peers that call highspy.
func (p *Pool) SolveWithin(ctx context.Context, c results.Cell, g game.Game, within RowLimits, limit time.Duration) (r results.Run, x, y []float64, err error) {
	file, err := temporary(".json", func(w io.Writer) error { return json.NewEncoder(w).Encode(within) })
	if err == nil {
		r, x, y, err = p.solve(ctx, c, g, limit, file)
	}
	return r, x, y, cmp.Or(err, os.Remove(file))
}

// solve hands the script any further arguments after the usual ones.
func (p *Pool) solve(ctx context.Context, c results.Cell, g game.Game, limit time.Duration, further ...string) (r results.Run, x, y []float64, err error) {
	if !p.Find(ctx) {
		return withoutPython, nil, nil, nil
	}
	if need, lacks := p.lacking[c.Method]; lacks {
		return results.Run{Status: results.Unavailable, Note: need}, nil, nil, nil
	}
	if reason := unsuited(c.Method, g); reason != "" {
		return results.Run{Status: results.Failed, Note: reason}, nil, nil, nil
	}
	if err := p.save(ctx, g); err != nil {
		return results.Run{}, nil, nil, err
	}
	peer, l := named(c.Method), p.limitsFor(limit, loadingTime(g))
	args := []string{c.Method, p.file, fmt.Sprint(c.Delta), string(c.Start), fmt.Sprint(limit.Seconds())}
	if peer.nodes != nil {
		file, err := p.saveNodes(ctx, peer.nodes, c.Kind)
		if err != nil {
			return results.Run{}, nil, nil, err
		}
		args, l.loading = append(args, file), slowerByNodes*l.loading
	}
	// The LP solvers start their clocks afresh at each tolerance.
	const mostLimits = 4
	ctx, cancel := context.WithTimeoutCause(ctx, l.loading+mostLimits*l.overdue(), errTime)
	defer cancel()
	a, err := p.ask(ctx, l, peer.script, c.Threads, append(args, further...)...)
	if err != nil {
		return noAnswer(err, limit), nil, nil, nil
	}
	if a.Status == results.Unavailable {
		if p.lacking == nil {
			p.lacking = map[string]string{}
		}
		p.lacking[c.Method] = a.Versions
	}
	return results.Run{Status: a.Status, Elapsed: results.Duration(a.Seconds), Iterations: a.Iterations, Note: a.Versions}, a.X, a.Y, nil
}

// unsuited says why a peer cannot take g, or returns "".
func unsuited(peer string, g game.Game) string {
	tree, isTree := game.AsTree(g)
	_, sparse := game.AsSparse(g)
	switch {
	case isTree && tree.Range == 0:
		return "a peer needs the tree's payoff_range, which the game lacks"
	case sparse && slices.Contains([]string{"highs-simplex", "highs-ipm", "scipy-paper"}, peer):
		return "it takes only dense games; highspy and pdlp take sparse ones"
	}
	return ""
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
	a, err := p.ask(ctx, p.limitsFor(ample, starting), scipyScript, threads, "unit", fmt.Sprint(n))
	if err != nil && !errors.Is(err, errTime) && !errors.Is(err, errMemory) {
		return 0, cmp.Or(ctx.Err(), fmt.Errorf("timing a Cholesky factorisation: %w", err))
	}
	return a.Seconds, nil
}

// ask runs a script.
func (p *Pool) ask(ctx context.Context, l limits, script string, threads int, args ...string) (a Answer, err error) {
	command := exec.Command(p.found, append([]string{"-I", "-"}, args...)...)
	command.Stdin = strings.NewReader(withGames(script))
	command.Env = append(os.Environ(), fmt.Sprint("OPENBLAS_NUM_THREADS=", results.ThreadsUsed(threads)))
	out, err := l.run(ctx, command)
	if err == nil {
		err = json.Unmarshal(out, &a)
	}
	return a, err
}
