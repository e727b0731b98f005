// The C library's Markov games. The argument is a table of transitions with the states "calm" and "storm".
#include <assert.h>
#include <math.h>
#include <stddef.h>
#include <string.h>

#include "dgfast.h"

// State 0 is a 2×2 game that leads to state 1, which pays 1 for ever. At a discount of 0.5, their values are 2.5 and 2.
static void solves_arrays(void) {
  int32_t actions[] = {2, 1}, next[] = {1, 1, 1, 1, 1};
  int64_t first[] = {0, 1, 2, 3, 4, 5};
  double rewards[] = {3, 0, 1, 2, 1}, chances[] = {1, 1, 1, 1, 1}, x[3], y[3], bounds[6];
  char *names[] = {"choice", "rest"}, *report;
  dgfast_markov game = {2, 5, 5, actions, actions, rewards, first, next, chances, 0.5, NULL, names, NULL, NULL};
  dgfast_answer answer;
  assert(!dgfast_markov_solve(&game, "{\"gap\": 1e-9}", x, y, bounds, &answer, NULL, NULL) && answer.status == DGFAST_SOLVED);
  assert(fabs(answer.value - 2.5) < 1e-9 && fabs(bounds[1] - 2) < 1e-9 && bounds[2] <= 2.5 && bounds[4] >= 2.5);
  assert(fabs(x[0] - 0.25) < 1e-6 && fabs(y[0] - 0.5) < 1e-6 && x[2] == 1);

  x[0] = 1, x[1] = 0;
  assert(!dgfast_markov_verify(&game, NULL, x, y, bounds, NULL, &report) && strstr(report, "above_target"));
  assert(fabs(bounds[2] - 1) < 1e-5);
  dgfast_free(report);
  assert(dgfast_markov_verify(&game, "{\"exact\": true}", x, y, NULL, NULL, NULL) == DGFAST_BAD_TYPE);
  assert(dgfast_markov_solve(&game, NULL, NULL, y, NULL, NULL, NULL, NULL) == DGFAST_BAD_VALUE);

  chances[2] = 1.5;
  assert(dgfast_markov_check(&game, NULL, NULL, &report) == DGFAST_BAD_VALUE);
  assert(strstr(report, "state \"choice\", actions \"1\" and \"0\""));
  dgfast_free(report);
  double paid[] = {1, 2, 8, 4, 5};
  chances[2] = 0.5;
  assert(!dgfast_markov_check(&game, paid, NULL, NULL) && rewards[1] == 2 && rewards[2] == 4);
  game.next = NULL;
  assert(dgfast_markov_check(&game, NULL, NULL, NULL) == DGFAST_BAD_VALUE);
  assert(dgfast_markov_check(NULL, NULL, NULL, NULL) == DGFAST_BAD_VALUE);
}

static void makes_a_game_from_a_tensor(void) {
  double transitions[] = {1, 0}, rewards[] = {1, 3}, x[2], y[1];
  dgfast_tensor tensor = {1, 2, 1, transitions, rewards, 0, 0.75, NULL, NULL, NULL, NULL};
  dgfast_markov *game;
  dgfast_answer answer;
  assert(!dgfast_markov_from_tensor(&tensor, &game, NULL, NULL) && game->transitions == 1);
  assert(!dgfast_markov_solve(game, NULL, x, y, NULL, &answer, NULL, NULL) && fabs(answer.value - 4) < 1e-5 && x[0] == 1);
  dgfast_markov_free(game);
  dgfast_markov_free(NULL);
  tensor.rows = -1;
  assert(dgfast_markov_from_tensor(&tensor, &game, NULL, NULL) == DGFAST_BAD_VALUE);
}

static void never_takes_a_markov_game_for_a_matrix(char *path) {
  double x[8], y[8];
  dgfast_game file;
  assert(dgfast_read(path, "{\"discount\": 0.9}", &file, NULL, NULL) == DGFAST_BAD_VALUE);
  assert(!dgfast_read(path, "{\"discount\": 0.9, \"markov\": true}", &file, NULL, NULL) && file.layout == DGFAST_MARKOV);
  dgfast_markov *game = file.payoffs;
  assert(file.rows <= 8 && file.cols <= 8 && game->states == 2 && !strcmp(game->state_names[1], "storm"));
  assert(dgfast_solve(&file, NULL, x, y, NULL, NULL, NULL) == DGFAST_BAD_VALUE);
  assert(!dgfast_markov_solve(game, NULL, x, y, NULL, NULL, NULL, NULL));
  dgfast_markov_free(game);
}

int main(int count, char **arguments) {
  assert(count == 2);
  solves_arrays();
  makes_a_game_from_a_tensor();
  never_takes_a_markov_game_for_a_matrix(arguments[1]);
}
