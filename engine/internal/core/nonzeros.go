package core

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// sparseShare is the largest share of nonzero payoffs at which a dense game counts as sparse.
const sparseShare = 0.02

// Background is a payoff that nearly all others equal, within a tolerance. Taking it from all changes no
// strategy's merit, and leaves a sparse game.
type Background struct {
	Payoff, Tolerance float64 // in the game's own units
	// Others is about how many payoffs differ from it.
	Others float64
}

// FindBackground looks for one in a few lines of a dense game. The tolerance is in a method's units.
func (o *View) FindBackground(tolerance float64) (b Background, found bool, err error) {
	const lines, perLine = 16, 15
	p := o.ByRows()
	picked, length := vec.Scatter(lines, o.Size[p]), o.Size[p.Other()]
	b.Tolerance = tolerance / o.LossMap(Col).Scale
	var counts []float64
	var buffer kernels.Buffer
	for k, full := 0, 0; k < len(picked); k++ {
		line, err := o.Responses(p.Other(), picked[k:k+1], &buffer)
		if err != nil {
			return b, false, err
		}
		line.Map = kernels.Affine{}
		if k == 0 {
			var sample []float64
			for _, j := range vec.Scatter(perLine, length) {
				sample = append(sample, line.At(0, j))
			}
			slices.Sort(sample)
			b.Payoff = sample[len(sample)/2]
		}
		others := 0.0
		for j := 0; j < length && others <= sparseShare*float64(length); j++ {
			if math.Abs(line.At(0, j)-b.Payoff) > b.Tolerance {
				others++
			}
		}
		counts = append(counts, others)
		if others > sparseShare*float64(length) {
			full++
		}
		if 4*full >= len(picked) { // a few lines may be dense
			return b, false, nil
		}
	}
	slices.Sort(counts)
	b.Others = max(counts[len(counts)*3/4], 1) * float64(o.Size[p])
	return b, true, nil
}

// Nonzeros returns about how many payoffs differ from the background, if the game is sparse or a sample
// of a stored one shows that few do.
func (o *View) Nonzeros() (count float64, few bool) {
	if o.Sparse() {
		return o.held(), true
	}
	if !o.InPlace() {
		return 0, false
	}
	b, few, _ := o.FindBackground(0) // reading in place cannot fail
	return b.Others, few
}

// Lines returns each player's pure strategies by their nonzero payoffs, if the game is held so on this machine.
func (o *View) Lines() (lines [2]kernels.Sparse, held bool) { return linesOf(o.game) }

func linesOf(g game.Game) (lines [2]kernels.Sparse, held bool) {
	lines[Row], _ = game.Compressed(g)
	lines[Col], held = game.Compressed(game.Transpose(g))
	return lines, held
}

// SparseCopyBytes is the most memory that a payoff takes on its way into a sparse copy.
const SparseCopyBytes = 60

// Compressed returns each player's pure strategies by their nonzero payoffs, up to a constant. It is for
// a game that has few, and reports false if it has too many after all.
func (o *View) Compressed() (lines [2]kernels.Sparse, ok bool, err error) {
	g, err := o.sparseForm()
	lines, ok = linesOf(g)
	return lines, ok, err
}

// sparseForm returns a sparse copy on this machine, up to a constant, if one is needed and fits. Otherwise it returns the game itself.
func (o *View) sparseForm() (g game.Game, err error) {
	_, held := o.Lines()
	switch count, few := o.Nonzeros(); {
	case held || !few || !o.Memory.Affords(SparseCopyBytes*count):
	case o.Sparse(): // it lies on other machines
		g, err = game.Restrict(o.reader, o.game, game.Part{Rows: vec.Indices(o.Size[Row]), Cols: vec.Indices(o.Size[Col])}, true)
	default:
		b, _, _ := o.FindBackground(0) // reading in place cannot fail
		g, err = o.SparseCopy(b)
	}
	if g == nil {
		g = o.game
	}
	return g, err
}

// cells lists payoffs with their places.
type cells struct {
	lines, places []int32
	payoffs       []float64
}

// SparseCopy reads the game once, and returns it less the background, or nil if too many payoffs differ from that.
func (o *View) SparseCopy(b Background) (game.Game, error) {
	const together = 16
	p := o.ByRows()
	all, length := vec.Indices(o.Size[p]), o.Size[p.Other()]
	bands, most := make([]cells, min(256, (len(all)+together-1)/together)), int64(2*sparseShare*o.Entries())
	if !o.Memory.Affords(SparseCopyBytes * float64(most)) {
		most = int64(2 * b.Others)
	}
	var found atomic.Int64
	err := o.reader.Try(len(bands), func(task int) error {
		var buffer kernels.Buffer
		var own cells
		for i := task * len(all) / len(bands); i < (task+1)*len(all)/len(bands) && found.Load() <= most; i++ {
			line, err := o.Responses(p.Other(), all[i:i+1], &buffer)
			if err != nil {
				return err
			}
			before, start := len(own.payoffs), 0
			if line.Index != nil {
				start = line.Index[0] * length
			}
			if a := line.Matrix; a.F32 != nil {
				own = appendOthers(own, i, a.F32[start:][:length], b)
			} else {
				own = appendOthers(own, i, a.F64[start:][:length], b)
			}
			found.Add(int64(len(own.payoffs) - before))
		}
		bands[task] = own
		return nil
	})
	if err != nil || found.Load() > most {
		return nil, err
	}
	var whole cells
	for _, own := range bands {
		whole = cells{append(whole.lines, own.lines...), append(whole.places, own.places...), append(whole.payoffs, own.payoffs...)}
	}
	if p == Col {
		whole.lines, whole.places = whole.places, whole.lines
	}
	return game.FromCoordinates(o.Size[Row], o.Size[Col], whole.lines, whole.places, whole.payoffs)
}

func appendOthers[T kernels.Float](c cells, i int, line []T, b Background) cells {
	for j, a := range line {
		if beyond := float64(a) - b.Payoff; math.Abs(beyond) > b.Tolerance {
			c = cells{append(c.lines, int32(i)), append(c.places, int32(j)), append(c.payoffs, beyond)}
		}
	}
	return c
}

// Afresh returns a new run on the same game, to the given share of its range, which offers r nothing. If few
// payoffs differ from a background it reads a sparse copy, so only its strategies mean anything to r.
func (r *Run) Afresh(delta float64) (*Run, error) {
	g, err := r.sparseForm()
	if err != nil {
		return nil, err
	}
	return NewRun(r.Ctx, r.Machine, g, Settings{Goal: Goal{Delta: delta}, Memory: r.settings.Memory})
}
