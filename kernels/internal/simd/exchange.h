// The pivot of a simplex tableau. Rows are whole vectors long.
enum { EXCHANGE_GROUP = 4 };

// Clears entry `col` of some rows with the pivot row, which holds 1 there.
INLINE void eliminate(const int count, const int by_column, double *a, int64_t cols, const double *pivot_row,
                      int64_t col, double inverse, double *norms) {
  double last[EXCHANGE_GROUP];
  vec factor[EXCHANGE_GROUP], sum[EXCHANGE_GROUP];
  UNROLL for (int r = 0; r < count; r++) {
    last[r] = -a[r * cols + col] * inverse;
    factor[r] = vec_set(-a[r * cols + col]);
    sum[r] = vec_set(0);
  }
  for (int64_t j = 0; j < cols; j += LANES) {
    const vec p = vec_load(pivot_row + j);
    vec down = by_column ? vec_load(norms + j) : p;
    UNROLL for (int r = 0; r < count; r++) {
      const vec x = vec_fma(factor[r], p, vec_load(a + r * cols + j));
      vec_store(a + r * cols + j, x);
      if (by_column)
        down = vec_fma(x, x, down);
      else
        sum[r] = vec_fma(x, x, sum[r]);
    }
    if (by_column) vec_store(norms + j, down);
  }
  UNROLL for (int r = 0; r < count; r++) {
    a[r * cols + col] = last[r];
    if (!by_column) norms[r] = vec_sum(sum[r]) + last[r] * last[r];
  }
}

INLINE void eliminate_rows(const int by_column, double *a, int64_t from, int64_t to, int64_t cols,
                           const double *pivot_row, int64_t col, double inverse, double *norms) {
  for (; from + EXCHANGE_GROUP <= to; from += EXCHANGE_GROUP)
    eliminate(EXCHANGE_GROUP, by_column, a + from * cols, cols, pivot_row, col, inverse, norms + (by_column ? 0 : from));
  for (; from < to; from++)
    eliminate(1, by_column, a + from * cols, cols, pivot_row, col, inverse, norms + (by_column ? 0 : from));
}

static TARGET void exchange(double *a, int64_t rows, int64_t cols, int64_t row, int64_t col, double *norms,
                            int by_column) {
  double *pivot_row = a + row * cols;
  const double inverse = 1 / pivot_row[col];
  pivot_row[col] = 0;
  vec sum = vec_set(0);
  for (int64_t j = 0; j < cols; j += LANES) {
    const vec p = vec_load(pivot_row + j) * vec_set(inverse);
    vec_store(pivot_row + j, p);
    sum = vec_fma(p, p, sum);
    if (by_column) vec_store(norms + j, p * p);
  }
  pivot_row[col] = 1;
  if (by_column) {
    eliminate_rows(1, a, 0, row, cols, pivot_row, col, inverse, norms);
    eliminate_rows(1, a, row + 1, rows, cols, pivot_row, col, inverse, norms);
    pivot_row[col] = inverse;
    double down = 0;
    for (int64_t r = 0; r < rows; r++) down += a[r * cols + col] * a[r * cols + col];
    norms[col] = down;
  } else {
    eliminate_rows(0, a, 0, row, cols, pivot_row, col, inverse, norms);
    eliminate_rows(0, a, row + 1, rows, cols, pivot_row, col, inverse, norms);
    pivot_row[col] = inverse;
    norms[row] = vec_sum(sum) + inverse * inverse;
  }
}
