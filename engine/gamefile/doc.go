// Package gamefile reads and writes games and solutions.
//
// [Open] and [Read] recognise a game by its content: NumPy .npy and .npz,
// delimited text, .xlsx, Gambit .nfg, MatrixMarket or a JSON array of arrays, any
// of them under gzip or zstd. They never guess between two readings that give
// different games. An error gives the place, the cause and the remedy, and names
// a field of [Options] by its command-line flag.
package gamefile
