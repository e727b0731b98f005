// The C library's trees. The argument is an .efg file of 5×3 sequences.
#include <assert.h>
#include <stddef.h>

#include "dgfast.h"

static void builds_in_parts(void) {
  int32_t movers[] = {DGFAST_ROW_PLAYER, DGFAST_COL_PLAYER, DGFAST_END, DGFAST_END, DGFAST_COL_PLAYER, DGFAST_END, DGFAST_END};
  int32_t details[7] = {0};
  double payoffs[] = {3, 0, 1, 2}, x[3], y[3];
  dgfast_nodes first = {4, movers, details, 2, payoffs, "[[\"r\", \"up\", \"down\"], [\"c\", \"left\", \"right\"]]", 0};
  dgfast_nodes rest = {3, movers + 4, details, 2, payoffs + 2, NULL, 0};
  dgfast_game tree;
  dgfast_answer answer;
  assert(!dgfast_tree_begin(NULL, &tree, NULL, NULL) && !dgfast_tree_add(&tree, &first, NULL, NULL));
  assert(dgfast_solve(&tree, NULL, x, y, NULL, NULL, NULL) == DGFAST_BAD_VALUE);
  assert(!dgfast_tree_add(&tree, &rest, NULL, NULL) && !dgfast_tree_end(&tree, NULL, NULL) && tree.rows == 3);
  assert(!dgfast_solve(&tree, NULL, x, y, &answer, NULL, NULL) && answer.lower > 1.499 && answer.upper < 1.501);
  assert(dgfast_tree_add(&tree, &rest, NULL, NULL) == DGFAST_BAD_VALUE);
  dgfast_tree_free(&tree);

  first.number_count = 1;
  assert(!dgfast_tree_begin(NULL, &tree, NULL, NULL));
  assert(dgfast_tree_add(&tree, &first, NULL, NULL) == DGFAST_BAD_VALUE && first.added == 3);
  assert(dgfast_tree_end(&tree, NULL, NULL) == DGFAST_BAD_VALUE);
  dgfast_tree_free(&tree);
  assert(dgfast_tree_begin("{\"leaves\": 1e20}", &tree, NULL, NULL) == DGFAST_NO_MEMORY);
}

static void never_takes_a_tree_for_a_matrix(char *path) {
  double x[] = {0, 1, 0, 1, 0}, y[] = {0, 1, 0};
  dgfast_game tree;
  assert(dgfast_read(path, NULL, &tree, NULL, NULL) == DGFAST_BAD_VALUE);
  assert(!dgfast_read(path, "{\"trees\": true}", &tree, NULL, NULL) && tree.layout == DGFAST_TREE);
  assert(!dgfast_tree_plans(&tree, x, y, NULL, NULL) && !dgfast_verify(&tree, NULL, x, y, NULL, NULL));
  assert(dgfast_rank(&tree, NULL, NULL, NULL) == DGFAST_BAD_VALUE);
  assert(dgfast_solve_batch(&tree, 1, NULL, x, y, NULL, NULL, NULL) == DGFAST_BAD_VALUE);
  dgfast_game copy = tree;
  dgfast_tree_free(&tree);
  dgfast_tree_free(&tree);
  assert(dgfast_solve(&copy, NULL, x, y, NULL, NULL, NULL) == DGFAST_BAD_VALUE);
}

int main(int count, char **arguments) {
  assert(count == 2);
  builds_in_parts();
  never_takes_a_tree_for_a_matrix(arguments[1]);
}
