package game

// Distributed is a Game whose rows are spread over machines. Any rows that a solver asks
// for are copied to its own machine, so it also does well to be a [Steerer].
type Distributed interface {
	Game
	Distribution() Distribution
}

// Distribution is what a solver needs to know about a Distributed game, to weigh its costs.
type Distribution struct {
	Shares     int   // the machines that hold rows, about as many each
	Room       int64 // the least bytes that any of them has free
	EntryBytes int   // of a stored payoff; 0 if they are computed or sparse
}

// AsDistributed returns how g is spread, if it or its transpose is, and whether it is by columns.
func AsDistributed(g Game) (d Distribution, byColumns, ok bool) {
	g, byColumns = untransposed(g)
	spread, ok := g.(Distributed)
	if !ok {
		return Distribution{}, false, false
	}
	return spread.Distribution(), byColumns, true
}
