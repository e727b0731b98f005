package runner

import (
	"slices"
	"testing"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/engine/game"
)

func TestBadMethodsAreRefusedBeforeAnyRun(t *testing.T) {
	for _, method := range []string{"", "simplex", "ogda:k=3", "descent:k=0", "descent:k=1.5", "ogda:eta=fast", "ogda:", "highs-ipm:cold"} {
		if err := (Experiment{Methods: []string{method}, Sizes: []int{5}}).Validate(); err == nil {
			t.Errorf("%q was accepted", method)
		}
	}
}

func TestTheBaselineGetsAMethodsParametersAsFlags(t *testing.T) {
	m, err := parseMethod("baseline:descent:k=50:cold")
	if want := []string{"--method=descent", "--k=50", "--warm-start=false"}; err != nil || !slices.Equal(m.flags, want) {
		t.Errorf("got %v, %v", m.flags, err)
	}
}

func TestAZooGameMustFitInMemory(t *testing.T) {
	for family, fits := range map[game.Family]bool{"shuffled-duel": true, "power-law": true, "decay": false, "shuffled-ladder": false} {
		if err := checkMemory(results.Kind{Family: family, N: 20_000}, func() int64 { return 4e9 }); (err == nil) != fits {
			t.Errorf("%s in 4 GB: %v", family, err)
		}
	}
}

func TestNarrowDropsWhatIsLeftEmptyAndRefusesUnusedNames(t *testing.T) {
	all := []Experiment{{Methods: []string{"auto", "ogda"}}, {Methods: []string{"descent"}}}
	if kept, err := Narrow(all, []string{"ogda"}, nil); err != nil || len(kept) != 1 || !slices.Equal(kept[0].Methods, []string{"ogda"}) {
		t.Errorf("got %v, %v", kept, err)
	}
	if _, err := Narrow(all, []string{"pdhg"}, nil); err == nil {
		t.Error("an unused method was accepted")
	}
	if _, err := Narrow(all, nil, []game.Family{game.Duel}); err == nil {
		t.Error("an unused family was accepted")
	}
}
