package rating_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/rating"
)

func ExampleRank() {
	// Rock, paper, and two copies of scissors.
	results, _ := game.FromRows([][]float64{{0, -1, 1, 1}, {1, 0, -1, -1}, {-1, 1, 0, 0}, {-1, 1, 0, 0}})
	r, _ := rating.Rank(context.Background(), rating.Table{Results: results}, rating.Options{})
	fmt.Printf("%.3f %.2f\n", r.Probabilities, r.Averages)
	// Output: [0.333 0.333 0.167 0.167] [0.25 -0.25 0.00 0.00]
}

func rank(t *testing.T, r gametest.Payoffs, o rating.Options) rating.Ranking {
	t.Helper()
	ranking := gametest.Must(rating.Rank(t.Context(), rating.Table{Results: r.Game()}, o))
	if ranking.Result.Status != engine.Solved {
		t.Fatalf("%s: %q", ranking.Result.Status, ranking.Result.Warnings)
	}
	return ranking
}

func near(a, b []float64, tolerance float64) bool {
	return slices.EqualFunc(a, b, func(u, v float64) bool { return math.Abs(u-v) <= tolerance })
}

func TestClosedForms(t *testing.T) {
	tilted := func(e float64) gametest.Payoffs {
		return gametest.Payoffs{{0, 1 + e, -1 + 2*e}, {-1 - e, 0, 1 + e}, {1 - 2*e, -1 - e, 0}}
	}
	for name, c := range map[string]struct {
		r          gametest.Payoffs
		o          rating.Options
		p, ratings []float64
	}{
		"a small tilt": {tilted(0.2), rating.Options{}, []float64{0.4, 0.2, 0.4}, []float64{0, 0, 0}},
		"the edge":     {tilted(0.5), rating.Options{}, []float64{0.5, 0, 0.5}, []float64{0, 0, 0}},
		"a large tilt": {tilted(0.7), rating.Options{}, []float64{1, 0, 0}, []float64{0, -1.7, -0.4}},
		"votes":        {gametest.Payoffs{{0, 1, -1}, {-1, 0, 3}, {1, -3, 0}}, rating.Options{}, []float64{0.6, 0.2, 0.2}, []float64{0, 0, 0}},
		"log-odds":     {gametest.Payoffs{{0.5, 0.75, 1}, {0.25, 0.5, 0.5}, {0, 0.5, 0.5}}, rating.Options{Logit: true}, []float64{1, 0, 0}, []float64{0, -math.Log(3), math.Log(0.001)}},
		"costs":        {tilted(0.7), rating.Options{Solve: engine.Options{Minimize: true}}, []float64{0, 0, 1}, []float64{-0.4, -1.7, 0}},
		"tasks":        {gametest.Payoffs{{90, 1, 7, 1}, {50, 3, 7, 3}, {60, 1.5, 7, 1.5}}, rating.Options{Tasks: true}, []float64{0.5, 0.5, 0}, []float64{0.5, 0.5, 0.25}},
	} {
		got := rank(t, c.r, c.o)
		if !near(got.Probabilities, c.p, 1e-6) || !near(got.Ratings, c.ratings, 1e-6) || c.o.Tasks && !near(got.TaskWeights, []float64{0.5, 0.25, 0, 0.25}, 1e-6) {
			t.Errorf("%s: %v with ratings %v and weights %v", name, got.Probabilities, got.Ratings, got.TaskWeights)
		}
	}
}

func TestCopiesChangeNoRating(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := 2 + rng.IntN([]int{10, 30, 60, 300}[seed%4])
		r, of := gametest.Random(n, n, seed), rng.Perm(n)
		for range rng.IntN(200) {
			of = append(of, rng.IntN(1+rng.IntN(n)))
		}
		want := rank(t, r, rating.Options{})
		got := rank(t, gametest.Fill(len(of), len(of), func(i, j int) float64 { return r[of[i]][of[j]] }), rating.Options{})
		for i, original := range of {
			if math.Abs(got.Ratings[i]-want.Ratings[original]) > 1e-7 || math.Abs(got.Probabilities[i]-got.Probabilities[slices.Index(of, original)]) > 1e-7 {
				t.Fatalf("seed %d: agent %d has %v at %v, want %v", seed, i, got.Probabilities[i], got.Ratings[i], want.Ratings[original])
			}
		}
	}
}

func TestColumnsAreMatchedByLabel(t *testing.T) {
	table := rating.Table{Results: gametest.Payoffs{{0.8, 0.5}, {0.5, 0.2}}.Game(), RowLabels: []string{"a", "b"}, ColLabels: []string{"b", "a"}}
	if got := gametest.Must(rating.Rank(t.Context(), table, rating.Options{})); !near(got.Ratings, []float64{0, -0.3}, 1e-12) {
		t.Errorf("ratings %v", got.Ratings)
	}
	table.ColLabels[0] = "c"
	for _, bad := range []rating.Table{table, {Results: gametest.Random(2, 3, 1).Game()}} {
		if _, err := rating.Rank(t.Context(), bad, rating.Options{}); err == nil || !strings.Contains(err.Error(), "--tasks") {
			t.Errorf("got %v", err)
		}
	}
}

// With 700 wins in 1,000, the loser's rating is −0.2, with a deviation of √(0.21/1000).
func TestABootstrapIsSeededAndHasTheBinomialsWidth(t *testing.T) {
	table := rating.Table{Results: gametest.Payoffs{{0.5, 0.7}, {0.3, 0.5}}.Game(), Meetings: []rating.Meeting{{B: 1, Score: 1, Count: 700}, {B: 1, Count: 300}}}
	o := rating.Options{Bootstrap: 2000, Seed: 3}
	got, half := gametest.Must(rating.Rank(t.Context(), table, o)), 1.96*math.Sqrt(0.21/1000)
	if !near([]float64{got.Low[1], got.High[1]}, []float64{-0.2 - half, -0.2 + half}, 0.004) || !slices.Equal(got.InPlay, []float64{1, 0}) {
		t.Errorf("from %v to %v, in play %v", got.Low, got.High, got.InPlay)
	}
	o.Solve.Threads = 1
	if again := gametest.Must(rating.Rank(t.Context(), table, o)); !reflect.DeepEqual(again.Low, got.Low) {
		t.Error("the threads change the intervals")
	}
}

func TestATreeIsNoTable(t *testing.T) {
	tree := gametest.Must(game.Generate(t.Context(), game.Spec{Family: game.Leduc, Rows: 2}))
	for _, g := range []game.Game{tree, game.Transpose(tree)} {
		if _, err := rating.Rank(t.Context(), rating.Table{Results: g}, rating.Options{Tasks: true}); err == nil || !strings.Contains(err.Error(), "game tree") {
			t.Errorf("got %v", err)
		}
	}
}
