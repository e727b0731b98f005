package peers

import (
	"context"
	_ "embed"
	"fmt"
	"io"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
)

var (
	//go:embed games.py
	gamesModule string
	//go:embed peers.py
	scipyScript string
	//go:embed programs.py
	programsScript string
	//go:embed regret.py
	regretScript string
	//go:embed choices.py
	choicesScript string
)

// withGames lets a script import games.py, though neither is a file.
func withGames(script string) string {
	const prelude = `import sys, types; exec(%+q, vars(sys.modules.setdefault("games", types.ModuleType("games"))))`
	return fmt.Sprintf(prelude, gamesModule) + "\n" + script
}

// peer is an outside solver.
type peer struct {
	name, script    string
	matrices, trees bool // what it solves
	nodes           *nodeFormat
}

// nodeFormat is how a peer that walks a tree takes its nodes.
type nodeFormat struct {
	extension string
	write     func(context.Context, io.Writer, game.State) error
}

var gambit, liteEFG = &nodeFormat{".efg", writeEFG}, &nodeFormat{".game", writeLiteEFG}

var all = []peer{
	{name: "highs-simplex", script: scipyScript, matrices: true},
	{name: "highs-ipm", script: scipyScript, matrices: true},
	{name: "numpy-ogda", script: scipyScript, matrices: true},
	{name: "scipy-paper", script: scipyScript, matrices: true},
	{name: "pdlp", script: programsScript, matrices: true, trees: true},
	{name: "highspy", script: programsScript, matrices: true, trees: true},
	{name: "highspy-simplex", script: programsScript, matrices: true, trees: true},
	{name: "hipo", script: programsScript, matrices: true, trees: true},
	{name: "open-spiel-cfr+", script: regretScript, trees: true, nodes: gambit},
	{name: "liteefg-dcfr", script: regretScript, trees: true, nodes: liteEFG},
	{name: "liteefg-pcfr+", script: regretScript, trees: true, nodes: liteEFG},
}

func named(name string) peer { return all[slices.Index(Names(), name)] }

func names(keep func(peer) bool) (kept []string) {
	for _, p := range all {
		if keep(p) {
			kept = append(kept, p.name)
		}
	}
	return kept
}

// Names lists the outside solvers, which need Python with NumPy and SciPy.
// From pdlp on, each also needs its own package.
func Names() []string { return names(func(peer) bool { return true }) }

// ForMatrices lists those that solve matrix games.
func ForMatrices() []string { return names(func(p peer) bool { return p.matrices }) }

// ForTrees lists those that solve game trees.
func ForTrees() []string { return names(func(p peer) bool { return p.trees }) }
