// A C face for one ClpSimplex that holds a minimax LP:
//
//   minimise v  subject to  Σ z = total,  A z − v ≤ 0,  z ≥ 0.
//
// Row and column numbers here count the rows and columns of A. Entries are
// dense. Functions that return int give 0, DG_NO_MEMORY for bad_alloc, or
// DG_THREW for another C++ exception.
#ifndef DGFAST_SHIM_H
#define DGFAST_SHIM_H

#ifdef __cplusplus
extern "C" {
#endif

enum { DG_OPTIMAL = 0, DG_CANCELLED, DG_FAILED, DG_THREW, DG_NO_MEMORY };

typedef struct dg_lp dg_lp;

dg_lp *dg_lp_new(void);
void dg_lp_free(dg_lp *lp);

// dg_lp_cancel may be called from any thread, also during a solve.
void dg_lp_cancel(dg_lp *lp, int cancelled);

// A model loaded with lapack = 0 never calls LAPACK.
int dg_lp_load(dg_lp *lp, int rows, int cols, const double *by_column, int careful, int lapack, int guesses);
int dg_lp_guessed(const dg_lp *lp);
int dg_lp_add_columns(dg_lp *lp, int count, const double *by_column);
int dg_lp_add_rows(dg_lp *lp, int count, const double *by_row);
int dg_lp_delete_columns(dg_lp *lp, int count, const int *which);
int dg_lp_delete_rows(dg_lp *lp, int count, const int *which);
int dg_lp_relax_row(dg_lp *lp, int row);
int dg_lp_solve(dg_lp *lp, int dual, double tolerance, int *pivots);
void dg_lp_solution(const dg_lp *lp, double *weights, double *duals, unsigned char *basic_columns,
                    unsigned char *basic_rows);

#ifdef __cplusplus
}
#endif

#endif
