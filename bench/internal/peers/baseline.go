package peers

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// Build is another dgfast binary, and how to call it.
type Build struct {
	Binary    string
	Flags     []string // that choose its method
	Generated []string // the flags with which it makes the game; nil if it cannot
}

// Baseline runs the other binary. It must hold the game in its own memory, as
// this process does, since a mapped file would charge page faults to its solve. So
// it generates a public family itself, and reads any other game from a pipe.
func (p *Pool) Baseline(ctx context.Context, b Build, c results.Cell, g game.Game, limit time.Duration) (r results.Run, x, y []float64, err error) {
	command := exec.Command(b.Binary, slices.Concat(b.Flags, []string{
		"--json", "--quiet", fmt.Sprint("--delta=", c.Delta), "--init=" + string(c.Start),
		fmt.Sprint("--threads=", results.ThreadsUsed(c.Threads)), "--time-limit=" + limit.String(),
	})...)
	if b.Generated != nil {
		command.Args = append(command.Args, b.Generated...)
	} else {
		if err := p.save(ctx, g); err != nil {
			return results.Run{}, nil, nil, err
		}
		f, err := os.Open(p.file)
		if err != nil {
			return results.Run{}, nil, nil, err
		}
		defer func() { _ = f.Close() }()
		// Given the file itself as its input, the binary would map it.
		command.Args, command.Stdin = append(command.Args, "-"), bufio.NewReader(f)
	}
	out, err := p.limitsFor(limit, loadingTime(g)).run(ctx, command)
	var a struct {
		Status     engine.Status
		Seconds    float64 `json:"solve_seconds"`
		Iterations int
		Passes     float64
		X          []float64 `json:"row_strategy"`
		Y          []float64 `json:"col_strategy"`
	}
	const aboveTarget = 3 // the exit code of a stop that still has an answer
	if command.ProcessState.ExitCode() == aboveTarget {
		err = nil
	}
	if err = cmp.Or(err, json.Unmarshal(out, &a)); err == nil && (a.X == nil || a.Y == nil) {
		err = errors.New("its output holds no strategies")
	}
	if err != nil {
		return noAnswer(err, limit), nil, nil, nil
	}
	return results.Run{Status: a.Status, Elapsed: results.Duration(a.Seconds), Iterations: a.Iterations, Passes: a.Passes, Note: b.Binary}, a.X, a.Y, nil
}
