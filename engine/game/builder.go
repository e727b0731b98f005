package game

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/dgfast/dgfast/engine/internal/sysmem"
	"github.com/dgfast/dgfast/kernels"
)

// Mover says who moves at a node.
type Mover int

// The movers.
const (
	RowPlayer Mover = iota // maximises
	ColPlayer
	Chance
	End // nobody: the node is a leaf
)

// The memory of a tree's parts, at the most while it is built and solved.
const leafBytes, visitBytes, sequenceBytes = 40, 16, 200

// A chance is rounded as it is read, as it is made to sum to 1, and in a product. So is a sum of leaves.
const chanceRoundings = 4

// TreeBuilder makes a game tree of its nodes, each followed by its subtrees in the order of its actions.
// It keeps only what the sequence form needs. After an error it ignores further nodes.
type TreeBuilder struct {
	ctx    context.Context
	memory int64
	err    error

	players  [2]*Decisions
	at       place  // of the next node
	path     []fork // the nodes above it
	chances  []float64
	nodes    int
	text     int // bytes of names
	done     bool
	reserved bool // the whole tree is known to fit

	leaves leafList
}

// place is both players' sequences, and the product of the chances.
type place struct {
	last      [2]int32
	chance    float64
	roundings int // in the chance, and in its product with a payoff
}

// fork is a node whose branches are next, …, end−1: sequences, or places in the builder's chances.
type fork struct {
	place
	mover            Mover
	first, next, end int32
}

// NewTreeBuilder takes the most bytes to use, or 0 for what the system has free.
func NewTreeBuilder(ctx context.Context, memory int64) *TreeBuilder {
	b := &TreeBuilder{ctx: ctx, memory: memory, at: place{chance: 1}, leaves: newLeafList()}
	for p := range b.players {
		b.players[p] = &Decisions{First: []int32{1}, Actions: []string{""}, visits: []visit{}}
	}
	return b
}

// Err returns the first error.
func (b *TreeBuilder) Err() error { return b.err }

// Done reports whether the last leaf has come.
func (b *TreeBuilder) Done() bool { return b.done }

// Depth counts the nodes above the next one.
func (b *TreeBuilder) Depth() int { return len(b.path) }

// admit counts a node, and reports whether to go on.
func (b *TreeBuilder) admit() bool {
	const checkEvery = 1 << 14
	b.nodes++
	if b.err == nil && b.done {
		b.err = errors.New("the tree has already ended")
	}
	if b.err == nil && b.nodes%checkEvery == 0 {
		visits, sequences := len(b.players[0].visits)+len(b.players[1].visits), len(b.players[0].Actions)+len(b.players[1].Actions)
		if b.err = b.ctx.Err(); b.err == nil && !b.reserved {
			b.err = checkTree(fmt.Sprintf("the tree so far, of %d nodes,", b.nodes), float64(len(b.leaves.payoffs)+len(b.leaves.chances)), float64(visits+len(b.path)), float64(sequences), float64(b.text), b.memory)
		}
	}
	return b.err == nil
}

func checkTree(what string, leaves, visits, sequences, text float64, memory int64) error {
	if err := sysmem.Check(what, leafBytes*leaves+visitBytes*visits+sequenceBytes*sequences+text, memory); err != nil || sequences < MaxStrategies {
		return err
	}
	return fmt.Errorf("%s has more than the %d sequences that a tree may have", what, MaxStrategies)
}

// Chance adds a node at which chance moves. The probabilities must add up to 1, but for rounding.
func (b *TreeBuilder) Chance(probabilities []float64) {
	const rounding = 1e-5
	if !b.admit() {
		return
	}
	sum := 0.0
	for _, p := range probabilities {
		sum += p
		if !(p >= 0) {
			b.err = fmt.Errorf("a chance is %v; give probabilities from 0 to 1", p)
			return
		}
	}
	if !(math.Abs(sum-1) <= rounding) {
		b.err = fmt.Errorf("the chances add up to %.9g, and not to 1; correct them", sum)
		return
	}
	first := int32(len(b.chances))
	for _, p := range probabilities {
		b.chances = append(b.chances, p/sum)
	}
	b.path = append(b.path, fork{b.at, Chance, first, first, int32(len(b.chances))})
	b.advance()
}

// NewSet adds the first node of an information set, and returns the set's number for [TreeBuilder.Decide].
func (b *TreeBuilder) NewSet(player Mover, name string, actions []string) (set int) {
	if b.err == nil && (player != RowPlayer && player != ColPlayer || len(actions) == 0) {
		b.err = errors.New("a decision needs one of the two players, and an action")
	}
	if b.err != nil {
		return 0
	}
	d := b.players[player]
	d.Parent, d.Names, d.Actions = append(d.Parent, b.at.last[player]), append(d.Names, name), append(d.Actions, actions...)
	d.First = append(d.First, int32(len(d.Actions)))
	b.text += len(name)
	b.Decide(player, d.Sets()-1)
	return d.Sets() - 1
}

// Decide adds a further node of an information set.
func (b *TreeBuilder) Decide(player Mover, set int) {
	if b.err == nil && (player != RowPlayer && player != ColPlayer || set < 0 || set >= b.players[player].Sets()) {
		b.err = fmt.Errorf("player %d has no information set %d", player+1, set)
	}
	if !b.admit() {
		return
	}
	d := b.players[player]
	if d.Parent[set] != b.at.last[player] {
		b.err = fmt.Errorf("player %d lacks perfect recall: the information set %.60q comes after different moves of their own; "+
			"let the player remember all that they knew and did", player+1, d.Name(set))
		return
	}
	d.visits = append(d.visits, visit{int32(set), b.at.last[1-player], b.at.chance})
	b.path = append(b.path, fork{b.at, player, d.First[set], d.First[set], d.First[set+1]})
	b.advance()
}

// Leaf adds an end of the game, with the row player's payoff.
func (b *TreeBuilder) Leaf(payoff float64) {
	if !b.admit() {
		return
	}
	if !finite(payoff) {
		b.err = fmt.Errorf("the payoff %v is not a finite number", payoff)
		return
	}
	b.leaves.add(b.at, payoff)
	b.advance()
}

// advance moves to the next branch that has not been taken.
func (b *TreeBuilder) advance() {
	for ; len(b.path) > 0; b.path = b.path[:len(b.path)-1] {
		switch f := &b.path[len(b.path)-1]; {
		case f.next < f.end:
			b.at = f.place
			if f.mover == Chance {
				b.at.chance, b.at.roundings = f.chance*b.chances[f.next], f.roundings+chanceRoundings
			} else {
				b.at.last[f.mover] = f.next
			}
			f.next++
			return
		case f.mover == Chance:
			b.chances = b.chances[:f.first]
		}
	}
	b.done = true
}

// Game returns the tree, on so many threads; 0 means all cores. The builder must not be used after that.
func (b *TreeBuilder) Game(threads int) (Game, error) {
	if b.err == nil && !b.done {
		b.err = errors.New("the tree ends before its last leaf")
	}
	m, err := kernels.NewIn(b.ctx, "auto", threads)
	if err = cmp.Or(b.err, err); err != nil {
		return nil, err
	}
	return b.leaves.tree(m.Until(b.ctx), b.players)
}
