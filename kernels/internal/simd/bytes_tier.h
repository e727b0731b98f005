// Builds one byte tier. The including file defines TIER, TARGET, WIDTH (bytes in a
// vector) and three operations on 16-bit lanes: pair_products adds the products of
// neighbouring lanes to a 32-bit sum, and zip_low and zip_high interleave the halves
// of each 128 bits of two vectors. For rounding, it defines larger, join and narrow.
#include <math.h>
#include <string.h>

#include "bytes.h"

#define INLINE static inline __attribute__((always_inline)) TARGET
#define UNROLL _Pragma("GCC unroll 8")
#define VECTOR(type, name, bytes) typedef type name __attribute__((vector_size(bytes), aligned(1), may_alias))

VECTOR(uint16_t, shorts, WIDTH);
VECTOR(uint32_t, sums32, WIDTH); // unsigned, so that they may wrap
VECTOR(int32_t, ints, WIDTH);
VECTOR(float, floats, WIDTH);
VECTOR(float, half_floats, WIDTH / 2);
VECTOR(double, doubles, WIDTH);

enum {
  LINE = 64,
  DOT_ROWS = 4,
  SUM_ROWS = 8,
  AHEAD_ROWS = 12,
  // A step adds up to 4 * 255 * 32767 to a lane, so this many fit in 31 bits.
  DOT_STEPS = 64,
  MOST_WEIGHT = 32767,
};

// Rows that are yet to be read. Both loops below draw on them, so that the memory
// bus stays busy while rows in the cache are summed.
typedef struct {
  const uint8_t *at, *end;
} stream;

INLINE void read_ahead(stream *s, const int lines) {
  if (s->at >= s->end) return;
  UNROLL for (int k = 0; k < lines; k++) __builtin_prefetch(s->at + k * LINE);
  s->at += lines * LINE;
}

// y holds the even columns' weights, and then the odd ones'.
INLINE void dot_rows(const int count, const uint8_t *a, int64_t stride, const int16_t *y, int64_t *dots, stream *s) {
  UNROLL for (int r = 0; r < count; r++) dots[r] = 0;
  for (int64_t j = 0; j < stride;) {
    const int64_t end = j + DOT_STEPS * WIDTH < stride ? j + DOT_STEPS * WIDTH : stride;
    sums32 sum[DOT_ROWS] = {{0}};
    while (j < end) {
      read_ahead(s, 2);
      UNROLL for (int k = 0; k < LINE; k += WIDTH, j += WIDTH) {
        const shorts even = *(const shorts *)((const char *)y + j), odd = *(const shorts *)((const char *)y + stride + j);
        UNROLL for (int r = 0; r < count; r++) {
          const shorts v = *(const shorts *)(a + r * stride + j);
          sum[r] = pair_products(pair_products(sum[r], v & 255, even), v >> 8, odd);
        }
      }
    }
    UNROLL for (int r = 0; r < count; r++) {
      const ints lanes = (ints)sum[r];
      for (int k = 0; k < WIDTH / 4; k++) dots[r] += lanes[k];
    }
  }
}

// Adds weighted rows to sums that are kept in the order in which zipping leaves them.
INLINE void add_rows(const uint8_t *const *row, const int16_t *weight, int64_t stride, int32_t *room, stream *s) {
  shorts pair[SUM_ROWS / 2];
  UNROLL for (int r = 0; r < SUM_ROWS; r += 2)
    pair[r / 2] = (shorts)((sums32){0} + ((uint16_t)weight[r] | (uint32_t)(uint16_t)weight[r + 1] << 16));
  for (int64_t j = 0; j < stride;) {
    read_ahead(s, 4);
    UNROLL for (int k = 0; k < LINE; k += WIDTH, j += WIDTH) {
      sums32 *to = (sums32 *)(room + j), sum[4] = {to[0], to[1], to[2], to[3]};
      UNROLL for (int r = 0; r < SUM_ROWS; r += 2) {
        const shorts a = *(const shorts *)(row[r] + j), b = *(const shorts *)(row[r + 1] + j);
        const shorts low = zip_low(a, b), high = zip_high(a, b);
        sum[0] = pair_products(sum[0], low & 255, pair[r / 2]);
        sum[1] = pair_products(sum[1], low >> 8, pair[r / 2]);
        sum[2] = pair_products(sum[2], high & 255, pair[r / 2]);
        sum[3] = pair_products(sum[3], high >> 8, pair[r / 2]);
      }
      UNROLL for (int q = 0; q < 4; q++) to[q] = sum[q];
    }
  }
}

// Puts the sums in order, and takes out the bytes' offset. They may have wrapped, but
// the true ones fit.
INLINE void unzip(const int32_t *room, int64_t stride, uint32_t offset, int32_t *sums) {
  for (int64_t j = 0; j < stride; j += WIDTH) {
    const sums32 *from = (const sums32 *)(room + j);
    UNROLL for (int half = 0; half < 2; half++) {
      const sums32 even = from[2 * half] - offset, odd = from[2 * half + 1] - offset;
      _Pragma("GCC unroll 16") for (int k = 0; k < WIDTH / 4; k++) {
        int32_t *to = sums + j + 16 * (k / 4) + 8 * half + 2 * (k % 4);
        to[0] = (int32_t)even[k];
        to[1] = (int32_t)odd[k];
      }
    }
  }
}

INLINE int16_t follow(const double *rule, double dot) {
  double w = rule[0] + rule[1] * dot;
  w = w > rule[2] ? w : rule[2];
  w = w > -MOST_WEIGHT ? w : -MOST_WEIGHT;
  return (int16_t)((w < MOST_WEIGHT ? w : MOST_WEIGHT) + 0x1.8p52 - 0x1.8p52);
}

static TARGET void sweep(dg_byte_shape shape, const uint8_t *a, const int16_t *y, double *dots, const double *rule,
                         int16_t *weights, int32_t *sums, int32_t *room) {
  const int64_t stride = shape.stride;
  const uint8_t *waiting[SUM_ROWS], *const end = a + shape.rows * stride;
  int16_t weight[SUM_ROWS];
  int count = 0;
  uint32_t offset = 0;
  stream s = {a, a};
  if (sums) memset(room, 0, stride * sizeof *room);
  for (int64_t r = 0; r < shape.rows;) {
    const int together = r + DOT_ROWS <= shape.rows ? DOT_ROWS : 1;
    if (y) {
      const uint8_t *next = a + (r + together) * stride;
      s.at = s.at > next ? s.at : next;
      s.end = end - next > AHEAD_ROWS * stride ? next + AHEAD_ROWS * stride : end;
      int64_t exact[DOT_ROWS];
      if (together == DOT_ROWS)
        dot_rows(DOT_ROWS, a + r * stride, stride, y, exact, &s);
      else
        dot_rows(1, a + r * stride, stride, y, exact, &s);
      for (int k = 0; k < together; k++) dots[r + k] = (double)(exact[k] - 128 * shape.y_sum);
    }
    for (int k = 0; k < together; k++, r++) {
      if (rule) weights[r] = follow(rule + 3 * r, dots[r]);
      if (!sums || weights[r] == 0) continue;
      waiting[count] = a + r * stride;
      offset += 128u * (uint32_t)(weight[count++] = weights[r]);
      if (count < SUM_ROWS) continue;
      add_rows(waiting, weight, stride, room, &s);
      count = 0;
    }
  }
  if (count > 0) {
    for (; count < SUM_ROWS; count++) waiting[count] = waiting[0], weight[count] = 0;
    add_rows(waiting, weight, stride, room, &s);
  }
  if (sums) unzip(room, stride, offset, sums);
}

// Entries j, j + 1, … of a row, or of its listed columns, less the columns' shifts and scaled.
INLINE floats levelled(const int size, const int picks, const dg_byte_row *r, int64_t j) {
  typedef float any_float __attribute__((aligned(1), may_alias));
  typedef double any_double __attribute__((aligned(1), may_alias));
  if (size == 4) {
    floats v;
    if (!picks) v = *(const floats *)(r->row + 4 * j);
    _Pragma("GCC unroll 16") for (int k = 0; picks && k < WIDTH / 4; k++) v[k] = ((const any_float *)r->row)[r->cols[j + k]];
    return (v - *(const floats *)(r->col_shift + 4 * j)) * (float)r->scale;
  }
  half_floats half[2];
  UNROLL for (int h = 0; h < 2; h++, j += WIDTH / 8) {
    doubles v;
    if (!picks) v = *(const doubles *)(r->row + 8 * j);
    UNROLL for (int k = 0; picks && k < WIDTH / 8; k++) v[k] = ((const any_double *)r->row)[r->cols[j + k]];
    half[h] = __builtin_convertvector((v - *(const doubles *)(r->col_shift + 8 * j)) * r->scale, half_floats);
  }
  return join(half[0], half[1]);
}

INLINE float levelled_entry(const int size, const dg_byte_row *r, int64_t j) {
  const char *at = r->row + size * (r->cols ? r->cols[j] : j), *shift = r->col_shift + size * j;
  float single;
  double wide;
  if (size == 4) return memcpy(&single, at, 4), (single - *(const float *)shift) * (float)r->scale;
  return memcpy(&wide, at, 8), (float)((wide - *(const double *)shift) * r->scale);
}

// Fills room with the levelled row times the gains, and returns its weighted mean.
INLINE float level_row(const int size, const int picks, const dg_byte_row r, stream *s) {
  floats sum[LINE / WIDTH] = {{0}};
  int64_t j = 0;
  while (j + LINE / 4 <= r.n) {
    read_ahead(s, picks || size == 8 ? 2 : 1);
    UNROLL for (int k = 0; k < LINE / WIDTH; k++, j += WIDTH / 4) {
      const floats gain = *(const floats *)(r.col_gain + j), v = levelled(size, picks, &r, j) * gain;
      *(floats *)(r.room + j) = v;
      sum[k] += v * gain;
    }
  }
  float mean = 0;
  for (; j < r.n; j++) mean += (r.room[j] = levelled_entry(size, &r, j) * r.col_gain[j]) * r.col_gain[j];
  for (int k = 0; k < LINE / 4; k++) mean += sum[k / (WIDTH / 4)][k % (WIDTH / 4)];
  return mean;
}

static TARGET dg_row_fit round_row(const dg_byte_row *from) {
  enum { STEP = WIDTH / 4 };
  const dg_byte_row r = *from;
  const int64_t padded = (r.n + LINE - 1) / LINE * LINE;
  stream s = {(const uint8_t *)r.next, (const uint8_t *)r.next + r.next_bytes};
  const float mean = r.size == 4 ? (r.cols ? level_row(4, 1, r, &s) : level_row(4, 0, r, &s))
                                 : (r.cols ? level_row(8, 1, r, &s) : level_row(8, 0, r, &s));
  memset(r.room + r.n, 0, (padded - r.n) * sizeof *r.room);
  ints top = {0}; // the bits of positive floats sort as they do
  for (int64_t j = 0; j < padded;) {
    read_ahead(&s, 2);
    UNROLL for (int k = 0; k < 4; k++, j += STEP) {
      const floats v = *(floats *)(r.room + j) -= mean * *(const floats *)(r.col_gain + j);
      top = larger(top, (ints)v & INT32_MAX);
    }
  }
  float widest = 0;
  for (int k = 0; k < STEP; k++) widest = ((floats)top)[k] > widest ? ((floats)top)[k] : widest;
  const float gain = widest > 0x1p-100f ? 127 / widest : 0;
  for (int64_t j = 0; j < padded; j += 4 * STEP) {
    ints part[4]; // each sum's last byte is the nearest integer, plus 128
    UNROLL for (int k = 0; k < 4; k++) part[k] = (ints)(*(floats *)(r.room + j + k * STEP) * gain + (0x1.8p23f + 128)) & 255;
    *(ints *)(r.dst + j) = narrow(part[0], part[1], part[2], part[3]);
  }
  return (dg_row_fit){mean, widest / 127.0};
}

static TARGET void pick(uint8_t *dst, const uint8_t *src, const dg_byte_step *steps, int64_t count) {
  VECTOR(uint8_t, piece, 16);
  for (const dg_byte_step *s = steps; s < steps + count; s++) {
    __builtin_prefetch(src + s->from + 16 * LINE);
    const piece from = *(const piece *)(src + s->from), order = *(const piece *)s->order;
#ifdef __aarch64__
    *(piece *)(dst + s->to) = (piece)vqtbl1q_u8((uint8x16_t)from, (uint8x16_t)order);
#else
    *(piece *)(dst + s->to) = (piece)_mm_shuffle_epi8((__m128i)from, (__m128i)order);
#endif
  }
}

const dg_byte_tier TIER = {sweep, round_row, pick};
