// Builds one SIMD tier. The including file defines TIER (the table's name),
// TARGET (its function attribute), LANES (doubles in a vector), GROUP (rows read
// together) and the vec_* operations.
#include <math.h>
#include <string.h>

#include "simd.h"

#define INLINE static inline __attribute__((always_inline)) TARGET
#define UNROLL _Pragma("GCC unroll 16")

typedef uint32_t words __attribute__((vector_size(LANES * 8)));
typedef int64_t lane_mask __attribute__((vector_size(LANES * 8)));

// The rows of a group have about 9 kB on its way from memory between them.
enum { LINE_BYTES = 64, READ_AHEAD = 5376 / GROUP };

// Row r of a tile, or its last row for a read-ahead past the end.
INLINE const char *row_at(dg_shape shape, const char *a, const int64_t *index, int64_t r) {
  r = r < shape.rows ? r : shape.rows - 1;
  return a + (index ? index[r] : r) * shape.row_bytes;
}

INLINE double entry_at(const int size, const char *row, int64_t j) {
  return size == 8 ? ((const double *)row)[j] : size == 4 ? ((const float *)row)[j] : ((const uint8_t *)row)[j];
}

INLINE vec entries_at(const int size, const char *row, int64_t j) {
  if (size == 8) return vec_load((const double *)row + j);
  return size == 4 ? vec_from_floats((const float *)row + j) : vec_from_bytes((const uint8_t *)row + j);
}

#include "exchange.h"
#include "gather.h"
#include "random.h"
#include "regret.h"
#include "scan.h"
#include "sketch.h"
#include "sparse.h"
#include "vector.h"

const dg_tier TIER = {scan, gather, sketch, at_least, largest, excess, random_fill, checksum, exchange, multiply,
                      blend, regret_pass, weighted_excess};
