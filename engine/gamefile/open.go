package gamefile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/transitions"
)

// File is a game with what its file says about it. It must be closed, and Game
// must not be used after that: its payoffs may be mapped from the file.
type File struct {
	Game game.Game
	// Markov is set in place of Game, and only where [Options.Markov] or [Options.Discount] is.
	Markov *Markov
	// RowLabels and ColLabels name the strategies, and are nil where the file
	// does not.
	RowLabels, ColLabels []string
	// Format is "npy", "npz", "text", "xlsx", "nfg", "efg", "mtx", "json", "pgn", "preflib" or "frame".
	Format string
	// Mapped says that the payoffs are the file's own bytes, and take memory only as they are read.
	Mapped bool
	// Total is what the players' payoffs add up to in a constant-sum game.
	Total float64
	// Reading says how the file was understood, where Format does not, and Warnings what
	// may have been misunderstood. Show them to your users.
	Reading, Warnings []string
	// Meetings sums up a match log, in order of the pairs. It is nil for other files.
	Meetings []Meeting
	// Typed holds the payoffs exactly as typed, row by row, where [Options.Typed] asks for
	// them. It is nil for binary formats, where float64 holds their numbers exactly.
	Typed []*big.Rat

	held input.Game // only its Release
}

// Meeting stands for Count matches in which strategy A got Score against B: 1 for a win
// and a half for a tie. Scores that differ by under a sixteenth are averaged.
type Meeting struct {
	A, B  int
	Score float64
	Count int64
}

// Close frees the payoffs.
func (f *File) Close() error { return f.held.Close() }

// Open reads the game in the file at path.
func Open(ctx context.Context, path string, o Options) (*File, error) {
	in, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	defer func() { _ = in.Close() }()
	f, err := Read(ctx, in, o)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

// Read reads a game to the end of r. If r is a regular [os.File] with a native
// float array in it, the payoffs are mapped and not read; one that is not finite
// is then reported by the solve.
func Read(ctx context.Context, r io.Reader, o Options) (*File, error) {
	return readBy(ctx, r, o, reader.read)
}

func readBy(ctx context.Context, r io.Reader, o Options, parse func(reader) (format string, g *input.Game, err error)) (*File, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	src, err := input.New(ctx, r, input.Settings{Memory: o.Memory, Encoding: o.Encoding, Typed: o.Typed, Progress: o.Progress})
	if err != nil {
		return nil, err
	}
	defer src.Close()
	area, _ := grid.ParseArea(o.Range) // Validate has accepted it
	read := reader{src: src, Options: o, area: area}
	format, g, err := parse(read)
	if err != nil {
		return nil, src.Explain(transitions.Explain(err))
	}
	if err := read.review(format, g); err != nil {
		_ = g.Close() // the first error is the one to report
		return nil, err
	}
	f := &File{
		Game: g.Game, Markov: (*Markov)(g.Markov), RowLabels: g.RowLabels, ColLabels: g.ColLabels, Format: format, Mapped: g.Mapped, Total: g.Total,
		Reading: g.Reading, Warnings: g.Warnings, Typed: g.Typed, held: input.Game{Release: g.Release},
	}
	for _, m := range g.Meetings {
		f.Meetings = append(f.Meetings, Meeting(m))
	}
	return f, nil
}
