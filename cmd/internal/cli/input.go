package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dgfast/dgfast/cmd/internal/flagtext"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/markov"
	"github.com/dgfast/dgfast/internal/resident"
)

// input is the game that the command line names: a file, or a generated game.
type input struct {
	path    string // "" for a generated game, "-" for stdin
	spec    game.Spec
	reading gamefile.Options
	cluster Cluster // nil on one process
	// heeded, if not nil, picks the file's warnings that apply to the command.
	heeded func(warnings []string) []string

	markov *markov.Game // set by load, for a Markov game
}

var (
	specFlags    = []string{"rows", "soldiers", "cols", "family", "seed", "rank", "spread", "fields", "degree", "storage"}
	readingFlags = []string{
		"labels", "delimiter", "decimal", "fill", "sheet", "range", "cells", "diagonal", "encoding", "key", "columns", "drop-incomplete", "transpose",
		"pairs", "mirror", "matches", "results", "counts", "payoff",
	}
	familyFlags = map[string]game.Family{"rank": game.LowRank, "spread": game.Skill, "soldiers": game.Blotto, "fields": game.Blotto, "degree": game.Network}
)

func (in *input) addFlags(c *cobra.Command) {
	f, s := c.Flags(), &in.spec
	f.IntVarP(&s.Rows, "rows", "n", 0, "generate a game with `N` rows, or ranks of cards, or sides of dice, or a soccer field's height")
	f.IntVar(&s.Cols, "cols", 0, "and `N` columns (default as many)")
	choiceVar(c, &s.Family, "family", "its family: {} (default uniform)", slices.Concat(game.Families(), game.TreeFamilies(), []game.Family{soccer})...)
	f.Uint64Var(&s.Seed, "seed", 1, "its seed")
	f.IntVar(&s.Rank, "rank", 0, "rank of a lowrank game (default 10)")
	f.Float64Var(&s.Spread, "spread", 0, "spread of the skills in a skill game (default 1)")
	f.IntVar(&s.Soldiers, "soldiers", 0, "soldiers in a blotto game, in place of -n")
	f.IntVar(&s.Fields, "fields", 0, "fields in a blotto game (default 5)")
	f.IntVar(&s.Degree, "degree", 0, "payoffs in each row and column of a sparse game (default 10)")
	choiceVar(c, &s.Storage, "storage", "where generated payoffs live: {}", game.StorageAuto, game.StorageStored, game.StorageComputed)
	group(c, "A generated game")
	in.reading.Discount = f.Float64("discount", 0, "read a table of transitions, or replace a Markov game's discount, with this `factor` from 0 to 1")
	f.Lookup("discount").Hidden = true // until a command takes Markov games
	group(c, "A Markov game")
	in.addReadingFlags(c)
}

func (in *input) addReadingFlags(c *cobra.Command) {
	f, r := c.Flags(), &in.reading
	choiceVar(c, &r.Labels, "labels", "which edges of a table hold labels: {}",
		gamefile.LabelsAuto, gamefile.LabelsNone, gamefile.LabelsRows, gamefile.LabelsCols, gamefile.LabelsBoth)
	characterVar(c, &r.Delimiter, "delimiter", "what separates cells", flagtext.Delimiters)
	characterVar(c, &r.Decimal, "decimal", "the decimal mark", flagtext.Decimals)
	r.Fill = f.Float64("fill", 0, "the `payoff` of a blank or dash cell, or a missing pair")
	f.StringVar(&r.Sheet, "sheet", "", "the sheet of a workbook, by `name` or number")
	f.StringVar(&r.Range, "range", "", "read only these `cells`, such as B2:E5")
	choiceVar(c, &r.Cells, "cells", "what cells hold: {}; pairs are both players' payoffs", gamefile.CellsAuto, gamefile.CellsPairs)
	r.Diagonal = f.Float64("diagonal", 0, "the `payoff` of each strategy against itself, in place of the file's")
	f.StringVar(&r.Encoding, "encoding", "", "the `name` of the text's encoding, such as windows-1251")
	f.StringVar(&r.Key, "key", "", "the `name` of the matrix in a JSON or .npz file")
	f.StringVar(&r.Columns, "columns", "", "read only the `columns` LABEL,PAYOFF,… of a table, by name or by number from 1")
	choiceVar(c, &r.DropIncomplete, "drop-incomplete", "drop the file's {} that lack a payoff", gamefile.EdgeRows, gamefile.EdgeCols)
	f.BoolVar(&r.Transpose, "transpose", false, "make the file's columns the rows")
	group(c, "Reading a file")

	f.StringVar(&r.Pairs, "pairs", "", "read a list from the `columns` ROW,COL,PAYOFF, by name or by number from 1")
	r.Mirror = f.Float64("mirror", 0, "fill a list's missing mirror cells so that pairs have this `sum`")
	f.StringVar(&r.Matches, "matches", "", "read a match log from the `columns` A,B,RESULT, WINNER,LOSER or A,B,SCORE_A,SCORE_B")
	f.StringVar(&r.Results, "results", "", "the `codes` A_WINS,B_WINS[,DRAW] in a log's RESULT, such as H,A,D")
	f.StringVar(&r.Counts, "counts", "", "read a log from the `columns` A,B,WINS,LOSSES[,DRAWS]")
	choiceVar(c, &r.Payoff, "payoff", "what a log's game pays: {} (default rate)", gamefile.PayoffRate, gamefile.PayoffMargin)
	group(c, "Lists and match logs")
}

// characterVar adds a flag that takes one of the characters, or its name.
func characterVar(c *cobra.Command, value *rune, flag, usage string, choices flagtext.Characters) {
	funcVar(c, flag, "name", usage+": "+strings.Join(choices.Names, ", "), func(s string) (err error) {
		*value, err = choices.Parse(s)
		return err
	})
	complete(c, flag, cobra.ShellCompDirectiveNoFileComp, choices.Names...)
}

// choose settles which game is meant, given at most one path.
func (in *input) choose(c *cobra.Command, paths []string) error {
	in.dropUnsetNumbers(c)
	if len(paths) > 0 {
		if flag := firstSet(c, specFlags...); flag != "" {
			return usagef("%s is for a generated game, but %s is given too; drop one", dashed(flag), paths[0])
		}
		return in.chooseFile(c, paths[0])
	}
	if firstSet(c, "rows", "soldiers") == "" {
		return usagef("no game is given; name a file, - for stdin, or -n N for a generated game")
	}
	ignored := readingFlags
	if firstSet(c, "row-constraints", "col-constraints") != "" { // their tables heed --decimal
		ignored = slices.DeleteFunc(slices.Clone(ignored), func(flag string) bool { return flag == "decimal" })
	}
	if flag := firstSet(c, ignored...); flag != "" {
		return usagef("--%s is for a file, not a generated game", flag)
	}
	if flag := firstSet(c, "rows", "cols"); flag != "" && in.spec.Soldiers != 0 {
		return usagef("%s and --soldiers both set the size; give one", dashed(flag))
	}
	if flag := firstSet(c, "cols", "seed", "storage"); flag != "" && in.isTreeFamily() {
		return usagef("--%s is for matrix games; a tree's family takes only -n", flag)
	}
	for _, flag := range specFlags {
		if family := familyFlags[flag]; family != "" && c.Flags().Changed(flag) && family != in.spec.Family {
			return usagef("--%s is for --family %s", flag, family)
		}
	}
	if in.spec.Family == soccer {
		return in.checkSoccer(c)
	}
	if in.reading.Discount != nil {
		return usagef("--discount is for a Markov game: a file, or --family soccer")
	}
	return cmp.Or(refuseZeros(c, "rows", "cols", "rank", "spread", "soldiers", "fields", "degree"), asUsage(in.spec.Validate()))
}

func (in *input) chooseFile(c *cobra.Command, path string) error {
	if path == "" {
		return usagef("the game's file name is empty")
	}
	in.path = path
	return asUsage(in.reading.Validate())
}

// dropUnsetNumbers tells a flag that was not given from one that is 0.
func (in *input) dropUnsetNumbers(c *cobra.Command) {
	for flag, value := range map[string]**float64{"fill": &in.reading.Fill, "diagonal": &in.reading.Diagonal, "mirror": &in.reading.Mirror, "discount": &in.reading.Discount} {
		if !c.Flags().Changed(flag) {
			*value = nil
		}
	}
}

func (in *input) isTreeFamily() bool { return slices.Contains(game.TreeFamilies(), in.spec.Family) }

func asUsage(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

func (in *input) name() string {
	switch in.path {
	case "":
		return string(cmp.Or(in.spec.Family, game.Uniform))
	case "-":
		return "stdin"
	}
	return in.path
}

// load makes or reads the game.
func (in *input) load(ctx context.Context, resources engine.Options, p *progress) (*gamefile.File, error) {
	if in.cluster != nil && in.isTreeFamily() {
		return nil, ErrTreeOnCluster
	}
	if in.namesMarkov() && !in.reading.Markov {
		return nil, in.refuseMarkov()
	}
	if resources.Minimize && in.reading.Discount != nil {
		in.heeded = withoutCostAdvice
	}
	resident.Cap(resources.Memory)
	o := in.origin(resources)
	o.Spec.Progress, o.Reading.Progress = p.loaded, p.read
	f, err := unlessCancelled(ctx, func() (*gamefile.File, error) {
		switch {
		case in.cluster != nil:
			f, err := in.cluster.Load(ctx, o)
			return f, in.explain(err)
		case in.spec.Family == soccer:
			return new(gamefile.File), nil
		}
		return o.Read(ctx)
	})
	if !in.reading.Markov && (errors.Is(err, gamefile.ErrMarkov) || errors.Is(err, gamefile.ErrNoDiscount)) {
		return nil, in.refuseMarkov()
	}
	if isReadingUsage(err) {
		return nil, asUsage(err)
	}
	if err == nil && f.Game == nil {
		err = in.loadMarkov(ctx, f, resources.Threads)
	}
	if err == nil {
		boundGarbage()
		if in.heeded != nil {
			f.Warnings = in.heeded(f.Warnings)
		}
		for _, warning := range f.Warnings {
			p.warn("warning: %s: %s", in.name(), warning)
		}
	}
	return f, err
}

// unlessCancelled leaves a call behind when ctx ends, since a read from a pipe
// can block for ever.
func unlessCancelled[T any](ctx context.Context, call func() (T, error)) (T, error) {
	var value, none T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = call()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

func within(place string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", place, err)
}

// explain places a bad payoff as the readers do, counting from 1.
func (in *input) explain(err error) error {
	var e *game.PayoffError
	if errors.As(err, &e) {
		return fmt.Errorf("%s: row %d, column %d: %s; replace it with one", in.name(), e.Row+1, e.Col+1, e.Cause)
	}
	return err
}

// explainOrName is explain, and names the input in any other error.
func (in *input) explainOrName(err error) error {
	if errors.As(err, new(*game.PayoffError)) {
		return in.explain(err)
	}
	return within(in.name(), err)
}

// readSolution reads strategies for f from a path, or from stdin for "-".
func readSolution(ctx context.Context, path string, f *gamefile.File,
	read func(context.Context, io.Reader, *gamefile.File) (gamefile.Solution, error),
) (gamefile.Solution, error) {
	return readInput(ctx, path, func(r io.Reader) (gamefile.Solution, error) { return read(ctx, r, f) })
}

// readInput reads a path, or stdin for "-", and names it in an error.
func readInput[T any](ctx context.Context, path string, read func(io.Reader) (T, error)) (T, error) {
	content, err := unlessCancelled(ctx, func() (none T, _ error) {
		if path == "-" {
			return read(os.Stdin)
		}
		r, err := os.Open(path)
		if err != nil {
			return none, cause(err)
		}
		defer func() { _ = r.Close() }() // it was only read
		return read(r)
	})
	return content, within(path, err)
}

// cause drops the system call and the path from an error of package os.
func cause(err error) error {
	if errors.As(err, new(*os.PathError)) || errors.As(err, new(*os.LinkError)) {
		for errors.Unwrap(err) != nil {
			err = errors.Unwrap(err)
		}
	}
	return err
}
