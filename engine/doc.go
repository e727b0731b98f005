// Package engine solves two-player zero-sum games, as matrices or as trees, and proves
// each answer with its duality gap.
//
// The row player picks x and maximises xᵀRy; the column player picks y and
// minimises it. For any pair, min(Rᵀx) ≤ value ≤ max(Ry). [Solve] finds a pair
// whose bounds are as close as asked, and [Verify] computes the bounds of any
// pair. Both compute what they report last of all, in float64, from the
// strategies and the game's own payoffs. In a tree, x and y are realisation
// plans, and the bounds are what exact best responses earn.
//
// Package [github.com/dgfast/dgfast/engine/game] builds games, and package
// [github.com/dgfast/dgfast/engine/gamefile] reads them from files. Any number
// of solves may run at once, on the same game or on different ones.
package engine
