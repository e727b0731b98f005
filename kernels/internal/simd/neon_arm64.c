// The NEON tier.
#include <arm_neon.h>
#include <stdint.h>

#define TIER dg_neon
#define TARGET
#define LANES 2
#define GROUP 6

typedef float64x2_t vec;

#define vec_set vdupq_n_f64
#define vec_load vld1q_f64
#define vec_from_floats(p) vcvt_f64_f32(vld1_f32(p))
#define vec_store vst1q_f64
#define vec_fma(a, b, c) vfmaq_f64(c, a, b)
#define vec_min vminnmq_f64
#define vec_max vmaxnmq_f64
#define vec_sum vaddvq_f64
#define vec_sqrt_floats(f) ((floats)vsqrtq_f32((float32x4_t)(f)))

static inline vec vec_from_bytes(const uint8_t *p) { return (vec){p[0], p[1]}; }

static inline unsigned vec_at_least(vec a, vec b) { return vaddvq_u64(vcgeq_f64(a, b) & (uint64x2_t){1, 2}); }

// Writes first + k for each set bit k, and counts them. It may write a whole vector.
static inline int vec_indices(int64_t *out, int64_t first, unsigned mask) {
  out[0] = first;
  out[mask & 1] = first + 1;
  return (mask & 1) + (mask >> 1);
}

#include "tier.h"
