// A band of a sparse matrix times a vector. Its columns rise, but too unevenly for the hardware
// to fetch their weights ahead.
enum { SPARSE_AHEAD = 128 };

INLINE void multiply_band(const int size, int64_t count, const int32_t *col, const uint16_t *row, const char *values,
                          double scale, const double *y, double *sums) {
  int64_t k = 0;
  _Pragma("GCC unroll 4") for (; k < count - SPARSE_AHEAD; k++) {
    __builtin_prefetch(y + col[k + SPARSE_AHEAD]);
    sums[row[k]] += entry_at(size, values, k) * scale * y[col[k]];
  }
  for (; k < count; k++) sums[row[k]] += entry_at(size, values, k) * scale * y[col[k]];
}

static TARGET void multiply(int64_t count, const int32_t *col, const uint16_t *row, const char *values, int size,
                            double scale, const double *y, double *sums) {
  if (size == 8)
    multiply_band(8, count, col, row, values, scale, y, sums);
  else
    multiply_band(4, count, col, row, values, scale, y, sums);
}
