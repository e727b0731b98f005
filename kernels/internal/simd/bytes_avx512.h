// What the two byte tiers on AVX-512 share.
#include <immintrin.h>
#include <stdint.h>

#define WIDTH 64

#define zip_low(a, b) ((shorts)_mm512_unpacklo_epi16((__m512i)(a), (__m512i)(b)))
#define zip_high(a, b) ((shorts)_mm512_unpackhi_epi16((__m512i)(a), (__m512i)(b)))
#define larger(a, b) ((ints)_mm512_max_epi32((__m512i)(a), (__m512i)(b)))
#define join(a, b) ((floats)_mm512_insertf64x4(_mm512_castpd256_pd512((__m256d)(a)), (__m256d)(b), 1))
#define narrow(a, b, c, d) ((ints)to_bytes((__m512i)(a), (__m512i)(b), (__m512i)(c), (__m512i)(d)))

static inline TARGET __m512i to_bytes(__m512i a, __m512i b, __m512i c, __m512i d) {
  const __m512i packed = _mm512_packus_epi16(_mm512_packus_epi32(a, b), _mm512_packus_epi32(c, d));
  return _mm512_permutexvar_epi32(_mm512_set_epi32(15, 11, 7, 3, 14, 10, 6, 2, 13, 9, 5, 1, 12, 8, 4, 0), packed);
}

#include "bytes_tier.h"
