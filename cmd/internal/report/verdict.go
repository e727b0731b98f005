package report

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"math/big"
	"slices"
	"unicode"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
)

// Verdict is what verify finds.
type Verdict struct {
	Format          int       `json:"format"`
	Status          string    `json:"status"`
	Rows            int       `json:"rows"`
	Cols            int       `json:"cols"`
	Value           float64   `json:"value"`
	Lower           float64   `json:"lower"`
	Upper           float64   `json:"upper"`
	Gap             float64   `json:"gap"`
	RelativeGap     float64   `json:"relative_gap"`
	Target          float64   `json:"target"`
	RowBestResponse *Response `json:"row_best_response,omitempty"`
	ColBestResponse *Response `json:"col_best_response,omitempty"`
	Warnings        []string  `json:"warnings,omitempty"`
	Exact           *Bounds   `json:"exact,omitempty"`

	// These are for a Markov game. The worst state has the largest gap.
	gamefile.MarkovAnswer
	WorstState *int `json:"worst_state,omitempty"`

	// The rest is filled in by [Verdict.Detail].
	gamefile.Limits
	// The best responses: under a budget or constraints a strategy, and in a tree a probability for each sequence.
	RowResponse []float64                 `json:"row_response,omitempty"`
	ColResponse []float64                 `json:"col_response,omitempty"`
	Behaviour   []gamefile.InformationSet `json:"behaviour,omitempty"`
}

// Response is a pure strategy, counted from 0 like the arrays of a solution.
type Response struct {
	Index int    `json:"index"`
	Label string `json:"label,omitempty"`
}

// Bounds is what fractions prove.
type Bounds struct {
	Lower string `json:"lower"`
	Upper string `json:"upper"`
	Gap   string `json:"gap"`
}

// NewVerdict returns a certificate for the game in f. exact may be nil.
func NewVerdict(f *gamefile.File, c engine.Certificate, exact *Bounds) Verdict {
	status := "above_target"
	if c.Met {
		status = "verified"
	}
	v := Verdict{
		Format: gamefile.SolutionFormat, Status: status, Rows: len(c.RowStrategy), Cols: len(c.ColStrategy),
		Value: c.Value, Lower: c.Lower, Upper: c.Upper, Gap: c.Gap, RelativeGap: c.RelativeGap, Target: c.Target,
		Warnings: slices.Concat(f.Warnings, c.Warnings), Exact: exact,
	}
	// In a tree, and under a budget or constraints, a best response is no single row.
	_, isTree := game.AsTree(f.Game)
	if !isTree && c.RowResponse == nil {
		v.RowBestResponse = response(c.RowBestResponse, f.RowLabels)
	}
	if !isTree && c.ColResponse == nil {
		v.ColBestResponse = response(c.ColBestResponse, f.ColLabels)
	}
	return v
}

// Detail adds the limits of o, the best responses that are no single row, and a tree's information sets.
func (v Verdict) Detail(g game.Game, c engine.Certificate, o engine.Options) Verdict {
	v.RowResponse, v.ColResponse, v.Behaviour = c.RowResponse, c.ColResponse, Behaviour(g, c)
	v.Limits = Limits(c, o, v.Behaviour)
	return v
}

// WriteJSON writes v as one object on one line.
func (v Verdict) WriteJSON(w io.Writer) error {
	text, err := json.Marshal(v)
	if err != nil {
		return err
	}
	// encoding/json leaves the upper control characters, which a terminal obeys.
	_, err = w.Write(append(bytes.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text), '\n'))
	return err
}

func response(i int, labels []string) *Response {
	if labels == nil {
		return &Response{Index: i}
	}
	return &Response{i, labels[i]}
}

// CheckExactly finds the bounds of x and y in fractions, and holds their certificate c to a gap of 0.
func CheckExactly(ctx context.Context, g game.Game, x, y []*big.Rat, o engine.Options, c *engine.Certificate) (*Bounds, error) {
	lower, upper, err := engine.VerifyExact(ctx, g, x, y, o)
	if err != nil {
		return nil, err
	}
	c.Met, c.Target, c.Warnings = lower.Cmp(upper) == 0, 0, nil
	return &Bounds{lower.RatString(), upper.RatString(), new(big.Rat).Sub(upper, lower).RatString()}, nil
}
