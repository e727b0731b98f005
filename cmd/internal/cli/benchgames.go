package cli

import (
	"encoding/csv"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dgfast/dgfast/bench"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/kernels"
)

// splitMethods cuts a list at its commas, except inside quotes or inside the path of a method's file.
func splitMethods(list string) (methods []string) {
	if list == "" {
		return nil
	}
	parts := strings.Split(list, ",")
	if lines, err := csv.NewReader(strings.NewReader(list)).ReadAll(); err == nil && len(lines) == 1 {
		parts = lines[0]
	}
	for len(parts) > 0 {
		count := len(parts)
		for count > 1 && !isMethodFile(strings.Join(parts[:count], ",")) {
			count--
		}
		methods, parts = append(methods, strings.Join(parts[:count], ",")), parts[count:]
	}
	return methods
}

func isMethodFile(path string) bool {
	_, err := os.Stat(path)
	return err == nil && strings.HasSuffix(path, ".py")
}

func isSuite(name string) bool { return slices.Contains(bench.Suites(), name) }

// checkFiles finds the mistakes in a command line with game files, before any is read.
func (b *bencher) checkFiles(c *cobra.Command, paths []string) error {
	for i, path := range paths {
		_, err := os.Stat(path)
		switch {
		case isSuite(path) || path == "-":
		case strings.HasSuffix(path, ".py"):
			return usagef("%s is not a game; name a method's file with --method", path)
		case errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(path, "./"):
			return usagef("unknown suite %q, and no file has that name; choose from %v", path, bench.Suites())
		case err != nil:
			return within(path, cause(err))
		}
		if slices.Contains(paths[:i], path) {
			return usagef("%s is given twice; --seeds repeats a game", path)
		}
	}
	if at := slices.IndexFunc(paths, isSuite); at >= 0 {
		return usagef("%s is a suite, which has its own games; give suites or files, and write a file of that name as ./%[1]s", paths[at])
	}
	if flag := firstSet(c, "rows", "family", "size"); flag != "" {
		return usagef("%s is for generated games, but %s is given too; drop one", dashed(flag), paths[0])
	}
	// Any game will do for finding a wrong method or target.
	trial := b.grid
	trial.Sizes = []int{1}
	trial.Methods = slices.DeleteFunc(slices.Clone(trial.Methods), func(m string) bool { return slices.Contains(bench.TreePeers(), m) })
	if len(trial.Methods) == 0 {
		return nil
	}
	return asUsage(trial.Validate())
}

// readGames reads every file before the first run, so that a bad one costs no time.
func (b *bencher) readGames(c *cobra.Command, paths []string) (games []bench.Game, err error) {
	p := newProgress(false, false)
	defer p.close()
	m, err := kernels.NewIn(c.Context(), "", 0)
	if err != nil {
		return nil, err
	}
	for _, path := range paths {
		in := b.in
		in.dropUnsetNumbers(c)
		if err := in.chooseFile(c, path); err != nil {
			return nil, err
		}
		f, err := in.load(c.Context(), engine.Options{}, p)
		if err != nil {
			return nil, err
		}
		// The payoffs of a mapped file have not been looked at yet.
		if _, err := f.Game.Survey(m.Until(c.Context())); err != nil {
			return nil, in.explainOrName(err)
		}
		games = append(games, bench.Game{Name: in.name(), Game: f.Game})
	}
	return games, nil
}
