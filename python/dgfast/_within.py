"""Settles the limits of a call, from its keywords and from an earlier Result."""
from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from . import _constraints, _library, _locks
from ._align import realigned
from ._answers import Labels, Result, Vector
from ._behaviour import PLAYERS
from ._limits import NONE, Limits, Line, same
from ._tree import Tree


def limits(tree: Tree | None, sizes: Sequence[int], labels: Sequence[Labels], constraints: Sequence[object], lock: object,
           progress: _library.Watcher, judged: Result | None = None) -> tuple[Limits, Limits]:
    """Returns each player's limits. Where a keyword is None, those of the Result that is being judged hold."""
    if tree is None:
        if lock is not None:
            raise ValueError("lock is for game trees, and not for a matrix game; give row_constraints or col_constraints")
        row, col = (_constrained(player, sizes[player], labels[player], constraints[player], judged) for player in (0, 1))
        return row, col
    for side, given in zip(PLAYERS, constraints):
        if given is not None:
            raise ValueError(f"{side}_constraints is for matrix games; a game tree takes lock")
    if lock is None:
        kept = NONE if judged is None else judged._limits
        if any(own.locked is not None and len(own.locked) != size for own, size in zip(kept, sizes)):
            raise ValueError("the result's locks are those of another tree; give the game that was solved")
        return kept
    row, col = (Limits(locked=locked) for locked in _locks.read(tree, lock, progress))
    return row, col


def _constrained(player: int, size: int, labels: Labels, given: object, judged: Result | None) -> Limits:
    what = f"{PLAYERS[player]}_constraints"
    lines = None if given is None else _constraints.read(given, labels, size, what)
    if judged is None:
        return Limits(lines or ())
    solved = judged._limits[player]
    if solved.locked is not None:
        raise ValueError("the result is that of a tree with locked sets; give the game that was solved")
    if lines is None:
        lines = _reordered(solved.constraints, judged, player, size, labels, what)
    elif not same(lines, solved.constraints):
        return Limits(lines)
    if not lines:
        return Limits()
    prices = np.array((judged.row_prices, judged.col_prices)[player], np.float64)
    if prices.shape != (len(lines),):
        raise ValueError(f"the result has {len(lines)} {what}, but their prices have the shape {prices.shape}")
    return Limits(lines, prices=prices)


def _reordered(lines: Sequence[Line], result: Result, player: int, size: int, labels: Labels, what: str) -> list[Line]:
    """Moves a Result's constraints as its strategy moves, when the game has its labels in another order."""
    if not lines:
        return []
    if (solved := (result.rows, result.cols)[player]) != size:
        raise ValueError(f"the result's {what} cover {solved} strategies, but the player has {size}; give {what} for this game")
    own = (result.row_labels, result.col_labels)[player]
    place = np.argsort(np.asarray(realigned(np.arange(size), own, labels, size, what))).astype(np.int64)
    return [replace(line, index=place[line.strategies()]) for line in lines]


def fit_start(init: Result, starts: Sequence[Vector], budgets: Sequence[object], now: tuple[Limits, Limits]) -> None:
    """Makes a mixed strategy of chances that were solved within other limits. The library can start from any of those."""
    for start, budget, before, own, solved in zip(starts, budgets, (init.row_budget, init.col_budget), now, init._limits):
        if before is not None and (budget != before or own.constraints and not same(own.constraints, solved.constraints)):
            start[:] = _library.normalised(start.tolist())[0]
