// Package gamefile reads and writes games and solutions.
//
// [Open] and [Read] recognise a game by its content: NumPy .npy and .npz,
// delimited text, Markdown, .xlsx, Gambit .nfg and .efg, MatrixMarket, JSON or JSON Lines,
// any of them under gzip or zstd. Cells may be a table, a list or a match log.
// A Markov game is read only where [Options.Markov] or [Options.Discount] asks for one.
// They never guess between two readings that give
// different games. An error gives the place, the cause and the remedy, and names
// a field of [Options] by its command-line flag.
package gamefile
