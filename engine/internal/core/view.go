package core

import (
	"cmp"
	"context"
	"fmt"
	"sync/atomic"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/space"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// View is the methods' only way to the payoffs. It scales them, counts what
// is read, and fails with the context's error once the solve is cancelled. The
// two players may use it at the same time.
type View struct {
	Ctx context.Context
	// Machine is for a method's own arithmetic. It ignores cancellation.
	Machine *kernels.Machine
	// Size is each player's number of pure strategies, or of sequences.
	Size   [2]int
	Spaces [2]space.Space
	// Memory says what copies there is room for.
	Memory Memory

	game     game.Game
	units    kernels.Affine                                 // from payoffs to a method's units
	ordinary bool                                           // the payoffs can be summed without that map
	multiply func(*kernels.Machine, kernels.Products) int64 // if not nil, it stands in for Multiply
	reader   *kernels.Machine
	survey   game.Survey
	pass     float64       // the payoffs in a scan of the user's game
	read     *atomic.Int64 // shared with the Views of subgames
}

// open surveys the game. Even a cancelled solve needs a range for its answer, so it then takes a quick look.
func (o *View) open(memory int64) (err error) {
	o.reader, o.Memory = o.Machine.Until(o.Ctx), NewMemory(o.game, memory)
	o.Size[Row], o.Size[Col] = o.game.Size()
	if memory > 0 {
		if err := o.Memory.Require(fmt.Sprintf("solving the %d×%d game", o.Size[Row], o.Size[Col]), sysmem.SolveBytes(o.game.Size())); err != nil {
			return err
		}
	}
	o.survey, err = o.game.Survey(o.reader)
	if err != nil && o.Ctx.Err() != nil {
		if _, held := o.Lines(); held {
			o.survey, err = o.game.Survey(o.Machine)
		} else {
			o.survey, err = game.Probe(o.Machine, o.game)
		}
	}
	o.pass = o.held()
	o.read.Store(o.survey.Read)
	return err
}

// Depth is the most decisions that a player takes in a row.
func (o *View) Depth() int { return max(o.Spaces[Row].Depth(), o.Spaces[Col].Depth()) }

// Mass is the product of the players' totals. An error in each payoff can change a bound by so many times as much.
func (o *View) Mass() float64 { return o.Spaces[Row].Total() * o.Spaces[Col].Total() }

// Projectors returns both spaces for one run of PDHG, if that can run on them.
func (o *View) Projectors() (spaces [2]space.Projector, ok bool) {
	for p, s := range o.Spaces {
		own, can := s.(space.Projector)
		if !can {
			return spaces, false
		}
		spaces[p] = own.Restrict(nil)
	}
	return spaces, true
}

// OnSimplices reports whether both players may play any mix, as the methods on small LPs need.
func (o *View) OnSimplices() bool {
	_, row := o.Spaces[Row].(space.Simplex)
	_, col := o.Spaces[Col].(space.Simplex)
	return row && col
}

// Entries is the number of payoffs.
func (o *View) Entries() float64 { return float64(o.Size[Row]) * float64(o.Size[Col]) }

// EntryWork is the cost of a payoff in a scan, in float32 payoffs read. Computing
// one costs about as much as reading it.
func (o *View) EntryWork() float64 {
	const sparseWork = 6 // an index, a payoff, and a weight from anywhere
	if o.Sparse() {
		return sparseWork
	}
	const diskWork = 20 // a fast disk gives about 1 GB/s
	work := max(1, float64(storageOf(o.game).EntryBytes)/4)
	if o.Memory.OnDisk {
		return diskWork * work
	}
	return work
}

// ScanWork is the cost of a whole scan.
func (o *View) ScanWork() float64 { return o.held() * o.EntryWork() }

// Sparse reports whether the game holds only its nonzero payoffs.
func (o *View) Sparse() bool {
	_, sparse := game.AsSparse(o.game)
	return sparse
}

// held is the number of payoffs in a scan.
func (o *View) held() float64 {
	if s, sparse := game.AsSparse(o.game); sparse {
		return float64(max(s.Nonzeros(), 1))
	}
	return o.Entries()
}

// Read is the number of payoffs read so far.
func (o *View) Read() float64 { return float64(o.read.Load()) }

// Passes is Read in whole scans.
func (o *View) Passes() float64 { return o.Read() / o.pass }

// CountRead adds entries that were read from a copy.
func (o *View) CountRead(entries int64) { o.read.Add(entries) }

// Lazy reports whether reading all the payoffs is too dear to do unasked.
func (o *View) Lazy() bool { return !o.survey.Exact && !o.Sparse() }

// Reader is the Machine that reads payoffs. It stops once the solve is cancelled.
func (o *View) Reader() *kernels.Machine { return o.reader }

// IgnoreCancellation lets all further reads run to their end.
func (o *View) IgnoreCancellation() { o.reader = o.Machine }

// Stored returns the matrix of a stored game whose payoffs can be summed without
// a map, and their extremes.
func (o *View) Stored() (a kernels.Matrix, e kernels.Extremes, ok bool) {
	a, _, ok = game.Stored(o.game)
	return a, kernels.Extremes{Min: o.survey.Min, Max: o.survey.Max}, ok && o.ordinary
}

// LossMap turns payoffs into p's losses.
func (o *View) LossMap(p Player) kernels.Affine {
	f := o.units
	if p == Row {
		f.Scale = -f.Scale
	}
	return f
}

// Responses returns the losses of p's pure strategies, one row for each of the
// listed responses of the opponent.
func (o *View) Responses(p Player, which []int, buf *kernels.Buffer) (kernels.Block, error) {
	q, entries := p.Other(), int64(len(which))*int64(o.Size[p])
	o.read.Add(entries)
	if entries > int64(buf.Cap()) && (o.Layout(q) != Contiguous || !o.InPlace()) {
		bytes := float64(cmp.Or(storageOf(o.game).EntryBytes, 8)) * float64(entries)
		if err := o.Memory.Require(fmt.Sprintf("holding %d responses", len(which)), bytes); err != nil {
			return kernels.Block{}, err
		}
	}
	lines := o.game.Rows
	if q == Col {
		lines = o.game.Cols
	}
	b, err := lines(o.reader, which, buf)
	b.Map = o.LossMap(p)
	return b, err
}

// Losses computes the losses of p's strategy z, reading only the strategies that
// it uses where that is cheaper.
func (o *View) Losses(p Player, z, loss []float64) error {
	products := kernels.Products{X: z, RTX: loss}
	if p == Col {
		products = products.Transposed()
	}
	read, err := o.game.Scan(o.reader, o.LossMap(p), products)
	o.read.Add(read)
	return err
}

// Evaluate computes the losses of both strategies of z, in one read if they are
// dense.
func (o *View) Evaluate(z Point) error {
	err := o.Multiply(kernels.Products{X: z.Strategy[Row], Y: z.Strategy[Col], RTX: z.Loss[Row], RY: z.Loss[Col]})
	vec.Negate(o.Machine, z.Loss[Row])
	return err
}

// Multiply computes products with the payoffs, in a method's units.
func (o *View) Multiply(p kernels.Products) error {
	if o.multiply != nil {
		o.read.Add(o.multiply(o.reader, p))
		return o.reader.Err()
	}
	read, err := o.game.Scan(o.reader, o.LossMap(Col), p)
	o.read.Add(read)
	return err
}

// UniformIsFree reports whether the survey has already found the losses of the uniform strategies.
// Its sums are not mapped, which extreme payoffs need.
func (o *View) UniformIsFree() bool {
	return o.survey.RowMeans != nil && o.ordinary && o.OnSimplices()
}

// Uniform returns the uniform strategies with their losses, for a scan if need be.
func (o *View) Uniform() (Point, error) {
	z := Point{Pair{o.Spaces[Row].Uniform(o.Machine), o.Spaces[Col].Uniform(o.Machine)}, NewPair([2]int{o.Size[Col], o.Size[Row]})}
	if !o.UniformIsFree() {
		return z, o.Evaluate(z)
	}
	for p, means := range (Pair{Row: o.survey.ColMeans, Col: o.survey.RowMeans}) {
		f := o.LossMap(Player(p))
		for i, mean := range means {
			z.Loss[p][i] = f.Apply(mean)
		}
	}
	return z, nil
}

// BoundOf returns the most that the opponent can earn from p's losses.
func (o *View) BoundOf(p Player, loss []float64) float64 {
	return o.Spaces[p.Other()].Best(o.Machine, loss)
}

// GapOf returns the gap of z.
func (o *View) GapOf(z Point) float64 {
	return o.BoundOf(Row, z.Loss[Row]) + o.BoundOf(Col, z.Loss[Col])
}

// Both runs do for the two players side by side.
func (o *View) Both(do func(p Player) error) error {
	return o.Machine.Try(2, func(p int) error { return do(Player(p)) })
}
