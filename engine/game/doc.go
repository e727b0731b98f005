// Package game says what a two-player zero-sum game is, and builds them.
//
// A game is an m×n matrix R of finite payoffs to the row player. It may be
// stored ([FromRows], [FromSlice], [FromColumnMajor]), given by a function
// ([FromFunc], [FromBlockFunc]) or by factors ([FromFactors]), or drawn from a
// family ([Generate]). Games do not change once built, so any number of solves
// may share one.
//
// A game tree is a Game too: its rows and columns are the players' sequences of
// actions, and [AsTree] gives their decisions. It is built from rules
// ([FromRules]), node by node ([TreeBuilder]) or from arrays ([FromSequenceForm]).
package game
