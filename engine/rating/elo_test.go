package rating_test

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/engine/rating"
)

func tableOf(f *gamefile.File) rating.Table {
	t := rating.Table{Results: f.Game}
	for _, m := range f.Meetings {
		t.Meetings = append(t.Meetings, rating.Meeting(m))
	}
	return t
}

func logOf(t *testing.T, text string) rating.Table {
	return tableOf(gametest.Must(gamefile.Read(t.Context(), strings.NewReader(text), gamefile.Options{Counts: "1,2,3,4"})))
}

// zermelo fits the model by his fixed point. Each agent also draws a twentieth of a game with an average one.
func zermelo(n int, meetings []rating.Meeting) []float64 {
	const anchor = 0.05
	odds := slices.Repeat([]float64{1}, n)
	for range 1500 {
		won, weight := make([]float64, n), make([]float64, n)
		for _, m := range meetings {
			games, both := float64(m.Count), odds[m.A]+odds[m.B]
			won[m.A], weight[m.A] = won[m.A]+games*m.Score*odds[m.B]/both, weight[m.A]+games*(1-m.Score)/both
			won[m.B], weight[m.B] = won[m.B]+games*(1-m.Score)*odds[m.A]/both, weight[m.B]+games*m.Score/both
		}
		for i, own := range odds {
			odds[i] = math.Sqrt(own * (won[i] + anchor/2/(own+1)) / (weight[i] + anchor/2/(own+1)))
		}
	}
	for i := range odds {
		odds[i] = 400 * math.Log10(odds[i])
	}
	return odds
}

func places(r rating.Ranking) []float64 {
	standing := make([]float64, len(r.Ratings))
	for place, i := range r.Order() {
		standing[i] = -float64(place)
	}
	return standing
}

func simulate(n, games int, seed uint64) (truth []float64, t rating.Table) {
	rng := rand.New(rand.NewPCG(seed, 0))
	for range n {
		truth = append(truth, rng.NormFloat64())
	}
	won, played := gametest.Fill(n, n, func(_, _ int) float64 { return 0 }), map[[2]int]float64{}
	for range games {
		a := rng.IntN(1 + rng.IntN(n))
		b := (a + 1 + rng.IntN(n-1)) % n
		if rng.Float64() > 1/(1+math.Exp(truth[b]-truth[a])) {
			a, b = b, a
		}
		won[a][b], played[[2]int{a, b}], played[[2]int{b, a}] = won[a][b]+1, played[[2]int{a, b}]+1, played[[2]int{b, a}]+1
		t.Meetings = append(t.Meetings, rating.Meeting{A: a, B: b, Score: 1, Count: 1})
	}
	t.Results = gametest.Fill(n, n, func(i, j int) float64 {
		if played[[2]int{i, j}] == 0 {
			return 0.5
		}
		return won[i][j] / played[[2]int{i, j}]
	}).Game()
	return truth, t
}

func TestEloAgreesWithZermelosFit(t *testing.T) {
	_, table := simulate(12, 6000, 1)
	r, want := gametest.Must(rating.Rank(t.Context(), table, rating.Options{})), zermelo(12, table.Meetings)
	for i, elo := range r.Elo {
		if math.Abs(elo-1500-want[i]+stat.Mean(want, nil)) > 1 {
			t.Errorf("agent %d has %v, want %v above the mean", i, elo, want[i]-stat.Mean(want, nil))
		}
	}
	if r.ByElo {
		t.Error("all pairs met, but the board goes by Elo")
	}
}

func TestThinLogsFollowTheTruthAsWellAsTheFit(t *testing.T) {
	for seed := range uint64(3) {
		truth, table := simulate(150, 900, seed)
		fit := stat.Kendall(zermelo(150, table.Meetings), truth, nil)
		for _, prior := range []float64{0, 4} {
			r := gametest.Must(rating.Rank(t.Context(), table, rating.Options{Prior: prior}))
			if tau := stat.Kendall(places(r), truth, nil); tau < fit-0.02 || r.ByElo != (prior == 0) {
				t.Errorf("seed %d, prior %v: τ is %v, and the fit's %v", seed, prior, tau, fit)
			}
		}
	}
}

func TestFootballFollowsTheFit(t *testing.T) {
	if os.Getenv("DGFAST_GAMES") == "" {
		t.Skip("DGFAST_GAMES names no folder")
	}
	f := gametest.Must(gamefile.Open(t.Context(), filepath.Join(os.Getenv("DGFAST_GAMES"), "football.csv.gz"), gamefile.Options{Matches: "1,2,3,4"}))
	table := tableOf(f)
	fit := zermelo(len(f.RowLabels), table.Meetings)
	for _, prior := range []float64{0, 4} {
		tau := stat.Kendall(places(gametest.Must(rating.Rank(t.Context(), table, rating.Options{Prior: prior}))), fit, nil)
		if t.Logf("prior %v: τ is %.3f", prior, tau); tau < 0.9 {
			t.Fail()
		}
	}
}

func TestAPriorAddsGamesAtTheFittedRate(t *testing.T) {
	r := gametest.Must(rating.Rank(t.Context(), logOf(t, "a,b,5,1\nb,c,2,2\n"), rating.Options{Prior: 4, Bootstrap: 40}))
	fitted := func(i, j int) float64 { return 1 / (1 + math.Pow(10, (r.Elo[j]-r.Elo[i])/400)) }
	if math.Abs(r.Compared.At(0, 1)+0.5-(5+4*fitted(0, 1))/10) > 1e-12 || math.Abs(r.Compared.At(0, 2)+0.5-fitted(0, 2)) > 1e-12 {
		t.Errorf("compared %v", r.Compared.F64)
	}
	if !slices.Equal(r.Games, []int64{6, 10, 4}) || !(r.EloLow[0] < r.Elo[0] && r.Elo[0] < r.EloHigh[0]) {
		t.Errorf("games %v, and an Elo of %v in [%v, %v]", r.Games, r.Elo[0], r.EloLow[0], r.EloHigh[0])
	}
}

func TestAVaryingSumIsWarnedOf(t *testing.T) {
	for want, rows := range map[int][][]float64{1: {{3, 0}, {5, 1}}, 0: {{0, 0.61, 0.48}, {0.41, 0, 0.7}, {0.5, 0.27, 0}}} {
		r := gametest.Must(rating.Rank(t.Context(), rating.Table{Results: gametest.Must(game.FromRows(rows))}, rating.Options{}))
		if strings.Count(strings.Join(r.Result.Warnings, ""), "constant-sum") != want {
			t.Errorf("%v: warnings %q", rows, r.Result.Warnings)
		}
	}
}
