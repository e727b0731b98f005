// The byte tier on AVX2.
#include <immintrin.h>
#include <stdint.h>

#define TIER dg_bytes_avx2
#define TARGET __attribute__((target("avx2")))
#define WIDTH 32

#define pair_products(sum, a, b) ((sums32)add_products((__m256i)(sum), (__m256i)(a), (__m256i)(b)))
#define zip_low(a, b) ((shorts)_mm256_unpacklo_epi16((__m256i)(a), (__m256i)(b)))
#define zip_high(a, b) ((shorts)_mm256_unpackhi_epi16((__m256i)(a), (__m256i)(b)))
#define larger(a, b) ((ints)_mm256_max_epi32((__m256i)(a), (__m256i)(b)))
#define join(a, b) ((floats)_mm256_set_m128((__m128)(b), (__m128)(a)))
#define narrow(a, b, c, d) ((ints)to_bytes((__m256i)(a), (__m256i)(b), (__m256i)(c), (__m256i)(d)))

// The empty asm stops the compiler from regrouping the sums, which spills them.
static inline TARGET __m256i add_products(__m256i sum, __m256i a, __m256i b) {
  sum = _mm256_add_epi32(sum, _mm256_madd_epi16(a, b));
  __asm__("" : "+x"(sum));
  return sum;
}

static inline TARGET __m256i to_bytes(__m256i a, __m256i b, __m256i c, __m256i d) {
  const __m256i packed = _mm256_packus_epi16(_mm256_packus_epi32(a, b), _mm256_packus_epi32(c, d));
  return _mm256_permutevar8x32_epi32(packed, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
}

#include "bytes_tier.h"
