// Package list builds a game from records with named columns: a list of payoffs, a log of results, or
// some columns of a table. Results of every shape are entered in a Ledger, which keeps a sum for each
// pair and never the records.
package list
