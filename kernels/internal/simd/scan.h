// Ry and Rᵀx on a tile, GROUP rows at a time so that they share the loads of y
// and of Rᵀx. `mode` is a constant after inlining: each combination is a loop of
// its own, without branches.
enum { SIZE = 15, MAPPED = 16, DOT = 32, AXPY = 64, EXTREMES = 128 };

typedef struct {
  dg_shape shape;
  const char *a;
  const int64_t *index;
  const double *x, *y;
  double *ry, *rtx, *extremes;
} scan_args;

// The columns from j on, which do not fill a vector.
INLINE void scan_tail(const int mode, const scan_args *s, int64_t r, int64_t j, double sum) {
  const char *row = row_at(s->shape, s->a, s->index, r);
  for (; j < s->shape.cols; j++) {
    double a = entry_at(mode & SIZE, row, j);
    if (mode & MAPPED) a = (a - s->shape.shift) * s->shape.scale;
    if (mode & DOT) sum += a * s->y[j];
    if (mode & AXPY) s->rtx[j] += a * s->x[r];
    if (mode & EXTREMES && a < s->extremes[0]) s->extremes[0] = a;
    if (mode & EXTREMES && a > s->extremes[1]) s->extremes[1] = a;
  }
  if (mode & DOT) s->ry[r] = sum;
}

typedef struct {
  const char *row[GROUP];
  vec sum[GROUP], weight[GROUP], low[2], high[2], shift, scale;
} scan_state;

INLINE void scan_vector(const int mode, const int count, scan_state *g, const double *y, double *rtx, int64_t j) {
  vec yj = mode & DOT ? vec_load(y + j) : vec_set(0);
  vec total = mode & AXPY ? vec_load(rtx + j) : vec_set(0);
  UNROLL for (int r = 0; r < count; r++) {
    vec a = entries_at(mode & SIZE, g->row[r], j);
    if (mode & MAPPED) a = (a - g->shift) * g->scale;
    if (mode & DOT) g->sum[r] = vec_fma(a, yj, g->sum[r]);
    if (mode & AXPY) total = vec_fma(a, g->weight[r], total);
    if (mode & EXTREMES) {
      g->low[r & 1] = vec_min(a, g->low[r & 1]);
      g->high[r & 1] = vec_max(a, g->high[r & 1]);
    }
  }
  if (mode & AXPY) vec_store(rtx + j, total);
}

INLINE void scan_group(const int mode, const int count, const scan_args *s, int64_t first) {
  const int64_t size = mode & SIZE, line = LINE_BYTES / size, cols = s->shape.cols;
  const double *y = s->y;
  double *rtx = s->rtx;
  scan_state g;
  g.shift = vec_set(s->shape.shift);
  g.scale = vec_set(s->shape.scale);
  g.low[0] = g.low[1] = vec_set(INFINITY);
  g.high[0] = g.high[1] = vec_set(-INFINITY);
  UNROLL for (int r = 0; r < count; r++) {
    g.row[r] = row_at(s->shape, s->a, s->index, first + r);
    g.sum[r] = vec_set(0);
    g.weight[r] = vec_set(mode & AXPY ? s->x[first + r] : 0);
  }
  int64_t j = 0;
  for (; j + line <= cols; j += line) {
    UNROLL for (int r = 0; r < count; r++) __builtin_prefetch(g.row[r] + j * size + READ_AHEAD);
    _Pragma("GCC unroll 4") for (int k = 0; k < line; k += LANES) scan_vector(mode, count, &g, y, rtx, j + k);
  }
  for (; j + LANES <= cols; j += LANES) scan_vector(mode, count, &g, y, rtx, j);
  UNROLL for (int r = 0; r < count; r++) scan_tail(mode, s, first + r, j, vec_sum(g.sum[r]));
  if (mode & EXTREMES) {
    vec low = vec_min(g.low[0], g.low[1]), high = vec_max(g.high[0], g.high[1]);
    for (int k = 0; k < LANES; k++) {
      if (low[k] < s->extremes[0]) s->extremes[0] = low[k];
      if (high[k] > s->extremes[1]) s->extremes[1] = high[k];
    }
  }
}

INLINE void scan_tile(const int mode, const scan_args *s) {
  int64_t r = 0;
  for (; r + GROUP <= s->shape.rows; r += GROUP) scan_group(mode, GROUP, s, r);
  for (; GROUP > 4 && r + 4 <= s->shape.rows; r += 4) scan_group(mode, 4, s, r);
  for (; r < s->shape.rows; r++) scan_group(mode, 1, s, r);
}

INLINE void scan_products(const int mode, const scan_args *s) {
  if (s->x && s->y)
    scan_tile(mode | DOT | AXPY, s);
  else if (s->y)
    scan_tile(mode | DOT, s);
  else if (s->x)
    scan_tile(mode | AXPY, s);
}

INLINE void scan_entries(const int mode, const scan_args *s) {
  if (s->extremes)
    scan_tile(mode | DOT | AXPY | EXTREMES, s);
  else if (s->shape.scale != 0)
    scan_products(mode | MAPPED, s);
  else
    scan_products(mode, s);
}

static TARGET void scan(dg_shape shape, const char *a, const int64_t *index, const double *x, const double *y,
                        double *ry, double *rtx, double *extremes) {
  const scan_args s = {shape, a, index, x, y, ry, rtx, extremes};
  if (shape.size == 8)
    scan_entries(8, &s);
  else if (shape.size == 4)
    scan_entries(4, &s);
  else
    scan_entries(1, &s);
}
