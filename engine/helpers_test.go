package engine_test

import (
	"context"
	"flag"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

func TestMain(m *testing.M) {
	gametest.Seed()
	flag.Parse()
	os.Exit(m.Run())
}

// tester is what *testing.T and *rapid.T share.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

var starts = []engine.Init{engine.InitUniform, engine.InitFirst}

func generate(s game.Spec) game.Game { return gametest.Must(game.Generate(context.Background(), s)) }

// solve solves r, and holds the answer to plain loops.
func solve(t tester, r gametest.Payoffs, o engine.Options) engine.Result {
	t.Helper()
	return solveAs(t, r.Game(), r, o)
}

func solveAs(t tester, g game.Game, r gametest.Payoffs, o engine.Options) engine.Result {
	t.Helper()
	result, err := engine.Solve(context.Background(), g, o)
	if err != nil {
		t.Fatalf("%s: %v", o.Method, err)
	}
	checkCertificate(t, r, result)
	return result
}

func checkCertificate(t tester, r gametest.Payoffs, result engine.Result) {
	t.Helper()
	for _, z := range [][]float64{result.RowStrategy, result.ColStrategy} {
		sum := 0.0
		for _, w := range z {
			sum += w
		}
		if slices.Min(z) < 0 || !(math.Abs(sum-1) < 1e-11) {
			t.Fatalf("%s: weights from %v sum to %v", result.Method, slices.Min(z), sum)
		}
	}
	lower, upper := r.Bounds(result.RowStrategy, result.ColStrategy)
	tol := 1e-13 * (r.Range() + math.Abs(upper))
	if !(math.Abs(lower-result.Lower) <= tol && math.Abs(upper-result.Upper) <= tol && math.Abs(upper-lower-result.Gap) <= 2*tol) {
		t.Fatalf("%s: reported [%v, %v] and a gap of %v, but the bounds are [%v, %v]", result.Method, result.Lower, result.Upper, result.Gap, lower, upper)
	}
	if result.Value < result.Lower || result.Value > result.Upper || (result.Status == engine.Solved) != (result.Gap <= result.Target) {
		t.Fatalf("%s: %s with %v in [%v, %v], gap %v, target %v", result.Method, result.Status, result.Value, result.Lower, result.Upper, result.Gap, result.Target)
	}
}

func wantStatus(t tester, result engine.Result, status engine.Status) {
	t.Helper()
	if result.Status != status {
		t.Fatalf("%s: %s at a gap of %v, want %s; phases %+v", result.Method, result.Status, result.RelativeGap, status, result.Phases)
	}
}

func phases(result engine.Result) (names []string) {
	for _, p := range result.Phases {
		names = append(names, p.Name)
	}
	return names
}

func support(z []float64) int {
	return len(slices.DeleteFunc(slices.Clone(z), func(w float64) bool { return w == 0 }))
}
