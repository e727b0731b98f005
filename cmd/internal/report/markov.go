package report

import (
	"time"

	"github.com/dgfast/dgfast/engine/gamefile"
	"github.com/dgfast/dgfast/engine/markov"
)

// MarkovSolution returns a result for a Markov game, with the warnings of its file.
func MarkovSolution(g *markov.Game, warnings []string, r markov.Result, minimize bool, loading time.Duration) gamefile.Solution {
	a := g.Description()
	s := Solution(&gamefile.File{RowLabels: a.RowActionNames, ColLabels: a.ColActionNames, Warnings: warnings}, r.Result, minimize, loading)
	s.MarkovAnswer = markovAnswer(g, r.States)
	return s
}

// MarkovVerdict returns a certificate for a Markov game, with the warnings of its file.
func MarkovVerdict(g *markov.Game, warnings []string, c markov.Certificate) Verdict {
	v := NewVerdict(&gamefile.File{Warnings: warnings}, c.Certificate, nil)
	v.RowBestResponse, v.ColBestResponse, v.MarkovAnswer, v.WorstState = nil, nil, markovAnswer(g, c.States), &c.WorstState
	return v
}

func markovAnswer(g *markov.Game, s markov.States) gamefile.MarkovAnswer {
	a := g.Description()
	return gamefile.MarkovAnswer{
		States: g.States(), Discount: &a.Discount, Values: s.Values, Lowers: s.Lowers, Uppers: s.Uppers,
		RowActions: a.RowActions, ColActions: a.ColActions, StateLabels: a.StateNames,
	}
}
