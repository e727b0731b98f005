package engine_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/internal/gametest"
)

// node is a game tree as a textbook draws it, which knows nothing of sequences.
type node struct {
	mover    game.Mover
	knows    string
	chances  []float64
	payoff   float64 // at a leaf, with all that was earned on the way
	children []*node
}

func (n *node) Mover() game.Mover        { return n.mover }
func (n *node) Knows() string            { return n.knows }
func (n *node) Actions() []string        { return make([]string, len(n.children)) }
func (n *node) Chances() []float64       { return n.chances }
func (n *node) Payoff() float64          { return n.payoff }
func (n *node) Next(move int) game.State { return n.children[move] }

// grower draws trees in which a player remembers their own moves, and sees only some of the others'.
type grower struct {
	*rand.Rand
	movers        []game.Mover
	scale, offset float64
	widths        map[string]int
}

func randomTree(seed uint64) *node {
	g := grower{Rand: rand.New(rand.NewPCG(seed, 19)), widths: map[string]int{}}
	g.movers = []game.Mover{game.RowPlayer, game.ColPlayer, game.Chance}
	if silent := int(seed % 8); silent < len(g.movers) {
		g.movers = slices.Delete(g.movers, silent, silent+1)
	}
	g.scale = []float64{1, 1, 1e-9, 3e12, 1e-200, 1e200}[g.IntN(6)]
	g.offset = g.scale * []float64{0, 0, 7, -1000}[g.IntN(4)]
	return g.grow(0, [2]string{"r", "c"}, 0)
}

func (g grower) grow(depth int, knows [2]string, earned float64) *node {
	if earned += float64(g.IntN(7) - 3); depth == 4 || depth > 1 && g.IntN(6) == 0 {
		return &node{mover: game.End, payoff: g.offset + g.scale*earned}
	}
	n, width := &node{mover: g.movers[depth%len(g.movers)]}, []int{1, 2, 2, 2, 3, 3}[g.IntN(6)]
	if g.IntN(4) == 0 {
		n.mover = g.movers[g.IntN(len(g.movers))]
	}
	if n.mover == game.Chance {
		n.chances = make([]float64, width)
		for range 7 {
			n.chances[g.IntN(width)] += 1.0 / 7
		}
	} else if n.knows = knows[n.mover]; g.widths[n.knows] > 0 {
		width = g.widths[n.knows]
	} else {
		g.widths[n.knows] = width
	}
	sees := [2]bool{g.IntN(3) == 0, g.IntN(3) == 0}
	for move := range width {
		after := knows
		for p := range after {
			if n.mover == game.Mover(p) {
				after[p] += fmt.Sprint(" did ", move)
			} else if sees[p] {
				after[p] += fmt.Sprint(" saw ", move)
			}
		}
		n.children = append(n.children, g.grow(depth+1, after, earned))
	}
	return n
}

// policy gives the probabilities at each information set of both players.
type policy map[string][]float64

func policyOf(t game.Tree, behaviour [2][]float64) policy {
	all := policy{}
	for p, d := range t.Players {
		for k := range d.Sets() {
			all[d.Name(k)] = behaviour[p][d.First[k]:d.First[k+1]]
		}
	}
	return all
}

func (n *node) odds(p policy) []float64 {
	if n.mover == game.Chance {
		return n.chances
	}
	return p[n.knows]
}

func (n *node) value(p policy) float64 {
	sum := n.payoff
	for move, w := range n.odds(p) {
		sum += w * n.children[move].value(p)
	}
	return sum
}

// weighted is a node with the chance that all but one player lead to it.
type weighted struct {
	*node
	weight float64
}

// responder is one player's best response to the rest of a policy.
type responder struct {
	player game.Mover
	policy policy
	sets   map[string][]weighted
}

func (n *node) responder(player game.Mover, p policy) responder {
	r := responder{player, p, map[string][]weighted{}}
	r.gather(n, 1)
	return r
}

func (r responder) gather(n *node, weight float64) {
	if n.mover == r.player {
		r.sets[n.knows] = append(r.sets[n.knows], weighted{n, weight})
	}
	for move, child := range n.children {
		if n.mover == r.player {
			r.gather(child, weight)
		} else {
			r.gather(child, weight*n.odds(r.policy)[move])
		}
	}
}

// gains is what each action of a set earns its player, with the best play after it.
func (r responder) gains(set string) []float64 {
	gains := make([]float64, len(r.policy[set]))
	for move := range gains {
		for _, at := range r.sets[set] {
			gains[move] += at.weight * r.earns(at.children[move])
		}
	}
	return gains
}

func (r responder) earns(n *node) float64 {
	if n.mover == r.player {
		gains := r.gains(n.knows)
		return r.earns(n.children[slices.Index(gains, slices.Max(gains))])
	}
	sum := n.payoff * float64(1-2*r.player)
	for move, w := range n.odds(r.policy) {
		sum += w * r.earns(n.children[move])
	}
	return sum
}

// pure lists a player's reduced strategies: a move at each set that their own earlier moves allow.
func (n *node) pure(player game.Mover, so []map[string]int) []map[string]int {
	if n.mover != player {
		for _, child := range n.children {
			so = child.pure(player, so)
		}
		return so
	}
	var all []map[string]int
	for _, strategy := range so {
		for move, child := range n.children {
			if made, decided := strategy[n.knows]; !decided || made == move {
				longer := maps.Clone(strategy)
				longer[n.knows] = move
				all = append(all, child.pure(player, []map[string]int{longer})...)
			}
		}
	}
	return all
}

func (n *node) play(strategies [2]map[string]int) float64 {
	if n.mover < game.Chance {
		return n.children[strategies[n.mover][n.knows]].play(strategies)
	}
	sum := n.payoff
	for move, w := range n.chances {
		sum += w * n.children[move].play(strategies)
	}
	return sum
}

func (n *node) normalForm() gametest.Payoffs {
	rows, cols := n.pure(game.RowPlayer, []map[string]int{{}}), n.pure(game.ColPlayer, []map[string]int{{}})
	return gametest.Fill(len(rows), len(cols), func(i, j int) float64 { return n.play([2]map[string]int{rows[i], cols[j]}) })
}

func (n *node) leaves() (least, greatest float64) {
	if n.mover == game.End {
		return n.payoff, n.payoff
	}
	least, greatest = math.Inf(1), math.Inf(-1)
	for _, child := range n.children {
		low, high := child.leaves()
		least, greatest = min(least, low), max(greatest, high)
	}
	return least, greatest
}

// reach adds up the chance that play gets to each set.
func (n *node) reach(p policy, weight float64, sets map[string]float64) {
	sets[n.knows] += weight
	for move, w := range n.odds(p) {
		n.children[move].reach(p, weight*w, sets)
	}
}
