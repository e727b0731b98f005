package runner

import (
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/dgfast/dgfast/bench/internal/peers"
	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
)

// Baseline names the peer that is another dgfast binary. Alone it runs that
// binary's auto; a method may follow a colon, as in "baseline:descent:k=50".
const Baseline = "baseline"

func isBaseline(method string) bool {
	name, _, _ := strings.Cut(method, ":")
	return name == Baseline && !isFile(method)
}

// parseBaseline turns the method after "baseline:" into that binary's flags.
func parseBaseline(text string) (method, error) {
	own := string(engine.Auto)
	if text != Baseline {
		own = strings.TrimPrefix(text, Baseline+":")
	}
	if isBaseline(own) || slices.Contains(peers.Names(), own) {
		return method{}, errors.New("the baseline runs only dgfast's own methods")
	}
	m, err := parseMethod(own)
	if m.regrets {
		return method{}, errors.New("the baseline stops only at a gap; drop stop=regret")
	}
	parts := strings.Split(own, ":")
	m.peer, m.flags = Baseline, []string{"--method=" + parts[0]}
	for _, part := range parts[1:] {
		if part == "cold" {
			part = "warm-start=false"
		}
		m.flags = append(m.flags, "--"+part)
	}
	return m, err
}

// withBaseline adds the baseline to the experiments that are open to it, and checks
// that out has one if and only if it is used.
func (out Output) withBaseline(experiments []Experiment) ([]Experiment, error) {
	experiments, used := slices.Clone(experiments), false
	for i := range experiments {
		e := &experiments[i]
		if out.Baseline != "" && e.takesBaseline() && !slices.ContainsFunc(e.Methods, isBaseline) {
			e.Methods = append(slices.Clone(e.Methods), Baseline)
		}
		used = used || slices.ContainsFunc(e.Methods, isBaseline)
	}
	switch {
	case used && out.Baseline == "":
		return nil, errors.New("the method baseline needs another dgfast binary; name it with --baseline")
	case !used && out.Baseline != "":
		return nil, errors.New("--baseline has no effect on these suites; it is for those that race auto, such as hard and tight, and for --method with -n")
	case used:
		if _, err := exec.LookPath(out.Baseline); err != nil {
			return nil, fmt.Errorf("the baseline cannot be run: %w", err)
		}
	}
	return experiments, nil
}

// takesBaseline reports whether another build's auto is a rival worth timing here.
func (e Experiment) takesBaseline() bool { return e.Measure == nil && !e.Race && !e.Alone }

// solveBaseline has the other binary generate a public family itself.
func (s *Session) solveBaseline(c results.Cell, m method, seed int, g game.Game, limit time.Duration) (r results.Run, x, y []float64, err error) {
	b := peers.Build{Binary: s.Baseline, Flags: m.flags}
	if public(c.Kind) {
		b.Generated = []string{fmt.Sprint("--rows=", c.N), "--family=" + string(c.Family), fmt.Sprint("--seed=", seed), "--storage=stored"}
	}
	return s.Peers.Baseline(s.Ctx, b, c, g, limit)
}
