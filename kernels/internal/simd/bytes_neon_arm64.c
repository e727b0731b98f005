// The byte tier on NEON.
#include <arm_neon.h>
#include <stdint.h>

#define TIER dg_bytes_neon
#define TARGET
#define WIDTH 16

#define pair_products(sum, a, b) ((sum) + (sums32)neighbour_products((int16x8_t)(a), (int16x8_t)(b)))
#define zip_low(a, b) ((shorts)vzip1q_u16((uint16x8_t)(a), (uint16x8_t)(b)))
#define zip_high(a, b) ((shorts)vzip2q_u16((uint16x8_t)(a), (uint16x8_t)(b)))
#define larger(a, b) ((ints)vmaxq_s32((int32x4_t)(a), (int32x4_t)(b)))
#define join(a, b) ((floats)vcombine_f32((float32x2_t)(a), (float32x2_t)(b)))
#define even_halves(a, b) ((uint8x16_t)vuzp1q_u16((uint16x8_t)(a), (uint16x8_t)(b)))
#define narrow(a, b, c, d) ((ints)vuzp1q_u8(even_halves(a, b), even_halves(c, d)))

static inline int32x4_t neighbour_products(int16x8_t a, int16x8_t b) {
  return vpaddq_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b)), vmull_high_s16(a, b));
}

#include "bytes_tier.h"
