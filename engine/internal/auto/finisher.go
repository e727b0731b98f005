package auto

import (
	"errors"

	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/engine/internal/exact"
)

// finisher decides when PDHG hands over to an LP, and to which.
type finisher struct {
	run  *core.Run
	cold bool
	pace pace

	triedInterior, triedSimplex bool
	notBefore                   float64 // the work at which an outgrown LP gets another try
}

// consider tries an LP around z if that looks cheaper than more PDHG. It returns
// nil if PDHG should go on.
func (f *finisher) consider(z core.Point, work float64) error {
	if f.triedSimplex || work < f.notBefore {
		return nil
	}
	cost := simplexWork(z)
	if f.prefersInterior(z) {
		cost = interiorWork(z)
	}
	if !f.pace.favours(cost, work, f.run.Gap(), f.run.Target) {
		return nil
	}
	const leastRoom, backOff = 100, 4
	tried := f.triedInterior
	if err := f.try(z, leastRoom+int(min(supports(z)))); errors.Is(err, exact.ErrOutgrown) {
		f.triedInterior, f.triedSimplex, f.notBefore = tried, false, backOff*max(work, cost)
	} else if !gaveUp(f.run, err) {
		return err
	}
	f.run.Begin(pdhgPhase)
	return nil
}

// lastResort tries the LPs that are left, whatever they cost.
func (f *finisher) lastResort(z core.Point) error {
	err := core.ErrStalled
	for !f.triedSimplex && gaveUp(f.run, err) {
		err = f.try(z, exact.Unbounded)
	}
	if gaveUp(f.run, err) {
		return core.ErrStalled
	}
	return err
}

func (f *finisher) prefersInterior(z core.Point) bool {
	return !f.triedInterior && interiorWork(z) < simplexWork(z)
}

func (f *finisher) try(z core.Point, room int) error {
	guess := f.run.Around(z, func(_ core.Player, support int) int { return 8 + support/16 })
	if f.prefersInterior(z) {
		f.triedInterior = true
		f.run.Begin(interiorPhase)
		return exact.Interior(f.run, guess, room, z)
	}
	f.triedSimplex = true
	f.run.Begin(lpPhase)
	return exact.Restricted(f.run, guess, room, f.cold)
}
