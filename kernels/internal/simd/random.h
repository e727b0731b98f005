// The arithmetic of random.go, operation for operation. No multiply and add may
// be fused: -std=c11 forbids it in GCC, and the pragma in Clang.
#ifdef __clang__
#pragma STDC FP_CONTRACT OFF
#endif

typedef int32_t ints __attribute__((vector_size(LANES * 8)));
typedef float floats __attribute__((vector_size(LANES * 8)));

INLINE words mix(words h) {
  h = (h ^ h >> 16) * 0x85ebca6bu;
  h = (h ^ h >> 13) * 0xc2b2ae35u;
  return h ^ h >> 16;
}

INLINE floats to_floats(ints i) { return __builtin_convertvector(i, floats); }

INLINE floats box_muller(words h, words g) {
  const uint32_t root_half = 0x3f3504f3;
  words word = (words)to_floats((ints)(h >> 8 | 1)) - root_half;
  floats e = to_floats(24 - ((ints)word >> 23)), f = (floats)((word & 0x7fffff) + root_half);
  floats s = (f - 1.0f) / (f + 1.0f);
  floats q = s * s;
  floats series = q * (q * (q * (float)(4.0 / 7) + (float)(4.0 / 5)) + (float)(4.0 / 3)) + 4.0f;
  floats radius = vec_sqrt_floats(e * 1.38629436f - s * series);

  floats angle = to_floats((ints)g >> 8 | 1) * (float)(1.57079633 * 0x1p-23);
  q = angle * angle;
  floats sine = q * (float)(-1.0 / 39916800) + (float)(1.0 / 362880);
  sine = q * sine - (float)(1.0 / 5040);
  sine = q * sine + (float)(1.0 / 120);
  sine = q * sine - (float)(1.0 / 6);
  sine = q * sine + 1.0f;
  return radius * (angle * sine);
}

INLINE void random_vector(float *dst, const uint32_t *keys, int64_t count, uint32_t base, int gaussian) {
  words h = {0};
  memcpy(&h, keys, count * 4);
  h = mix(h + base);
  floats out = gaussian ? box_muller(h, mix(h + 0x9e3779b9u)) : to_floats((ints)(h >> 8)) * 0x1p-24f;
  memcpy(dst, &out, count * 4);
}

static TARGET void random_fill(float *dst, const uint32_t *keys, int64_t n, uint32_t base, int gaussian) {
  int64_t i = 0;
  for (; i + 2 * LANES <= n; i += 2 * LANES) random_vector(dst + i, keys + i, 2 * LANES, base, gaussian);
  if (i < n) random_vector(dst + i, keys + i, (n - i) % (2 * LANES), base, gaussian);
}
