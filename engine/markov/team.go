package markov

import (
	"sync"
	"sync/atomic"

	"github.com/dgfast/dgfast/kernels"
	"github.com/dgfast/dgfast/lpwarm"
)

// team is what the iterations of one solve share.
type team struct {
	*schedule
	all    *kernels.Machine // it ignores cancellation
	cold   bool
	visits atomic.Int64 // states solved
	stages stagePool
}

// stagePool lends a stage to each running task.
type stagePool struct {
	sync.Mutex
	free []*stage
}

func (t *team) borrow() *stage {
	t.stages.Lock()
	defer t.stages.Unlock()
	last := len(t.stages.free) - 1
	if last < 0 {
		serial, _ := kernels.New(t.all.Tier(), 1) // the tier has been accepted
		return &stage{cold: t.cold, lp: lpwarm.NewDense(serial)}
	}
	own := t.stages.free[last]
	t.stages.free = t.stages.free[:last]
	return own
}

func (t *team) giveBack(own *stage) {
	t.stages.Lock()
	defer t.stages.Unlock()
	t.stages.free = append(t.stages.free, own)
}

// counts adds up the work of the LPs. No stage may be lent.
func (t *team) counts() (total lpwarm.Stats) {
	for _, own := range t.stages.free {
		s := own.lp.Stats()
		total.Solves, total.Rounds, total.Pivots = total.Solves+s.Solves, total.Rounds+s.Rounds, total.Pivots+s.Pivots
	}
	return total
}

func (t *team) close() {
	for _, own := range t.stages.free {
		own.lp.Close()
	}
}
