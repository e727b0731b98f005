/* dgfast: equilibria of two-player zero-sum matrix games, game trees and Markov games, proved by their duality gap.
 *
 * `./build.sh library` makes libdgfast.so. Any number of threads may call it at once. After
 * fork(), the child must load a fresh copy of the file, since the Go runtime's threads are gone.
 *
 * `options` is NULL or a JSON object. Its keys are the command's flags with underscores, as in
 * {"delta": 0.01, "time_limit": 30}, and times are seconds. `control` may be NULL.
 *
 * Each call returns DGFAST_OK or an error, and sets *report to text that the caller must pass to
 * dgfast_free: the error's message, or else the JSON that the command would print, less any
 * arrays that the call returns by other means. `report` may be NULL. */
#ifndef DGFAST_H
#define DGFAST_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { DGFAST_OK, DGFAST_BAD_VALUE, DGFAST_BAD_TYPE, DGFAST_NO_MEMORY, DGFAST_FAILED };
enum { DGFAST_SOLVED, DGFAST_TIME_LIMIT, DGFAST_ITERATION_LIMIT, DGFAST_STALLED, DGFAST_INTERRUPTED, DGFAST_ABOVE_TARGET };
enum { DGFAST_BY_ROWS, DGFAST_BY_COLUMNS, DGFAST_SPARSE, DGFAST_TREE, DGFAST_FUNCTION, DGFAST_MARKOV };
enum { DGFAST_ROW_PLAYER, DGFAST_COL_PLAYER, DGFAST_CHANCE, DGFAST_END };

/* The row player's payoffs. Dense ones are read in place, and must not change during a call.
 *
 * Only dgfast_read and dgfast_tree_begin make a DGFAST_TREE, and its fields must not be changed. Its rows and cols count
 * the players' sequences, its strategies are realisation plans, and its payoffs is a handle. */
typedef struct {
  int64_t rows, cols;
  void *payoffs;
  int32_t payoff_bytes; /* 4 for float, 8 for double */
  int32_t layout;
  /* Only for DGFAST_SPARSE: payoffs[k] lies at (row_index[k], col_index[k]), counting from 0. */
  int64_t nonzeros;
  int64_t *row_index, *col_index;
} dgfast_game;

/* A game that is never stored, for dgfast_solve and dgfast_verify. Give the dgfast_game its rows and cols and the layout
 * DGFAST_FUNCTION, and point its payoffs at one of these.
 *
 * The function sets out[r * col_count + c] to the payoff (rows[r], cols[c]) and returns 0. Indices count from 0 and are in
 * any order. It must always give the same payoff for a cell, keep none of the arrays, and not leave by longjmp or an
 * exception. It runs on the library's threads as well as the caller's, on as many at once as the option "threads" allows.
 * A cancelled solve still calls it, to find the gap of its answer.
 *
 * Any other return value ends the call with DGFAST_FAILED. Blocks under way are finished, and no more are begun.
 * A payoff that is not finite ends the call with DGFAST_BAD_VALUE. */
typedef struct {
  int (*payoffs)(void *data, int64_t row_count, const int64_t *rows, int64_t col_count, const int64_t *cols, double *out);
  void *data;
  int64_t block_size;       /* the most payoffs that a scan asks for at once, or 0 for 65,536; other reads may ask for more */
  int64_t bad_row, bad_col; /* set to the place of a payoff that is not finite, and otherwise left alone */
} dgfast_function;

/* An early stop is no error: it is a status, with the best strategies and their true gap. */
typedef struct {
  double value, lower, upper, gap, relative_gap, target;
  int64_t iterations;
  int32_t status;
  int32_t warnings; /* how many the report holds */
} dgfast_answer;

/* Lets another thread stop a call, and watch it. Start with zeros. */
typedef struct {
  int32_t cancel;    /* set it to 1 */
  int64_t iteration; /* or in a batch, the games finished */
  double gap, target;
} dgfast_control;

/* Fills x[rows] and y[cols]. With {"init": "given"} they also hold the start. With "exact",
 * "typed" may list the payoffs row by row, as strings such as "1/10". A tree's report ends with its "behaviour".
 * With {"lines": true} that list is a second line of JSON instead, so that a caller can put off parsing it.
 *
 * With {"trace": true} the report has a "trace", which holds a list for each column of the command's --trace.
 * A gap that is not yet finite is null. A batch takes neither "exact" nor "trace". */
int dgfast_solve(dgfast_game *game, char *options, double *x, double *y, dgfast_answer *answer,
                 dgfast_control *control, char **report);

/* Asks that lower <= the sum of coefficients[k] * strategy[index[k]] <= upper. A bound that is not wanted is infinite. */
typedef struct {
  char *name; /* or NULL */
  int64_t count;
  double *coefficients;
  int64_t *index; /* from 0; NULL means a coefficient for each strategy in turn */
  double lower, upper;
} dgfast_constraint;

/* What one player is held to, apart from a budget, which is an option such as {"row_budget": 3}. Start with zeros. */
typedef struct {
  int64_t constraint_count;
  dgfast_constraint *constraints;
  /* For a tree: NULL, or the probability of each sequence's last action. It is NaN throughout each set that is not locked. */
  double *locked;
  /* Only for dgfast_verify_within: */
  double *prices;   /* one for each constraint, from which the bounds are proved; NULL finds the best ones */
  double *response; /* NULL, or room for a best response: a strategy, or in a tree probabilities as in locked */
} dgfast_limits;

/* dgfast_solve and dgfast_verify within limits[0] for the row player and limits[1] for the column player. `limits` may be
 * NULL. A solve's report has the prices. A batch takes budgets, but no limits. */
int dgfast_solve_within(dgfast_game *game, dgfast_limits *limits, char *options, double *x, double *y,
                        dgfast_answer *answer, dgfast_control *control, char **report);
int dgfast_verify_within(dgfast_game *game, dgfast_limits *limits, char *options, double *x, double *y,
                         dgfast_control *control, char **report);

/* Sets of strategies, of which one is to be drawn. */
typedef struct {
  int64_t count, size;   /* the number of sets, and of strategies in each */
  int32_t *sets;         /* count * size strategies, from 0 */
  double *probabilities; /* one for each set */
} dgfast_draws;

/* Turns the chances of a whole budget into a lottery that takes each strategy with its chance. Call it with zeros in
 * `draws` to get the count and the size, and then again with both arrays. */
int dgfast_lottery(double *chances, int64_t count, dgfast_draws *draws, dgfast_control *control, char **report);

/* Solves `count` dense games that follow each other in game->payoffs, side by side. x, y and
 * answers have room for them all. The report is a list of warnings. */
int dgfast_solve_batch(dgfast_game *game, int64_t count, char *options, double *x, double *y,
                       dgfast_answer *answers, dgfast_control *control, char **report);

/* dgfast_solve_batch for an array of `count` games of any shapes: dense, sparse or trees. x holds the row
 * strategies end to end, and y the column strategies. */
int dgfast_solve_list(dgfast_game *games, int64_t count, char *options, double *x, double *y,
                      dgfast_answer *answers, dgfast_control *control, char **report);

/* Finds the bounds of such a list's strategies, and leaves x and y as they are. A status is DGFAST_SOLVED or
 * DGFAST_ABOVE_TARGET. The report is a list of warnings. */
int dgfast_verify_list(dgfast_game *games, int64_t count, char *options, double *x, double *y,
                       dgfast_answer *answers, dgfast_control *control, char **report);

/* Reports the bounds of any strategies. With "exact", "fractions" holds them as two lists of strings.
 * With {"responses": true}, a tree's report has both players' best responses as "responses", in the form of "behaviour". */
int dgfast_verify(dgfast_game *game, char *options, double *x, double *y, dgfast_control *control, char **report);

/* Reports Nash averaging. "row_labels", "col_labels", "meetings" and "margin" are as dgfast_read gives them. */
int dgfast_rank(dgfast_game *game, char *options, dgfast_control *control, char **report);

/* Reads a file. Pass game's three arrays to dgfast_free. The report has the labels and the warnings.
 * A game tree is an error, unless {"trees": true} says that the caller looks for DGFAST_TREE and calls dgfast_tree_free.
 * So is a Markov game, unless {"markov": true} says that the caller looks for DGFAST_MARKOV. Then game->payoffs points at
 * a dgfast_markov, for dgfast_markov_free. With {"discount": 0.9} as well, a table is read as transitions. */
int dgfast_read(char *path, char *options, dgfast_game *game, dgfast_control *control, char **report);

/* Reads a list, a log or transitions from columns in memory. The option "frame" lists them, each with a "name" and its distinct
 * "values" as strings. Cell i of column k is the value at codes[k * rows + i]. */
int dgfast_read_frame(int64_t rows, int32_t *codes, char *options, dgfast_game *game, dgfast_control *control,
                      char **report);

/* Lists the options of dgfast_solve, each with its "name", "group", "kind", "help", "choices", "default" and "methods". */
int dgfast_options(dgfast_control *control, char **report);

/* Gives DGFAST_BAD_VALUE unless two players' payoffs have a constant sum. Both are dense, or both are sparse and must
 * sum to 0. By default only rounding may move the sum. With {"tolerance": 1e-6} it may vary by that share of the first
 * player's range, or of its own size. */
int dgfast_constant_sum(dgfast_game *first, dgfast_game *second, char *options, dgfast_control *control, char **report);

/* Returns the sum of the weights. If that is positive, it sets negative ones to 0, and divides all by the sum. */
double dgfast_normalise(double *weights, int64_t count);

void dgfast_free(void *memory);

/* Some nodes of a tree. Each node is followed by its subtrees, in the order of its moves.
 *
 *   mover          detail                takes
 *   a player       its information set   the next entry of sets, if this is the set's first node
 *   DGFAST_CHANCE  the count of moves    their probabilities, from numbers
 *   DGFAST_END     anything              the row player's payoff, from numbers
 *
 * Each player's sets count from 0, in the order of their first nodes. */
typedef struct {
  int64_t count;
  int32_t *movers, *details;
  int64_t number_count;
  double *numbers;
  char *sets;    /* NULL, or JSON: [["a set's name", "an action", "another"], ...] */
  int64_t added; /* set by the call; after an error, the place of the node at fault */
} dgfast_nodes;

/* Builds a tree: begin, add its nodes in any number of calls, and end. After an error it can only be freed.
 * The options are "threads", "memory" and "leaves", a guess by which a tree far too large is refused at once. */
int dgfast_tree_begin(char *options, dgfast_game *tree, dgfast_control *control, char **report);
int dgfast_tree_add(dgfast_game *tree, dgfast_nodes *nodes, dgfast_control *control, char **report);
int dgfast_tree_end(dgfast_game *tree, dgfast_control *control, char **report);

/* Turns the probability of each sequence's last action into realisation plans, in place. A player's sequences are the
 * empty one, and then the actions of each set in turn. */
int dgfast_tree_plans(dgfast_game *tree, double *x, double *y, dgfast_control *control, char **report);

/* Fills x and y from an answer's file. The report has its "minimize", and its "locked" sets as a list. */
int dgfast_tree_read_plans(dgfast_game *tree, char *path, double *x, double *y, dgfast_control *control, char **report);

/* Lists each player's information sets in order, each as a list of its name and its actions. */
int dgfast_tree_sets(dgfast_game *tree, dgfast_control *control, char **report);

/* Frees a tree that no call is using. */
void dgfast_tree_free(dgfast_game *tree);

/* A Markov game. Its arrays are read in place, and must not change during a call. Start with zeros.
 *
 * State s is a matrix game of row_actions[s] by col_actions[s] cells. Cells count from 0, state by state, and row by row
 * within a state. Cell c pays rewards[c] to the row player, and leads to the state next[k] with the chance chances[k], for
 * k from first[c] to first[c + 1] - 1. What its chances lack of 1 is the chance that the game ends.
 *
 * A strategy lists the probabilities of all states' actions in turn, so x is as long as the sum of row_actions. */
typedef struct {
  int64_t states, cells, transitions;
  int32_t *row_actions, *col_actions;
  double *rewards;
  int64_t *first; /* cells + 1 of them */
  int32_t *next;
  double *chances;
  double discount;
  double *start; /* each state's chance of being the first, or NULL for state 0 */
  /* Any of these may be NULL. The actions' names are as many as a strategy's entries. */
  char **state_names, **row_names, **col_names;
} dgfast_markov;

/* Finds what a solve would refuse in a game, and names the state and the actions. If `paid` is not NULL, it holds a reward
 * for each transition, and the call first sets each of the game's rewards to the expected one. */
int dgfast_markov_check(dgfast_markov *game, double *paid, dgfast_control *control, char **report);

/* dgfast_solve and dgfast_verify for a Markov game. `bounds` is NULL, or has room for 3 * states numbers: the states'
 * values, then their lower bounds, then their upper bounds. The gap is the largest over all states, and the report's
 * "worst_state" has it. The value and its bounds are those of the start. */
int dgfast_markov_solve(dgfast_markov *game, char *options, double *x, double *y, double *bounds, dgfast_answer *answer,
                        dgfast_control *control, char **report);
int dgfast_markov_verify(dgfast_markov *game, char *options, double *x, double *y, double *bounds, dgfast_control *control,
                         char **report);

/* Fills x and y from an answer's file or a policy table. The report has its "minimize". */
int dgfast_markov_read_answer(dgfast_markov *game, char *path, double *x, double *y, dgfast_control *control, char **report);

/* A Markov game in the textbook's dense arrays, in C's order. A decision process has one column. */
typedef struct {
  int64_t states, rows, cols;
  double *transitions; /* [s][a][b][t] is the chance that the actions a and b lead from state s to state t */
  double *rewards;     /* [s][a][b], or if by_next is not 0, [s][a][b][t] */
  int32_t by_next;
  double discount;
  double *start;                                /* as in dgfast_markov */
  char **state_names, **row_names, **col_names; /* or NULL; the actions' names are those of one state */
} dgfast_tensor;

/* Sets *game to a checked game, for dgfast_markov_free. It keeps none of the tensor's arrays. */
int dgfast_markov_from_tensor(dgfast_tensor *tensor, dgfast_markov **game, dgfast_control *control, char **report);

/* Frees a game that the library made, with its arrays. Neither may be changed before that. */
void dgfast_markov_free(dgfast_markov *game);

#ifdef __cplusplus
}
#endif
#endif
