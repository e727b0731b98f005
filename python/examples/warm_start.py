"""Times solves with and without init=, after the games have changed, and prints a Markdown table.

The games are Gaussian. Times are medians of the process's CPU time on one thread, and every answer is verified.
"""
import statistics
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

import dgfast

Array = NDArray[np.float64]
Change = Callable[[Array], tuple[Array, Array]]  # gives the games before and after
ROUNDS = 15
RNG = np.random.default_rng(1)

CHANGES: dict[str, Change] = {
    "Each payoff moves by 1e-4": lambda r: (r, r + 1e-4 * RNG.normal(size=r.shape)),
    "Each payoff moves by 1e-2": lambda r: (r, r + 1e-2 * RNG.normal(size=r.shape)),
    "A row and a column join": lambda r: (r[..., :-1, :-1], r),
    "The games are unrelated": lambda r: (r, RNG.normal(size=r.shape)),
}


def one_by_one(before: Array, after: Array, warm: bool) -> float:
    starts = [dgfast.solve(r, threads=1) if warm else None for r in before]
    began = time.process_time()
    answers = [dgfast.solve(r, init=start, threads=1) for r, start in zip(after, starts)]
    took = time.process_time() - began
    assert all(dgfast.verify(r, answer) for r, answer in zip(after, answers))
    return took


def as_batch(before: Array, after: Array, warm: bool) -> float:
    start = dgfast.solve_batch(before, threads=1) if warm else None
    began = time.process_time()
    batch = dgfast.solve_batch(after, init=start, threads=1)
    took = time.process_time() - began
    assert dgfast.verify(after, batch)
    return took


def main() -> None:
    print("| Games | Change | Without, µs a game | With `init=` | Speed-up |\n|---|---|---|---|---|")
    for name, timed, shape in ("200×200", one_by_one, (8, 200, 200)), ("A batch of 30×30", as_batch, (1000, 30, 30)):
        for what, change in CHANGES.items():
            rounds = (change(RNG.normal(size=shape)) for _ in range(ROUNDS))
            times = [(timed(*games, False), timed(*games, True)) for games in rounds]
            cold, warm = (1e6 * statistics.median(each) / shape[0] for each in zip(*times))
            print(f"| {name} | {what} | {cold:,.0f} | {warm:,.0f} | {cold / warm:.1f}× |", flush=True)


if __name__ == "__main__":
    main()
