// Regret matching on bundles of decisions, one decision in each lane. A lone decision runs the same
// arithmetic, with its numbers in every lane.

INLINE vec lanes_load(const int full, const double *p) { return full ? vec_load(p) : vec_set(*p); }

INLINE void lanes_store(const int full, double *p, vec v) {
  if (full)
    vec_store(p, v);
  else
    *p = v[0];
}

INLINE vec lanes_gather(const int full, const double *v, const int32_t *index) {
  vec found = vec_set(v[*index]);
  UNROLL for (int k = 1; k < 1 + full * (LANES - 1); k++) found[k] = v[index[k]];
  return found;
}

// Only the root has no parent, and it is alone.
INLINE void add_to_parents(const int full, double *v, const int32_t *parent, vec more) {
  UNROLL for (int k = 0; k < 1 + full * (LANES - 1); k++) {
    if (full || *parent >= 0) v[parent[k]] += more[k];
  }
}

INLINE vec one_unless_positive(vec v) { return (vec)((lane_mask)vec_set(1) & ~(lane_mask)(v > vec_set(0))); }

// The places of the actions of the decisions from a lane on.
#define EACH_ACTION(i) \
  for (int64_t step = full ? DG_BUNDLE : 1, i = b.place + lane, end = i + step * b.actions; i < end; i += step)

INLINE void discount_lanes(const int full, dg_bundle b, int lane, dg_regrets r, const double *gain, double kept) {
  const vec zero = vec_set(0), grain = vec_set(0x1p-900);
  vec earned = zero, sum = zero;
  EACH_ACTION(i) {
    const vec value = lanes_load(full, r.value + i) + lanes_gather(full, gain, r.sequence + i);
    earned += lanes_load(full, r.behaviour + i) * value;
    lanes_store(full, r.value + i, value);
  }
  EACH_ACTION(i) {
    vec regret = lanes_load(full, r.regret + i) + (lanes_load(full, r.value + i) - earned);
    regret = vec_max(regret, zero) * kept + vec_min(regret, zero) * 0.5 + grain - grain;
    sum += vec_max(regret, zero);
    lanes_store(full, r.regret + i, regret);
    lanes_store(full, r.value + i, zero);
  }
  const vec none = one_unless_positive(sum);
  sum += none * (double)b.actions;
  EACH_ACTION(i) lanes_store(full, r.behaviour + i, (vec_max(lanes_load(full, r.regret + i), zero) + none) / sum);
  add_to_parents(full, r.value, r.parent + b.decision + lane, earned);
}

INLINE void predict_lanes(const int full, dg_bundle b, int lane, dg_regrets r, const double *gain) {
  const vec zero = vec_set(0);
  vec earned = zero, expected = zero, sum = zero, hoped = zero;
  EACH_ACTION(i) {
    const vec own = lanes_gather(full, gain, r.sequence + i), chance = lanes_load(full, r.behaviour + i);
    const vec value = lanes_load(full, r.value + i) + own, next = lanes_load(full, r.hoped + i) + own;
    earned += chance * value;
    expected += chance * next;
    lanes_store(full, r.value + i, value);
    lanes_store(full, r.hoped + i, next);
  }
  EACH_ACTION(i) {
    const vec regret = vec_max(lanes_load(full, r.regret + i) + (lanes_load(full, r.value + i) - earned), zero);
    const vec weight = vec_max(regret + (lanes_load(full, r.hoped + i) - expected), zero);
    sum += weight;
    lanes_store(full, r.regret + i, regret);
    lanes_store(full, r.value + i, weight);
  }
  const vec none = one_unless_positive(sum);
  EACH_ACTION(i) {
    const vec chance = (lanes_load(full, r.value + i) + none * lanes_load(full, r.behaviour + i)) / (sum + none);
    hoped += chance * lanes_load(full, r.hoped + i);
    lanes_store(full, r.behaviour + i, chance);
    lanes_store(full, r.value + i, zero);
    lanes_store(full, r.hoped + i, zero);
  }
  add_to_parents(full, r.value, r.parent + b.decision + lane, earned);
  add_to_parents(full, r.hoped, r.parent + b.decision + lane, hoped);
}

INLINE void realise_lanes(const int full, dg_bundle b, int lane, dg_regrets r, double *plan) {
  const vec grain = vec_set(0x1p-500);
  const int32_t *parent = r.parent + b.decision + lane;
  vec reach = vec_set(1);
  UNROLL for (int k = 0; k < 1 + full * (LANES - 1); k++) {
    if (full || *parent >= 0) reach[k] = plan[r.sequence[parent[k]]];
  }
  EACH_ACTION(i) {
    const vec weight = reach * lanes_load(full, r.behaviour + i) + grain - grain;
    UNROLL for (int k = 0; k < 1 + full * (LANES - 1); k++) plan[r.sequence[i + k]] = weight[k];
  }
}

INLINE void pass_lanes(const int full, int pass, dg_bundle b, int lane, dg_regrets r, double *v, double kept) {
  if (pass == DG_DISCOUNT)
    discount_lanes(full, b, lane, r, v, kept);
  else if (pass == DG_PREDICT)
    predict_lanes(full, b, lane, r, v);
  else
    realise_lanes(full, b, lane, r, v);
}

static TARGET void regret_pass(int pass, const dg_bundle *bundles, int64_t count, dg_regrets r, double *v, double kept) {
  for (int64_t k = 0; k < count; k++) {
    const dg_bundle b = bundles[pass == DG_REALISE ? count - 1 - k : k];
    if (b.decisions == 1)
      pass_lanes(0, pass, b, 0, r, v, kept);
    else
      for (int lane = 0; lane < DG_BUNDLE; lane += LANES) pass_lanes(1, pass, b, lane, r, v, kept);
  }
}
