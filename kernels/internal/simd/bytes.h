// The table of integer loops that each byte tier fills in. bytes_plain.go defines what they compute.
#ifndef DGFAST_BYTES_H
#define DGFAST_BYTES_H

#include <stdint.h>

// A stride is whole cache lines. A byte b stands for b - 128.
typedef struct {
  int64_t rows, stride;
  int64_t y_sum;
} dg_byte_shape;

// A row to round. room, col_gain and dst are padded to whole cache lines, and the gains
// with zeros. col_shift has the row's type.
typedef struct {
  const char *row, *col_shift, *next;
  const int32_t *cols;
  const float *col_gain;
  float *room;
  uint8_t *dst;
  int64_t n, next_bytes;
  int size;
  double scale;
} dg_byte_row;

typedef struct {
  double shift, scale;
} dg_row_fit;

// The bytes src[from + order[k]] go to dst[to + k]. Later steps overwrite those that are not wanted.
typedef struct {
  int32_t from, to;
  uint8_t order[16];
} dg_byte_step;

typedef struct {
  void (*sweep)(dg_byte_shape shape, const uint8_t *a, const int16_t *y, double *dots, const double *rule,
                int16_t *weights, int32_t *sums, int32_t *room);
  dg_row_fit (*round)(const dg_byte_row *row);
  void (*pick)(uint8_t *dst, const uint8_t *src, const dg_byte_step *steps, int64_t count);
} dg_byte_tier;

#endif
