package game_test

import (
	"context"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/kernels"
)

func generate(s game.Spec) game.Game { return gametest.Must(game.Generate(context.Background(), s)) }

func near(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(a, b float64) bool { return math.Abs(a-b) <= 1e-11*(1+math.Abs(b)) })
}

// checkGame holds every way of reading g to the payoffs r.
func checkGame(t *testing.T, g game.Game, r gametest.Payoffs) {
	t.Helper()
	if !reflect.DeepEqual(gametest.Of(g), r) || !reflect.DeepEqual(gametest.Of(game.Transpose(g)), r.Transposed()) {
		t.Fatal("the rows or the columns differ")
	}
	m, rows, cols := gametest.Machine(), len(r), len(r[0])
	f := kernels.Affine{Shift: 0.5, Scale: -3}
	for _, density := range []float64{0, 0.02, 1} {
		thin := func(a float64) float64 { return max(0, a-1+density) }
		p := kernels.Products{
			X: gametest.Random(1, rows, 1).Map(thin)[0], Y: gametest.Random(1, cols, 2).Map(thin)[0],
			RY: slices.Repeat([]float64{9}, rows), RTX: slices.Repeat([]float64{9}, cols),
		}
		gametest.Must(g.Scan(m, f, p))
		if ry, rtx := r.Map(f.Apply).Products(p.X, p.Y); !near(p.RY, ry) || !near(p.RTX, rtx) {
			t.Errorf("the products differ at a density of %v", density)
		}
	}
	if s := gametest.Must(g.Survey(m)); !s.Exact || s.Max-s.Min != r.Range() {
		t.Errorf("surveyed [%v, %v], want a range of %v", s.Min, s.Max, r.Range())
	}
	if s := gametest.Must(game.Probe(m, g)); s.Max-s.Min > r.Range() || s.Max == s.Min {
		t.Errorf("probed [%v, %v] in a range of %v", s.Min, s.Max, r.Range())
	}
}

func TestEveryKindOfGameReadsAlike(t *testing.T) {
	const rows, cols = 70, 131
	whole := func(a float64) float64 { return math.Floor(16*a) - 8 }
	u, v := gametest.Random(rows, 2, 1).Map(whole), gametest.Random(cols, 2, 2).Map(whole)
	r := gametest.Fill(rows, cols, func(i, j int) float64 { return u[i][0]*v[j][0] + u[i][1]*v[j][1] + 0 })
	flipped := r.Transposed()
	var single []float32
	for _, a := range slices.Concat(r...) {
		single = append(single, float32(a))
	}
	for name, g := range map[string]game.Game{
		"rows":    r.Game(),
		"float32": gametest.Must(game.FromSlice(rows, cols, single)),
		"columns": gametest.Must(game.FromColumnMajor(rows, cols, slices.Concat(flipped...))),
		"factors": gametest.Must(game.FromFactors(rows, cols, 2, slices.Concat(u...), slices.Concat(v...))),
		"cells":   gametest.Must(game.FromFunc(game.Func{Rows: rows, Cols: cols, Payoff: func(i, j int) float64 { return r[i][j] }})),
		"lines": gametest.Must(game.FromFunc(game.Func{
			Rows: rows, Cols: cols,
			Row: func(i int, dst []float64) { copy(dst, r[i]) }, Col: func(j int, dst []float64) { copy(dst, flipped[j]) },
		})),
	} {
		t.Run(name, func(t *testing.T) { checkGame(t, g, r) })
	}
}

func TestFamiliesDoNotDependOnStorage(t *testing.T) {
	for _, family := range game.Families() {
		t.Run(string(family), func(t *testing.T) {
			s := game.Spec{Family: family, Rows: 35, Cols: 4200, Seed: 5, Storage: game.StorageStored, Threads: 3}
			stored := generate(s)
			s.Storage = game.StorageComputed
			checkGame(t, generate(s), gametest.Of(stored))
		})
	}
}

func TestSymmetricFamiliesAreSkew(t *testing.T) {
	for _, family := range []game.Family{game.Skill, game.Blotto, game.Duel} {
		r := gametest.Of(generate(game.Spec{Family: family, Rows: 70, Seed: 1}))
		if !reflect.DeepEqual(r.Transposed().Map(func(a float64) float64 { return -a }), r) || r.Range() == 0 {
			t.Errorf("%s is not skew-symmetric", family)
		}
	}
}

func TestSmallFamiliesByHand(t *testing.T) {
	duel := gametest.Payoffs{{0, -0.5, -1}, {0.5, 0, 0}, {1, 0, 0}}
	if got := gametest.Of(generate(game.Spec{Family: game.Duel, Rows: 3})); !reflect.DeepEqual(got, duel) {
		t.Errorf("duel: %v", got)
	}
	// (0, 0, 2) against (0, 0, 2), (0, 1, 1), (0, 2, 0), (1, 0, 1), (1, 1, 0) and (2, 0, 0)
	blotto := gametest.Of(generate(game.Spec{Family: game.Blotto, Soldiers: 2, Fields: 3}))
	if !slices.Equal(blotto[0], []float64{0, 0, 0, 0, -1, 0}) {
		t.Errorf("blotto: %v", blotto)
	}
}

func TestBadGamesAreRefused(t *testing.T) {
	failure := func(_ game.Game, err error) error { return err }
	for want, err := range map[string]error{
		"0×0":                failure(game.FromRows(nil)),
		"row 1 has 1":        failure(game.FromRows([][]float64{{1, 2}, {3}})),
		"3 payoffs":          failure(game.FromSlice(2, 2, []float32{1, 2, 3})),
		"needs Payoff":       failure(game.FromFunc(game.Func{Rows: 1, Cols: 1})),
		"factor V":           failure(game.FromFactors(1, 1, 1, []float64{1}, []float64{math.NaN()})),
		"overflow":           failure(game.FromFactors(1, 1, 1, []float64{1e200}, []float64{1e200})),
		"unknown family":     failure(game.Generate(t.Context(), game.Spec{Family: "chess", Rows: 2})),
		"needs 4 TB":         failure(game.Generate(t.Context(), game.Spec{Rows: 1e6, Storage: game.StorageStored})),
		"strategies; the mo": failure(game.Generate(t.Context(), game.Spec{Family: game.Blotto, Soldiers: 1000, Fields: 50})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
