package simplex

import (
	"cmp"
	"slices"
	"sort"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
	"github.com/dgfast/dgfast/lpwarm"
)

// leastPivot, in ranges, is far above rounding: a basis that passes it is not singular.
const leastPivot = 1e-7

// Crossover assumes that near is close to a vertex, and finds that for about the cost of one
// factorisation. The heavy strategies are taken to be in the basis, and are eliminated. A small
// LP then decides among the light ones and the next best responses.
//
// If ok, the vertex has a regular basis and no negative weight. Whether another response beats
// it is for the caller to see. Crossover leaves out the strategies that omit names, and offers nothing.
func Crossover(run *core.Run, near core.Point, omit func(p, i int) bool) (vertex core.Point, ok bool, err error) {
	set, sure := candidates(run, near, omit)
	rows, cols := len(set[core.Row])+2, len(set[core.Col])+2
	doubtful := float64(rows + cols - 2*sure)
	if sure == 0 || !run.Memory.Affords(8*float64(rows*cols)+tableauBytes*doubtful*doubtful) {
		return vertex, false, nil
	}
	a := kernels.Alloc[float64](rows * cols)
	defer kernels.Release(a)
	if err := border(run, set, a); err != nil {
		return vertex, false, err
	}
	f := run.Reader().NewLU(kernels.MatrixOf(rows, cols, a))
	regular := f.Eliminate(1+sure, leastPivot)
	if err := run.Continue(); err != nil || !regular {
		return vertex, false, err
	}
	basis := decide(run, f)
	if len(basis[core.Row]) != len(basis[core.Col]) {
		return vertex, false, run.Continue()
	}
	f.Front(basis[core.Row], basis[core.Col])
	if !f.Eliminate(len(basis[core.Row]), leastPivot) {
		return vertex, false, run.Continue()
	}
	vertex = core.NewPoint(run.Size)
	prices, weights := f.Last()
	for k := range f.Done {
		if i := f.Row[k]; i > 0 {
			vertex.Strategy[core.Row][set[core.Row][i-1]] = -prices[k]
		}
		if j := f.Col[k]; j > 0 {
			vertex.Strategy[core.Col][set[core.Col][j-1]] = weights[k]
		}
	}
	if !(min(slices.Min(vertex.Strategy[core.Row]), slices.Min(vertex.Strategy[core.Col])) >= 0) {
		return vertex, false, nil
	}
	return vertex, true, run.Evaluate(vertex)
}

// candidates returns each player's likeliest strategies in order, and how many are sure.
// None is if the supports differ too much in size to be a vertex's.
func candidates(run *core.Run, near core.Point, omit func(p, i int) bool) (set core.Subset, sure int) {
	var supports [2]int
	for p, weights := range near.Strategy {
		lead := leads(weights, near.Loss[1-p])
		set[p] = slices.DeleteFunc(vec.Indices(len(lead)), func(i int) bool { return omit(p, i) })
		slices.SortStableFunc(set[p], func(i, j int) int { return cmp.Compare(lead[j], lead[i]) })
		supports[p] = sort.Search(len(set[p]), func(k int) bool { return !(lead[set[p][k]] > 0) })
	}
	least := slices.Min(supports[:])
	doubt := 16 + least/16
	if least <= doubt || slices.Max(supports[:]) > least+doubt {
		return set, 0
	}
	for p, support := range supports {
		set[p] = set[p][:min(support+doubt, len(set[p]))]
	}
	return set, (least - doubt) | 1 // an even number makes a symmetric game's basis singular
}

// NearsVertex reports whether z's gap is so far below its slacks that few strategies are in doubt.
func NearsVertex(z core.Point) bool {
	// The slacks of the next responses grow about evenly, so the one at this share of the support stands for all.
	const clearly, doubtful = 100, 8
	for p, weights := range z.Strategy {
		gain, support := z.Loss[1-p], vec.Support(weights)
		sorted := slices.Sorted(slices.Values(gain))
		top, next := sorted[len(sorted)-1], sorted[max(len(sorted)-1-support-support/doubtful, 0)]
		if doubtful/2*(top-next) < clearly*(top-vec.Dot(weights, gain)) {
			return false
		}
	}
	return true
}

// leads returns by how much each weight exceeds its slack. A slack counts as a share of the
// sum of those of the support and of as many further responses.
func leads(weights, gain []float64) []float64 {
	sorted := slices.Sorted(slices.Values(gain))
	top, sum := sorted[len(sorted)-1], 0.0
	for _, g := range sorted[max(len(sorted)-2*vec.Support(weights), 0):] {
		sum += top - g
	}
	lead := make([]float64, len(weights))
	for i, w := range weights {
		lead[i] = w - (top-gain[i])/(sum+core.Resolution)
	}
	return lead
}

// border writes the LP in the value v and the column weights y, with the right-hand sides as
// its last column: first Σy = 1, then Ry − v ≤ 0, and last the objective v.
func border(run *core.Run, set core.Subset, a []float64) error {
	n := len(set[core.Col]) + 2
	// The border takes the place of a column of payoffs on either side.
	padded := slices.Concat([]int{0}, set[core.Col], []int{0})
	if err := core.Gather(&run.View, core.Col, set[core.Row], padded, a[n:]); err != nil {
		return err
	}
	for row := range slices.Chunk(a, n) {
		row[0], row[n-1] = -1, 0
	}
	objective := a[len(a)-n:]
	clear(objective)
	copy(a, slices.Repeat([]float64{1}, n))
	a[0], objective[0] = 0, 1
	return nil
}

// decide returns the supports of the Schur complement's LP, min cᵀy for Ay ≤ b and y ≥ 0, and of
// its dual, or none if it fails. It solves both as Dantzig's symmetric game on (x, y, t).
func decide(run *core.Run, f *kernels.LU) (basis core.Subset) {
	m, n := len(f.Row)-f.Done-1, len(f.Col)-f.Done-1
	order, unit := m+n+1, float64(f.Done) // weights count in mean weights, to be of t's size
	game := make([]float64, order*order)
	put := func(i, j int, a float64) { game[i*order+j], game[j*order+i] = a, -a }
	for i := range m {
		for j, a := range f.Rest(i)[:n] {
			put(i, m+j, a)
		}
		put(m+n, i, unit*f.Rest(i)[n])
	}
	for j, c := range f.Rest(m)[:n] {
		put(m+n, m+j, unit*c)
	}
	model := lpwarm.NewDense(run.Machine)
	defer run.CloseLP(model)
	work := int64(order) * int64(order) * int64(order) * 8
	s, err := model.Solve(run.Ctx, lpwarm.Problem{A: kernels.Block{Matrix: kernels.MatrixOf(order, order, game)}, AllColumns: true, MaxWork: work})
	if err != nil {
		return basis
	}
	for _, k := range slices.Sorted(slices.Values(s.Support)) {
		if k < m {
			basis[core.Row] = append(basis[core.Row], k)
		} else if k < m+n {
			basis[core.Col] = append(basis[core.Col], k-m)
		}
	}
	return basis
}
