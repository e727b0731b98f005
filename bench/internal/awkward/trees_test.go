package awkward

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/gamefile"
)

func TestTreesCoverEveryTwist(t *testing.T) {
	seen, most := map[string]bool{}, 0
	for seed := range uint64(2000) {
		tree := NewTree(seed)
		for name := range strings.SplitSeq(tree.Kind, "+") {
			seen[name] = true
		}
		most = max(most, len(tree.nodes))
	}
	if !seen["chain"] || !seen["offset"] || !seen["near-ties"] || !seen["tiny-chances"] || most < mostDepth {
		t.Errorf("up to %d nodes, and steps %v", most, seen)
	}
}

func TestTheJudgeOfTreesRefutesEarlyStops(t *testing.T) {
	refuted := 0
	for seed := range uint64(60) {
		tree, path := NewTree(seed), filepath.Join(t.TempDir(), "tree.efg")
		if err := os.WriteFile(path, []byte(tree.EFG()), 0o600); err != nil {
			t.Fatal(err)
		}
		f, err := gamefile.Open(t.Context(), path, gamefile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		result, err := engine.Solve(t.Context(), f.Game, engine.Options{Method: engine.DCFR, Delta: Delta, MaxIter: 2})
		verdict := tree.refute(result.Certificate)
		if err != nil || tree.certifiable() && (verdict == nil) != (result.Status == engine.Solved) {
			t.Errorf("seed %d: %s at %g, and the judge says %v; %v", seed, result.Status, result.RelativeGap, verdict, err)
		}
		if verdict != nil {
			refuted++
		}
	}
	if refuted < 10 {
		t.Errorf("only %d were refuted", refuted)
	}
}

func TestThousandsOfTreesAreSolved(t *testing.T) {
	const count = 2700
	for _, method := range []engine.Method{engine.Auto, engine.Interior} {
		if judged, failures := Sweep(t.Context(), NewTree, method, count, 0); judged != count || len(failures) > 0 {
			t.Errorf("%s: judged %d, with failures %v", method, judged, failures)
		}
	}
}
