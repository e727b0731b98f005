// Package auto takes the quickest certified route through the other methods. All choices between methods are made here.
//
// A direct method, the simplex or the interior-point method, finishes any game at a cost that can be
// estimated beforehand. An iterative one, such as PDHG, is far cheaper on many games, and slow on
// others. So auto runs an iterative method while its measured rate promises to finish first, and
// never spends more on it than a direct method would cost.
//
// Work is counted, never timed, so answers can be reproduced. A method that fails
// or does not fit in memory hands over to the next.
package auto
