// Package auto takes the quickest certified route through the other methods.
//
// The simplex and the interior-point method finish any game at a cost that can be
// told beforehand. The descent and PDHG are far cheaper on many games, and slow on
// others. So one rule decides: spend on a cheap method while its measured rate
// promises to finish first, and never more than a finisher would cost.
//
// A finisher may first bid for stages that only find out more, such as a sample of
// the payoffs or the analysis of a sparse factor.
//
// Work is counted, never timed, so answers can be reproduced. A phase that fails
// or does not fit in memory hands over to the next.
package auto
