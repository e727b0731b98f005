package suites

import (
	"fmt"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/runner"
	"github.com/dgfast/dgfast/bench/internal/tables"
	"github.com/dgfast/dgfast/engine"
)

// starts sets the descent against the first-order methods, from both starts.
func starts(size Size) []runner.Experiment {
	sizes := choose(size, []int{2000, 3000, 5000}, []int{2000, 5000, 10_000, 20_000})
	return []runner.Experiment{{
		Name: "starts", Methods: []string{"descent", "ogda", "dcfr", "prm", "pdhg"}, Sizes: sizes, Seeds: 3, StartsTogether: true, Claims: leads,
	}}
}

// leads claims the descent's lead over the fastest other method, at the sizes that ran.
func leads(r results.Set) (claims []tables.Claim) {
	for _, lead := range []struct {
		start engine.Init
		n     int
		times float64
	}{
		{engine.InitFirst, 5000, 1.3}, {engine.InitFirst, 10_000, 3}, {engine.InitFirst, 20_000, 4.5},
		{engine.InitUniform, 10_000, 1}, {engine.InitUniform, 20_000, 2},
	} {
		fastest := func(descent bool) (results.Timing, results.Cell) {
			return r.Fastest(func(c results.Cell) bool {
				return c.Start == lead.start && c.N == lead.n && (c.Method == "descent") == descent
			})
		}
		fast, own := fastest(true)
		if slow, rival := fastest(false); own.Method != "" && rival.Method != "" {
			claims = append(claims, results.Faster(fmt.Sprintf("%s, against %s", own, rival.Method), fast, slow, lead.times))
		}
	}
	return claims
}
