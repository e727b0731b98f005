package results

import "time"

// Point is the state of a run after an iteration.
type Point struct {
	Iteration        int
	Passes           float64 // NaN if they are not known
	Elapsed          time.Duration
	Gap, RelativeGap float64
}

// Stride returns the iterations from a point of a curve to the next. It grows in a
// long run, which would otherwise fill the disk.
func Stride(iteration int) int {
	const complete, share = 10_000, 1000
	if iteration < complete {
		return 1
	}
	return iteration / share
}

// Curve is the course of a run: points that are a [Stride] apart, and the last one.
type Curve []Point

// Add appends p. It replaces a last point of the same iteration, or one that was kept only for being the last.
func (c *Curve) Add(p Point) {
	points := *c
	if n := len(points); n > 0 && points[n-1].Iteration == p.Iteration ||
		n > 1 && points[n-1].Iteration-points[n-2].Iteration < Stride(points[n-2].Iteration) {
		points = points[:n-1]
	}
	*c = append(points, p)
}
