package gamefile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/npy"
	"github.com/dgfast/dgfast/engine/gamefile/internal/transitions"
)

// Markov is a Markov game as its file has it. It converts to the Arrays of package markov, which documents the fields:
//
//	g, err := markov.New(ctx, markov.Arrays(*f.Markov))
type Markov struct {
	RowActions, ColActions []int32
	Rewards                []float64
	First                  []int64
	Next                   []int32
	Chances                []float64
	Discount               float64
	Start                  []float64

	StateNames, RowActionNames, ColActionNames []string
}

// MarkovAnswer is what the answer to a Markov game adds to a [Solution]. It is zero for any other game.
// The strategies and their labels list all states' actions in turn.
type MarkovAnswer struct {
	States      int       `json:"states,omitempty"`
	Discount    *float64  `json:"discount,omitempty"`
	Values      []float64 `json:"values,omitempty"`
	Lowers      []float64 `json:"lowers,omitempty"`
	Uppers      []float64 `json:"uppers,omitempty"`
	RowActions  []int32   `json:"row_actions,omitempty"` // how many in each state
	ColActions  []int32   `json:"col_actions,omitempty"`
	StateLabels []string  `json:"state_labels,omitempty"`
}

var (
	// ErrMarkov matches the error for a Markov game's .npz file without [Options.Markov].
	ErrMarkov = input.ErrMarkov
	// ErrNoDiscount matches the error for a table of transitions, or an .npz file, that needs [Options.Discount].
	ErrNoDiscount = input.ErrNoDiscount
	// ErrNotForMarkov matches the error of an option that a Markov game cannot heed.
	ErrNotForMarkov = errors.New("is not for a Markov game; drop it")
)

// CostAdvice ends the warning about a table of transitions whose rewards are headed as costs.
const CostAdvice = transitions.CostAdvice

// checkForMarkov refuses the options that shape a matrix. An .npz file also refuses those for tables.
func checkForMarkov(o *Options, format string) error {
	forTables := []string{"--delimiter", "--decimal", "--fill", "--sheet", "--range", "--encoding", "--key"}
	for _, flag := range setFlags(o) {
		if format == "npz" || !slices.Contains(forTables, flag) {
			return fmt.Errorf("%s %w", flag, ErrNotForMarkov)
		}
	}
	if o.Typed {
		return fmt.Errorf("--exact %w", ErrNotForMarkov)
	}
	return nil
}

// reviewMarkov settles the discount.
func (r reader) reviewMarkov(g *input.Game) error {
	m := g.Markov
	if r.Discount != nil {
		m.Discount = *r.Discount
	}
	if math.IsNaN(m.Discount) {
		return fmt.Errorf("the Markov game has no discount; %w", ErrNoDiscount)
	}
	if r.src.Guessed {
		reviewLabels(g, m.StateNames, m.RowActionNames, m.ColActionNames)
	}
	return nil
}

// WriteMarkov writes a Markov game as .npz: its transitions as scipy.sparse.save_npz would, and its other arrays beside them.
func WriteMarkov(ctx context.Context, w io.Writer, m Markov) error {
	arrays := append(compressedRows(len(m.Rewards), len(m.RowActions), m.First, m.Next), floats("data", m.Chances),
		indices("row_actions", m.RowActions), indices("col_actions", m.ColActions), floats("rewards", m.Rewards), scalar("discount", m.Discount))
	if m.Start != nil {
		arrays = append(arrays, floats("start", m.Start))
	}
	for k, names := range [3][]string{m.StateNames, m.RowActionNames, m.ColActionNames} {
		if names != nil {
			descr, data := npy.Unicode(names)
			arrays = append(arrays, array{[3]string{"state", "row", "col"}[k] + "_labels", npy.Preamble(descr, len(names)), data})
		}
	}
	return writeArrays(ctx, w, arrays)
}
