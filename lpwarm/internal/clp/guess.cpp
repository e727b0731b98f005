#include "guess.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define CLONED __attribute__((target_clones("avx2", "default")))
#else
#define CLONED
#endif
#define INLINE inline __attribute__((always_inline))

namespace {

// Sums go lane by lane and then in order, so the instruction set changes no digit.
constexpr int kLanes = 8;
typedef float Lanes __attribute__((vector_size(kLanes * sizeof(float)), aligned(4), may_alias));

INLINE float total(const Lanes &v) { return ((v[0] + v[1]) + (v[2] + v[3])) + ((v[4] + v[5]) + (v[6] + v[7])); }

// One player of predictive regret matching+ (Farina, Kroer and Sandholm).
struct Player {
  Player(int count, int others)
      : count(count),
        groups((count + kLanes - 1) / kLanes),
        others(others),
        room((others + 6) * groups * kLanes), used(others) {
    for (int i = 0; i < count; i++) {
      present()[i] = 1;
      weights()[i] = 1.0f / count;
    }
  }

  float *part(int k) { return room.data() + k * groups * kLanes; }
  float *present() { return part(0); }  // 0 in the padding
  float *weights() { return part(1); }
  float *regrets() { return part(2); }
  float *gains() { return part(3); }
  float *summed_weights() { return part(4); }
  float *summed_gains() { return part(5); }
  float *against(int other) { return part(6 + other); }  // the gains against one of the opponent's strategies

  const int count, groups, others;
  std::vector<float> room;
  std::vector<int> used;  // the opponent's support
};

INLINE Lanes *lanes(float *v) { return reinterpret_cast<Lanes *>(v); }

INLINE void find_gains(Player &own, const float *opponent) {
  int *used = own.used.data(), count = 0;
  for (int other = 0; other < own.others; other++) {
    used[count] = other;
    count += opponent[other] > 0;
  }
  const Lanes *payoffs = lanes(own.against(0));
  for (int g = 0; g < own.groups; g++) {
    Lanes even = {}, odd = {};
    int k = 0;
    for (; k + 1 < count; k += 2) {
      even += payoffs[used[k] * own.groups + g] * opponent[used[k]];
      odd += payoffs[used[k + 1] * own.groups + g] * opponent[used[k + 1]];
    }
    if (k < count) even += payoffs[used[k] * own.groups + g] * opponent[used[k]];
    lanes(own.gains())[g] = even + odd;
  }
}

// The share is that of this step in the averages.
INLINE void step(Player &own, const float *opponent, float share) {
  find_gains(own, opponent);
  Lanes *weights = lanes(own.weights()), *gains = lanes(own.gains()), *regrets = lanes(own.regrets());
  const Lanes zero = {};
  Lanes sum = zero;
  for (int g = 0; g < own.groups; g++) sum += weights[g] * gains[g];
  const float value = total(sum);
  sum = zero;
  for (int g = 0; g < own.groups; g++) {
    const Lanes regret = (gains[g] - value) * lanes(own.present())[g], kept = regrets[g] + regret;
    regrets[g] = kept > zero ? kept : zero;
    const Lanes predicted = regrets[g] + regret;
    weights[g] = predicted > zero ? predicted : zero;
    sum += weights[g];
  }
  const float inverse = total(sum) > 0 ? 1 / total(sum) : 0;
  for (int g = 0; g < own.groups; g++) {
    weights[g] = inverse > 0 ? weights[g] * inverse : lanes(own.present())[g] / static_cast<float>(own.count);
    lanes(own.summed_weights())[g] += (weights[g] - lanes(own.summed_weights())[g]) * share;
    lanes(own.summed_gains())[g] += (gains[g] - lanes(own.summed_gains())[g]) * share;
  }
}

CLONED void play(Player &rows, Player &columns, int steps) {
  constexpr float kPower = 6;  // the averages span about the last sixth of the steps
  for (int t = 0; t < steps; t++) {
    const float share = kPower / (t + kPower);
    step(rows, columns.weights(), share);
    step(columns, rows.weights(), share);
  }
}

// Lists the strategies by how far their weights exceed their slacks, and counts those that do.
int rank(Player &own, float scale, std::vector<int> &order) {
  const float *gains = own.summed_gains();
  const float best = *std::max_element(gains, gains + own.count);
  float *lead = own.gains();
  for (int i = 0; i < own.count; i++) lead[i] = own.summed_weights()[i] - scale * (best - gains[i]);
  order.resize(own.count);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](int i, int j) { return lead[i] > lead[j] || (lead[i] == lead[j] && i < j); });
  return static_cast<int>(std::count_if(lead, lead + own.count, [](float a) { return a > 0; }));
}

// Returns the weights on the guess's columns that make its rows equal, or nothing if those are singular.
std::vector<double> equalise(const Guess &guess, int rows, const double *by_column) {
  const int n = static_cast<int>(guess.rows.size()), width = n + 1;
  std::vector<double> system(n * width, 1);  // the weights' sum, and then each row less the first
  for (int i = 1; i < n; i++) {
    for (int k = 0; k < n; k++) {
      const double *column = by_column + guess.columns[k] * rows;
      system[i * width + k] = column[guess.rows[i]] - column[guess.rows[0]];
    }
    system[i * width + n] = 0;
  }
  for (int k = 0; k < n; k++) {
    double *pivot = &system[k * width], *largest = pivot;
    for (int i = k + 1; i < n; i++) {
      if (std::abs(system[i * width + k]) > std::abs(largest[k])) largest = &system[i * width];
    }
    if (!(std::abs(largest[k]) > 1e-7)) return {};
    if (largest != pivot) std::swap_ranges(pivot, pivot + width, largest);
    for (int i = k + 1; i < n; i++) {
      double *row = &system[i * width];
      const double factor = row[k] / pivot[k];
      for (int j = k; j < width; j++) row[j] -= factor * pivot[j];
    }
  }
  std::vector<double> weights(n);
  for (int k = n - 1; k >= 0; k--) {
    const double *row = &system[k * width];
    weights[k] = (row[n] - std::inner_product(row + k + 1, row + n, weights.data() + k + 1, 0.0)) / row[k];
  }
  return weights;
}

// On an ill-conditioned LP, a guess that is nearly right can have a vertex far outside the simplex.
bool is_near(const std::vector<double> &weights) {
  double negative = 0;
  for (const double w : weights) negative -= std::min(w, 0.0);
  return !weights.empty() && negative < 10;
}

}  // namespace

Guess guess_basis(int rows, int cols, const double *by_column) {
  // A smaller LP has too few pivots to save, and a far wider one costs more in steps than in pivots.
  constexpr int kFewestRows = 8, kWidest = 8;
  if (std::min(rows, cols) < kFewestRows || cols > kWidest * rows) return {};
  Player maximiser(rows, cols), minimiser(cols, rows);
  for (int c = 0; c < cols; c++) {
    for (int r = 0; r < rows; r++) {
      maximiser.against(c)[r] = static_cast<float>(by_column[c * rows + r]);
      minimiser.against(r)[c] = -maximiser.against(c)[r];
    }
  }
  play(maximiser, minimiser, 16 + 2 * std::min(rows, 64));
  // A weight of 1/rows counts as much as a slack of a quarter of a typical entry.
  const float scale = 4.0f / rows;
  Guess guess;
  const int binding = rank(maximiser, scale, guess.rows), basic = rank(minimiser, scale, guess.columns);
  const int size = std::min(binding, basic);
  // Where payoffs tie, the steps end in the middle of a face, whose supports differ in size.
  if (std::abs(binding - basic) > 2 + size / 4) return {};
  guess.rows.resize(size);
  guess.columns.resize(size);
  return size > 0 && is_near(equalise(guess, rows, by_column)) ? guess : Guess{};
}
