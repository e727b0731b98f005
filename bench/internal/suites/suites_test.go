package suites

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
)

func TestEverySuiteIsValidAtEverySize(t *testing.T) {
	for _, name := range Names() {
		for _, size := range []Size{Tiny, Quick, Paper} {
			experiments, err := Named(name, size)
			for _, e := range experiments {
				err = errors.Join(err, e.Validate())
			}
			if err != nil || len(experiments) == 0 {
				t.Errorf("%s, %s: %d experiments, %v", name, size, len(experiments), err)
			}
		}
	}
}

func TestARaceComparesRunsFromOneStart(t *testing.T) {
	r := results.NewSet(time.Minute)
	for _, run := range []struct {
		start   engine.Init
		method  string
		seconds float64
	}{{engine.InitFirst, "auto", 10}, {engine.InitFirst, "ogda", 40}, {engine.InitUniform, "auto", 3}, {engine.InitUniform, "ogda", 1}} {
		r.Add(results.Setting{Start: run.start}.By(run.method), results.Run{Status: engine.Solved, Elapsed: results.Duration(run.seconds)})
	}
	claims := keepsUp(r)
	if len(claims) != 2 || claims[0].Measured != "0.25×" || claims[1].Measured != "3×" || claims[1].Verdict != tables.Verdict(false) {
		t.Errorf("got %v", claims)
	}
}

func TestOnlyCoresIsFullSizeUnasked(t *testing.T) {
	for _, name := range Names() {
		if _, err := Named(name, ""); err != nil || (usualSize(name) == Paper) != (name == "cores") {
			t.Errorf("%s is %s: %v", name, usualSize(name), err)
		}
	}
}

func TestAutoIsHeldToTheBestOfHiGHSOnEachTree(t *testing.T) {
	r := results.NewSet(time.Minute)
	add := func(k results.Kind, method string, status engine.Status, seconds float64) {
		r.Add(results.Setting{Kind: k}.By(method), results.Run{Status: status, Elapsed: results.Duration(seconds)})
	}
	add(toyTrees[0], "auto", engine.Solved, 9)
	add(toyTrees[0], "hipo", engine.Solved, 1)
	add(middleTrees[0], "auto", engine.Solved, 2)
	add(middleTrees[0], "highspy", engine.Solved, 8)
	add(middleTrees[0], "hipo", engine.Solved, 1)
	add(middleTrees[1], "auto", engine.Solved, 1)
	add(middleTrees[1], "highspy", engine.TimeLimit, 72)
	add(middleTrees[1], "hipo", results.Unavailable, 0)
	var got []string
	for _, c := range beatsHiGHS(r) {
		got = append(got, c.Measured+" "+c.Verdict)
	}
	if want := []string{"0.5× DOES NOT HOLD", "≥ 72× holds", "≥ 6× holds"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
