package efg

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
)

// reader goes through the nodes without recursion, so that a tree may have any depth.
type reader struct {
	input.Words
	b   *game.TreeBuilder
	err error // the first; after it, nothing more is read

	line    int    // where the node starts
	name    string // the node's
	warning string

	sets     [2]map[int]set
	chances  map[int][]float64
	outcomes map[int][2]float64
	earned   []earnings // at each depth, from the outcomes above it
	first    *earnings  // at the first leaf
	held     float64    // bytes in the tables of chances and outcomes
}

type set struct {
	number  int
	actions []string
}

// earnings is both players' payoffs along a path, with the size of the largest term or partial sum.
type earnings struct {
	payoffs [2]float64
	size    float64
}

func (e earnings) total() float64 { return e.payoffs[0] + e.payoffs[1] }

// Read reads a tree of two players, with a constant sum and perfect recall.
func Read(src *input.Source, threads int) (*input.Game, error) {
	r := reader{
		Words: input.Words{Src: src}, b: game.NewTreeBuilder(src.Ctx, src.Memory),
		sets: [2]map[int]set{{}, {}}, chances: map[int][]float64{}, outcomes: map[int][2]float64{}, earned: []earnings{{}},
	}
	players := r.prologue()
	for r.err == nil && !r.b.Done() {
		r.node()
	}
	if r.err != nil {
		return nil, r.err
	}
	g := &input.Game{Total: r.first.total(), Reading: []string{fmt.Sprintf("%s against %s", input.Quote(players[0]), input.Quote(players[1]))}}
	if r.warning != "" {
		g.Warn("%s", r.warning)
	}
	if rest := r.Read(`"`); slices.Contains([]string{"c", "p", "t", "EFG"}, rest) {
		return nil, r.Fail("the tree has ended, but nodes follow; give each node one subtree for each of its actions")
	} else if r.Peek() != 0 || rest != "" {
		g.Warn("the text after the tree's last leaf is ignored")
	}
	var err error
	g.Game, err = r.b.Game(threads)
	return g, cmp.Or(src.Failure, err)
}

// fail blames the node by its first line, since looking ahead for an outcome's name leaves that line.
func (r *reader) fail(format string, args ...any) {
	if r.err != nil {
		return
	}
	place := fmt.Sprint("line ", r.line)
	if r.name != "" {
		place += ", node " + input.Quote(r.name)
	}
	r.err = fmt.Errorf("%s: %w", place, fmt.Errorf(format, args...))
}

// hold counts an entry of a table. A file may number as many outcomes as it has leaves.
func (r *reader) hold(numbers int) {
	const entryBytes, checkEvery = 64, 1 << 20
	before := r.held
	r.held += entryBytes + 8*float64(numbers)
	if math.Floor(r.held/checkEvery) > math.Floor(before/checkEvery) {
		if err := sysmem.Check("the table of outcomes and chances so far", r.held, r.Src.Memory); err != nil {
			r.fail("%w", err)
		}
	}
}

func (r *reader) prologue() (players []string) {
	for range 3 { // EFG 2 R
		r.Read(`"`)
	}
	r.text("the title")
	r.line = r.Line()
	r.braced(func() { players = append(players, r.text("a player's name")) })
	if len(players) != 2 {
		r.fail("the game has %d players, but dgfast solves games of two players; use Gambit for this one", len(players))
	}
	if r.Peek() == '"' {
		r.text("the comment")
	}
	return players
}

func (r *reader) node() {
	kind, above := r.Read(`"`), r.earned[r.b.Depth()]
	if kind != "c" && kind != "p" && kind != "t" {
		r.unexpected(kind, "a node (c, p or t)")
	}
	r.line = r.Line()
	r.name = r.text("the node's name")
	switch kind {
	case "c":
		r.chance()
	case "p":
		r.decision()
	}
	above = r.outcome(above)
	if kind == "t" {
		r.leaf(above)
	} else {
		r.earned = append(r.earned[:max(r.b.Depth(), 1)], above)
	}
	if err := r.b.Err(); err != nil {
		r.fail("%w", err)
	}
}

func (r *reader) chance() {
	id := r.whole("the number of chance's information set")
	chances, known := r.chances[id]
	if _, described := r.description("the set's name"); described {
		var own []float64
		r.braced(func() {
			r.text("an action")
			own = append(own, r.number("a probability"))
		})
		if known && !slices.Equal(own, chances) {
			r.fail("chance's information set %d has other probabilities here than before; give it another number", id)
		} else if !known {
			r.hold(len(own))
		}
		chances, r.chances[id] = own, own
	} else if !known {
		r.fail("chance's information set %d has no actions yet; list them at its first node", id)
	}
	if r.err == nil {
		r.b.Chance(chances)
	}
}

func (r *reader) decision() {
	player := r.whole("a player's number")
	if player != 1 && player != 2 {
		r.fail("the node belongs to player %d, but the two players are 1 and 2", player)
		return
	}
	id, mover := r.whole("the number of an information set"), game.Mover(player-1)
	s, known := r.sets[mover][id]
	var actions []string
	name, described := r.description("the set's name")
	if described {
		r.braced(func() { actions = append(actions, r.text("an action")) })
	}
	switch {
	case r.err != nil:
	case known && described && len(actions) != len(s.actions):
		r.fail("player %d's information set %d has %d actions here, and %d before; give all its nodes the same", player, id, len(actions), len(s.actions))
	case known:
		if described && !slices.Equal(actions, s.actions) {
			r.renamed(fmt.Sprintf("player %d's information set %d", player, id), s.actions, actions)
		}
		r.b.Decide(mover, s.number)
	case len(actions) == 0:
		r.fail("player %d's information set %d has no actions yet; list them at its first node", player, id)
	default:
		r.sets[mover][id] = set{r.b.NewSet(mover, cmp.Or(name, "set "+strconv.Itoa(id)), actions), actions}
	}
}

// renamed judges a set whose actions have other names than at its first node. Actions match by position, so
// a name that has moved would give another game than the one meant.
func (r *reader) renamed(set string, before, now []string) {
	known := make(map[string]bool, len(before))
	for _, name := range before {
		known[name] = name != ""
	}
	for a, name := range now {
		if name != before[a] && known[name] {
			r.fail("%s lists the action %s in another place than before; keep one order at all its nodes", set, input.Quote(name))
		}
	}
	if r.warning == "" {
		r.warning = fmt.Sprintf("line %d: %s has other names for its actions than before; they are matched by position", r.line, set)
	}
}

// outcome adds a node's outcome to what has been earned above it.
func (r *reader) outcome(e earnings) earnings {
	if r.err != nil {
		return e
	}
	id := r.whole("the number of an outcome")
	payoffs, known := r.outcomes[id]
	if _, described := r.description("the outcome's name"); described {
		var own []float64
		r.braced(func() {
			own = append(own, r.number("a payoff"))
			r.Take(',')
		})
		switch {
		case len(own) != 2:
			r.fail("outcome %d has %d payoffs for the two players; give one each, with a point for decimals", id, len(own))
		case id == 0: // it stands for no outcome elsewhere, so the payoffs are this node's alone
			payoffs = [2]float64(own)
		case known && [2]float64(own) != payoffs:
			r.fail("outcome %d has other payoffs here than before; give it another number", id)
		case !known:
			payoffs, r.outcomes[id] = [2]float64(own), [2]float64(own)
			r.hold(len(own))
		}
	} else if !known && id != 0 {
		r.fail("outcome %d has no payoffs yet; give them at its first node", id)
	}
	return earnings{[2]float64{e.payoffs[0] + payoffs[0], e.payoffs[1] + payoffs[1]}, max(e.size, math.Abs(payoffs[0]), math.Abs(payoffs[1]), math.Abs(e.payoffs[0]), math.Abs(e.payoffs[1]))}
}

func (r *reader) leaf(e earnings) {
	const rounding = 1e-12
	if r.first == nil {
		r.first = new(e)
	}
	if !number.Finite(e.total()) {
		r.fail("the payoffs on the way to this leaf add up to more than float64 holds; scale them down")
	} else if math.Abs(e.total()-r.first.total()) > rounding*max(e.size, r.first.size) {
		r.fail("the payoffs have a sum of %.15g at this leaf, and of %.15g at the first; dgfast solves constant-sum games only, so use Gambit for this one",
			e.total(), r.first.total())
	}
	if r.err == nil {
		r.b.Leaf(e.payoffs[0])
	}
}
