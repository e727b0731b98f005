package main

import "testing"

func TestTheSuiteReadingsTakesSizes(t *testing.T) {
	p := command(t, t.TempDir(), "bench readings -n 12 --seeds 2 --family lowrank -o out").exits(0)
	wantParts(t, p.stdout.String(), "lowrank 12", "2/2", "ogda:eta=sqrt:stop=regret", "step=paper", "lp-tol=0.01:stop=regret")
}
