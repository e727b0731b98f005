"""Outside solvers for dgfast bench.

usage: peers.py METHOD GAME DELTA START SECONDS
       peers.py unit N

Prints one JSON object. dgfast checks the strategies in it.
"""
import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from importlib.metadata import PackageNotFoundError, version

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg import cholesky
from scipy.optimize import OptimizeResult, linprog

Array = NDArray[np.float64]
# x, y and their gap in payoff units
Iterate = tuple[Array, Array, float]


def start_clock() -> float:
    """Tells dgfast that the time limit runs from now."""
    print("dgfast: the clock starts", file=sys.stderr, flush=True)
    return time.perf_counter()


def minimax(a: Array, method: str, seconds: float) -> OptimizeResult:
    """Minimises max(a @ z) over distributions z."""
    rows, cols = a.shape
    return linprog(
        np.append(np.zeros(cols), 1),
        A_ub=np.hstack([a, -np.ones((rows, 1))]), b_ub=np.zeros(rows),
        A_eq=[np.append(np.ones(cols), 0)], b_eq=[1],
        bounds=[(0, None)] * cols + [(None, None)],
        method=method, options={"time_limit": seconds})


def distribution(weights: Array) -> Array:
    z: Array = np.maximum(weights, 0).astype(np.float64)
    z /= z.sum()
    return z


def project(v: Array) -> Array:
    """Returns the nearest distribution."""
    ordered = np.sort(v)[::-1]
    levels = (np.cumsum(ordered) - 1) / np.arange(1, len(v) + 1)
    return distribution(v - levels[ordered > levels][-1])


def ogda(r: Array, x: Array, y: Array, span: float) -> Iterator[Iterate]:
    eta = 0.01 / span
    old_ry, old_rtx = ry, rtx = r @ y.astype(r.dtype), x.astype(r.dtype) @ r
    while True:
        yield x, y, float(ry.max() - rtx.min())
        x = project(x + eta * (2 * ry - old_ry))
        y = project(y - eta * (2 * rtx - old_rtx))
        old_ry, old_rtx = ry, rtx
        ry, rtx = r @ y.astype(r.dtype), x.astype(r.dtype) @ r


def ternary(f: Callable[[float], float]) -> float:
    low, high = 0.0, 1.0
    while high - low > 1e-6:
        third = (high - low) / 3
        if f(low + third) <= f(high - third):
            high -= third
        else:
            low += third
    return (low + high) / 2


def direction(responses: Array) -> Array:
    return distribution(minimax(responses, "highs", np.inf).x[:-1])


def paper(r: Array, x: Array, y: Array, span: float) -> Iterator[Iterate]:
    """The fixed-support method with k = 100 and the paper's step."""
    ry, rtx = r @ y.astype(r.dtype), x.astype(r.dtype) @ r
    scheduled = 0.0

    def gap(step: float) -> float:
        return float((ry + step * (to_ry - ry)).max() - (rtx + step * (to_rtx - rtx)).min())

    while True:
        now = float(ry.max() - rtx.min())
        yield x, y, now
        to_y = direction(r[np.argsort(-ry)[:100]])
        to_x = direction(-r[:, np.argsort(rtx)[:100]].T)
        to_ry, to_rtx = r[:, to_y > 0] @ to_y[to_y > 0], to_x[to_x > 0] @ r[to_x > 0]
        if scheduled or now <= 0.1 * span:
            scheduled = 0.9 * scheduled or 0.2
        step = scheduled or ternary(gap)
        x, y = x + step * (to_x - x), y + step * (to_y - y)
        ry, rtx = ry + step * (to_ry - ry), rtx + step * (to_rtx - rtx)


def solve_whole(r: Array, method: str, seconds: float) -> dict[str, object]:
    lp = minimax(r, {"highs-simplex": "highs-ds", "highs-ipm": "highs-ipm"}[method], seconds)
    if lp.status != 0:
        return {"status": "time_limit" if lp.status == 1 else "stalled"}
    return {"status": "solved", "iterations": int(lp.nit),
            "x": distribution(-lp.ineqlin.marginals).tolist(), "y": distribution(lp.x[:-1]).tolist()}


def iterate(r: Array, method: str, delta: float, start: str, deadline: float) -> dict[str, object]:
    span = float(r.max() - r.min())
    x, y = (np.eye(1, n)[0] if start == "e1" else np.full(n, 1 / n) for n in r.shape)
    steps = {"numpy-ogda": ogda, "scipy-paper": paper}[method](r, x, y, span)
    for count, (x, y, gap) in enumerate(steps):
        solved = gap <= 0.999 * delta * span  # leaves room for float32's rounding
        if solved or time.perf_counter() > deadline:
            break
    return {"status": "solved" if solved else "time_limit", "iterations": count, "x": x.tolist(), "y": y.tolist()}


def linear_program(r: Array) -> tuple[sparse.csc_matrix, Array, Array, Array, Array]:
    """Returns the column player's LP as a matrix, costs, the variables' lower bounds and the rows' two bounds.

    It is min v with r @ y <= v and a fixed sum(y). Where no payoff is negative, max sum(y) with r @ y <= 1 is
    the same problem without a dense row and column, on which PDLP is many times as fast if r is sparse.
    """
    a = sparse.csc_matrix(r, dtype=np.float64)
    rows, cols = a.shape
    a /= max(abs(a).max(), 1e-300)
    if sparse.issparse(r) and a.min() >= 0 and np.diff(a.indptr).min() > 0:
        return a, -np.ones(cols), np.zeros(cols), np.full(rows, -np.inf), np.ones(rows)
    matrix = sparse.bmat([[a, -np.ones((rows, 1))], [np.ones((1, cols)), None]], format="csc")
    return (matrix, np.append(np.zeros(cols), 1), np.append(np.zeros(cols), -np.inf),
            np.append(np.full(rows, -np.inf), cols), np.append(np.zeros(rows), cols))


def threads() -> int:
    return int(os.environ.get("OPENBLAS_NUM_THREADS", "1"))


def by_highspy(r: Array, seconds: float) -> dict[str, object]:
    """Runs HiGHS's interior-point method, which beats its simplex method on these games."""
    import highspy

    began = start_clock()
    lp, solver = highspy.HighsLp(), highspy.Highs()
    matrix, lp.col_cost_, lp.col_lower_, lp.row_lower_, lp.row_upper_ = linear_program(r)
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_upper_ = np.full(lp.num_col_, np.inf)
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    options = {"output_flag": False, "solver": "ipm", "run_crossover": "off", "threads": threads(), "time_limit": seconds}
    for option in options.items():
        solver.setOptionValue(*option)
    solver.passModel(lp)
    solver.run()
    answer: dict[str, object] = {"status": "time_limit", "seconds": time.perf_counter() - began}
    if solver.getModelStatus() != highspy.HighsModelStatus.kTimeLimit:
        solution = solver.getSolution()
        answer.update(status="solved", iterations=solver.getInfo().ipm_iteration_count,
                      x=distribution(-np.array(solution.row_dual[:r.shape[0]])).tolist(),
                      y=distribution(np.array(solution.col_value[:r.shape[1]])).tolist())
    return answer


def by_pdlp(r: Array, delta: float, seconds: float) -> dict[str, object]:
    """PDLP's tolerances are not a gap. It is run at ever tighter ones, and only the first run that meets the
    target is timed, without the building of its LP."""
    from ortools.pdlp import solvers_pb2
    from ortools.pdlp.python import pdlp

    lp, settings = pdlp.QuadraticProgram(), solvers_pb2.PrimalDualHybridGradientParams()
    matrix, cost, floor, lower, upper = linear_program(r)
    lp.constraint_matrix, lp.objective_vector = matrix, cost
    lp.variable_lower_bounds, lp.variable_upper_bounds = floor, np.full(len(floor), np.inf)
    lp.constraint_lower_bounds, lp.constraint_upper_bounds = lower, upper
    settings.num_threads, settings.termination_criteria.time_sec_limit = threads(), seconds
    criteria = settings.termination_criteria.simple_optimality_criteria
    target, tolerance = delta * float(r.max() - r.min()), 0.1
    while True:
        criteria.eps_optimal_absolute = criteria.eps_optimal_relative = tolerance
        began = start_clock()
        result = pdlp.primal_dual_hybrid_gradient(lp, settings)
        took = time.perf_counter() - began
        x = distribution(1e-300 - result.dual_solution[:r.shape[0]])
        y = distribution(1e-300 + result.primal_solution[:r.shape[1]])
        gap = float((r @ y).max() - (r.T @ x).min())
        if gap <= target or took >= seconds or tolerance < 1e-15:
            return {"status": "solved" if gap <= target else "time_limit", "seconds": took,
                    "iterations": result.solve_log.iteration_count, "x": x.tolist(), "y": y.tolist()}
        tolerance /= max(1.5, (gap / target) ** 0.7)


def unit(n: int) -> float:
    """Returns the least seconds, in three tries, of a product B'B and its Cholesky factorisation."""
    b = np.random.default_rng(1).normal(size=(n, n))
    times = []
    for _ in range(3):
        began = time.perf_counter()
        normal = b.T @ b
        normal[np.diag_indices(n)] += 1
        cholesky(normal.T, lower=True, overwrite_a=True, check_finite=False)  # in LAPACK's order, so not copied
        times.append(time.perf_counter() - began)
    return min(times)


def main(method: str, path: str, delta: str, start: str, seconds: str) -> None:
    package = {"pdlp": "ortools", "highspy": "highspy"}.get(method, "numpy")
    try:
        versions = f"{package} {version(package)}, SciPy {scipy.__version__}"
    except PackageNotFoundError:
        json.dump({"status": "unavailable", "versions": f"needs {package}; run ./build.sh peers"}, sys.stdout)
        return
    r = sparse.load_npz(path) if path.endswith(".npz") else np.load(path)
    if float(delta) < 1e-3:
        r = r.astype(np.float64, copy=False)  # float32 sums are too coarse for such a target
    began = time.perf_counter() if method in ("pdlp", "highspy") else start_clock()  # these two start their own
    if method == "pdlp":
        answer = by_pdlp(r, float(delta), float(seconds))
    elif method == "highspy":
        answer = by_highspy(r, float(seconds))
    elif method.startswith("highs"):
        answer = solve_whole(r, method, float(seconds))
    else:
        answer = iterate(r, method, float(delta), start, began + float(seconds))
    answer.setdefault("seconds", time.perf_counter() - began)
    answer["versions"] = versions
    json.dump(answer, sys.stdout)


if __name__ == "__main__":
    if sys.argv[1] == "unit":
        json.dump({"seconds": unit(int(sys.argv[2]))}, sys.stdout)
    else:
        main(*sys.argv[1:])
