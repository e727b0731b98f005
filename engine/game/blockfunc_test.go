package game_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/gametest"
	"github.com/dgfast/dgfast/kernels"
)

// inBlocks makes a game of r. Before each block it calls watch, unless that is nil.
func inBlocks(r gametest.Payoffs, size int, watch func(rows, cols []int) error) game.Game {
	return gametest.Must(game.FromBlockFunc(game.BlockFunc{
		Rows: len(r), Cols: len(r[0]), BlockSize: size,
		Payoffs: func(rows, cols []int, dst []float64) error {
			if watch != nil {
				if err := watch(rows, cols); err != nil {
					return err
				}
			}
			for k := range dst {
				dst[k] = r[rows[k/len(cols)]][cols[k%len(cols)]]
			}
			return nil
		},
	}))
}

func productsOf(x, y []float64) kernels.Products {
	return kernels.Products{X: x, Y: y, RY: make([]float64, len(x)), RTX: make([]float64, len(y))}
}

func denseProducts(rows, cols int) kernels.Products {
	return productsOf(gametest.Random(1, rows, 1)[0], gametest.Random(1, cols, 2)[0])
}

func TestBlocksOfAnySizeReadAlike(t *testing.T) {
	for _, shape := range [][2]int{{70, 131}, {3, 20000}, {20000, 3}, {1, 50}, {50, 1}} {
		for _, size := range []int{0, 1, 7, 1000} {
			t.Run(fmt.Sprint(shape, size), func(t *testing.T) {
				r := gametest.Random(shape[0], shape[1], 3)
				checkGame(t, inBlocks(r, size, func(rows, cols []int) error {
					if n := len(rows) * len(cols); n == 0 || size > 0 && n > size {
						t.Errorf("a block of %d×%d", len(rows), len(cols))
					}
					return nil
				}), r)
			})
		}
	}
}

func TestBlockScansReadOnlyWhatTheyNeed(t *testing.T) {
	const rows, cols = 300, 400
	var asked atomic.Int64
	m, g := gametest.Machine(), inBlocks(gametest.Random(rows, cols, 3), 5000, func(rows, cols []int) error {
		asked.Add(int64(len(rows) * len(cols)))
		return nil
	})
	sparse := productsOf(make([]float64, rows), make([]float64, cols))
	sparse.X[7], sparse.X[200], sparse.Y[9] = 0.5, 0.5, 1
	for want, p := range map[int64]kernels.Products{rows * cols: denseProducts(rows, cols), 2*cols + rows: sparse} {
		asked.Store(0)
		if read := gametest.Must(g.Scan(m, kernels.Affine{}, p)); read != want || asked.Load() != want {
			t.Errorf("asked for %d payoffs and counted %d, want %d", asked.Load(), read, want)
		}
	}
	asked.Store(0)
	if s := gametest.Must(g.Survey(m)); s.Exact || asked.Load() > 16*cols {
		t.Errorf("the survey asked for %d payoffs", asked.Load())
	}
}

func TestBlockScansDoNotDependOnThreads(t *testing.T) {
	g := inBlocks(gametest.Random(200, 900, 3), 200, nil)
	one, many := denseProducts(200, 900), denseProducts(200, 900)
	gametest.Must(g.Scan(gametest.Must(kernels.New("", 1)), kernels.Affine{}, one))
	gametest.Must(g.Scan(gametest.Must(kernels.New("", 5)), kernels.Affine{}, many))
	if !reflect.DeepEqual(one, many) {
		t.Error("the products differ")
	}
}

func TestBlockScanStopsBetweenBlocks(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	calls := 0
	g := inBlocks(gametest.Random(300, 300, 3), 10, func(_, _ []int) error { calls++; cancel(); return nil })
	_, err := g.Scan(gametest.Must(kernels.New("", 1)).Until(ctx), kernels.Affine{}, denseProducts(300, 300))
	if !errors.Is(err, context.Canceled) || calls != 1 {
		t.Errorf("got %v after %d calls", err, calls)
	}
}

func TestCellsAreOneCall(t *testing.T) {
	r, calls := gametest.Random(9, 8, 3), 0
	g := inBlocks(r, 1, func(_, _ []int) error { calls++; return nil })
	cells, ok := game.AsCellReader(game.Transpose(g))
	if !ok {
		t.Fatal("the game is no CellReader")
	}
	got := make([]float64, 6)
	err := cells.Cells(gametest.Machine(), []int{7, 2}, []int{8, 0, 8}, got)
	if want := []float64{r[8][7], r[0][7], r[8][7], r[8][2], r[0][2], r[8][2]}; err != nil || calls != 1 || !slices.Equal(got, want) {
		t.Errorf("got %v and %v in %d calls, want %v", got, err, calls, want)
	}
}

func TestBlocksNameABadPayoff(t *testing.T) {
	sound, spoilt := gametest.Random(40, 50, 3), gametest.Random(40, 50, 3)
	spoilt[31][17] = math.Inf(-1)
	panics := inBlocks(sound, 0, func(rows, cols []int) error {
		if slices.Contains(rows, 31) && slices.Contains(cols, 17) {
			panic("no such cell")
		}
		return nil
	})
	for cause, g := range map[string]game.Game{"-Inf": inBlocks(spoilt, 300, nil), "no such cell": panics} {
		_, byRow := g.Rows(gametest.Machine(), []int{2, 31}, new(kernels.Buffer))
		_, byCol := g.Cols(gametest.Machine(), []int{17, 2}, new(kernels.Buffer))
		_, maximising := engine.Solve(t.Context(), g, engine.Options{})
		_, minimising := engine.Solve(t.Context(), g, engine.Options{Minimize: true})
		for _, err := range []error{byRow, byCol, maximising, minimising} {
			if e := new(game.PayoffError); !errors.As(err, &e) || e.Row != 31 || e.Col != 17 || !strings.Contains(e.Cause, cause) {
				t.Errorf("got %v, want %q at (31, 17)", err, cause)
			}
		}
	}
}

func TestHugePayoffsInABlockAreFinite(t *testing.T) {
	r := gametest.Payoffs{{math.MaxFloat64, math.MaxFloat64}}
	if got := gametest.Of(inBlocks(r, 0, nil)); !reflect.DeepEqual(got, r) {
		t.Errorf("got %v", got)
	}
}

func TestABlockFunctionsErrorEndsTheSolve(t *testing.T) {
	r := gametest.Random(260, 260, 3)
	own := &fs.PathError{Op: "read", Path: "payoffs", Err: context.DeadlineExceeded}
	solve := func(failAt int) (result engine.Result, calls int, err error) {
		result, err = engine.Solve(t.Context(), inBlocks(r, 0, func(_, _ []int) error {
			if calls++; calls == failAt {
				return own
			}
			return nil
		}), engine.Options{Threads: 1, Delta: 1e-3})
		return result, calls, err
	}
	_, all, err := solve(0)
	if err != nil {
		t.Fatal(err)
	}
	for part := range 25 {
		failAt := 1 + part*(all-1)/24
		result, _, err := solve(failAt)
		if !errors.As(err, new(*game.PayoffError)) || result.RowStrategy != nil {
			t.Errorf("call %d of %d failed, and the solve gave %v", failAt, all, err)
		}
		if !errors.Is(err, own) || !errors.As(err, new(*fs.PathError)) {
			t.Errorf("call %d of %d failed, and %v has lost its cause", failAt, all, err)
		}
	}
}

func TestBadBlockFuncsAreRefused(t *testing.T) {
	zeros := func(_, _ []int, _ []float64) error { return nil }
	for want, f := range map[string]game.BlockFunc{
		"0×1":           {Cols: 1, Payoffs: zeros},
		"needs Payoffs": {Rows: 1, Cols: 1},
		"cannot be -1":  {Rows: 1, Cols: 1, Payoffs: zeros, BlockSize: -1},
	} {
		if _, err := game.FromBlockFunc(f); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
