package report

import (
	"context"
	"math/big"
	"slices"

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
		gamefile.SolutionFormat, status, len(c.RowStrategy), len(c.ColStrategy), c.Value, c.Lower, c.Upper, c.Gap, c.RelativeGap, c.Target,
		response(c.RowBestResponse, f.RowLabels), response(c.ColBestResponse, f.ColLabels), slices.Concat(f.Warnings, c.Warnings), exact,
	}
	if _, isTree := game.AsTree(f.Game); isTree { // a best response is no single row there
		v.RowBestResponse, v.ColBestResponse = nil, nil
	}
	return v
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
