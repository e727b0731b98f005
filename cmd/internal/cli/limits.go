package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
)

// limitFiles are the paths of the constraints and the locks.
type limitFiles struct {
	constraints [2]string // the row player's, then the column player's
	lock        string
}

// players are the players' names in files and at the start of flags.
var players = [2]string{"row", "col"}

func (l *limitFiles) addFlags(c *cobra.Command) {
	f := c.Flags()
	f.StringVar(&l.constraints[0], "row-constraints", "", "a `table` of linear constraints: name, a column for each row that counts, lower, upper")
	f.StringVar(&l.constraints[1], "col-constraints", "", "the column player's `table`")
	f.StringVar(&l.lock, "lock", "", "in a tree, the sets in this `table` play as told: name, action, probability")
	group(c, "Constraints and locks")
}

// limitFlags are in the order of the paths.
var limitFlags = []string{"row-constraints", "col-constraints", "lock"}

func (l *limitFiles) paths() []string { return []string{l.constraints[0], l.constraints[1], l.lock} }

// check finds what cannot go with these files, before any is read. others are the command's other inputs.
func (l *limitFiles) check(c *cobra.Command, o engine.Options, in *input, others ...string) error {
	inputs := append(others, in.path)
	for k, flag := range limitFlags {
		path := l.paths()[k]
		if path == "" && c.Flags().Changed(flag) {
			return usagef("the file name of --%s is empty", flag)
		}
		if path == "-" && slices.Contains(inputs, "-") {
			return usagef("stdin can hold only one input; give --%s a file", flag)
		}
		inputs = append(inputs, path)
	}
	if in.namesMarkov() {
		return l.checkMarkov(o)
	}
	if in.path == "" {
		return l.checkKind(o, in.isTreeFamily())
	}
	return l.checkKind(o, l.lock != "" && l.constraints == [2]string{} && o.RowBudget+o.ColBudget == 0)
}

// checkKind has the engine judge the options, with an empty constraint in place of each file.
func (l *limitFiles) checkKind(o engine.Options, isTree bool) error {
	for p, own := range [2]*[]engine.Constraint{&o.RowConstraints, &o.ColConstraints} {
		if l.constraints[p] != "" {
			*own = make([]engine.Constraint, 1)
		}
	}
	switch {
	case isTree:
		return asFlagError(o.ValidateForTree())
	case l.lock != "":
		return usagef("--lock is for game trees; a matrix game takes budgets and constraints, and no game takes both")
	}
	return asFlagError(o.Validate())
}

// load reads the files into o.
func (l *limitFiles) load(ctx context.Context, f *gamefile.File, reading gamefile.Options, o *engine.Options) error {
	if f.Markov != nil {
		return l.checkMarkov(*o)
	}
	if err := l.checkKind(*o, isTree(f)); err != nil {
		return err
	}
	rows, cols := f.Game.Size()
	sizes, labels := [2]int{rows, cols}, [2][]string{f.RowLabels, f.ColLabels}
	for p, own := range [2]*[]engine.Constraint{&o.RowConstraints, &o.ColConstraints} {
		if l.constraints[p] == "" {
			continue
		}
		table, err := readInput(ctx, l.constraints[p], func(r io.Reader) ([]gamefile.LinearConstraint, error) {
			return gamefile.ReadConstraints(ctx, r, sizes[p], labels[p], reading)
		})
		if err != nil {
			return err
		}
		for _, c := range table {
			*own = append(*own, engine.Constraint(c))
		}
	}
	if l.lock == "" {
		return nil
	}
	sets, err := readInput(ctx, l.lock, func(r io.Reader) ([]gamefile.InformationSet, error) { return gamefile.ReadLocks(ctx, r, f, reading) })
	o.Locks = locksOf(sets)
	return err
}

// locksOf returns a lock for each set that is marked as locked.
func locksOf(sets []gamefile.InformationSet) (locks []engine.Lock) {
	for _, s := range sets {
		if s.Locked {
			locks = append(locks, engine.Lock{Player: game.Mover(slices.Index(players[:], s.Player)), Set: s.Set - 1, Probabilities: s.Probabilities})
		}
	}
	return locks
}

// explain makes the engine's refusal of a file's content an error in that file, and that of any other option
// a usage error. answer is the path that prices come from, and locks where --lock is not given.
func (l *limitFiles) explain(err error, answer string) error {
	var e *engine.OptionError
	if !errors.As(err, &e) {
		return err
	}
	source, isFile := map[string]string{
		"RowConstraints": l.constraints[0] + ": the constraints", "ColConstraints": l.constraints[1] + ": the constraints",
		"RowPrices": answer + ": the row prices", "ColPrices": answer + ": the column prices", "Locks": cmp.Or(l.lock, answer) + ": the locks",
	}[e.Option]
	if isFile {
		return errors.New(source + " " + e.Reason)
	}
	return asFlagError(err)
}
