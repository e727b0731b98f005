// The byte tier on AVX-512 without VNNI.
#define TIER dg_bytes_avx512
#define TARGET __attribute__((target("avx512f,avx512bw")))
#define pair_products(sum, a, b) ((sum) + (sums32)_mm512_madd_epi16((__m512i)(a), (__m512i)(b)))

#include "bytes_avx512.h"
