package suites

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"runtime/debug"
	"slices"
	"strconv"
	"time"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/kernels"
)

// measureScans times each tier's fused scan in turn with the plainest read of the
// same bytes. That read on one thread shows what the memory bus lets more threads gain.
func measureScans(s *runner.Session, e runner.Experiment) (claims []tables.Claim, err error) {
	const rounds, most = 15, 1.5
	rows := [][]string{{"game", "tier", "scan ms", "read ms", "scan GB/s", "scan ÷ read", "read on 1 thread ms"}}
	reader, err := kernels.New("auto", 0)
	if err != nil {
		return nil, err
	}
	alone, _ := kernels.New("auto", 1) // as reader
	for _, k := range e.Games() {
		g, err := game.Generate(s.Ctx, runner.Spec(k, 1))
		if err != nil {
			return nil, err
		}
		a, _, _ := game.Stored(g)
		p := kernels.Products{
			X: slices.Repeat([]float64{1}, a.Rows), RY: make([]float64, a.Rows),
			Y: slices.Repeat([]float64{1}, a.Cols), RTX: make([]float64, a.Cols),
		}
		for _, tier := range kernels.Tiers() {
			m, _ := kernels.New(tier, 0) // the tier exists
			var scans, reads, serial []float64
			for i := 0; i < rounds && s.Ctx.Err() == nil; i++ {
				scans = append(scans, timed(func() { m.Scan(kernels.Block{Matrix: a}, p) }))
				reads = append(reads, timed(func() { reader.Checksum(a) }))
				serial = append(serial, timed(func() { alone.Checksum(a) }))
			}
			if s.Ctx.Err() != nil {
				return nil, s.Ctx.Err()
			}
			same := func(x float64) float64 { return x }
			scan, read := results.Median(scans, same), results.Median(reads, same)
			name, share := fmt.Sprintf("%s %d, float%d", k.Family, k.N, 8*a.EntryBytes()), tables.Figure(scan/read)+"×"
			rows = append(rows, []string{name, tier, tables.Figure(1e3 * scan), tables.Figure(1e3 * read), tables.Figure(matrixBytes(g) / scan / 1e9), share, tables.Figure(1e3 * results.Median(serial, same))})
			if tier == "avx512" {
				claims = append(claims, tables.Claim{
					What: "AVX-512 scan of " + name + ", over a plain read", Measured: share,
					Needed: fmt.Sprintf("≤ %g×", most), Verdict: tables.Verdict(scan <= most*read),
				})
			}
		}
	}
	return claims, tables.Print(s.Tables, e.Name, rows)
}

func timed(do func()) float64 {
	began := time.Now()
	do()
	return time.Since(began).Seconds()
}

func matrixBytes(g game.Game) float64 {
	a, _, _ := game.Stored(g)
	return float64(a.Rows) * float64(a.Cols) * float64(a.EntryBytes())
}

// measureMemory finds the peak resident size of this process while it makes a game
// and solves it. From e1 auto is the descent, whose copy takes a byte for each payoff.
func measureMemory(s *runner.Session, e runner.Experiment) ([]tables.Claim, error) {
	const share, besides = 1.15, 100e6
	k, start := e.Games()[0], e.Starts[0]
	c := tables.Claim{What: fmt.Sprintf("peak memory of auto on %s %d from %s", k.Family, k.N, start), Measured: "–", Needed: "–", Verdict: tables.Unmeasured}
	if !resetPeak() {
		return []tables.Claim{c}, nil
	}
	g, err := game.Generate(s.Ctx, runner.Spec(k, 1))
	if err != nil {
		return []tables.Claim{c}, err
	}
	result, err := engine.Solve(s.Ctx, g, engine.Options{Delta: e.Deltas[0], Init: start})
	if peak := peakBytes(); peak > 0 && err == nil && result.Met {
		most := share*matrixBytes(g) + besides
		if rows, cols := g.Size(); start == engine.InitFirst {
			most += float64(rows) * float64(cols)
		}
		c.Measured, c.Needed, c.Verdict = tables.Figure(peak/1e6)+" MB", "≤ "+tables.Figure(most/1e6)+" MB", tables.Verdict(peak <= most)
	}
	return []tables.Claim{c}, err
}

// resetPeak frees what it can, and reports whether the peak now starts afresh, as it can on Linux.
func resetPeak() bool {
	debug.FreeOSMemory()
	return os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) == nil
}

// peakBytes is the greatest resident size of this process, or NaN if that is unknown.
func peakBytes() float64 {
	status, _ := os.ReadFile("/proc/self/status")
	match := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status)
	if match == nil {
		return math.NaN()
	}
	kB, _ := strconv.ParseFloat(string(match[1]), 64)
	return 1024 * kB
}
