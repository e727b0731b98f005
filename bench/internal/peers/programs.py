"""Outside LP solvers for dgfast bench, on matrices and on trees.

usage: programs.py METHOD GAME DELTA START SECONDS [LIMITS]

Their tolerances are not a gap. So each is run at ever tighter ones, and only the first run that meets the
target is timed, without the building of its LP.
"""
import json
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from games import Answer, Array, Game, Unavailable, distribution, report, start_clock, threads
from scipy import sparse

Point = tuple[Array, Array]  # an LP's variables and duals


class Program(NamedTuple):
    """Minimises cost @ z with floor <= z <= ceiling and lower <= matrix @ z <= upper.

    From linear_program, its first variables are the column player's strategy, and the duals of its first rows
    the row player's, negated.
    """

    matrix: sparse.csc_matrix
    cost: Array
    floor: Array
    lower: Array
    upper: Array
    ceiling: Array | None = None


def linear_program(game: Game, offset: float = 0) -> Program:
    """Returns the column player's LP, on the payoffs less an offset.

    It is min v with r @ y <= v and a fixed sum(y). Where no payoff is negative, max sum(y) with r @ y <= 1 is
    the same problem without a dense row and column, on which PDLP is many times as fast if r is sparse.
    In a tree it is min v[0] with r @ y <= E'v and Fy = (1, 0, ..., 0), which has a v for each information set.
    """
    a = sparse.csc_matrix(game.payoffs.astype(np.float64) - offset if offset else game.payoffs, dtype=np.float64)
    rows, cols = a.shape
    a = a / max(abs(a).max(), 1e-300)
    if game.players:
        e, f = (player.constraints() for player in game.players)
        sums = np.eye(1, f.shape[0])[0]
    elif sparse.issparse(game.payoffs) and a.min() >= 0 and np.diff(a.indptr).min() > 0:
        return Program(a, -np.ones(cols), np.zeros(cols), np.full(rows, -np.inf), np.ones(rows))
    else:
        e, f, sums = sparse.csr_matrix(np.ones(rows)), sparse.csr_matrix(np.ones(cols)), np.full(1, float(cols))
    values = e.shape[0]
    return Program(sparse.bmat([[a, -e.T], [f, None]], format="csc"), np.eye(1, cols + values, cols)[0],
                   np.append(np.zeros(cols), np.full(values, -np.inf)),
                   np.append(np.full(rows, -np.inf), sums), np.append(np.zeros(rows), sums))


def loose_tolerances(game: Game, method: str) -> list[float]:
    """Returns the tolerances above 1e-6 that are worth trying for the target.

    An interior-point method often ends with a gap of a tenth of its tolerance. The simplex method
    gains little from a loose one, and from 0.01 it can take many times as many pivots.
    """
    share = min(game.delta, game.target / max(float(abs(game.payoffs).max()), 1e-300))
    tolerances = [min(share, 1e-4)] if method == "simplex" else [min(10 * share, 0.1), min(share, 0.01)]
    return [tolerance for tolerance in tolerances if tolerance > 2e-6]


def helpful_offset(game: Game) -> float:
    """Returns the mean payoff if PDLP is faster without it, and otherwise 0.

    A mean that is large beside the deviation costs PDLP several times as many iterations. Taking
    it away fills in any zeros, so in a matrix with many of them it must be larger to repay that.
    """
    r = game.payoffs
    if sparse.issparse(r):
        return 0
    mean, least = float(r.mean(dtype=np.float64)), 0.25 if np.count_nonzero(r) > 0.9 * r.size else 1
    return mean if abs(mean) > least * r.std(dtype=np.float64) else 0


def run_highs(program: Program, method: str, tolerance: float, crossover: str, seconds: float) -> tuple[Answer, Point | None]:
    """Makes one timed run, and returns its variables and duals if it has any. Its status is not yet "solved"."""
    import highspy

    lp, solver = highspy.HighsLp(), highspy.Highs()
    matrix, lp.col_cost_, lp.col_lower_, lp.row_lower_, lp.row_upper_, ceiling = program
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_upper_ = np.full(lp.num_col_, np.inf) if ceiling is None else ceiling
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    options = {"output_flag": False, "run_crossover": crossover, "threads": threads(), "time_limit": seconds,
               "ipm_optimality_tolerance": tolerance, "primal_feasibility_tolerance": tolerance,
               "dual_feasibility_tolerance": tolerance}
    for option in options.items():
        solver.setOptionValue(*option)
    # HiGHS would go on with its simplex method after refusing a name.
    if solver.setOptionValue("solver", method) != highspy.HighsStatus.kOk:
        if method == "hipo":
            raise Unavailable("needs highspy and highspy-extras of one version; run ./build.sh peers")
        solver.setOptionValue("solver", "ipm")  # IPX's name before there was HiPO
    solver.passModel(lp)
    began = start_clock()
    solver.run()
    answer: Answer = {"status": "stalled", "seconds": time.perf_counter() - began}
    if solver.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
        return answer | {"status": "time_limit"}, None
    solution, info = solver.getSolution(), solver.getInfo()
    if not solution.value_valid:
        return answer, None
    answer["iterations"] = max(info.ipm_iteration_count, 0) + max(info.simplex_iteration_count, 0)
    return answer, (np.array(solution.col_value), np.array(solution.row_dual))


def attempts(game: Game, method: str) -> list[tuple[float, str]]:
    """Lists ever tighter tolerances. Crossover is the last resort of the interior-point methods."""
    plain = [(tolerance, "off") for tolerance in (*loose_tolerances(game, method), 1e-6, 1e-8, 1e-10)]
    return plain + [(1e-10, "on")] * (method != "simplex")


def by_highspy(game: Game, method: str, seconds: float) -> Answer:
    program, (rows, cols) = linear_program(game), game.payoffs.shape
    for tolerance, crossover in attempts(game, method):
        answer, point = run_highs(program, method, tolerance, crossover, seconds)
        if answer["status"] == "time_limit":
            break
        if point:
            gap, strategies = game.judge(-point[1][:rows], point[0][:cols])
            answer.update(strategies)
            if gap <= game.target:
                return answer | {"status": "solved"}
    return answer


def within_limits(game: Game, method: str, seconds: float, path: str) -> Answer:
    """Solves the row player's LP: max v with r.T @ x >= v, 0 <= x <= 1, sum(x) = budget and a @ x <= upper.

    The gap comes from the duals, which hold y and the constraints' prices. dgfast then checks that x is feasible.
    """
    r, limits = game.payoffs, json.loads(Path(path).read_text(encoding="utf-8"))
    (rows, cols), budget, upper = r.shape, limits["budget"], np.array(limits["upper"] or [], np.float64)
    a = np.array(limits["coefficients"] or [], np.float64).reshape(-1, rows)
    own = sparse.csr_matrix(np.vstack([a, np.ones(rows)]))
    program = Program(sparse.bmat([[-sparse.csr_matrix(r.T), np.ones((cols, 1))], [own, None]], format="csc"),
                      -np.eye(1, rows + 1, rows)[0], np.append(np.zeros(rows), -np.inf),
                      np.append(np.full(cols + len(a), -np.inf), budget), np.concatenate([np.zeros(cols), upper, [budget]]),
                      np.append(np.full(rows, 1 if budget > 1 else np.inf), np.inf))
    for tolerance, crossover in attempts(game, method):
        answer, point = run_highs(program, method, tolerance, crossover, seconds)
        if answer["status"] == "time_limit":
            break
        if point:
            x, duals = np.minimum(budget * distribution(point[0][:rows]), 1), np.maximum(-point[1], 0)
            y, prices = distribution(duals[:cols]), duals[cols:-1]
            best = np.sort(r @ y - prices @ a)[-budget:].sum() + prices @ upper
            answer.update(x=x.tolist(), y=y.tolist())
            if best - (r.T @ x).min() + prices @ np.maximum(a @ x - upper, 0) <= game.target:
                return answer | {"status": "solved"}
    return answer


def by_pdlp(game: Game, seconds: float) -> Answer:
    from ortools.pdlp import solvers_pb2
    from ortools.pdlp.python import pdlp

    lp, settings = pdlp.QuadraticProgram(), solvers_pb2.PrimalDualHybridGradientParams()
    matrix, cost, floor, lower, upper, _ = linear_program(game, helpful_offset(game))
    lp.constraint_matrix, lp.objective_vector = matrix, cost
    lp.variable_lower_bounds, lp.variable_upper_bounds = floor, np.full(len(floor), np.inf)
    lp.constraint_lower_bounds, lp.constraint_upper_bounds = lower, upper
    settings.num_threads, settings.termination_criteria.time_sec_limit = threads(), seconds
    criteria = settings.termination_criteria.simple_optimality_criteria
    (rows, cols), tolerance = game.payoffs.shape, 0.1
    while True:
        criteria.eps_optimal_absolute = criteria.eps_optimal_relative = tolerance
        began = start_clock()
        result = pdlp.primal_dual_hybrid_gradient(lp, settings)
        took = time.perf_counter() - began
        gap, strategies = game.judge(-result.dual_solution[:rows], result.primal_solution[:cols])
        if gap <= game.target or took >= seconds or tolerance < 1e-15:
            return {"status": "solved" if gap <= game.target else "time_limit", "seconds": took,
                    "iterations": result.solve_log.iteration_count, **strategies}
        tolerance /= max(1.5, (gap / game.target) ** 0.7)


def main(method: str, path: str, delta: str, _start: str, seconds: str, limits: str = "") -> None:
    if method == "pdlp":
        report(["ortools"], lambda: by_pdlp(Game(path, float(delta)), float(seconds)))
        return
    name = {"highspy": "ipx", "highspy-simplex": "simplex", "hipo": "hipo"}[method]
    if limits:
        report(["highspy"], lambda: within_limits(Game(path, float(delta)), name, float(seconds), limits))
    else:
        report(["highspy"], lambda: by_highspy(Game(path, float(delta)), name, float(seconds)))


if __name__ == "__main__":
    main(*sys.argv[1:])
