// The dense work on the fronts. A front has `cols` columns of its own, stored whole by columns with the rows
// below them, and an update: the lower triangle of a square on those rows. Its rows and columns count from 0
// through both.
#ifndef DGFAST_FRONTS_H
#define DGFAST_FRONTS_H

#include <stdint.h>

// Every `room` starts with so many doubles for scaled copies. A task's own updates follow.
enum { DG_BLOCK = 96, DG_DEPTH = 256, DG_SCRATCH = DG_BLOCK * DG_DEPTH };

// The offsets end where the next front's start.
typedef struct {
  int64_t columns, below, entries;
  int64_t update;  // in the shared updates, or if negative, complemented, in the task's room
  int32_t first, cols, children;
} dg_front;

typedef struct {
  const dg_front *fronts;
  const int32_t *children, *below, *within;
  const double *values;
  const int64_t *places;
  double *columns, *updates;
  double *pivots;  // the diagonal before a factorisation, and D after it
  double *x, *carried;
} dg_factor;

// Factors the fronts from, …, to−1.
void dg_factor_fronts(const dg_factor *f, int32_t from, int32_t to, double *room, int blas);

// The steps of one front, on its rows r0, …, r1−1 and its columns c0, …, c1−1.
void dg_assemble(const dg_factor *f, int32_t front, int32_t c0, int32_t c1, double *room);
void dg_update(const dg_factor *f, int32_t front, int32_t r0, int32_t r1, int32_t c0, int32_t c1, int32_t depth,
               double *room, int blas);
void dg_eliminate(const dg_factor *f, int32_t front, int32_t r0, int32_t r1, int32_t c0, int32_t c1, double *room,
                  int blas);

// The two halves of a solve, in place in x.
void dg_forward(const dg_factor *f, int32_t from, int32_t to);
void dg_backward(const dg_factor *f, int32_t from, int32_t to);

#endif
