package game

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/dgfast/dgfast/kernels"
)

// Decisions is one player's part of a game tree in sequence form.
//
// A sequence is a list of the player's own actions, and sequence 0 is the empty one. A strategy is a
// realisation plan: for each sequence, the product of its actions' probabilities.
type Decisions struct {
	// Information set k has the sequences First[k], …, First[k+1]−1, one for each action. It follows the
	// sequence Parent[k], which is less than First[k]. First[0] is 1.
	First, Parent []int32
	// Names holds each set's name, and Actions each sequence's last action. Either may be nil.
	Names, Actions []string

	visits []visit // nil if the nodes are unknown
}

// visit is a node of an information set, with what the others must do to get there.
type visit struct {
	set, opponent int32 // the opponent's sequence
	chance        float64
}

// Sets counts the information sets.
func (d *Decisions) Sets() int { return len(d.Parent) }

// Sequences counts the sequences, with the empty one.
func (d *Decisions) Sequences() int { return int(d.First[d.Sets()]) }

// Name returns a set's name, or else its number from 1.
func (d *Decisions) Name(set int) string {
	if d.Names == nil || d.Names[set] == "" {
		return "set " + strconv.Itoa(set+1)
	}
	return d.Names[set]
}

// ActionNames returns those of a set, or else their numbers from 1.
func (d *Decisions) ActionNames(set int) []string {
	names := make([]string, d.First[set+1]-d.First[set])
	if d.Actions != nil {
		copy(names, d.Actions[d.First[set]:])
	}
	for a, name := range names {
		if name == "" {
			names[a] = strconv.Itoa(a + 1)
		}
	}
	return names
}

// Plan returns the realisation plan of a behaviour: the probability of each sequence's last action.
func (d *Decisions) Plan(behaviour []float64) []float64 {
	plan := slices.Clone(behaviour)
	plan[0] = 1
	for k, parent := range d.Parent {
		for a := d.First[k]; a < d.First[k+1]; a++ {
			plan[a] *= plan[parent]
		}
	}
	return plan
}

// Reach returns the chance that play gets to each set. A tree that was given in sequence form
// has no nodes to tell that, and there it is the chance that the player's own plan allows.
func (d *Decisions) Reach(plan, opponents []float64) []float64 {
	reach := d.OthersReach(opponents)
	if reach == nil {
		reach = slices.Repeat([]float64{1}, d.Sets())
	}
	for k, parent := range d.Parent {
		reach[k] = min(reach[k]*plan[parent], 1)
	}
	return reach
}

// OthersReach returns the chance that chance and the opponent's plan lead to each set, or nil for a tree that was given in sequence form.
func (d *Decisions) OthersReach(opponents []float64) []float64 {
	if d.visits == nil {
		return nil
	}
	reach := make([]float64, d.Sets())
	for _, v := range d.visits {
		reach[v.set] += v.chance * opponents[v.opponent]
	}
	return reach
}

func (d *Decisions) check(sequences int) error {
	switch {
	case len(d.First) != d.Sets()+1 || d.First[0] != 1 || d.Sequences() != sequences:
		return fmt.Errorf("its %d sets need %d offsets, from 1 to its %d sequences", d.Sets(), d.Sets()+1, sequences)
	case d.Names != nil && len(d.Names) != d.Sets(), d.Actions != nil && len(d.Actions) != sequences:
		return errors.New("it needs a name for each set and each sequence, or none")
	}
	for k, parent := range d.Parent {
		if d.First[k+1] <= d.First[k] || parent < 0 || parent >= d.First[k] {
			return fmt.Errorf("set %d, counting from 0, has no action, or does not follow a sequence of an earlier set", k)
		}
	}
	return nil
}

// Tree is what a game tree has besides its payoffs.
type Tree struct {
	Players [2]*Decisions // the row player's, and the column player's
	// Range is the greatest leaf less the least, or 0 if that is unknown. The gap of uniform play then stands in.
	Range float64
}

// tree is a Game whose payoff at (i, j) sums the leaves that follow these two sequences, each times its chance.
type tree struct {
	compressed
	Tree
	centring Centring
}

// Centring is a tree as a solver should take it.
type Centring struct {
	// Game has Offset taken from each leaf. That is 0 unless all leaves lie far from zero, where their
	// products with the chances would round their differences away.
	Game   Game
	Offset float64
	// Rounding bounds what those products have added to the payoff of any two strategies in Game.
	Rounding float64
}

// Centred returns the Centring of g. Only a tree that was built from its nodes has an Offset or a Rounding.
func Centred(g Game) Centring {
	if t, flipped := g.(transposed); flipped {
		c := Centred(t.inner)
		c.Game = Transpose(c.Game)
		return c
	}
	t, _ := g.(tree)
	if t.centring.Game == nil {
		t.centring.Game = g
	}
	return t.centring
}

// FromSequenceForm returns the game tree that has the given sparse payoffs. It keeps its arguments.
func FromSequenceForm(payoffs Game, t Tree) (Game, error) { return newTree(payoffs, t, Centring{}) }

func newTree(payoffs Game, t Tree, centring Centring) (Game, error) {
	byRow, sparse := Compressed(payoffs)
	if !sparse || !(t.Range >= 0 && finite(t.Range)) || t.Players[0] == nil || t.Players[1] == nil {
		return nil, errors.New("a tree needs sparse payoffs, both players' decisions, and a finite range of at least 0")
	}
	for p, sequences := range [2]int{byRow.Rows, byRow.Cols} {
		if err := t.Players[p].check(sequences); err != nil {
			return nil, fmt.Errorf("the %s player's decisions do not fit: %w", [2]string{"row", "column"}[p], err)
		}
	}
	byColumn, _ := Compressed(Transpose(payoffs))
	c := newCompressed(byRow, byColumn)
	// A sequence's payoffs lie close together. So bands would only double the memory, unless rows are too short to fill a loop.
	const shortRow = 4
	if 2*len(byRow.Index) > shortRow*(byRow.Rows+byRow.Cols) {
		c.bands.once.Do(func() {})
	}
	return tree{c, t, centring}, nil
}

// AsTree returns the decisions of a game tree, or of the transpose of one.
func AsTree(g Game) (Tree, bool) {
	g, flipped := untransposed(g)
	t, ok := g.(tree)
	if flipped {
		slices.Reverse(t.Players[:])
	}
	return t.Tree, ok
}

// Survey leaves out the means, since uniform weights are no plan.
func (t tree) Survey(m *kernels.Machine) (Survey, error) {
	all := extremesOf(m, t.byRow.F32).Union(extremesOf(m, t.byRow.F64)).Union(kernels.Extremes{})
	return Survey{Min: all.Min, Max: all.Max, Exact: true, Read: t.Nonzeros()}, m.Err()
}
