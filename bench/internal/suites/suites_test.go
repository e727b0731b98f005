package suites

import (
	"errors"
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
