package runner

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/dgfast/dgfast/bench/internal/peers"
	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/engine"
)

// method is one of dgfast's with its parameters, a peer, or a user's file.
type method struct {
	options engine.Options
	regrets bool // the target is for each player's regret, and not for their sum
	peer    string
	flags   []string // for the baseline
	file    bool
}

// isFile reports whether a method is a user's, in Python.
func isFile(method string) bool { return strings.HasSuffix(method, ".py") }

func checkFile(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return errors.Unwrap(err) // the caller names the path
	}
	if !info.Mode().IsRegular() {
		return errors.New("it is not a file")
	}
	return nil
}

// parseMethod reads a name followed by parameters, each after a colon.
func parseMethod(text string) (m method, err error) {
	parts := strings.Split(text, ":")
	if isFile(text) {
		return method{file: true}, checkFile(text)
	}
	if slices.Contains(peers.Names(), text) {
		return method{peer: text}, nil
	}
	if isBaseline(text) {
		return parseBaseline(text)
	}
	o := &m.options
	o.Method = engine.Method(parts[0])
	if !slices.Contains(engine.Methods(), o.Method) {
		return m, fmt.Errorf("unknown method; choose from %v, baseline, or the peers %v or a file that ends in .py, which take no parameters", engine.Methods(), peers.Names())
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
		case part == "stop=regret":
			m.regrets = true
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
			return m, fmt.Errorf("%q is no parameter; give k=, rho=, step=, eta=, lp-tol=, lp-solver= or kernel= with a value, or cold, no-copy or stop=regret", part)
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

// suits refuses a method that cannot solve the games of c.
func (m method) suits(c results.Cell, isTree bool) error {
	able, games := peers.ForMatrices(), "matrix games"
	if isTree {
		able, games = peers.ForTrees(), "game trees"
	}
	if isTree && c.Given {
		able, games = slices.DeleteFunc(able, peers.WalksNodes), "game trees from files"
	}
	switch {
	case m.file && isTree:
		return fmt.Errorf("%s is a game tree, and a method in Python takes only matrix games", c.Name())
	case m.peer != "" && m.peer != Baseline && !slices.Contains(able, m.peer):
		return fmt.Errorf("it cannot solve %s; the peers for %s are %v", c.Family, games, able)
	case isTree && c.Given:
		if err := m.in(c).ValidateForTree(); err != nil {
			return fmt.Errorf("it cannot solve %s: %w", c.Family, err)
		}
	}
	return nil
}

// IsPeer reports whether a method runs in another process.
func IsPeer(method string) bool {
	return isFile(method) || isBaseline(method) || slices.Contains(peers.Names(), method)
}
