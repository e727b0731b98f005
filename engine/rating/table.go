package rating

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/internal/resident"
	"github.com/dgfast/dgfast/kernels"
)

// opponents returns each agent's column.
func (t Table) opponents(rows, cols int, o Options) ([]int, error) {
	if rows != cols {
		return nil, fmt.Errorf("the table is %d×%d, but agents against agents make a square; %s", rows, cols, t.adviceOnTasks(o))
	}
	own, places := make([]int, rows), map[string][]int{}
	for j, label := range t.ColLabels {
		places[label] = append(places[label], j)
	}
	for i := range own {
		own[i] = i
		if t.RowLabels == nil || t.ColLabels == nil {
			continue
		}
		label := t.RowLabels[i]
		if len(places[label]) == 0 {
			return nil, fmt.Errorf("the agent %.40q has no column with its label; correct the labels, or %s", label, t.adviceOnTasks(o))
		}
		own[i], places[label] = places[label][0], places[label][1:]
	}
	return own, nil
}

// read copies the results, with opponents in the agents' order.
func (t Table) read(o Options) (a kernels.Matrix, err error) {
	const bandEntries = 1 << 20
	rows, cols := t.Results.Size()
	if t.RowLabels != nil && len(t.RowLabels) != rows || t.ColLabels != nil && len(t.ColLabels) != cols {
		return a, fmt.Errorf("%d and %d labels do not fit a %d×%d table", len(t.RowLabels), len(t.ColLabels), rows, cols)
	}
	order := count(0, cols)
	if !o.Tasks {
		if order, err = t.opponents(rows, cols, o); err != nil {
			return a, err
		}
	}
	if err := sysmem.CheckMore(fmt.Sprintf("ranking a %d×%d table", rows, cols), 8*float64(rows)*float64(cols), o.Solve.Memory); err != nil {
		return a, err
	}
	m, err := kernels.New(o.Solve.Kernel, o.Solve.Threads)
	if err != nil {
		return a, err
	}
	a = kernels.MatrixOf(rows, cols, kernels.Alloc[float64](rows*cols))
	var buffer kernels.Buffer
	for first, height := 0, 1+resident.Scratch(bandEntries, 8)/cols; first < rows; first += height {
		band, err := t.Results.Rows(m, count(first, min(first+height, rows)), &buffer)
		if err != nil {
			return a, err
		}
		kernels.GatherRows(m, a.F64[first*cols:], band, order)
	}
	if at := slices.IndexFunc(a.F64, func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }); at >= 0 {
		return a, &game.PayoffError{Row: at / cols, Col: order[at%cols], Cause: fmt.Sprintf("%v is not a finite number", a.F64[at])}
	}
	return a, nil
}

func count(from, to int) []int {
	all := make([]int, to-from)
	for i := range all {
		all[i] = from + i
	}
	return all
}

func takeLogOdds(a kernels.Matrix) error {
	least := 0.001
	for at, rate := range a.F64 {
		if rate < 0 || rate > 1 {
			return fmt.Errorf("row %d holds %g, but --logit takes win rates from 0 to 1; write percentages with %%, and see --diagonal", at/a.Cols+1, rate)
		}
		if near := min(rate, 1-rate); near > 0 {
			least = min(least, near/2)
		}
	}
	for at, rate := range a.F64 {
		a.F64[at] = math.Log(max(rate, least)) - math.Log(max(1-rate, least))
	}
	return nil
}

// varyingSum warns of a table in which what two agents get from each other is far from a constant
// sum. A diagonal of one number is a marker, and noise in win rates is held to the range of all rates.
func varyingSum(a kernels.Matrix) (warning string) {
	const mostCompared, far = 1000, 0.1
	step, marked := 1+a.Rows/mostCompared, true
	var sums, cells []float64
	for i := 0; i < a.Rows; i += step {
		marked = marked && a.At(i, i) == a.At(0, 0)
	}
	for i := 0; i < a.Rows; i += step {
		for j := 0; j < i || j == i && !marked; j += step {
			sums, cells = append(sums, a.At(i, j)/2+a.At(j, i)/2), append(cells, a.At(i, j), a.At(j, i))
		}
	}
	if len(sums) < 2 {
		return ""
	}
	mean, deviation := stat.PopMeanStdDev(sums, nil)
	low, high := slices.Min(cells), slices.Max(cells)
	scale := min(high-low, 4*stat.PopStdDev(cells, nil))
	for _, whole := range []float64{1, 100} {
		if low >= 0 && high <= whole && math.Abs(2*mean-whole) < far*whole/2 {
			scale = whole
		}
	}
	if !(deviation > far*scale) {
		return ""
	}
	return fmt.Sprintf("the table is far from constant-sum: what two agents get from each other adds up to between %.3g and %.3g; "+
		"the ratings say only who gains more than the opponent, and not who scores most", 2*slices.Min(sums), 2*slices.Max(sums))
}

// antisymmetrise replaces a by (a − aᵀ)/2, in tiles that stay in the cache.
func antisymmetrise(a kernels.Matrix) {
	const tile = 32
	n := a.Rows
	for top := 0; top < n; top += tile {
		for left := 0; left <= top; left += tile {
			for i := top; i < min(top+tile, n); i++ {
				for j := left; j < min(left+tile, i+1); j++ {
					half := a.F64[i*n+j]/2 - a.F64[j*n+i]/2
					a.F64[j*n+i], a.F64[i*n+j] = 0-half, half
				}
			}
		}
	}
}

// scaleTasks maps each column to [0, 1], in place. It keeps only the tasks that tell agents
// apart, unless none does: any other would be the hardest for all.
func scaleTasks(a kernels.Matrix) (scaled kernels.Matrix, kept []int) {
	low, high := slices.Clone(a.F64[:a.Cols]), slices.Clone(a.F64[:a.Cols])
	for at, score := range a.F64 {
		low[at%a.Cols], high[at%a.Cols] = min(low[at%a.Cols], score), max(high[at%a.Cols], score)
	}
	kept = slices.DeleteFunc(count(0, a.Cols), func(j int) bool { return high[j]/2 == low[j]/2 })
	if len(kept) == 0 {
		clear(a.F64)
		return a, count(0, a.Cols)
	}
	for i := range a.Rows {
		for k, j := range kept {
			a.F64[i*len(kept)+k] = (a.F64[i*a.Cols+j]/2 - low[j]/2) / (high[j]/2 - low[j]/2)
		}
	}
	return kernels.MatrixOf(a.Rows, len(kept), a.F64[:a.Rows*len(kept)]), kept
}
