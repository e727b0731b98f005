// The AVX-512 tier.
#include <immintrin.h>
#include <stdint.h>

#define TIER dg_avx512
#define TARGET __attribute__((target("avx512f,avx2,fma,popcnt")))
#define LANES 8
#define GROUP 6

typedef __m512d vec;

#define vec_set _mm512_set1_pd
#define vec_load _mm512_loadu_pd
#define vec_from_bytes(p) _mm512_cvtepi32_pd(_mm256_cvtepu8_epi32(_mm_loadu_si64(p)))
#define vec_from_floats(p) _mm512_cvtps_pd(_mm256_loadu_ps(p))
#define vec_store _mm512_storeu_pd
#define vec_fma _mm512_fmadd_pd
#define vec_min _mm512_min_pd
#define vec_max _mm512_max_pd
#define vec_sum _mm512_reduce_add_pd
#define vec_at_least(a, b) _mm512_cmp_pd_mask(a, b, _CMP_GE_OQ)
#define vec_sqrt_floats _mm512_sqrt_ps

// Writes first + k for each set bit k, and counts them. It may write a whole vector.
static inline TARGET int vec_indices(int64_t *out, int64_t first, unsigned mask) {
  __m512i all = _mm512_add_epi64(_mm512_set1_epi64(first), _mm512_set_epi64(7, 6, 5, 4, 3, 2, 1, 0));
  _mm512_storeu_si512(out, _mm512_mask_compress_epi64(all, (__mmask8)mask, all));
  return __builtin_popcount(mask);
}

#include "tier.h"
