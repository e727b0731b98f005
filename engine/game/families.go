package game

import (
	"math"

	"github.com/dgfast/dgfast/kernels"
)

type family struct {
	entryBytes       int
	bytesPerStrategy func(Spec) int
	build            func(*kernels.Machine, Spec) storable
}

func fewBytes(Spec) int { return 16 }

var families = map[Family]family{
	Uniform:  {4, fewBytes, func(_ *kernels.Machine, s Spec) storable { return random(s, (*kernels.Machine).FillUniform) }},
	Gaussian: {4, fewBytes, func(_ *kernels.Machine, s Spec) storable { return random(s, (*kernels.Machine).FillGaussian) }},
	LowRank:  {8, func(s Spec) int { return 16 + 8*s.Rank }, lowRank},
	Skill:    {4, fewBytes, skill},
	Blotto:   {4, func(s Spec) int { return 4 * s.Fields }, blotto},
	Duel:     {8, fewBytes, duel},
}

// The independent streams of keys that a seed gives.
const (
	rowStream = iota
	colStream
	skillStream
	rankStream
)

// generated returns a computed game that is surveyed whole if that takes about
// a second or less.
func generated[T kernels.Float](rows, cols int, row, col lineFunc[T]) computed[T] {
	const affordable = 1 << 32
	return computed[T]{rows: rows, cols: cols, row: row, col: col, surveyAll: int64(rows)*int64(cols) <= affordable}
}

func random(s Spec, fill func(*kernels.Machine, []float32, uint32, []uint32)) storable {
	line := func(own, other []uint32) lineFunc[float32] {
		return func(m *kernels.Machine, i, from int, dst []float32) error {
			fill(m, dst, own[i], other[from:])
			return nil
		}
	}
	rowKeys, colKeys := kernels.Keys(s.Seed, rowStream, s.Rows), kernels.Keys(s.Seed, colStream, s.Cols)
	return generated(s.Rows, s.Cols, line(rowKeys, colKeys), line(colKeys, rowKeys))
}

// Factors are multiples of 2⁻²⁰, so that up to maxRank products add up exactly
// in float64, in any order.
const (
	factorSteps = 1 << 20
	maxRank     = 1 << 13
)

func lowRank(m *kernels.Machine, s Spec) storable {
	factor := func(stream uint64, n int) kernels.Matrix {
		keys, draws := kernels.Keys(s.Seed, stream, n), make([]float32, n)
		data := kernels.Alloc[float64](s.Rank * n)
		for r, base := range kernels.Keys(s.Seed, rankStream, s.Rank) {
			m.FillUniform(draws, base, keys)
			for i, u := range draws {
				data[r*n+i] = math.Floor(float64(u)*factorSteps) / factorSteps
			}
		}
		return kernels.MatrixOf(s.Rank, n, data)
	}
	return newFactored(factor(rowStream, s.Rows), factor(colStream, s.Cols))
}

func skill(m *kernels.Machine, s Spec) storable {
	n := max(s.Rows, s.Cols)
	rowKeys, colKeys := kernels.Keys(s.Seed, rowStream, n), kernels.Keys(s.Seed, colStream, n)
	skills, spread := make([]float32, n), float32(s.Spread)
	m.FillGaussian(skills, 0, kernels.Keys(s.Seed, skillStream, n))
	line := func(sign float32) lineFunc[float32] {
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
	return generated(s.Rows, s.Cols, line(1), line(-1))
}

func duel(_ *kernels.Machine, s Spec) storable {
	grid := func(n int) []float64 {
		points := make([]float64, n)
		for i := range points {
			points[i] = float64(i) / float64(max(n-1, 1))
		}
		return points
	}
	line := func(own, other []float64, sign float64) lineFunc[float64] {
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
	rowTimes, colTimes := grid(s.Rows), grid(s.Cols)
	return generated(s.Rows, s.Cols, line(rowTimes, colTimes, 1), line(colTimes, rowTimes, -1))
}
