package lpwarm

import (
	"context"
	"errors"
	"math"

	"github.com/dgfast/dgfast/kernels"
	"github.com/dgfast/dgfast/lpwarm/internal/clp"
	"github.com/dgfast/dgfast/lpwarm/internal/tableau"
)

// solver is a simplex method that keeps its basis while rows and columns come
// and go. It may overwrite the entries that it is given. After an error, only
// load may be called.
type solver interface {
	load(ctx context.Context, rows int, byColumn []float64) error
	addColumns(ctx context.Context, byColumn []float64) error
	addRows(ctx context.Context, byRow []float64) error
	DeleteColumns(which []int) error
	DeleteRows(which []int) error
	RelaxRow(r int) error

	// solve takes the hint dual if the basis is dual feasible.
	solve(ctx context.Context, dual bool) error
	// weights returns those of the columns and of the rows at the last optimum.
	weights() (columns, rows []float64)
	columnIsBasic(c int) bool
	rowIsSlack(r int) bool
	// resolution is the least difference of payoffs that the solver heeds.
	resolution() float64
	// confirm takes the true gap of an optimum that no column beats. It may improve
	// the weights, and reports whether to price them again.
	confirm(ctx context.Context, gap float64) (again bool, err error)
}

// denseSolver is the tableau, which does its own scaling.
type denseSolver struct {
	tableau.Model
	machine *kernels.Machine
	start   tableau.Supports // of the next load only
}

func (d *denseSolver) load(ctx context.Context, rows int, byColumn []float64) error {
	start := d.start
	d.start.Rows = nil
	return d.Load(ctx, d.machine, rows, byColumn, start)
}

func (d *denseSolver) addColumns(ctx context.Context, byColumn []float64) error {
	return d.AddColumns(ctx, byColumn)
}

func (d *denseSolver) addRows(ctx context.Context, byRow []float64) error {
	return d.AddRows(ctx, byRow)
}

func (d *denseSolver) solve(ctx context.Context, _ bool) error { return d.Solve(ctx) }

func (d *denseSolver) weights() (columns, rows []float64) {
	return d.Vertex().Weights, d.Vertex().Duals
}

func (d *denseSolver) columnIsBasic(c int) bool { return d.Vertex().ColumnIsBasic(c) }
func (d *denseSolver) rowIsSlack(r int) bool    { return d.Vertex().RowIsSlack(r) }
func (d *denseSolver) resolution() float64      { return d.Resolution() }

func (d *denseSolver) confirm(ctx context.Context, _ float64) (bool, error) { return d.Polish(ctx) }

// clpSolver is CLP behind a scale, since its tolerances are absolute.
type clpSolver struct {
	clp.Model
	careful bool // use CLP's slower and sturdier settings
	scale   kernels.Affine
	widest  float64 // the largest entry under scale
	vertex  clp.Vertex
}

const (
	// tolerance is CLP's primal and dual tolerance, in units of a typical entry.
	tolerance = 1e-12
	// negligible weights are the rounding errors of degenerate basic variables.
	negligible = 1e-15
)

// errOutOfScale asks for a fresh load, which fits the scale again.
var errOutOfScale = errors.New("new entries lie outside the scale")

func (c *clpSolver) load(ctx context.Context, rows int, byColumn []float64) error {
	c.scale, c.widest = fitScale(byColumn), 0
	if err := ctx.Err(); err != nil {
		return err
	}
	if !c.rescale(byColumn) {
		return tableau.ErrNotFinite
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return c.Load(ctx, rows, byColumn, c.careful)
}

func (c *clpSolver) addColumns(_ context.Context, byColumn []float64) error {
	if !c.rescale(byColumn) {
		return errOutOfScale
	}
	return c.AddColumns(byColumn)
}

func (c *clpSolver) addRows(_ context.Context, byRow []float64) error {
	if !c.rescale(byRow) {
		return errOutOfScale
	}
	return c.AddRows(byRow)
}

func (c *clpSolver) solve(ctx context.Context, dual bool) error {
	tol := tolerance
	if c.careful {
		tol *= 100
	}
	if err := c.Solve(ctx, dual, tol, &c.vertex); err != nil {
		return err
	}
	if !normalise(c.vertex.Weights) || !normalise(c.vertex.Duals) {
		return clp.ErrNotOptimal
	}
	return nil
}

func (c *clpSolver) weights() (columns, rows []float64) { return c.vertex.Weights, c.vertex.Duals }

func (c *clpSolver) columnIsBasic(j int) bool { return c.vertex.ColumnIsBasic(j) }
func (c *clpSolver) rowIsSlack(r int) bool    { return c.vertex.RowIsSlack(r) }
func (c *clpSolver) resolution() float64      { return tolerance / c.scale.Scale }

// confirm allows for the tolerance, and for rounding in sums of the entries. CLP
// tests only its own residuals, which an ill-conditioned basis makes meaningless.
func (c *clpSolver) confirm(_ context.Context, gap float64) (bool, error) {
	if gap > 100*tolerance*max(1, c.widest)/c.scale.Scale+negligible*math.Abs(c.scale.Shift) {
		return false, clp.ErrNotOptimal
	}
	return false, nil
}

// normalise drops w's negligible weights, scales the rest to sum to 1, and
// reports whether they were close to that.
func normalise(w []float64) bool {
	sum := 0.0
	for i, x := range w {
		if !(x > negligible) {
			w[i] = 0
		}
		sum += w[i]
	}
	for i := range w {
		w[i] /= sum
	}
	return sum > 1-1e-3 && sum < 1+1e-3
}
