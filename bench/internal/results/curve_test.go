package results

import "testing"

func TestALongCurveKeepsItsBeginningAndItsEnd(t *testing.T) {
	const last = 1_000_003
	var c Curve
	for i := range last + 1 {
		c.Add(Point{Iteration: i})
	}
	c.Add(Point{Iteration: last, Gap: 1})
	if n := len(c); n > 15_000 || c[10_000].Iteration != 10_000 || c[n-1].Gap != 1 || c[n-2].Iteration == last || c[n-2].Iteration < last-1000 {
		t.Errorf("%d points, which end in %v", n, c[n-2:])
	}
}
