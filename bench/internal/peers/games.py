"""What the peers' scripts share: the game, its gap, the clock and the answer."""
import json
import os
import sys
import time
from collections.abc import Callable
from importlib.metadata import PackageNotFoundError, version

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[np.float64]
Answer = dict[str, object]


class Unavailable(Exception):
    """Says what a peer lacks."""


def start_clock() -> float:
    """Tells dgfast that the time limit runs from now."""
    print("dgfast: the clock starts", file=sys.stderr, flush=True)
    return time.perf_counter()


def threads() -> int:
    return int(os.environ.get("OPENBLAS_NUM_THREADS", "1"))


def distribution(weights: Array) -> Array:
    z: Array = np.maximum(weights, 0).astype(np.float64)
    z /= z.sum()
    return z


def settle(step: Callable[[Array], Array], z: Array) -> Array:
    """Repeats a step on all of a tree at once. Each repeat gets one more level right."""
    while not np.array_equal(z, after := step(z), equal_nan=True):
        z = after
    return z


class Decisions:
    """One player's information sets. Set k has the sequences from first[k] up to first[k + 1], and follows parent[k]."""

    def __init__(self, first: NDArray[np.int32], parent: NDArray[np.int32]) -> None:
        self.first, self.parent, self.size = first, parent, int(first[-1])
        self.owner = np.repeat(np.arange(len(parent)), np.diff(first))  # of each sequence but the empty one

    def plan(self, weights: Array) -> Array:
        """Returns the realisation plan that plays each set's actions in proportion to their weights."""
        w = np.maximum(weights[1:], 0) + 1e-300
        behaviour, before = w / np.bincount(self.owner, w)[self.owner], self.parent[self.owner]
        return settle(lambda z: np.append(1.0, behaviour * z[before]), np.ones(self.size))

    def best(self, gains: Array) -> float:
        """Returns what a best response earns."""
        def back_up(values: Array) -> Array:
            return gains + np.bincount(self.parent, np.maximum.reduceat(values, self.first[:-1]), self.size)

        return float(settle(back_up, gains)[0])

    def constraints(self) -> sparse.csr_matrix:
        """Returns the E for which the plans have Ez = (1, 0, ..., 0)."""
        sets = np.arange(1, len(self.parent) + 1)
        rows, cols = np.concatenate([[0], self.owner + 1, sets]), np.append(np.arange(self.size), self.parent)
        return sparse.csr_matrix((np.append(np.ones(self.size), -np.ones(len(sets))), (rows, cols)))


class Game:
    """A matrix, or a tree in sequence form, with the gap that is to be reached."""

    def __init__(self, path: str, delta: float) -> None:
        self.payoffs = sparse.load_npz(path) if path.endswith(".npz") else np.load(path)
        if delta < 1e-3:
            self.payoffs = self.payoffs.astype(np.float64, copy=False)  # float32 sums are too coarse for such a target
        self.delta = delta
        self.players: list[Decisions] = []  # none in a matrix
        if path.endswith(".npz") and "row_first" in (file := np.load(path)):
            self.players = [Decisions(file[side + "_first"], file[side + "_parent"]) for side in ("row", "col")]
            self.target = delta * float(file["payoff_range"])
        else:
            self.target = delta * float(self.payoffs.max() - self.payoffs.min())

    def judge(self, x: Array, y: Array) -> tuple[float, Answer]:
        """Makes strategies of two players' weights, and returns their gap with them."""
        r = self.payoffs
        if self.players:
            row, col = self.players
            x, y = row.plan(x), col.plan(y)
            gap = row.best(r @ y) + col.best(-(r.T @ x))
        else:
            x, y = distribution(np.maximum(x, 1e-300)), distribution(np.maximum(y, 1e-300))
            gap = float((r @ y).max() - (r.T @ x).min())
        return gap, {"x": x.tolist(), "y": y.tolist()}


def report(packages: list[str], solve: Callable[[], Answer]) -> None:
    """Prints a peer's answer, or what it lacks, as one JSON object."""
    out = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # libraries print too
    try:
        versions = [f"{package} {version(package)}" for package in packages]
        answer = solve() | {"versions": ", ".join([*versions, f"SciPy {scipy.__version__}"])}
    except PackageNotFoundError as missing:
        answer = {"status": "unavailable", "versions": f"needs {missing.name}; run ./build.sh peers {missing.name}"}
    except Unavailable as reason:
        answer = {"status": "unavailable", "versions": str(reason)}
    with out:
        json.dump(answer, out)
