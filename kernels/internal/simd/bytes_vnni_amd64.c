// The byte tier on AVX-512 with VNNI, which multiplies and adds in one instruction.
#define TIER dg_bytes_vnni
#define TARGET __attribute__((target("avx512f,avx512bw,avx512vnni")))
#define pair_products(sum, a, b) ((sums32)_mm512_dpwssd_epi32((__m512i)(sum), (__m512i)(a), (__m512i)(b)))

#include "bytes_avx512.h"
