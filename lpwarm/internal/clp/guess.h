// A first basis for a minimax LP, from a few dozen steps of a first-order method.
#ifndef DGFAST_GUESS_H
#define DGFAST_GUESS_H

#include <vector>

// As many columns that look basic as rows that look binding.
struct Guess {
  std::vector<int> columns, rows;
};

// A typical entry must be about 1. Returns an empty guess where the steps have not come near an optimum.
Guess guess_basis(int rows, int cols, const double *by_column);

#endif
