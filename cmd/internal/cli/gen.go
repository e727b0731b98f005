package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
)

// mostExpanded is the most payoffs that a sparse game is written out to.
const mostExpanded = 1 << 28

func genCommand() *cobra.Command {
	var in input
	var resources engine.Options
	var path string
	var quiet bool
	c := &cobra.Command{
		Use:   "gen [FILE | -n N] -o GAME.npy",
		Short: "Write the game that the same flags would solve",
		Example: `  dgfast gen -n 20000 -o uniform.npy
  dgfast gen --family blotto --soldiers 10 -o blotto.csv
  dgfast gen --family leduc -n 13 -o leduc.npz
  dgfast gen moves.csv --discount 0.99 -o moves.npz
  dgfast gen big.csv.gz -o big.npy         convert once, then load at once`,
		Args: arguments(0, 1),
		RunE: func(c *cobra.Command, args []string) error {
			if err := cmp.Or(in.choose(c, args), asFlagError(resources.Validate())); err != nil {
				return err
			}
			if path == "" {
				return usagef("gen needs -o with a .npy, .csv or .npz file, or - for stdout")
			}
			d, err := newDestination("-o", path, ".npy", ".csv", ".npz")
			if err != nil {
				return err
			}
			if d.overwrites(in.path) {
				return usagef("%s is the game itself; write to another file", path)
			}
			return generate(c, &in, resources, d, quiet)
		},
	}
	in.addFlags(c)
	in.takeMarkov(c)
	addOptionFlags(c, &resources, engine.GroupResources)
	c.Flags().StringVarP(&path, "output", "o", "", "the `file` to write: .npy, .csv, .npz for a sparse game, a tree or a Markov game, or - for stdout")
	c.Flags().BoolVarP(&quiet, "quiet", "q", false, "show no progress")
	return c
}

func generate(c *cobra.Command, in *input, resources engine.Options, d destination, quiet bool) error {
	p := newProgress(quiet, false)
	defer p.close()
	in.spec.Storage = cmp.Or(in.spec.Storage, game.StorageComputed) // each payoff is needed once
	f, err := in.load(c.Context(), resources, p)
	if err != nil {
		return err
	}
	write, err := writerFor(c.Context(), f, d)
	if err != nil {
		return err
	}
	p.solving(engine.Progress{Phase: "writing"})
	return d.write(write)
}

// writerFor chooses the format that suits the game and the destination.
func writerFor(ctx context.Context, f *gamefile.File, d destination) (func(io.Writer) error, error) {
	namesTable := d.format != ".npz" && (d.isFile() || filepath.Ext(d.path) != "")
	if f.Markov != nil && namesTable {
		return nil, usagef("a Markov game is more than a table of payoffs; name a .npz file")
	} else if f.Markov != nil {
		return func(w io.Writer) error { return gamefile.WriteMarkov(ctx, w, *f.Markov) }, nil
	}
	write := gamefile.WriteNPY
	rows, cols := f.Game.Size()
	switch _, sparse := game.AsSparse(f.Game); {
	case isTree(f) && namesTable:
		return nil, usagef("a game tree is more than a table of payoffs; name a .npz file")
	case d.format == ".npz", isTree(f), sparse && !d.isFile() && float64(rows)*float64(cols) > mostExpanded:
		write = gamefile.WriteSparse
	case sparse && float64(rows)*float64(cols) > mostExpanded:
		return nil, fmt.Errorf("the %d×%d game is sparse, and would be written with all its zeros; name a .npz file", rows, cols)
	case d.format == ".csv":
		write = gamefile.WriteCSV
	}
	return func(w io.Writer) error { return write(ctx, w, f.Game) }, nil
}
