package auto

import (
	"math"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/vec"
)

// FallBackOnUniform makes the uniform strategies the answer, if they are better. It is for a run on a lazy game that
// has stopped early, and so it ignores the context. It leaves alone a game whose scan would take minutes.
func FallBackOnUniform(run *core.Run) error {
	const quickScan, sampled = 1 << 34, 16
	if !run.Lazy() || run.ScanWork() > max(quickScan, run.Read()*run.EntryWork()) {
		return nil
	}
	run.IgnoreCancellation()
	// What a few responses gain against the uniform strategies may already show that those are worse.
	var uniform core.Pair
	least := 0.0
	for _, p := range core.Players {
		uniform[p] = run.Spaces[p].Uniform(run.Machine)
		all, loss, most := vec.Indices(run.Size[p]), make([]float64, run.Size[p]), math.Inf(-1)
		for _, response := range vec.Scatter(sampled, run.Size[p.Other()]) {
			if err := core.Gather(&run.View, p, []int{response}, all, loss); err != nil {
				return err
			}
			most = max(most, vec.Dot(uniform[p], loss))
		}
		least += most
	}
	if least >= run.Gap() {
		return nil
	}
	return run.AdoptIfBetter(uniform)
}
