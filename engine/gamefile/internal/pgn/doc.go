// Package pgn reads the results of chess games from the tags of a PGN file.
package pgn
