// Package lpwarm solves minimax LPs,
//
//	minimise max(A·z)  over distributions z,
//
// where A has few rows and may have very many columns.
//
// A [Model] keeps one CLP simplex model alive from solve to solve. The model
// holds a few of the columns; a kernel prices all of them against the dual and
// the best ones join (column generation). When the next problem shares rows
// with the last, the others are swapped out and the basis is kept. A fresh
// model starts from a basis that a few dozen steps of regret matching have guessed,
// and a kept basis gives way to that wherever it would take more pivots.
//
// A Model from [NewDense] solves on a dense tableau instead. It can also start from
// [Supports] that the caller has stored, so one Model can serve many small LPs.
//
// The bounds of a [Solution] are computed from A itself, never taken from CLP.
package lpwarm
