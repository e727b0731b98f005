package suites

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/engine"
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

type suite struct {
	name  string
	build func(Size) []runner.Experiment
}

var suites = []suite{
	{"headline", headline}, {"starts", starts}, {"cores", manyCores}, {"scale", scale}, {"kernels", scans}, {"warm", warm},
	{"decay", decay}, {"variants", variants}, {"rivals", rivals}, {"steps", steps}, {"k", sweep}, {"readings", readings},
	{"hard", hard}, {"hard-large", hardLarge}, {"small", small}, {"awkward", awkwardGames},
	{"tight", tight}, {"descent", paperMethod}, {"peers", linearPrograms}, {"sparse", sparse},
	{"rank", rankings}, {"exact", fractions}, {"trees", trees}, {"structured", structured}, {"limits", withinLimits},
	{"markov", markovGames},
}

// Names lists the suites.
func Names() (names []string) {
	for _, s := range suites {
		names = append(names, s.name)
	}
	return names
}

// usualSize is Quick, except that ceilings say little about small games.
func usualSize(name string) Size {
	if name == "cores" {
		return Paper
	}
	return Quick
}

// Named returns the experiments of a suite. No size means the suite's usual one.
func Named(name string, size Size) ([]runner.Experiment, error) {
	at := slices.Index(Names(), name)
	if at < 0 {
		return nil, fmt.Errorf("unknown suite %q; choose from %v", name, Names())
	}
	size = cmp.Or(size, usualSize(name))
	if size != Tiny && size != Quick && size != Paper {
		return nil, fmt.Errorf("unknown size %q; choose tiny, quick or paper", size)
	}
	experiments := suites[at].build(size)
	for i := range experiments {
		e := &experiments[i]
		// The baseline runs auto, so it says nothing about a suite of other methods.
		e.Alone = e.Alone || !slices.Contains(e.Methods, "auto")
		if size == Tiny && len(e.Sizes) > 0 {
			e.Sizes, e.Seeds, e.TimeLimit = []int{30, 60}[:min(2, len(e.Sizes))], 1, 100*time.Millisecond
		} else if size == Quick && e.TimeLimit == 0 {
			e.TimeLimit = 10 * time.Second
		}
	}
	return experiments, nil
}

func choose[T int | []int | time.Duration](size Size, quick, paper T) T {
	if size == Paper {
		return paper
	}
	return quick
}

// kind returns the family's games of the one of three sizes that s stands for.
func (s Size) kind(family game.Family, tiny, quick, paper int) results.Kind {
	return results.Kind{Family: family, N: map[Size]int{Tiny: tiny, Quick: quick, Paper: paper}[s]}
}

var fromFirst, fromUniform = []engine.Init{engine.InitFirst}, []engine.Init{engine.InitUniform}

// starts sets the descent against OGDA from both starts, as the games grow.
func scale(size Size) []runner.Experiment {
	sizes := choose(size, []int{1000, 2000, 5000, 10_000}, []int{2000, 5000, 10_000, 20_000, 50_000})
	return []runner.Experiment{{Name: "scale", Methods: []string{"auto", "descent", "ogda", "ogda:eta=auto"}, Sizes: sizes, Seeds: 3}}
}

func scans(size Size) []runner.Experiment {
	return []runner.Experiment{{Name: "kernels", Families: []game.Family{game.Uniform, game.LowRank}, Sizes: []int{choose(size, 10_000, 20_000)}, Measure: measureScans}}
}
