package peers

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/dgfast/dgfast/engine/game"
)

// node is a state as a file of nodes needs it.
type node struct {
	game.State
	number     int // 0 is the root
	firstChild int // the others follow it
	moves      int
	set        int // from 1 for each player, in the order of the sequence form
}

// walk visits each node before its subtrees.
func walk(ctx context.Context, root game.State, visit func(node)) error {
	sets, count := [2]map[string]int{{}, {}}, 1
	var enter func(s game.State, number int)
	enter = func(s game.State, number int) {
		n := node{State: s, number: number, firstChild: count}
		switch mover := s.Mover(); mover {
		case game.Chance:
			n.moves = len(s.Chances())
		case game.RowPlayer, game.ColPlayer:
			knows := s.Knows()
			n.moves, n.set = len(s.Actions()), cmp.Or(sets[mover][knows], len(sets[mover])+1)
			sets[mover][knows] = n.set
		}
		count += n.moves
		visit(n)
		for move := 0; move < n.moves && ctx.Err() == nil; move++ {
			enter(s.Next(move), n.firstChild+move)
		}
	}
	enter(root, 0)
	return ctx.Err()
}

// printer leaves its first error for Flush to return.
type printer struct{ *bufio.Writer }

func (p printer) printf(format string, args ...any) { _, _ = fmt.Fprintf(p, format, args...) }

// writeEFG writes Gambit's format, which OpenSpiel reads.
func writeEFG(ctx context.Context, w io.Writer, root game.State) error {
	out := printer{bufio.NewWriter(w)}
	out.printf(`EFG 2 R "" { "row" "column" }` + "\n")
	err := walk(ctx, root, func(n node) {
		switch n.Mover() {
		case game.End:
			payoff := n.Payoff()
			out.printf(`t "" %d "" { %v %v }`+"\n", n.number+1, payoff, -payoff)
			return
		case game.Chance:
			out.printf(`c "" %d "" {`, n.number+1)
			for move, chance := range n.Chances() {
				out.printf(` "%d" %v`, move, chance)
			}
		default:
			out.printf(`p "" %d %d "" {`, n.Mover()+1, n.set)
			for move := range n.moves {
				out.printf(` "%d"`, move)
			}
		}
		out.printf(" } 0\n")
	})
	return cmp.Or(err, out.Flush())
}

// writeLiteEFG writes LiteEFG's format. Under its option "openspiel", an action is named by the node that follows.
func writeLiteEFG(ctx context.Context, w io.Writer, root game.State) error {
	out := printer{bufio.NewWriter(w)}
	out.printf("# Opt {\n#     openspiel,\n#     players: 2,\n# }\n#\n")
	var members [2][][]int
	err := walk(ctx, root, func(n node) {
		switch mover := n.Mover(); mover {
		case game.End:
			payoff := n.Payoff()
			out.printf("node %d leaf payoffs 1=%v 2=%v", n.number, payoff, -payoff)
		case game.Chance:
			out.printf("node %d chance actions", n.number)
			for move, chance := range n.Chances() {
				out.printf(" %d=%v", n.firstChild+move, chance)
			}
		default:
			out.printf("node %d player %d actions", n.number, mover+1)
			for move := range n.moves {
				out.printf(" %d", n.firstChild+move)
			}
			if n.set > len(members[mover]) {
				members[mover] = append(members[mover], nil)
			}
			members[mover][n.set-1] = append(members[mover][n.set-1], n.number)
		}
		out.printf("\n")
	})
	for player, sets := range members {
		for k, numbers := range sets {
			out.printf("infoset pl%d_%d nodes", player+1, k+1)
			for _, number := range numbers {
				out.printf(" %d", number)
			}
			out.printf("\n")
		}
	}
	return cmp.Or(err, out.Flush())
}
