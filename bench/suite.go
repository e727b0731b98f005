package bench

import (
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/suites"
	"github.com/dgfast/dgfast/engine/game"
)

// Size says how large a suite's games are.
type Size string

// The sizes.
const (
	Tiny  Size = "tiny"  // seconds; shows only that everything runs
	Quick Size = "quick" // minutes
	Paper Size = "paper" // the paper's sizes and counts of games, which take hours
)

// Suites names the suites.
func Suites() (names []string) { return suites.Names() }

// Suite returns the experiments of a named suite. The size "" means Quick, or
// Paper for the suite "cores".
func Suite(name string, size Size) ([]Experiment, error) {
	experiments, err := suites.Named(name, suites.Size(size))
	return outer(experiments), err
}

// Narrow keeps only the given methods and families of some experiments, and drops
// those that are left with none. An empty list keeps all. A method of the baseline
// is added wherever a baseline can run. A name that is left unused is an error.
func Narrow(experiments []Experiment, methods []string, families []game.Family) (kept []Experiment, err error) {
	narrowed, err := runner.Narrow(inner(experiments), methods, families)
	return outer(narrowed), err
}
