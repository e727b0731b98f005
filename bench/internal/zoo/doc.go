// Package zoo makes seeded float64 games of other kinds than the public families:
// dense ones, the [Sparse] ones, [Trees], and [Markov] games.
//
// Of the dense kinds, the methods are tuned on those of [First]. Those of [Further]
// are held out, to show whether the tuning carries over. The others are games on a
// line, and [Uniform64]. Each dense kind also has a [Shuffled] variant.
package zoo
