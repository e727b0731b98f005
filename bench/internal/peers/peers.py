"""Outside solvers for dgfast bench that need only NumPy and SciPy.

usage: peers.py METHOD GAME DELTA START SECONDS
       peers.py unit N

Prints one JSON object. dgfast checks the strategies in it.
"""
import json
import sys
import time
from collections.abc import Callable, Iterator

import numpy as np
from games import Answer, Array, Game, distribution, report, start_clock
from scipy.linalg import cholesky
from scipy.optimize import OptimizeResult, linprog

# x, y and their gap in payoff units
Iterate = tuple[Array, Array, float]


def minimax(a: Array, method: str, seconds: float) -> OptimizeResult:
    """Minimises max(a @ z) over distributions z."""
    rows, cols = a.shape
    return linprog(
        np.append(np.zeros(cols), 1),
        A_ub=np.hstack([a, -np.ones((rows, 1))]), b_ub=np.zeros(rows),
        A_eq=[np.append(np.ones(cols), 0)], b_eq=[1],
        bounds=[(0, None)] * cols + [(None, None)],
        method=method, options={"time_limit": seconds})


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


def backtrack(f: Callable[[float], float]) -> float:
    """Returns the first of the steps 0.2, 0.18, ... at which f is lower than at 0, or 0 if there is none."""
    step, now = 0.2, f(0)
    while step > 1e-15:
        if f(step) < now:
            return step
        step *= 0.9
    return 0


def direction(responses: Array) -> Array:
    return distribution(minimax(responses, "highs", np.inf).x[:-1])


def paper(r: Array, x: Array, y: Array, span: float) -> Iterator[Iterate]:
    """The fixed-support method with k = 100 and the backtracking step. It ends once no step lowers the gap."""
    ry, rtx = r @ y.astype(r.dtype), x.astype(r.dtype) @ r

    def gap(step: float) -> float:
        return float((ry + step * (to_ry - ry)).max() - (rtx + step * (to_rtx - rtx)).min())

    while True:
        now = float(ry.max() - rtx.min())
        yield x, y, now
        to_y = direction(r[np.argsort(-ry)[:100]])
        to_x = direction(-r[:, np.argsort(rtx)[:100]].T)
        to_ry, to_rtx = r[:, to_y > 0] @ to_y[to_y > 0], to_x[to_x > 0] @ r[to_x > 0]
        step = ternary(gap) if now > 0.1 * span else backtrack(gap)
        if step == 0:
            return
        x, y = x + step * (to_x - x), y + step * (to_y - y)
        ry, rtx = ry + step * (to_ry - ry), rtx + step * (to_rtx - rtx)


def solve_whole(r: Array, method: str, seconds: float) -> Answer:
    lp = minimax(r, {"highs-simplex": "highs-ds", "highs-ipm": "highs-ipm"}[method], seconds)
    if lp.status != 0:
        return {"status": "time_limit" if lp.status == 1 else "stalled"}
    return {"status": "solved", "iterations": int(lp.nit),
            "x": distribution(-lp.ineqlin.marginals).tolist(), "y": distribution(lp.x[:-1]).tolist()}


def iterate(r: Array, method: str, delta: float, start: str, deadline: float) -> Answer:
    span = float(r.max() - r.min())
    x, y = (np.eye(1, n)[0] if start == "e1" else np.full(n, 1 / n) for n in r.shape)
    steps = {"numpy-ogda": ogda, "scipy-paper": paper}[method](r, x, y, span)
    status = "stalled"
    for count, (x, y, gap) in enumerate(steps):
        solved = gap <= 0.999 * delta * span  # leaves room for float32's rounding
        if solved or time.perf_counter() > deadline:
            status = "solved" if solved else "time_limit"
            break
    return {"status": status, "iterations": count, "x": x.tolist(), "y": y.tolist()}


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
    def solve() -> Answer:
        r = Game(path, float(delta)).payoffs
        began = start_clock()
        if method.startswith("highs"):
            answer = solve_whole(r, method, float(seconds))
        else:
            answer = iterate(r, method, float(delta), start, began + float(seconds))
        return answer | {"seconds": time.perf_counter() - began}

    report(["numpy"], solve)


if __name__ == "__main__":
    if sys.argv[1] == "unit":
        json.dump({"seconds": unit(int(sys.argv[2]))}, sys.stdout)
    else:
        main(*sys.argv[1:])
