#include "shim.h"

#include "guess.h"

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-parameter"  // in CLP's own headers
#include <ClpEventHandler.hpp>
#include <ClpFactorization.hpp>
#include <ClpSimplex.hpp>
#pragma GCC diagnostic pop

#include <algorithm>
#include <atomic>
#include <memory>
#include <new>
#include <vector>

// In CLP's numbering, row 0 is Σ z = total and column 0 is v.
struct dg_lp {
  std::unique_ptr<ClpSimplex> model;
  bool guessed = false;
  std::atomic<bool> cancelled{false};
};

namespace {

// CLP's tolerances are absolute and it drops tiny numbers. Scaling the weights
// and the objective up lets its usual tolerances mean finer ones.
constexpr double kTotal = 1024;

// Special options 128 and 256: no sanity check of the matrix, which the caller
// has checked, and no row copy of it.
constexpr unsigned kLeanSetUp = 384;
constexpr int kPerturbOnlyIfStuck = 100;
// Up to here CLP's dense factorisation beats its sparse one.
constexpr int kDenseRows = 200;

class Canceller : public ClpEventHandler {
 public:
  explicit Canceller(const std::atomic<bool> *flag) : flag_(flag) {}
  int event(Event which) override { return which == endOfIteration && *flag_ ? 0 : -1; }
  ClpEventHandler *clone() const override { return new Canceller(*this); }

 private:
  const std::atomic<bool> *flag_;
};

template <typename Action>
int guarded(Action action) noexcept {
  try {
    action();
    return 0;
  } catch (const std::bad_alloc &) {
    return DG_NO_MEMORY;
  } catch (...) {
    return DG_THREW;
  }
}

// Rows or columns in CLP's sparse form.
struct Lines {
  std::vector<CoinBigIndex> start{0};
  std::vector<int> index;
  std::vector<double> value;

  void add(double head, const double *rest, int length) {
    for (int i = 0; i <= length; i++) {
      const double entry = i == 0 ? head : rest[i - 1];
      if (entry != 0) {
        index.push_back(i);
        value.push_back(entry);
      }
    }
    start.push_back(static_cast<CoinBigIndex>(index.size()));
  }

  void add_all(int count, double head, const double *entries, int length) {
    const size_t room = index.size() + static_cast<size_t>(count) * (length + 1);
    index.reserve(room);
    value.reserve(room);
    for (int c = 0; c < count; c++) add(head, entries + static_cast<size_t>(c) * length, length);
  }
};

std::vector<int> in_clp_numbering(int count, const int *which) {
  std::vector<int> shifted(which, which + count);
  for (int &i : shifted) i++;
  return shifted;
}

// The column with the least maximum and the row that attains it, which make a vertex.
Guess best_column(int rows, int cols, const double *by_column) {
  int best_col = 0, best_row = 0;
  double best = COIN_DBL_MAX;
  for (int c = 0; c < cols; c++) {
    const double *column = by_column + static_cast<size_t>(c) * rows;
    const double *top = std::max_element(column, column + rows);
    if (*top < best) {
      best = *top;
      best_col = c;
      best_row = static_cast<int>(top - column);
    }
  }
  return {{best_col}, {best_row}};
}

// Returns whether the basis is a guess.
bool choose_first_basis(ClpSimplex &model, int rows, int cols, const double *by_column, bool guesses) {
  Guess guess = guesses ? guess_basis(rows, cols, by_column) : Guess{};
  const bool guessed = !guess.rows.empty();
  if (!guessed) guess = best_column(rows, cols, by_column);
  model.createStatus();
  model.setColumnStatus(0, ClpSimplex::basic);
  model.setRowStatus(0, ClpSimplex::isFixed);
  for (const int c : guess.columns) model.setColumnStatus(c + 1, ClpSimplex::basic);
  for (const int r : guess.rows) model.setRowStatus(r + 1, ClpSimplex::atUpperBound);
  return guessed;
}

}  // namespace

dg_lp *dg_lp_new(void) { return new (std::nothrow) dg_lp; }

void dg_lp_free(dg_lp *lp) { delete lp; }

void dg_lp_cancel(dg_lp *lp, int cancelled) { lp->cancelled = cancelled != 0; }

int dg_lp_load(dg_lp *lp, int rows, int cols, const double *by_column, int careful, int lapack, int guesses) {
  return guarded([&] {
    // A used model keeps its random generator and other state through loadProblem, and would take other pivots.
    lp->model = std::make_unique<ClpSimplex>();
    lp->guessed = false;
    ClpSimplex &model = *lp->model;
    model.setLogLevel(-1);
    const Canceller canceller(&lp->cancelled);
    model.passInEventHandler(&canceller);

    Lines columns;
    columns.add(0, std::vector<double>(rows, -1).data(), rows);
    columns.add_all(cols, 1, by_column, rows);
    std::vector<double> col_lower(cols + 1, 0), cost(cols + 1, 0);
    std::vector<double> row_lower(rows + 1, -COIN_DBL_MAX), row_upper(rows + 1, 0);
    col_lower[0] = -COIN_DBL_MAX;
    cost[0] = kTotal;
    row_lower[0] = row_upper[0] = kTotal;
    model.loadProblem(cols + 1, rows + 1, columns.start.data(), columns.index.data(), columns.value.data(),
                      col_lower.data(), nullptr, cost.data(), row_lower.data(), row_upper.data());
    // LAPACK serves the dense factorisation, and the dense remainder of the sparse one.
    if (!lapack) model.factorization()->setDenseThreshold(0);
    if (careful) return;
    model.scaling(0);
    model.setSpecialOptions(kLeanSetUp);
    model.setPerturbation(kPerturbOnlyIfStuck);
    if (lapack) model.factorization()->forceOtherFactorization(rows <= kDenseRows ? 1 : 0);
    lp->guessed = choose_first_basis(model, rows, cols, by_column, guesses && rows <= kDenseRows);
  });
}

int dg_lp_guessed(const dg_lp *lp) { return lp->guessed; }

int dg_lp_add_columns(dg_lp *lp, int count, const double *by_column) {
  return guarded([&] {
    Lines columns;
    columns.add_all(count, 1, by_column, lp->model->numberRows() - 1);
    lp->model->addColumns(count, nullptr, nullptr, nullptr, columns.start.data(), columns.index.data(),
                          columns.value.data());
  });
}

int dg_lp_add_rows(dg_lp *lp, int count, const double *by_row) {
  return guarded([&] {
    Lines rows;
    rows.add_all(count, -1, by_row, lp->model->numberColumns() - 1);
    lp->model->addRows(count, nullptr, std::vector<double>(count, 0).data(), rows.start.data(), rows.index.data(),
                       rows.value.data());
  });
}

int dg_lp_delete_columns(dg_lp *lp, int count, const int *which) {
  return guarded([&] { lp->model->deleteColumns(count, in_clp_numbering(count, which).data()); });
}

int dg_lp_delete_rows(dg_lp *lp, int count, const int *which) {
  return guarded([&] { lp->model->deleteRows(count, in_clp_numbering(count, which).data()); });
}

int dg_lp_relax_row(dg_lp *lp, int row) {
  return guarded([&] {
    lp->model->setRowUpper(row + 1, COIN_DBL_MAX);
    lp->model->setRowStatus(row + 1, ClpSimplex::superBasic);
  });
}

// Only primal() and dual() are called: initialSolve() would replace the SIGINT
// handler and write a global.
int dg_lp_solve(dg_lp *lp, int dual, double tolerance, int *pivots) {
  ClpSimplex &model = *lp->model;
  const int threw = guarded([&] {
    model.setPrimalTolerance(tolerance * kTotal);
    model.setDualTolerance(tolerance * kTotal);
    model.setMaximumIterations(2000 + 100 * model.numberRows());  // ends cycling
    dual ? model.dual() : model.primal();
  });
  *pivots = model.numberIterations();
  if (threw) return threw;
  if (model.isProvenOptimal()) return DG_OPTIMAL;
  return lp->cancelled ? DG_CANCELLED : DG_FAILED;
}

void dg_lp_solution(const dg_lp *lp, double *weights, double *duals, unsigned char *basic_columns,
                    unsigned char *basic_rows) {
  const ClpSimplex &model = *lp->model;
  for (int c = 1; c < model.numberColumns(); c++) {
    basic_columns[c - 1] = model.getColumnStatus(c) == ClpSimplex::basic;
    weights[c - 1] = model.getColumnStatus(c) == ClpSimplex::atLowerBound ? 0 : model.getColSolution()[c] / kTotal;
  }
  for (int r = 1; r < model.numberRows(); r++) {
    basic_rows[r - 1] = model.getRowStatus(r) == ClpSimplex::basic;
    duals[r - 1] = basic_rows[r - 1] ? 0 : -model.getRowPrice()[r] / kTotal;
  }
}
