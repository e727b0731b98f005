// Filters and reductions over one vector.

static TARGET int64_t at_least(const double *v, int64_t n, double level, int64_t *index) {
  const vec bar = vec_set(level);
  int64_t found = 0, i = 0;
  for (; i + LANES <= n; i += LANES) found += vec_indices(index + found, i, vec_at_least(vec_load(v + i), bar));
  for (; i < n; i++)
    if (v[i] >= level) index[found++] = i;
  return found;
}

static TARGET double largest(const double *v, int64_t n) {
  vec even = vec_set(-INFINITY), odd = even;
  int64_t i = 0;
  for (; i + 2 * LANES <= n; i += 2 * LANES) {
    even = vec_max(vec_load(v + i), even);
    odd = vec_max(vec_load(v + i + LANES), odd);
  }
  even = vec_max(even, odd);
  double best = -INFINITY;
  for (int k = 0; k < LANES; k++) best = even[k] > best ? even[k] : best;
  for (; i < n; i++) best = v[i] > best ? v[i] : best;
  return best;
}

static TARGET dg_excess excess(const double *v, int64_t n, double level) {
  const vec bar = vec_set(level), zero = vec_set(0);
  vec sum = zero;
  int64_t count = 0, i = 0;
  for (; i + LANES <= n; i += LANES) {
    vec a = vec_load(v + i);
    sum += vec_max(a - bar, zero);
    count += LANES - __builtin_popcount(vec_at_least(bar, a));
  }
  dg_excess result = {vec_sum(sum), count};
  for (; i < n; i++)
    if (v[i] > level) {
      result.sum += v[i] - level;
      result.count++;
    }
  return result;
}

// Reads several streams with read-ahead, as the scan does: one stream alone does
// not fill the memory bus, and would flatter the scan.
static TARGET uint32_t checksum(const uint32_t *data, int64_t n) {
  enum { STREAMS = 8, AHEAD = 1024 };
  const int64_t line = LINE_BYTES / 4, stream = n / STREAMS / line * line;
  words sum = {0};
  for (int64_t i = 0; i < stream; i += line) {
    UNROLL for (int r = 0; r < STREAMS; r++) {
      const uint32_t *at = data + r * stream + i;
      __builtin_prefetch((const char *)at + AHEAD);
      UNROLL for (int k = 0; k < line; k += 2 * LANES) {
        words w;
        memcpy(&w, at + k, sizeof w);
        sum ^= w;
      }
    }
  }
  uint32_t total = 0;
  for (int k = 0; k < 2 * LANES; k++) total ^= sum[k];
  for (int64_t i = STREAMS * stream; i < n; i++) total ^= data[i];
  return total;
}

static TARGET void blend(double *z, const double *towards, int64_t n, double share) {
  int64_t i = 0;
  for (; i + LANES <= n; i += LANES) vec_store(z + i, vec_load(z + i) * (1 - share) + vec_load(towards + i) * share);
  for (; i < n; i++) z[i] = z[i] * (1 - share) + towards[i] * share;
}

static TARGET dg_sums weighted_excess(const double *v, const double *weights, int64_t n, double level) {
  const vec bar = vec_set(level), zero = vec_set(0);
  vec sum = zero, weight = zero;
  int64_t i = 0;
  for (; i + LANES <= n; i += LANES) {
    const vec above = vec_load(v + i) - bar, own = (vec)((lane_mask)vec_load(weights + i) & (lane_mask)(above > zero));
    sum += own * above;
    weight += own;
  }
  dg_sums result = {vec_sum(sum), vec_sum(weight)};
  for (; i < n; i++)
    if (v[i] > level) {
      result.sum += weights[i] * (v[i] - level);
      result.weight += weights[i];
    }
  return result;
}
