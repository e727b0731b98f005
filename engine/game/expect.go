package game

import "fmt"

// Expect refuses a tree that is far too large, given a guess at its leaves that may be a few times too high.
func (b *TreeBuilder) Expect(leaves float64) {
	const doubt = 10
	if b.err == nil && checkTree("", leaves/doubt, 0, 0, b.memory) != nil {
		b.err = checkTree(fmt.Sprintf("a tree of about %.1g leaves or more", leaves), leaves, 0, 0, b.memory)
	}
}
