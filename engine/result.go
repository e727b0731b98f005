package engine

import (
	"fmt"
	"time"

	"github.com/dgfast/dgfast/engine/internal/certify"
	"github.com/dgfast/dgfast/engine/internal/core"
	"github.com/dgfast/dgfast/lpwarm"
)

// Status says why a solve ended.
type Status string

// The statuses. Each comes with the best strategies found and their true gap.
const (
	Solved         Status = "solved" // the certificate meets the target
	TimeLimit      Status = "time_limit"
	IterationLimit Status = "iteration_limit"
	Stalled        Status = "stalled" // the method can get no closer
	Interrupted    Status = "interrupted"
)

// Certificate is a pair of strategies and what they prove. Its numbers are in
// payoff units, apart from RelativeGap.
type Certificate struct {
	// In a game tree, the strategies are realisation plans.
	RowStrategy, ColStrategy []float64
	// In a game tree, these give the probability of each sequence's last action. Where a player's
	// own plan never goes, they are a best response. They are nil in a matrix game.
	RowBehaviour, ColBehaviour []float64

	// In a game tree, these give what each sequence's last action is worth to its player, once its set is reached and both play on as
	// above. They are NaN where chance and the opponent never lead, and throughout a tree that was given in sequence form.
	RowValues, ColValues []float64
	// Each player's best response: in a tree as a behaviour, and under a budget or constraints as a strategy. Otherwise they are nil.
	RowResponse, ColResponse []float64
	// A constraint's price is what its player gains for each unit by which its bound rises. So it is at
	// least 0 at an upper bound, at most 0 at a lower one, and 0 if neither binds.
	RowPrices, ColPrices []float64

	Value        float64 // xᵀRy
	Lower, Upper float64 // the game's value lies between them
	Gap          float64 // Upper − Lower
	// RelativeGap is Gap over the payoff range. Where the range is too dear to
	// find, it is that of the payoffs seen, which can only overstate the share.
	RelativeGap float64
	Target      float64
	Met         bool // Gap ≤ Target

	// Each player's best pure response to the other's strategy, from 0. They are 0 in a tree.
	RowBestResponse, ColBestResponse int

	// Warnings say why a gap that meets the target may still mislead.
	Warnings []string
}

// Result is the outcome of a solve.
type Result struct {
	Certificate
	Status Status
	Method Method
	// Exact is nil unless it was asked for, and finished.
	Exact *Exact

	Iterations int
	Passes     float64 // payoffs read, divided by their number
	Elapsed    time.Duration
	Kernel     string
	Threads    int
	Phases     []Phase
}

// Phase is one method's share of a solve.
type Phase struct {
	Name             string
	Iterations       int
	Gap, RelativeGap float64 // the best at its end
	Passes           float64
	Elapsed          time.Duration
	LP               lpwarm.Stats
}

// Progress is the state of a solve after an iteration. Its gap is the best so
// far by the method's own arithmetic, and is not certified.
type Progress struct {
	Phase            string
	Iteration        int
	Gap, RelativeGap float64
	Target           float64
	Passes           float64
	Elapsed          time.Duration
}

func (s *call) certificate(c certify.Certificate) Certificate {
	row, col := s.players()
	return Certificate{
		RowStrategy: c.Strategy[row], ColStrategy: c.Strategy[col], RowBehaviour: c.Description[row].Behaviour, ColBehaviour: c.Description[col].Behaviour,
		RowValues: c.Description[row].Values, ColValues: c.Description[col].Values,
		RowResponse: c.Description[row].Response, ColResponse: c.Description[col].Response,
		RowPrices: c.Description[row].Prices, ColPrices: c.Description[col].Prices,
		Value: c.Value, Lower: c.Lower, Upper: c.Upper,
		Gap: c.Gap, RelativeGap: c.RelativeGap, Target: c.Target, Met: c.Met,
		RowBestResponse: c.Description[row].BestResponse, ColBestResponse: c.Description[col].BestResponse,
		Warnings: s.warnings(c),
	}
}

func (s *call) warnings(c certify.Certificate) []string {
	switch {
	case !c.Coarse:
		return nil
	case s.Delta != 0:
		return []string{fmt.Sprintf("a few huge payoffs stretch the range, so delta %g allows a gap of %.3g; the gap is %.3g, "+
			"and the payoffs in play differ by about %.3g: set the target in payoff units with %s",
			s.Delta, c.Target, c.Gap, c.Spread, s.spell("Gap"))}
	}
	return []string{fmt.Sprintf("the gap of %.3g is small beside the payoff range, but not within %g of the spread of the payoffs in play, %.3g",
		c.Gap, certify.SpreadShare, c.Spread)}
}

// result reports a run. Only the certificate can make its status Solved.
func (s *call) result(run *core.Run, c certify.Certificate, otherwise Status) Result {
	r := Result{
		Certificate: s.certificate(c), Status: otherwise, Method: s.Method,
		Iterations: run.Iterations, Passes: run.Passes(), Elapsed: run.Elapsed(),
		Kernel: run.Machine.Tier(), Threads: run.Machine.Threads(),
	}
	if c.Met {
		r.Status = Solved
	}
	for _, p := range run.Phases {
		r.Phases = append(r.Phases, Phase(p))
	}
	return r
}
