package runner

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dgfast/dgfast/bench/internal/peers"
	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/engine"
)

// method is one of dgfast's with its parameters, or a peer.
type method struct {
	options engine.Options
	peer    string
	flags   []string // for the baseline
}

// parseMethod reads a name followed by parameters, each after a colon.
func parseMethod(text string) (m method, err error) {
	parts := strings.Split(text, ":")
	if slices.Contains(peers.Names(), text) {
		return method{peer: text}, nil
	}
	if isBaseline(text) {
		return parseBaseline(text)
	}
	o := &m.options
	if o.Method = engine.Method(parts[0]); !slices.Contains(engine.Methods(), o.Method) {
		return m, fmt.Errorf("unknown method; choose from %v, baseline, or the peers %v, which take no parameters", engine.Methods(), peers.Names())
	}
	for _, part := range parts[1:] {
		key, value, _ := strings.Cut(part, "=")
		number, notNumber := strconv.ParseFloat(value, 64)
		isNumber := notNumber == nil && number > 0
		switch {
		case part == "no-copy":
			o.NoByteCopy = true
		case part == "cold":
			o.Cold = true
		case key == "kernel" && value != "":
			o.Kernel = value
		case key == "lp-solver" && value != "":
			o.LPSolver = engine.LPSolver(value)
		case key == "k" && isNumber && number == float64(int(number)):
			o.K = int(number)
		case key == "rho" && isNumber:
			o.Rho = number
		case key == "lp-tol" && isNumber:
			o.LPTol = number
		case key == "step" && isNumber:
			o.StepSize = number
		case key == "step" && value != "":
			o.Step = engine.StepRule(value)
		case key == "eta" && isNumber:
			o.Eta = number
		case key == "eta" && value != "":
			o.EtaRule = engine.EtaRule(value)
		default:
			return m, fmt.Errorf("%q is no parameter; give k=, rho=, step=, eta=, lp-tol=, lp-solver= or kernel= with a value, or cold or no-copy", part)
		}
	}
	return m, nil
}

// in returns the options of a run of m in c.
func (m method) in(c results.Cell) engine.Options {
	o := m.options
	o.Delta, o.Init, o.Threads = c.Delta, c.Start, c.Threads
	return o
}

// suits refuses a peer that cannot solve a kind of game.
func (m method) suits(k results.Kind) error {
	able, games := peers.ForMatrices(), "matrix games"
	if isTree(k) {
		able, games = peers.ForTrees(), "game trees"
	}
	if m.peer == "" || m.peer == Baseline || slices.Contains(able, m.peer) {
		return nil
	}
	return fmt.Errorf("it cannot solve %s; the peers for %s are %v", k.Family, games, able)
}

// IsPeer reports whether a method runs in another process.
func IsPeer(method string) bool { return isBaseline(method) || slices.Contains(peers.Names(), method) }
