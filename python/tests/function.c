/* Solves and verifies a game from a callback. It prints the first check that fails. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "dgfast.h"

#define CHECK(condition) \
  if (!(condition)) return printf("line %d: %s\n", __LINE__, #condition), 1

enum { ROWS = 301, COLS = 401 };
typedef enum { SOUND, FAILS, NOT_FINITE } fault;

static int distances(void *data, int64_t row_count, const int64_t *rows, int64_t col_count, const int64_t *cols, double *out) {
  fault f = *(fault *)data;
  for (int64_t r = 0; r < row_count; r++)
    for (int64_t c = 0; c < col_count; c++) {
      double d = rows[r] / (ROWS - 1.0) - cols[c] / (COLS - 1.0);
      *out++ = f == NOT_FINITE && rows[r] == 0 && cols[c] == 5 ? NAN : d * d;
    }
  return f == FAILS ? 42 : 0;
}

int main(void) {
  fault f = SOUND;
  dgfast_function function = {.payoffs = distances, .data = &f, .bad_row = -1};
  dgfast_game game = {.rows = ROWS, .cols = COLS, .payoffs = &function, .layout = DGFAST_FUNCTION};
  dgfast_answer answer;
  double x[ROWS], y[COLS];
  char *report;

  CHECK(dgfast_solve(&game, 0, x, y, &answer, 0, 0) == DGFAST_OK && fabs(answer.value - 0.25) < 1e-6);
  CHECK(dgfast_verify(&game, 0, x, y, 0, &report) == DGFAST_OK && strstr(report, "\"verified\""));
  dgfast_free(report);
  char *traced = "{\"method\": \"fixed-support\", \"step\": \"backtrack\", \"delta\": 0.01, \"trace\": true}";
  CHECK(dgfast_solve(&game, traced, x, y, &answer, 0, &report) == DGFAST_OK && answer.status == DGFAST_SOLVED);
  CHECK(strstr(report, "\"trace\":{\"iteration\":[0,1,"));
  dgfast_free(report);
  CHECK(dgfast_solve_batch(&game, 1, traced, x, y, &answer, 0, &report) == DGFAST_BAD_VALUE && strstr(report, "trace"));
  dgfast_free(report);
  CHECK(dgfast_rank(&game, 0, 0, 0) == DGFAST_BAD_VALUE);
  CHECK(dgfast_solve_batch(&game, 1, 0, x, y, &answer, 0, 0) == DGFAST_BAD_VALUE);

  f = FAILS;
  CHECK(dgfast_solve(&game, 0, x, y, &answer, 0, &report) == DGFAST_FAILED && strstr(report, "returned 42"));
  dgfast_free(report);
  CHECK(dgfast_verify(&game, 0, x, y, 0, 0) == DGFAST_FAILED && function.bad_row == -1);

  f = NOT_FINITE;
  CHECK(dgfast_solve(&game, "{\"minimize\": true}", x, y, &answer, 0, 0) == DGFAST_BAD_VALUE);
  CHECK(function.bad_row == 0 && function.bad_col == 5);

  function.payoffs = 0;
  CHECK(dgfast_solve(&game, 0, x, y, &answer, 0, 0) == DGFAST_BAD_VALUE);
  game.payoffs = 0;
  CHECK(dgfast_verify(&game, 0, x, y, 0, 0) == DGFAST_BAD_VALUE);
  return 0;
}
