package efg

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dgfast/dgfast/engine/game"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/gamefile/internal/number"
)

const remedy = "correct the .efg file"

// reader goes through the nodes without recursion, so that a tree may have any depth.
type reader struct {
	input.Words
	b   *game.TreeBuilder
	err error // the first; after it, nothing more is read

	sets     [2]map[int]set
	chances  map[int][]float64
	outcomes map[int][2]float64
	earned   []earnings // at each depth, from the outcomes above it
	first    *earnings  // at the first leaf
}

type set struct{ number, actions int }

// earnings is both players' payoffs along a path, with the sum of their sizes.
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
	if rest := r.Read(`"`); slices.Contains([]string{"c", "p", "t", "EFG"}, rest) {
		return nil, r.Fail("the tree has ended, but nodes follow; give each node one subtree for each of its actions")
	} else if r.Peek() != 0 || rest != "" {
		g.Warn("the text after the tree's last leaf is ignored")
	}
	var err error
	g.Game, err = r.b.Game(threads)
	return g, cmp.Or(src.Failure, err)
}

func (r *reader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = r.Fail(format, args...)
	}
}

func (r *reader) unexpected(word, want string) {
	if r.err == nil {
		r.err = r.Unexpected(word, want, remedy)
	}
}

var escapes = strings.NewReplacer(`\"`, `"`, `\\`, `\`)

func (r *reader) text(what string) (text string) {
	if r.err == nil {
		text, r.err = r.Quoted(what, remedy)
	}
	if strings.Contains(text, `\`) {
		return escapes.Replace(text)
	}
	return text
}

func (r *reader) whole(what string) int {
	word := r.Read(`"{},`)
	n, err := strconv.Atoi(word)
	if err != nil || n < 0 {
		r.unexpected(word, what)
	}
	return n
}

func (r *reader) number(what string) float64 {
	word := r.Read(`"{},`)
	top, bottom, isFraction := strings.Cut(word, "/")
	value, ok := number.Plain(top)
	if isFraction && ok {
		if _, ok = number.Plain(bottom); ok {
			value, _, ok = number.Parse(word, '.')
		}
	}
	if !ok || !number.Finite(value) {
		r.unexpected(word, what)
	}
	return value
}

// braced calls item until the closing brace.
func (r *reader) braced(item func()) {
	if !r.Take('{') {
		r.unexpected("", "{")
	}
	for r.err == nil && !r.Take('}') {
		item()
	}
}

func (r *reader) prologue() (players []string) {
	for range 3 { // EFG 2 R
		r.Read(`"`)
	}
	r.text("the title")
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
	name := r.text("the node's name")
	switch kind {
	case "c":
		r.chance()
	case "p":
		r.decision()
	}
	if above = r.outcome(above); kind == "t" {
		r.leaf(above)
	} else {
		r.earned = append(r.earned[:max(r.b.Depth(), 1)], above)
	}
	if err := r.b.Err(); err != nil && name != "" {
		r.fail("node %s: %w", input.Quote(name), err)
	} else if err != nil {
		r.fail("%w", err)
	}
}

func (r *reader) chance() {
	id := r.whole("the number of chance's information set")
	chances, known := r.chances[id]
	if r.Peek() == '"' {
		var own []float64
		r.text("the set's name")
		r.braced(func() {
			r.text("an action")
			own = append(own, r.number("a probability"))
		})
		if known && !slices.Equal(own, chances) {
			r.fail("chance's information set %d has other probabilities here than before; give it another number", id)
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
	name, described := "", r.Peek() == '"'
	if described {
		name = r.text("the set's name")
		r.braced(func() { actions = append(actions, r.text("an action")) })
	}
	switch {
	case r.err != nil:
	case known && described && len(actions) != s.actions:
		r.fail("player %d's information set %d has %d actions here, and %d before; give all its nodes the same", player, id, len(actions), s.actions)
	case known:
		r.b.Decide(mover, s.number)
	case len(actions) == 0:
		r.fail("player %d's information set %d has no actions yet; list them at its first node", player, id)
	default:
		r.sets[mover][id] = set{r.b.NewSet(mover, cmp.Or(name, "set "+strconv.Itoa(id)), actions), len(actions)}
	}
}

// outcome adds a node's outcome to what has been earned above it.
func (r *reader) outcome(e earnings) earnings {
	if r.err != nil {
		return e
	}
	id := r.whole("the number of an outcome")
	payoffs, known := r.outcomes[id]
	if r.Peek() == '"' {
		var own []float64
		r.text("the outcome's name")
		r.braced(func() {
			own = append(own, r.number("a payoff"))
			r.Take(',')
		})
		switch {
		case len(own) != 2:
			r.fail("outcome %d has %d payoffs for the two players; give one each, with a point for decimals", id, len(own))
		case known && [2]float64(own) != payoffs, id == 0 && [2]float64(own) != [2]float64{}:
			r.fail("outcome %d has other payoffs here than before, and 0 has none; give it another number", id)
		default:
			payoffs, r.outcomes[id] = [2]float64(own), [2]float64(own)
		}
	} else if !known && id != 0 {
		r.fail("outcome %d has no payoffs yet; give them at its first node", id)
	}
	return earnings{[2]float64{e.payoffs[0] + payoffs[0], e.payoffs[1] + payoffs[1]}, e.size + math.Abs(payoffs[0]) + math.Abs(payoffs[1])}
}

func (r *reader) leaf(e earnings) {
	const rounding = 1e-12
	if r.first == nil {
		r.first = new(e)
	}
	if math.Abs(e.total()-r.first.total()) > rounding*(e.size+r.first.size) {
		r.fail("the payoffs have a sum of %g at this leaf, and of %g at the first; dgfast solves constant-sum games only, so use Gambit for this one",
			e.total(), r.first.total())
	}
	if r.err == nil {
		r.b.Leaf(e.payoffs[0])
	}
}
