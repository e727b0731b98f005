// Rounds a tile to bytes and transposes it. Eight rows are packed into each
// 64-bit lane, so that the transposition moves words, not bytes.
typedef uint64_t longs __attribute__((vector_size(LANES * 8)));

// Adding 2^52 leaves the nearest integer in the low bits of a double.
#define ROUNDER 0x1p52

INLINE void sketch_entries(const int size, dg_shape shape, const char *a, char *dst, int64_t dst_row_bytes,
                           int64_t r, int64_t j) {
  for (; j < shape.cols; j++) {
    double rounded = (entry_at(size, a + r * shape.row_bytes, j) - shape.shift) * shape.scale + ROUNDER;
    memcpy(dst + j * dst_row_bytes + r, &rounded, 1); // little-endian
  }
}

enum { SKETCH_BAND = 64 };

INLINE void sketch_tile(const int size, dg_shape shape, const char *a, char *dst, int64_t dst_row_bytes) {
  const int64_t whole = shape.cols / LANES * LANES;
  longs band[SKETCH_BAND / 8][whole / LANES + 1];
  int64_t r = 0;
  for (; r + SKETCH_BAND <= shape.rows; r += SKETCH_BAND) {
    for (int b = 0; b < SKETCH_BAND / 8; b++) {
      const char *first = a + (r + 8 * b) * shape.row_bytes;
      for (int64_t j = 0; j < whole; j += LANES) {
        longs packed = {0};
        UNROLL for (int k = 0; k < 8; k++) {
          const char *row = first + k * shape.row_bytes;
          __builtin_prefetch(row + 8 * shape.row_bytes + j * size, 0, 2);
          vec rounded = (entries_at(size, row, j) - shape.shift) * shape.scale + ROUNDER;
          packed |= ((longs)rounded & 255) << 8 * k;
        }
        band[b][j / LANES] = packed;
      }
    }
    for (int64_t j = 0; j < whole; j++) {
      __builtin_prefetch(dst + (j + 16) * dst_row_bytes + r + SKETCH_BAND - 1, 1);
      UNROLL for (int b = 0; b < SKETCH_BAND / 8; b++) {
        memcpy(dst + j * dst_row_bytes + r + 8 * b, (const char *)band[b] + 8 * j, 8);
      }
    }
    for (int k = 0; k < SKETCH_BAND; k++) sketch_entries(size, shape, a, dst, dst_row_bytes, r + k, whole);
  }
  for (; r < shape.rows; r++) sketch_entries(size, shape, a, dst, dst_row_bytes, r, 0);
}

static TARGET void sketch(dg_shape shape, const char *a, char *dst, int64_t dst_row_bytes) {
  if (shape.size == 8)
    sketch_tile(8, shape, a, dst, dst_row_bytes);
  else
    sketch_tile(4, shape, a, dst, dst_row_bytes);
}
