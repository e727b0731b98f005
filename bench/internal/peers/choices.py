"""Outside tools that rank agents or answer in fractions, for dgfast bench.

usage: choices.py open-spiel|pygambit GAME

Prints one JSON object. Building the peer's own form of the game is not timed.
"""
import json
import sys
import time
from fractions import Fraction
from importlib.metadata import PackageNotFoundError, version

import numpy as np
from numpy.typing import NDArray


def by_open_spiel(r: NDArray[np.float64]) -> dict[str, object]:
    """Returns the probabilities as x, and the ratings as y."""
    import pyspiel
    from open_spiel.python.algorithms.nash_averaging import nash_averaging

    a = (r - r.T) / 2
    game = pyspiel.create_matrix_game(a, -a)
    began = time.perf_counter()
    p, ratings = nash_averaging(game)
    return {"seconds": time.perf_counter() - began, "x": p.ravel().tolist(), "y": ratings.ravel().tolist()}


def by_pygambit(r: NDArray[np.float64]) -> dict[str, object]:
    import pygambit

    a = np.array([[Fraction(payoff) for payoff in row] for row in r.tolist()])
    game = pygambit.Game.from_arrays(a, -a)
    began = time.perf_counter()
    equilibrium = pygambit.nash.lp_solve(game, rational=True).equilibria[0]
    return {"seconds": time.perf_counter() - began, "value": str(Fraction(equilibrium.payoff(next(iter(game.players)))))}


def main(peer: str, path: str) -> dict[str, object]:
    try:
        versions = f"{peer} {version(peer)}"
    except PackageNotFoundError:
        return {"status": "unavailable", "versions": f"needs {peer}; run ./build.sh peers open-spiel cvxpy pygambit"}
    sys.set_int_max_str_digits(0)
    solve = {"open-spiel": by_open_spiel, "pygambit": by_pygambit}[peer]
    return {"status": "solved", "versions": versions, **solve(np.load(path).astype(np.float64))}


if __name__ == "__main__":
    json.dump(main(*sys.argv[1:]), sys.stdout)
