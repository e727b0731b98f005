// The table of loops that each SIMD tier fills in. plain.go defines what they compute.
#ifndef DGFAST_SIMD_H
#define DGFAST_SIMD_H

#include <stdint.h>

// The geometry of a tile. Without a row index, its rows are the first `rows`.
typedef struct {
  int64_t rows, cols;
  int64_t row_bytes;
  int size;            // of an entry: 1, 4 or 8 bytes
  double shift, scale; // a scale of 0 means no map
} dg_shape;

typedef struct {
  double sum;
  int64_t count;
} dg_excess;

typedef struct {
  double sum, weight;
} dg_sums;

// These mirror regret.go.
enum { DG_BUNDLE = 8 };
enum { DG_DISCOUNT, DG_PREDICT, DG_REALISE };

typedef struct {
  int32_t place, decision, actions, decisions;
} dg_bundle;

typedef struct {
  const int32_t *sequence, *parent;
  double *behaviour, *regret, *value, *hoped;
} dg_regrets;

typedef struct {
  void (*scan)(dg_shape shape, const char *a, const int64_t *index, const double *x, const double *y, double *ry,
               double *rtx, double *extremes);
  void (*gather)(dg_shape shape, const char *a, const int64_t *index, const int64_t *cols, char *dst,
                 int64_t dst_row_bytes);
  void (*sketch)(dg_shape shape, const char *a, char *dst, int64_t dst_row_bytes);
  int64_t (*at_least)(const double *v, int64_t n, double level, int64_t *index);
  double (*largest)(const double *v, int64_t n);
  dg_excess (*excess)(const double *v, int64_t n, double level);
  void (*random)(float *dst, const uint32_t *keys, int64_t n, uint32_t base, int gaussian);
  uint32_t (*checksum)(const uint32_t *words, int64_t n);
  void (*exchange)(double *a, int64_t rows, int64_t cols, int64_t row, int64_t col, double *norms, int by_column);
  void (*multiply)(int64_t count, const int32_t *col, const uint16_t *row, const char *values, int size, double scale,
                   const double *y, double *ry);
  void (*blend)(double *z, const double *towards, int64_t n, double share);
  void (*regret)(int pass, const dg_bundle *bundles, int64_t count, dg_regrets r, double *v, double kept);
  dg_sums (*weighted_excess)(const double *v, const double *weights, int64_t n, double level);
} dg_tier;

#endif
