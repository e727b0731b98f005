package awkward

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/dgfast/dgfast/engine/game"
)

// Tree is an awkward game tree.
type Tree struct {
	Kind  string // a shape and its twists, joined by "+"
	nodes []node // each before its subtrees
	// first holds, for each player, where each information set's sequences start, and then their number.
	first [2][]int
}

type node struct {
	mover    game.Mover
	set      int
	children []int
	weights  []int64 // of chance's moves, over their sum
	payoff   float64
}

// NewTree returns the tree of a seed: a shape with up to three twists.
func NewTree(seed uint64) Tree {
	rng := rand.New(rand.NewPCG(seed, 1))
	s := sapling{draft: draft{Rand: rng}, sets: map[knowledge]int{}, signals: 1 + rng.IntN(3), chanceShare: 0.4 * rng.Float64()}
	s.tree.first = [2][]int{{1}, {1}}
	s.tree.Kind = "bush"
	if rng.IntN(10) == 0 {
		s.tree.Kind = "chain"
		s.chain(int(2 * math.Pow(mostDepth/2, math.Pow(rng.Float64(), 3))))
	} else {
		s.grow(int(s.decades(0.5, 2.8)), [2]int{})
	}
	var leaves []*node
	for k := range s.tree.nodes {
		if n := &s.tree.nodes[k]; n.mover == game.End {
			leaves = append(leaves, n)
		}
	}
	s.Rows, s.Cols, s.Payoffs = 1, len(leaves), make([]float64, len(leaves))
	for _, each := range append(draws(1, func() step { return leafBases[rng.IntN(len(leafBases))] }), draws(rng.IntN(4), func() step { return leafTwists[rng.IntN(len(leafTwists))] })...) {
		before := append([]float64(nil), s.Payoffs...)
		each.apply(s.draft)
		if s.size() > 1e290 || s.size() < 1e-280 && s.size() > 0 {
			copy(s.Payoffs, before)
			continue
		}
		s.tree.Kind += "+" + each.name
	}
	for k, leaf := range leaves {
		leaf.payoff = s.Payoffs[k]
	}
	if rng.IntN(3) == 0 {
		s.tree.Kind += "+tiny-chances"
		s.shrinkChances()
	}
	return s.tree
}

// mostDepth is that of the longest chain.
const mostDepth = 5000

// The leaves are drawn as one row of a matrix.
var (
	leafBases  = append(named(bases, "gaussian", "ties", "sparse", "decades"), step{"signs", func(d draft) { d.fill(d.sign) }})
	leafTwists = append(named(twists, "near-ties", "near-ties", "rounded", "penalties", "rescaled"), step{"offset", func(d draft) {
		offset := d.sign() * math.Round(d.size()*d.decades(0, 14))
		d.set(func(_, _ int, a float64) float64 { return a + offset })
	}})
)

func named(steps []step, names ...string) (picked []step) {
	for _, name := range names {
		for _, s := range steps {
			if s.name == name {
				picked = append(picked, s)
			}
		}
	}
	return picked
}

// sapling is a tree being drawn.
type sapling struct {
	draft
	tree        Tree
	sets        map[knowledge]int
	signals     int
	chanceShare float64
}

// knowledge names an information set. With the player's own sequence in it, recall is perfect.
type knowledge struct {
	player           game.Mover
	sequence, signal int
}

func (s *sapling) add(n node) int {
	s.tree.nodes = append(s.tree.nodes, n)
	return len(s.tree.nodes) - 1
}

// decide adds a player's node, whose set gets so many actions if it is new.
func (s *sapling) decide(k knowledge, actions int) int {
	first := &s.tree.first[k.player]
	set, known := s.sets[k]
	if !known {
		set = len(*first) - 1
		s.sets[k], *first = set, append(*first, (*first)[set]+actions)
	}
	return s.add(node{mover: k.player, set: set, children: make([]int, (*first)[set+1]-(*first)[set])})
}

func (s *sapling) toss(moves int) int {
	return s.add(node{mover: game.Chance, children: make([]int, moves), weights: draws(moves, func() int64 { return 1 + s.Int64N(5) })})
}

// grow adds a subtree of about so many leaves, after the given sequences.
func (s *sapling) grow(leaves int, last [2]int) (at int) {
	switch moves := []int{1, 2, 2, 2, 3, 3, 4, 7}[s.IntN(8)]; {
	case leaves <= 1:
		return s.add(node{mover: game.End})
	case s.Float64() < s.chanceShare:
		at = s.toss(moves)
	default:
		p := game.Mover(s.IntN(2))
		at = s.decide(knowledge{p, last[p], s.IntN(s.signals)}, moves)
	}
	n := s.tree.nodes[at]
	for k := range n.children {
		if n.mover != game.Chance {
			last[n.mover] = s.tree.first[n.mover][n.set] + k
		}
		n.children[k] = s.grow(int(float64(leaves)/float64(len(n.children))*(0.4+s.Float64())), last)
	}
	return at
}

// chain adds so many moves, at each of which a player or chance stops the game or lets it go on.
func (s *sapling) chain(depth int) {
	var last [2]int
	tosses := s.IntN(2) == 0
	for k := range depth {
		at, p := 0, game.Mover(k%2)
		if tosses && s.Float64() < s.chanceShare {
			at = s.toss(2)
			s.tree.nodes[at].weights[1] *= 1 + s.Int64N(int64(depth))
		} else {
			at = s.decide(knowledge{p, last[p], 0}, 2)
			last[p] = s.tree.first[p][s.tree.nodes[at].set] + 1
		}
		copy(s.tree.nodes[at].children, []int{at + 1, at + 2})
		s.add(node{mover: game.End})
	}
	s.add(node{mover: game.End})
}

// shrinkChances makes some of chance's moves up to 1e14 times as likely as the others.
func (s *sapling) shrinkChances() {
	for _, n := range s.tree.nodes {
		for k := range n.weights {
			if s.IntN(2) == 0 {
				n.weights[k] *= int64(s.decades(2, 14))
			}
		}
	}
}

func (n node) total() (sum int64) {
	for _, w := range n.weights {
		sum += w
	}
	return sum
}

func (t Tree) String() string { return fmt.Sprintf("%d nodes, %s", len(t.nodes), t.Kind) }

func (t Tree) build(ctx context.Context) (game.Game, error) {
	b, sets := game.NewTreeBuilder(ctx, 0), [2]int{}
	for _, n := range t.nodes {
		switch {
		case n.mover == game.End:
			b.Leaf(n.payoff)
		case n.mover == game.Chance:
			chances := make([]float64, len(n.weights))
			for k, w := range n.weights {
				chances[k] = float64(w) / float64(n.total())
			}
			b.Chance(chances)
		case n.set == sets[n.mover]:
			sets[n.mover] = 1 + b.NewSet(n.mover, "", make([]string, len(n.children)))
		default:
			b.Decide(n.mover, n.set)
		}
	}
	return b.Game(1)
}

// EFG returns the tree in Gambit's format.
func (t Tree) EFG() string {
	var text strings.Builder
	fmt.Fprintf(&text, "EFG 2 R %q { \"row\" \"column\" }\n", t.Kind)
	for k, n := range t.nodes {
		moves := ""
		for move := range n.children {
			moves += fmt.Sprintf(`"%d" `, move+1)
			if n.mover == game.Chance {
				moves += fmt.Sprintf("%d/%d ", n.weights[move], n.total())
			}
		}
		switch n.mover {
		case game.End:
			fmt.Fprintf(&text, "t \"\" %d \"\" { %v %v }\n", k+1, n.payoff, -n.payoff)
		case game.Chance:
			fmt.Fprintf(&text, "c \"\" %d \"\" { %s} 0\n", k+1, moves)
		default:
			fmt.Fprintf(&text, "p \"\" %d %d \"\" { %s} 0\n", n.mover+1, n.set+1, moves)
		}
	}
	return text.String()
}
