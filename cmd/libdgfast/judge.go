package main

// #include "dgfast.h"
import "C"

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/dgfast/dgfast/cmd/internal/report"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/rating"
)

//export dgfast_verify
func dgfast_verify(given *C.dgfast_game, options *C.char, x, y *C.double, control *C.dgfast_control, text **C.char) C.int {
	return dgfast_verify_within(given, nil, options, x, y, control, text)
}

//export dgfast_verify_within
func dgfast_verify_within(given *C.dgfast_game, both *C.dgfast_limits, options *C.char, x, y *C.double, control *C.dgfast_control, text **C.char) C.int {
	within := limitsAt(both)
	return call(control, text, func(ctx context.Context) (verdict []byte, err error) {
		o, v, err := decodeOptions[verifying](C.GoString(options), forVerify)
		if err != nil {
			return nil, err
		}
		if v.Exact && (o.Delta != 0 || o.Gap != 0) {
			return nil, errors.New("exact wants a gap of 0; drop delta and gap")
		}
		err = withGame(given, func(g game.Game) error {
			if v.Exact && given.layout == C.DGFAST_TREE {
				return errors.New("exact is for matrix games; a game tree takes delta or gap")
			}
			if v.Responses && given.layout != C.DGFAST_TREE {
				return errors.New("responses is for game trees; a matrix game's verdict always has the best responses")
			}
			row, col, err := strategiesAt(given, x, y)
			if err == nil {
				err = within.addTo(&o, g)
			}
			if err == nil {
				verdict, err = v.verdict(ctx, g, within, row, col, o)
			}
			return err
		})
		return verdict, err
	})
}

func (v verifying) verdict(ctx context.Context, g game.Game, within limits, x, y []float64, o engine.Options) ([]byte, error) {
	c, err := engine.Verify(ctx, g, x, y, o)
	var bounds *report.Bounds
	o.Typed = v.Typed
	if err == nil && v.Exact {
		bounds, err = report.CheckExactly(ctx, g, v.Fractions[0], v.Fractions[1], o, &c)
	}
	if err != nil {
		return nil, err
	}
	within.respond(&c)
	verdict := report.NewVerdict(&gamefile.File{Game: g}, c, bounds)
	var responses []gamefile.InformationSet
	if v.Responses {
		responses = responsesOf(g, &c)
	}
	verdict.Locked = report.Limits(c, o, responses).Locked // it marks the locked sets too
	return json.Marshal(struct {
		report.Verdict
		Responses []gamefile.InformationSet `json:"responses,omitempty"`
	}{verdict, responses})
}

// responsesOf lists a tree's sets as the best responses play them, each against the other player's given plan.
func responsesOf(g game.Game, c *engine.Certificate) []gamefile.InformationSet {
	t, _ := game.AsTree(g)
	responses := [2][]float64{c.RowResponse, c.ColResponse}
	row := gamefile.NewBehaviour(t, [2][]float64{t.Players[0].Plan(c.RowResponse), c.ColStrategy}, responses)
	col := gamefile.NewBehaviour(t, [2][]float64{c.RowStrategy, t.Players[1].Plan(c.ColResponse)}, responses)
	return append(row[:t.Players[0].Sets()], col[t.Players[0].Sets():]...)
}

//export dgfast_rank
func dgfast_rank(game *C.dgfast_game, options *C.char, control *C.dgfast_control, text **C.char) C.int {
	return call(control, text, func(ctx context.Context) ([]byte, error) {
		solve, r, err := decodeOptions[ranking](C.GoString(options), forRank)
		solve.Progress = publish(control)
		g, badGame := gameAt(game, 0)
		o := rating.Options{Tasks: r.Tasks, Logit: r.Logit, Prior: r.Prior, Bootstrap: r.Bootstrap, Seed: 1, Solve: solve}
		if err = cmp.Or(err, badGame); err != nil {
			return nil, err
		}
		if r.Seed != nil {
			o.Seed = *r.Seed
		}
		began := time.Now()
		ranked, err := rating.Rank(ctx, rating.Table{Results: g, RowLabels: r.RowLabels, ColLabels: r.ColLabels, Meetings: r.Meetings, Margin: r.Margin}, o)
		if err != nil {
			return nil, err
		}
		ranked.Result.Warnings = allAsKeywords(ranked.Result.Warnings)
		return json.Marshal(report.Ranking(&gamefile.File{RowLabels: r.RowLabels, ColLabels: r.ColLabels}, ranked, 0, time.Since(began)))
	})
}
