package list

import (
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

// appearances counts each player's matches in the first column of a log, and in the second.
type appearances struct {
	counts [][2]int64
	lead   float64 // the first column's wins, less the second's
}

func (p *appearances) add(a, b int32, score float64, count int64) {
	for len(p.counts) <= int(max(a, b)) {
		p.counts = append(p.counts, [2]int64{})
	}
	p.counts[a][0] += count
	p.counts[b][1] += count
	p.lead += (2*score - 1) * float64(count)
}

// warnOfStrangers shows the names that are in one column only, if the log lists its matches from both
// sides. In such a log a player is as often in one column as in the other, and neither column leads.
func (p *appearances) warnOfStrangers(g *input.Game) {
	var only [2][]string
	var balanced, unbalanced, balancedMatches int64
	sizes, twins := map[int64]bool{}, false // the matches of the names that are only first
	for player, n := range p.counts {
		switch {
		case n[0] == 0 && n[1] == 0:
		case n[1] == 0:
			only[0], sizes[n[0]] = append(only[0], g.RowLabels[player]), true
		case n[0] == 0:
			only[1] = append(only[1], g.RowLabels[player])
		case n[0] == n[1]:
			balanced, balancedMatches = balanced+1, balancedMatches+n[0]
		default:
			unbalanced++
		}
	}
	for _, n := range p.counts {
		twins = twins || n[0] == 0 && n[1] > 1 && sizes[n[1]]
	}
	const fewest = 4
	even := p.lead == 0 && (twins || balanced >= max(1, unbalanced) && balancedMatches >= fewest)
	if !even && (balanced < max(2, 2*unbalanced) || balancedMatches < max(fewest, 2*balanced)) {
		return
	}
	const advice = "though the log seems to list each match from both sides; if that is another spelling of a player, spell them alike"
	switch {
	case only[0] != nil && only[1] != nil:
		g.Warn("only ever an opponent: %s, and never one: %s, %s", input.QuoteAll(only[1]), input.QuoteAll(only[0]), advice)
	case only[1] != nil:
		g.Warn("only ever an opponent: %s, %s", input.QuoteAll(only[1]), advice)
	case only[0] != nil:
		g.Warn("never an opponent: %s, %s", input.QuoteAll(only[0]), advice)
	}
}
