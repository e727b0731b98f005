#include "fronts.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define CLONED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define CLONED
#endif
#define INLINE static inline __attribute__((always_inline))

typedef double quad __attribute__((vector_size(32), aligned(8), may_alias));
#define QUAD(p) (*(quad *)(p))

// A product with less work does not repay OpenBLAS's packing, nor its lock.
enum { BLAS_WORK = 1 << 16, PLAIN_COLS = 4 };

INLINE int64_t least(int64_t a, int64_t b) { return a < b ? a : b; }

INLINE int32_t rows_below(const dg_front *s) { return (int32_t)(s[1].below - s->below); }

INLINE double *update_of(const dg_factor *f, const dg_front *s, double *room) {
  return s->update < 0 ? room + DG_SCRATCH + ~s->update : f->updates + s->update;
}

// c −= a·wᵀ on `n` columns, which is a constant after inlining. w has `stride` between its columns.
INLINE void subtract_columns(const int n, int64_t m, int64_t depth, const double *a, int64_t lda, const double *w,
                             int64_t stride, double *c, int64_t ldc) {
  int64_t i = 0;
  for (; i + 8 <= m; i += 8) {
    quad upper[4] = {{0}}, lower[4] = {{0}};
    for (int64_t p = 0; p < depth; p++) {
      const quad u = QUAD(a + p * lda + i), v = QUAD(a + p * lda + i + 4);
      for (int j = 0; j < n; j++) upper[j] += u * w[p * stride + j], lower[j] += v * w[p * stride + j];
    }
    for (int j = 0; j < n; j++) QUAD(c + j * ldc + i) -= upper[j], QUAD(c + j * ldc + i + 4) -= lower[j];
  }
  for (; i + 4 <= m; i += 4) {
    quad sum[4] = {{0}};
    for (int64_t p = 0; p < depth; p++)
      for (int j = 0; j < n; j++) sum[j] += QUAD(a + p * lda + i) * w[p * stride + j];
    for (int j = 0; j < n; j++) QUAD(c + j * ldc + i) -= sum[j];
  }
  for (; i < m; i++) {
    double sum[4] = {0};
    for (int64_t p = 0; p < depth; p++)
      for (int j = 0; j < n; j++) sum[j] += a[p * lda + i] * w[p * stride + j];
    for (int j = 0; j < n; j++) c[j * ldc + i] -= sum[j];
  }
}

// c −= a·diag(d)·bᵀ, for an m×n matrix c with n ≤ DG_BLOCK. If a is b, what lies above the diagonal is left to chance.
CLONED static void subtract(int64_t m, int64_t n, int64_t depth, const double *a, const double *b, int64_t ld,
                            const double *d, double *c, int64_t ldc, double *w, int blas) {
  for (int64_t first = 0; first < depth; first += DG_DEPTH) {
    const int64_t some = least(DG_DEPTH, depth - first);
    const double *left = a + first * ld;
    for (int64_t p = 0; p < some; p++)
      for (int64_t j = 0; j < n; j++) w[p * n + j] = b[(first + p) * ld + j] * d[first + p];
    if (blas && m * n * some >= BLAS_WORK) {
      cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, m, n, some, -1, left, ld, w, n, 1, c, ldc);
      continue;
    }
    int64_t j = 0;
    for (; j + 4 <= n; j += 4) {
      const int64_t top = a == b ? j : 0;
      subtract_columns(4, m - top, some, left + top, ld, w + j, n, c + j * ldc + top, ldc);
    }
    for (; j < n; j++) {
      const int64_t top = a == b ? j : 0;
      subtract_columns(1, m - top, some, left + top, ld, w + j, n, c + j * ldc + top, ldc);
    }
  }
}

// In exact arithmetic a pivot lies beyond the diagonal that it started from.
INLINE double mended(double pivot, double diagonal) {
  return pivot / diagonal >= 0.5 ? pivot : copysign(fmax(fabs(pivot), fabs(diagonal)), diagonal);
}

// Finishes a block of columns that has had all updates from its left, by halves. If r0 is c0, it finds the pivots.
CLONED static void eliminate(double *l, int64_t ld, double *d, int64_t r0, int64_t r1, int64_t c0, int64_t c1,
                             double *room, int blas) {
  const int pivots = r0 == c0;
  if (c1 - c0 > PLAIN_COLS) {
    const int64_t half = c0 + least((c1 - c0 + 7) / 8 * 4, DG_DEPTH);
    eliminate(l, ld, d, r0, r1, c0, half, room, blas);
    for (int64_t c = half; c < c1; c += DG_BLOCK) {
      const int64_t top = pivots ? c : r0;
      subtract(r1 - top, least(DG_BLOCK, c1 - c), half - c0, l + c0 * ld + top, l + c0 * ld + c, ld, d + c0,
               l + c * ld + top, ld, room, blas);
    }
    eliminate(l, ld, d, pivots ? half : r0, r1, half, c1, room, blas);
    return;
  }
  for (int64_t j = c0; j < c1; j++) {
    double *restrict column = l + j * ld;
    const int64_t top = pivots ? j : r0;
    for (int64_t p = c0; p < j; p++) {
      const double *restrict earlier = l + p * ld, w = earlier[j] * d[p];
      for (int64_t i = top; i < r1; i++) column[i] -= earlier[i] * w;
    }
    if (pivots) d[j] = mended(column[j], d[j]);
    const double inverse = 1 / d[j];
    for (int64_t i = top; i < r1; i++) column[i] *= inverse;
  }
}

void dg_eliminate(const dg_factor *f, int32_t front, int32_t r0, int32_t r1, int32_t c0, int32_t c1, double *room,
                  int blas) {
  const dg_front *s = f->fronts + front;
  eliminate(f->columns + s->columns, s->cols + rows_below(s), f->pivots + s->first, r0, r1, c0, c1, room, blas);
}

void dg_update(const dg_factor *f, int32_t front, int32_t r0, int32_t r1, int32_t c0, int32_t c1, int32_t depth,
               double *room, int blas) {
  const dg_front *s = f->fronts + front;
  const int64_t k = s->cols, r = rows_below(s);
  double *l = f->columns + s->columns;
  double *c = c0 < k ? l + c0 * (k + r) + r0 : update_of(f, s, room) + (c0 - k) * r + (r0 - k);
  subtract(r1 - r0, c1 - c0, depth, l + r0, l + c0, k + r, f->pivots + s->first, c, c0 < k ? k + r : r, room, blas);
}

void dg_assemble(const dg_factor *f, int32_t front, int32_t c0, int32_t c1, double *room) {
  const dg_front *s = f->fronts + front;
  const int64_t k = s->cols, r = rows_below(s), ld = k + r;
  double *l = f->columns + s->columns, *u = update_of(f, s, room);
  if (c0 < k) {
    const int64_t from = c0 * ld, to = least(c1, k) * ld;
    memset(l + from, 0, sizeof(double) * (to - from));
    for (int64_t j = c0; j < least(c1, k); j++) l[j * ld + j] = f->pivots[s->first + j];
    for (int64_t e = s->entries; e < s[1].entries && f->places[e] < to; e++)
      if (f->places[e] >= from) l[f->places[e]] = f->values[e];
  }
  if (c1 > k) {
    const int64_t first = c0 > k ? c0 - k : 0;
    memset(u + first * r, 0, sizeof(double) * (c1 - k - first) * r);
  }
  for (int32_t at = s->children; at < s[1].children; at++) {
    const dg_front *child = f->fronts + f->children[at];
    const int32_t *within = f->within + child->below;
    const int64_t size = rows_below(child);
    const double *handed = update_of(f, child, room);
    for (int64_t j = 0; j < size && within[j] < c1; j++) {
      if (within[j] < c0) continue;
      const int64_t skipped = within[j] < k ? 0 : k;
      double *restrict column = within[j] < k ? l + within[j] * ld : u + (within[j] - k) * r;
      for (int64_t i = j; i < size; i++) column[within[i] - skipped] += handed[j * size + i];
    }
  }
}

void dg_factor_fronts(const dg_factor *f, int32_t from, int32_t to, double *room, int blas) {
  for (int32_t front = from; front < to; front++) {
    const int32_t k = f->fronts[front].cols, size = k + rows_below(f->fronts + front);
    dg_assemble(f, front, 0, size, room);
    dg_eliminate(f, front, 0, size, 0, k, room, blas);
    for (int32_t c = k; c < size; c += DG_BLOCK / 2)
      dg_update(f, front, c, size, c, least(c + DG_BLOCK / 2, size), k, room, blas);
  }
}

CLONED void dg_forward(const dg_factor *f, int32_t from, int32_t to) {
  for (const dg_front *s = f->fronts + from; s < f->fronts + to; s++) {
    const int64_t k = s->cols, r = rows_below(s), ld = k + r;
    const double *l = f->columns + s->columns;
    double *restrict x = f->x + s->first, *restrict carried = f->carried + s->below;
    for (int64_t i = 0; i < r; i++) carried[i] = 0;
    for (int32_t at = s->children; at < s[1].children; at++) {
      const dg_front *child = f->fronts + f->children[at];
      int64_t i = child->below;
      for (; i < child[1].below && f->within[i] < k; i++) x[f->within[i]] += f->carried[i];
      for (; i < child[1].below; i++) carried[f->within[i] - k] += f->carried[i];
    }
    int64_t j = 0;
    for (; j + 4 <= k; j += 4) {
      const double *a = l + j * ld, *b = a + ld, *c = b + ld, *d = c + ld;
      const double p = x[j], q = x[j + 1] - a[j + 1] * p, u = x[j + 2] - a[j + 2] * p - b[j + 2] * q;
      const double v = x[j + 3] - a[j + 3] * p - b[j + 3] * q - c[j + 3] * u;
      x[j + 1] = q, x[j + 2] = u, x[j + 3] = v;
      for (int64_t i = j + 4; i < k; i++) x[i] -= (a[i] * p + b[i] * q) + (c[i] * u + d[i] * v);
      for (int64_t i = k; i < ld; i++) carried[i - k] -= (a[i] * p + b[i] * q) + (c[i] * u + d[i] * v);
    }
    for (; j < k; j++) {
      const double *a = l + j * ld, p = x[j];
      for (int64_t i = j + 1; i < k; i++) x[i] -= a[i] * p;
      for (int64_t i = k; i < ld; i++) carried[i - k] -= a[i] * p;
    }
  }
}

// Adds to sums the products of v with `n` columns, which is a constant after inlining.
INLINE void add_products(const int n, const double *a, int64_t ld, const double *v, int64_t length, double *sums) {
  quad wide[4] = {{0}};
  int64_t i = 0;
  for (; i + 4 <= length; i += 4)
    for (int j = 0; j < n; j++) wide[j] += QUAD(a + j * ld + i) * QUAD(v + i);
  for (int j = 0; j < n; j++) sums[j] += (wide[j][0] + wide[j][1]) + (wide[j][2] + wide[j][3]);
  for (; i < length; i++)
    for (int j = 0; j < n; j++) sums[j] += a[j * ld + i] * v[i];
}

// Solves for the `n` columns from `first` on.
INLINE void substitute(const int n, int64_t first, const double *l, int64_t k, int64_t r, const double *d,
                       const double *known, double *x) {
  const int64_t ld = k + r, end = first + n;
  double sums[4] = {0};
  add_products(n, l + first * ld + end, ld, x + end, k - end, sums);
  add_products(n, l + first * ld + k, ld, known, r, sums);
  for (int j = n - 1; j >= 0; j--) {
    double own = x[first + j] / d[first + j] - sums[j];
    for (int i = n - 1; i > j; i--) own -= l[(first + j) * ld + first + i] * x[first + i];
    x[first + j] = own;
  }
}

CLONED void dg_backward(const dg_factor *f, int32_t from, int32_t to) {
  for (int32_t front = to - 1; front >= from; front--) {
    const dg_front *s = f->fronts + front;
    const int64_t k = s->cols, r = rows_below(s);
    const double *l = f->columns + s->columns, *d = f->pivots + s->first;
    double *x = f->x + s->first, *known = f->carried + s->below;
    for (int64_t i = 0; i < r; i++) known[i] = f->x[f->below[s->below + i]];
    int64_t end = k;
    for (; end % 4 != 0; end--) substitute(1, end - 1, l, k, r, d, known, x);
    for (; end > 0; end -= 4) substitute(4, end - 4, l, k, r, d, known, x);
  }
}
