package suites

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dgfast/dgfast/bench/internal/results"
	"github.com/dgfast/dgfast/bench/internal/zoo"
	"github.com/dgfast/dgfast/engine"
	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/markov"
)

// OpenSpiel's own games. The first has simultaneous moves.
const (
	spielGoofspiel game.Family = "spiel-goofspiel"
	spielTicTacToe game.Family = "spiel-tic-tac-toe"
)

func spielName(k results.Kind) string {
	if k.Family == spielTicTacToe {
		return "tic_tac_toe"
	}
	return fmt.Sprintf("goofspiel(num_cards=%d)", k.N)
}

// playSpielGame takes the game from OpenSpiel, so without it dgfast has no run either.
func playSpielGame(m *markovRuns, k results.Kind, seed int) (err error) {
	s, c := m.session, markovCell(k, 1)
	listing, a := s.Peers.SpielGame(s.Ctx, spielName(k))
	if listing.Status != engine.Solved {
		if seed == 1 {
			m.note(k.Name()+" is skipped", listing)
		}
		return s.Ctx.Err()
	}
	var g zoo.MarkovGame
	if g.Game, err = markov.New(s.Ctx, a.Markov); err != nil {
		return err
	}
	if slices.Contains(m.experiment.Methods, c.Method) {
		err = m.solve(c, g, seed)
	}
	if err != nil || !slices.Contains(m.experiment.Methods, valueIteration) {
		return err
	}
	run, a := s.Peers.SpielValues(s.Ctx, spielName(k), c.Delta, m.experiment.TimeLimit)
	proved, err := markov.Solve(s.Ctx, g.Game, markov.Options{Options: engine.Options{Gap: c.Delta}})
	if err = cmp.Or(s.Ctx.Err(), err); err != nil {
		return err
	}
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-4 } // the accuracy of the peer's LPs
	if run.Status == engine.Solved && !slices.EqualFunc(a.Values, proved.Values, near) {
		run.Status, run.Note = results.Failed, "its values differ from dgfast's"
	}
	return m.add(c.By(valueIteration), g, seed, run, "–", "–", "–", "–")
}
