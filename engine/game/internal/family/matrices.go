// Package family holds the formulas and the rules of the generated games. It knows nothing of how a game is stored.
package family

import (
	"math"

	"github.com/dgfast/dgfast/kernels"
)

// Line writes the entries from position `from` on of one row or column.
type Line[T kernels.Float] = func(m *kernels.Machine, line, from int, dst []T) error

// The independent streams of keys that a seed gives.
const (
	rowStream = iota
	colStream
	skillStream
	rankStream
)

// Random returns the rows and the columns of independent payoffs, which fill draws.
func Random(seed uint64, rows, cols int, fill func(*kernels.Machine, []float32, uint32, []uint32)) (row, col Line[float32]) {
	line := func(own, other []uint32) Line[float32] {
		return func(m *kernels.Machine, i, from int, dst []float32) error {
			fill(m, dst, own[i], other[from:])
			return nil
		}
	}
	rowKeys, colKeys := kernels.Keys(seed, rowStream, rows), kernels.Keys(seed, colStream, cols)
	return line(rowKeys, colKeys), line(colKeys, rowKeys)
}

// Factors are multiples of 2⁻²⁰, so that up to MaxRank products add up exactly
// in float64, in any order.
const (
	factorSteps = 1 << 20
	MaxRank     = 1 << 13
)

// LowRank returns Uᵀ and Vᵀ.
func LowRank(m *kernels.Machine, seed uint64, rows, cols, rank int) (ut, vt kernels.Matrix) {
	factor := func(stream uint64, n int) kernels.Matrix {
		keys, draws := kernels.Keys(seed, stream, n), make([]float32, n)
		data := kernels.Alloc[float64](rank * n)
		for r, base := range kernels.Keys(seed, rankStream, rank) {
			m.FillUniform(draws, base, keys)
			for i, u := range draws {
				data[r*n+i] = math.Floor(float64(u)*factorSteps) / factorSteps
			}
		}
		return kernels.MatrixOf(rank, n, data)
	}
	return factor(rowStream, rows), factor(colStream, cols)
}

// Skill returns the lines of (W − Wᵀ)/2 + spread·(s·1ᵀ − 1·sᵀ).
func Skill(m *kernels.Machine, seed uint64, rows, cols int, spread float32) (row, col Line[float32]) {
	n := max(rows, cols)
	rowKeys, colKeys := kernels.Keys(seed, rowStream, n), kernels.Keys(seed, colStream, n)
	skills := make([]float32, n)
	m.FillGaussian(skills, 0, kernels.Keys(seed, skillStream, n))
	line := func(sign float32) Line[float32] {
		return func(m *kernels.Machine, i, from int, dst []float32) error {
			const piece = 1024
			mirror := make([]float32, min(piece, len(dst)))
			for ; len(dst) > 0; from, dst = from+piece, dst[min(piece, len(dst)):] {
				part := dst[:min(piece, len(dst))]
				m.FillGaussian(part, rowKeys[i], colKeys[from:])
				m.FillGaussian(mirror[:len(part)], colKeys[i], rowKeys[from:])
				for k, w := range part {
					part[k] = sign * (float32((w-mirror[k])*0.5) + float32(spread*(skills[i]-skills[from+k])))
				}
			}
			return nil
		}
	}
	return line(1), line(-1)
}

// Duel returns the lines of the silent duel.
func Duel(rows, cols int) (row, col Line[float64]) {
	grid := func(n int) []float64 {
		points := make([]float64, n)
		for i := range points {
			points[i] = float64(i) / float64(max(n-1, 1))
		}
		return points
	}
	line := func(own, other []float64, sign float64) Line[float64] {
		return func(_ *kernels.Machine, i, from int, dst []float64) error {
			a := own[i]
			for k, b := range other[from:][:len(dst)] {
				switch {
				case a < b:
					dst[k] = sign * (a - b + float64(a*b))
				case a > b:
					dst[k] = sign * (a - b - float64(a*b))
				default:
					dst[k] = 0
				}
			}
			return nil
		}
	}
	rowTimes, colTimes := grid(rows), grid(cols)
	return line(rowTimes, colTimes, 1), line(colTimes, rowTimes, -1)
}
