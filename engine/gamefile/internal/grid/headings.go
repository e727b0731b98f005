package grid

import (
	"maps"
	"regexp"
	"slices"
	"strings"
)

// This file says what the headings of a log mean.

var wordForm = regexp.MustCompile(`\p{Lu}?\p{Ll}+|\p{Lu}+|\pL+|\pN+|%`)

// tokens cuts a heading into its words and numbers, in lower case.
func tokens(heading string) []string {
	const longest = 80
	words := wordForm.FindAllString(heading[:min(len(heading), longest)], -1)
	for k, word := range words {
		words[k] = strings.ToLower(word)
	}
	return words
}

func without(words, others []string) []string {
	return slices.DeleteFunc(slices.Clone(words), func(word string) bool { return slices.Contains(others, word) })
}

func stemOf(words []string) string { return strings.Join(words, " ") }

func setOf(stems string) map[string]bool {
	set := map[string]bool{}
	for stem := range strings.SplitSeq(stems, ",") {
		set[stem] = true
	}
	return set
}

var (
	agentWords  = setOf("name,id,idx,index,no,player,team,model,agent,bot,engine,deck,club,side,fighter,strategy,action,candidate,system,item,policy,p")
	winnerWords = setOf("winner,won,victor,result,res,outcome,ftr,match winner,game winner,winner name,winner id,winning team,full time result")
	scoreWords  = setOf("score,scores,goals,goal,points,pts,runs,final score")
	winWords    = setOf("wins,win,won,winner,w")
	lossWords   = setOf("losses,loss,lost,l")
	drawWords   = setOf("draws,draw,drawn,ties,tie,tied,d,t")
	totalWords  = setOf("games,matches,played,total,n,count")
	payoffWords = setOf("payoff,value,v,utility,reward,rate,win rate,winrate,win %,win pct,win prob,win probability,score")

	// opposites gives, for the word of the side that comes first, those of the other.
	opposites = map[string][]string{
		"home": {"away", "visitor"}, "white": {"black"}, "winner": {"loser"}, "winning": {"losing"}, "a": {"b"}, "1": {"2"}, "0": {"1"},
		"first": {"second"}, "left": {"right"}, "red": {"blue"}, "row": {"col", "column"}, "i": {"j"}, "source": {"target"}, "from": {"to"},
		"attacker": {"defender"},
	}
)

// HeadsNames reports whether a heading is that of a column of names.
func HeadsNames(heading string) bool {
	return cornerName.MatchString(heading) || slices.ContainsFunc(tokens(heading), func(word string) bool { return agentWords[word] })
}

// sides is two columns that may name the agents.
type sides struct {
	column [2]int
	words  [2][]string // of their headings
	own    [2][]string // the words that only the one has
	// named says that the headings are those of two agents, and the columns are in their order.
	named bool
	// worded says that the headings are more than a letter or a digit, as a table's might be.
	worded bool
	// opposed says that the second is the opponent, so that all else is about the first.
	opposed bool
}

func (c columns) sides(a, b int) sides {
	for _, column := range [][2]int{{a, b}, {b, a}} {
		s := newSides(column, c)
		first, second := without(s.own[0], agentList), without(s.own[1], agentList)
		shared := without(without(s.words[0], s.own[0]), agentList)
		s.opposed = len(first) == 0 && len(s.words[0]) > 0 && (stemOf(second) == "opponent" || stemOf(second) == "opp")
		s.named = len(shared) == 0 && (s.opposed || len(first) == 1 && len(second) == 1 && slices.Contains(opposites[first[0]], second[0]))
		s.worded = len(c.name(a)) > 1 || c.name(a) == "i"
		if s.named {
			return s
		}
	}
	return newSides([2]int{a, b}, c)
}

var agentList = slices.Collect(maps.Keys(agentWords))

func newSides(column [2]int, c columns) sides {
	first, second := tokens(c.name(column[0])), tokens(c.name(column[1]))
	return sides{column: column, words: [2][]string{first, second}, own: [2][]string{without(first, second), without(second, first)}}
}

// neither is the side of a heading that is about the match.
const neither = -1

// of returns the side that a heading is about, and the rest of its words.
func (s sides) of(heading string) (side int, stem string) {
	words, side := tokens(heading), neither
	for p, own := range s.own {
		if len(own) == 0 || len(without(own, words)) > 0 {
			continue
		}
		if side != neither {
			return neither, stemOf(words)
		}
		side = p
	}
	if side != neither {
		words = without(words, s.words[side])
	}
	return side, stemOf(words)
}

// is reports whether the first side's heading has one of the words.
func (s sides) is(words ...string) bool {
	return s.named && len(without(s.own[0], words)) < len(s.own[0])
}
