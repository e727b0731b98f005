// The C library's batches.
#include <assert.h>
#include <stddef.h>
#include <string.h>

#include "dgfast.h"

static int near(double a, double b) { return a - b < 1e-12 && b - a < 1e-12; }

static void solves_a_stack(void) {
  double payoffs[] = {3, 0, 1, 2, 1, -1, -1, 1}, x[4], y[4];
  dgfast_game games = {2, 2, payoffs, 8, DGFAST_BY_ROWS, 0, NULL, NULL};
  dgfast_answer answers[2];
  dgfast_control control = {0};
  assert(!dgfast_solve_batch(&games, 2, NULL, x, y, answers, &control, NULL) && control.iteration == 2);
  assert(near(answers[0].value, 1.5) && near(x[0], 0.25) && near(answers[1].value, 0) && near(x[2], 0.5));
  assert(!dgfast_solve_batch(&games, 2, "{\"init\": \"given\"}", x, y, NULL, NULL, NULL) && near(x[1], 0.75));
}

static void solves_a_list(void) {
  double dense[] = {3, 0, 1, 2}, diagonal[] = {1, 1, 1}, x[5], y[5];
  int64_t places[] = {0, 1, 2};
  dgfast_game games[] = {{2, 2, dense, 8, DGFAST_BY_ROWS, 0, NULL, NULL}, {3, 3, diagonal, 8, DGFAST_SPARSE, 3, places, places}};
  dgfast_answer answers[2];
  char *report;
  assert(!dgfast_solve_list(games, 2, NULL, x, y, answers, NULL, NULL) && near(x[1], 0.75) && near(y[4], 1.0 / 3));
  x[0] = x[1] = 0.5;
  assert(!dgfast_verify_list(games, 2, NULL, x, y, answers, NULL, NULL));
  assert(answers[0].status == DGFAST_ABOVE_TARGET && near(answers[0].gap, 0.5) && answers[1].status == DGFAST_SOLVED);
  assert(dgfast_solve_list(games, 2, NULL, NULL, y, answers, NULL, NULL) == DGFAST_BAD_VALUE);
  assert(dgfast_solve_list(NULL, 2, NULL, x, y, answers, NULL, NULL) == DGFAST_BAD_VALUE);
  games[1].rows = -1;
  assert(dgfast_solve_list(games, 2, NULL, x, y, answers, NULL, &report) == DGFAST_BAD_VALUE && strstr(report, "game 1"));
  dgfast_free(report);
}

int main(void) {
  solves_a_stack();
  solves_a_list();
}
