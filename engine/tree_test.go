package engine_test

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

var treeMethods = []engine.Method{engine.Auto, engine.DCFR, engine.PRM, engine.Interior}

func leduc(ranks int) game.Game { return generate(game.Spec{Family: game.Leduc, Rows: ranks}) }

// checkTree holds a certificate to recursion over the nodes.
func checkTree(t *testing.T, root *node, g game.Game, c engine.Certificate) {
	t.Helper()
	tree, _ := game.AsTree(g)
	plans, behaviour := [2][]float64{c.RowStrategy, c.ColStrategy}, [2][]float64{c.RowBehaviour, c.ColBehaviour}
	p := policyOf(tree, behaviour)
	least, greatest := root.leaves()
	tol := 1e-13 * max(-least, greatest)
	responders := [2]responder{root.responder(game.RowPlayer, p), root.responder(game.ColPlayer, p)}
	lower, value, upper := -responders[1].earns(root), root.value(p), responders[0].earns(root)
	if !(math.Abs(lower-c.Lower) <= tol && math.Abs(value-c.Value) <= tol && math.Abs(upper-c.Upper) <= tol && math.Abs(upper-lower-c.Gap) <= 2*tol) {
		t.Errorf("reported %v in [%v, %v] and a gap of %v, but it is %v in [%v, %v]", c.Value, c.Lower, c.Upper, c.Gap, value, lower, upper)
	}
	if span := greatest - least; span > 0 && math.Abs(c.RelativeGap*span-c.Gap) > 1e-9*c.Gap {
		t.Errorf("a gap of %v is %v of a range of %v", c.Gap, c.RelativeGap, span)
	}
	reach := map[string]float64{}
	root.reach(p, 1, reach)
	for player, d := range tree.Players {
		if plan := d.Plan(behaviour[player]); !slices.EqualFunc(plan, plans[player], func(a, b float64) bool { return math.Abs(a-b) < 1e-14 }) {
			t.Errorf("the plan is %v, and that of the behaviour %v", plans[player], plan)
		}
		for k, got := range d.Reach(plans[player], plans[1-player]) {
			if math.Abs(got-reach[d.Name(k)]) > 1e-14 {
				t.Errorf("%q is reached with %v, not %v", d.Name(k), reach[d.Name(k)], got)
			}
			gains, earned, sum := responders[player].gains(d.Name(k)), 0.0, 0.0
			for move, w := range p[d.Name(k)] {
				earned, sum = earned+w*gains[move], sum+w
			}
			if math.Abs(sum-1) > 1e-14 || plans[player][d.Parent[k]] == 0 && earned < slices.Max(gains)-tol {
				t.Errorf("%q has the probabilities %v for the gains %v", d.Name(k), p[d.Name(k)], gains)
			}
		}
	}
}

func TestRandomTreesAgreeWithTheirNormalForm(t *testing.T) {
	for seed := range uint64(150) {
		root := randomTree(seed)
		g, r := gametest.Must(game.FromRules(t.Context(), root)), root.normalForm()
		least, greatest := root.leaves()
		for k, method := range treeMethods {
			t.Run(fmt.Sprint(seed, method), func(t *testing.T) {
				o := engine.Options{Method: method, Delta: []float64{1e-9, 1e-4, 1e-4, 1e-9}[k], Init: starts[seed%2], Minimize: seed%5 == 0, MaxIter: 1e6}
				got, err := engine.Solve(t.Context(), g, o)
				if err != nil {
					t.Fatal(err)
				}
				wantStatus(t, got, engine.Solved)
				want := gametest.Must(engine.Solve(t.Context(), r.Game(), engine.Options{Delta: 1e-9, Minimize: o.Minimize}))
				if tol := 1e-13 * max(-least, greatest); got.Lower > want.Upper+tol || got.Upper < want.Lower-tol {
					t.Errorf("the tree's value is in [%v, %v], and the matrix's in [%v, %v]", got.Lower, got.Upper, want.Lower, want.Upper)
				}
				if !o.Minimize {
					checkTree(t, root, g, got.Certificate)
				}
			})
		}
	}
}

// The plans of first actions leave most sets unreached, and are far from an equilibrium.
func TestVerifyJudgesAnyPlans(t *testing.T) {
	for seed := range uint64(150) {
		root := randomTree(seed)
		g := gametest.Must(game.FromRules(t.Context(), root))
		tree, _ := game.AsTree(g)
		var plans [2][]float64
		for p, d := range tree.Players {
			behaviour := make([]float64, d.Sequences())
			for _, first := range d.First[:d.Sets()] {
				behaviour[first] = 1
			}
			plans[p] = d.Plan(behaviour)
		}
		checkTree(t, root, g, gametest.Must(engine.Verify(t.Context(), g, plans[0], plans[1], engine.Options{})))
	}
}

func TestThreadsDoNotChangeATreesAnswer(t *testing.T) {
	for k, g := range []game.Game{leduc(3), leduc(3), leduc(3), leduc(4), leduc(24), leduc(24)} {
		o := engine.Options{Method: []engine.Method{engine.Auto, engine.DCFR, engine.PRM, engine.Interior, engine.DCFR, engine.PRM}[k], Threads: 1}
		if o.Method == engine.DCFR || o.Method == engine.PRM {
			o.MaxIter = 20
		}
		want := gametest.Must(engine.Solve(t.Context(), g, o))
		for _, o.Threads = range []int{2, 7, 64} {
			got := gametest.Must(engine.Solve(t.Context(), g, o))
			if got.Gap != want.Gap || got.Iterations != want.Iterations || !slices.Equal(
				slices.Concat(got.RowStrategy, got.ColStrategy, got.RowBehaviour, got.ColBehaviour),
				slices.Concat(want.RowStrategy, want.ColStrategy, want.RowBehaviour, want.ColBehaviour)) {
				t.Errorf("%s on %d threads: a gap of %v, and on one %v", o.Method, o.Threads, got.Gap, want.Gap)
			}
		}
	}
}

func TestTheFamiliesOfTreesHaveTheirKnownValues(t *testing.T) {
	for _, c := range []struct {
		spec  game.Spec
		value float64
	}{{game.Spec{Family: game.Leduc, Rows: 3}, -0.0856064241}, {game.Spec{Family: game.LiarsDice, Rows: 6}, -7.0 / 258}} {
		r := gametest.Must(engine.Solve(t.Context(), generate(c.spec), engine.Options{Gap: 1e-9}))
		if wantStatus(t, r, engine.Solved); math.Abs(r.Value-c.value) > 1.1e-9 {
			t.Errorf("%s: %v, want %v", c.spec.Family, r.Value, c.value)
		}
	}
}

func TestWithoutARangeTheGapOfUniformPlayStandsIn(t *testing.T) {
	g := leduc(2)
	tree, _ := game.AsTree(g)
	tree.Range = 0
	var plans [2][]float64
	for p, d := range tree.Players {
		behaviour := []float64{1}
		for k := range d.Sets() {
			actions := len(d.ActionNames(k))
			behaviour = append(behaviour, slices.Repeat([]float64{1 / float64(actions)}, actions)...)
		}
		plans[p] = d.Plan(behaviour)
	}
	c := gametest.Must(engine.Verify(t.Context(), gametest.Must(game.FromSequenceForm(g, tree)), plans[0], plans[1], engine.Options{Delta: 0.5}))
	if math.Abs(c.RelativeGap-1) > 1e-14 || math.Abs(c.Target-c.Gap/2) > 1e-14 {
		t.Errorf("a gap of %v is %v of the range, with a target of %v", c.Gap, c.RelativeGap, c.Target)
	}
}

func TestATreesCheckpointsAreCertifiedAndResume(t *testing.T) {
	g := leduc(3)
	var last engine.Result
	o := engine.Options{Method: engine.DCFR, MaxIter: 500, Delta: 1e-12, CheckpointEvery: time.Nanosecond, Checkpoint: func(r engine.Result) { last = r }}
	wantStatus(t, gametest.Must(engine.Solve(t.Context(), g, o)), engine.IterationLimit)
	c := gametest.Must(engine.Verify(t.Context(), g, last.RowStrategy, last.ColStrategy, engine.Options{}))
	if math.Abs(c.Gap-last.Gap) > 1e-13 || len(last.RowBehaviour) != len(last.RowStrategy) {
		t.Errorf("the checkpoint claims a gap of %v, and has %v", last.Gap, c.Gap)
	}
	for _, method := range treeMethods {
		r := gametest.Must(engine.Solve(t.Context(), g, engine.Options{Method: method, RowStart: last.RowStrategy, ColStart: last.ColStrategy, MaxIter: 1}))
		if r.Gap > last.Gap+1e-13 {
			t.Errorf("%s went from a gap of %v to %v", method, last.Gap, r.Gap)
		}
	}
}

func TestATreeRefusesWhatIsForMatrices(t *testing.T) {
	g := leduc(2)
	all := []engine.Options{{Exact: true}, {Select: engine.SelectMaxEntropy}, {K: 3}, {Rho: 0.1}, {Eta: 1}, {LPTol: 0.1}, {Cold: true}, {NoByteCopy: true}}
	for _, method := range engine.Methods() {
		if !slices.Contains(treeMethods, method) {
			all = append(all, engine.Options{Method: method})
		}
	}
	for _, o := range all {
		for _, g := range []game.Game{g, game.Transpose(g)} {
			if _, err := engine.Solve(t.Context(), g, o); !errors.As(err, new(*engine.OptionError)) || !strings.Contains(err.Error(), "auto, dcfr, prm or interior") {
				t.Errorf("%+v: %v", o, err)
			}
		}
	}
	if _, _, err := engine.VerifyExact(t.Context(), g, []*big.Rat{}, []*big.Rat{}, engine.Options{}); !errors.As(err, new(*engine.OptionError)) {
		t.Errorf("VerifyExact: %v", err)
	}
	rows, _ := g.Size()
	for _, x := range [][]float64{{1}, slices.Repeat([]float64{1 / float64(rows)}, rows), slices.Repeat([]float64{1}, rows), slices.Repeat([]float64{math.NaN()}, rows)} {
		if _, err := engine.Verify(t.Context(), g, x, x, engine.Options{}); !errors.As(err, new(*engine.StrategyError)) {
			t.Errorf("weights of %v: %v", x[0], err)
		}
	}
}
