package interior

import (
	"math"
	"slices"

	"github.com/dgfast/dgfast/engine/internal/vec"
)

// minimiseResidual improves the solution by generalised conjugate residuals, which take the steps of GMRES. It is for near
// ties, whose true diagonal is far below the padded one. Plain refinement then takes only that share of the way in each round.
func (s *sparseSystem) minimiseResidual() error {
	const mostSteps = 60 // each keeps two vectors
	n, m := len(s.solution), s.machine
	if !s.game.Memory.Affords(16 * mostSteps * float64(n)) {
		return nil
	}
	worst, left := s.misfit(s.solution), make([]float64, n)
	for i, rest := range s.residual {
		left[i] = rest / s.unit(i)
	}
	copy(s.trial, s.solution)
	var moves, images [][]float64 // the images are orthonormal
	for len(moves) < mostSteps && vec.Inner(m, left, left) > inexact*inexact {
		move, image := slices.Clone(left), make([]float64, n)
		for i := range move {
			move[i] *= s.unit(i)
		}
		if err := s.factor.Solve(move, move); err != nil {
			return err
		}
		vec.OverRows(m, s.matrix.Start, func(i int) { image[i] = s.product(i, move) / s.unit(i) })
		for k, earlier := range images {
			along := vec.Inner(m, earlier, image)
			vec.AddScaled(image, -along, earlier)
			vec.AddScaled(move, -along, moves[k])
		}
		length := math.Sqrt(vec.Inner(m, image, image))
		if !(length > 0 && length < math.MaxFloat64) {
			break
		}
		vec.Scale(image, 1/length)
		vec.Scale(move, 1/length)
		step := vec.Inner(m, image, left)
		vec.AddScaled(left, -step, image)
		vec.AddScaled(s.trial, step, move)
		moves, images = append(moves, move), append(images, image)
	}
	if s.misfit(s.trial) < worst {
		s.solution, s.trial = s.trial, s.solution
	}
	return nil
}
