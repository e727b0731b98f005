// Column gathers. Every entry may sit in a cache line of its own, so the speed
// comes from keeping many misses in flight, not from vector width.
enum { GATHER_BAND = 16 };

INLINE void gather_band(const int size, const int count, dg_shape shape, const char *a, const int64_t *index,
                        int64_t first, const int64_t *cols, char *dst, int64_t dst_row_bytes) {
  const char *row[2 * GATHER_BAND]; // this band, then the next
  for (int r = 0; r < 2 * count; r++) row[r] = row_at(shape, a, index, first + r);
  for (int64_t c = 0, line = -1; c < shape.cols; c++) {
    const int64_t offset = cols[c] * size;
    if (offset / LINE_BYTES != line) {
      line = offset / LINE_BYTES;
      UNROLL for (int r = 0; r < count; r++) __builtin_prefetch(row[count + r] + offset, 0, 2);
    }
    char *out = dst + c * dst_row_bytes + first * size;
    UNROLL for (int r = 0; r < count; r++) memcpy(out + r * size, row[r] + offset, size);
  }
}

INLINE void gather_tile(const int size, dg_shape shape, const char *a, const int64_t *index, const int64_t *cols,
                        char *dst, int64_t dst_row_bytes) {
  int64_t r = 0;
  for (; r + GATHER_BAND <= shape.rows; r += GATHER_BAND)
    gather_band(size, GATHER_BAND, shape, a, index, r, cols, dst, dst_row_bytes);
  for (; r < shape.rows; r++) gather_band(size, 1, shape, a, index, r, cols, dst, dst_row_bytes);
}

static TARGET void gather(dg_shape shape, const char *a, const int64_t *index, const int64_t *cols, char *dst,
                          int64_t dst_row_bytes) {
  if (shape.size == 8)
    gather_tile(8, shape, a, index, cols, dst, dst_row_bytes);
  else
    gather_tile(4, shape, a, index, cols, dst, dst_row_bytes);
}
