package core

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/vec"
	"github.com/dgfast/dgfast/kernels"
)

// FallBackOnUniform makes the uniform strategies the best, if they are better. It is for a run on a lazy game that
// has stopped early, and so it ignores the context. It leaves alone a game whose scan would take minutes.
func (r *Run) FallBackOnUniform() error {
	const quickScan = 1 << 34
	if !r.Lazy() || r.ScanWork() > max(quickScan, r.Read()*r.EntryWork()) {
		return nil
	}
	o := r.View
	o.reader = o.Machine
	if least, err := o.leastUniformGap(); err != nil || least >= r.Gap() {
		return err
	}
	c, err := r.Certify(Pair{r.Spaces[Row].Uniform(r.Machine), r.Spaces[Col].Uniform(r.Machine)})
	if err == nil && c.Bound[Row]+c.Bound[Col] < r.Gap() {
		r.Best, r.certified, r.bound = Point{Strategy: c.Strategy, Loss: c.Loss}, &c, c.Bound
	}
	return err
}

// leastUniformGap returns what a few responses gain against the uniform strategies.
func (o *View) leastUniformGap() (gap float64, err error) {
	const responses = 16
	var buffer kernels.Buffer
	for _, p := range Players {
		most := math.Inf(-1)
		for _, response := range vec.Scatter(responses, o.Size[p.Other()]) {
			line, err := o.Responses(p, []int{response}, &buffer)
			if err != nil {
				return 0, err
			}
			sum := 0.0
			for i := range o.Size[p] {
				sum += line.At(0, i)
			}
			most = max(most, sum/float64(o.Size[p]))
		}
		gap += most
	}
	return gap, nil
}
