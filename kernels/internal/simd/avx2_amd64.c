// The AVX2+FMA tier.
#include <immintrin.h>
#include <stdint.h>

#define TIER dg_avx2
#define TARGET __attribute__((target("avx2,fma,popcnt")))
#define LANES 4
#define GROUP 4

typedef __m256d vec;

#define vec_set _mm256_set1_pd
#define vec_load _mm256_loadu_pd
#define vec_from_floats(p) _mm256_cvtps_pd(_mm_loadu_ps(p))
#define vec_store _mm256_storeu_pd
#define vec_fma _mm256_fmadd_pd
#define vec_min _mm256_min_pd
#define vec_max _mm256_max_pd
#define vec_at_least(a, b) _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_GE_OQ))
#define vec_sqrt_floats _mm256_sqrt_ps

static inline TARGET double vec_sum(vec v) { return (v[0] + v[2]) + (v[1] + v[3]); }

static inline TARGET vec vec_from_bytes(const uint8_t *p) {
  int32_t four;
  __builtin_memcpy(&four, p, 4);
  return _mm256_cvtepi32_pd(_mm_cvtepu8_epi32(_mm_cvtsi32_si128(four)));
}

// Writes first + k for each set bit k, and counts them.
static inline TARGET int vec_indices(int64_t *out, int64_t first, unsigned mask) {
  int found = 0;
  for (; mask; mask &= mask - 1) out[found++] = first + __builtin_ctz(mask);
  return found;
}

#include "tier.h"
