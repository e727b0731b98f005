"""What the calls on many games return."""
from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._limits import Vector

Strategies = Vector | list[Vector]  # a line for each game, or a list if their shapes differ


def _counts(statuses: NDArray[np.str_]) -> str:
    return "".join(f", {n} {status}" for status, n in zip(*np.unique(statuses, return_counts=True)))


@dataclass(frozen=True, eq=False, repr=False)
class Batch:
    """The answers of a batch, with a line or an entry for each game. It unpacks as `x, y`.

    If the games differ in shape, each player's strategies are a list of arrays.
    """

    row_strategy: Strategies
    col_strategy: Strategies
    status: NDArray[np.str_]
    value: Vector
    lower: Vector
    upper: Vector
    gap: Vector
    relative_gap: Vector
    target: Vector
    iterations: NDArray[np.int64]
    warnings: list[str]
    minimize: bool = False
    row_budget: float | None = None
    col_budget: float | None = None

    def __iter__(self) -> Iterator[Strategies]:
        return iter((self.row_strategy, self.col_strategy))

    def __repr__(self) -> str:
        x, y = self
        shape = "unequal shapes" if isinstance(x, list) or isinstance(y, list) else f"{x.shape[1]}×{y.shape[1]}"
        return f"Batch({len(self.status)} games of {shape}{_counts(self.status)})"


@dataclass(frozen=True, eq=False, repr=False)
class Verdicts:
    """What the strategies of a batch prove. Each status is "verified" or "above_target". It is true if all are verified."""

    status: NDArray[np.str_]
    value: Vector
    lower: Vector
    upper: Vector
    gap: Vector
    relative_gap: Vector
    target: Vector
    warnings: list[str]

    def __bool__(self) -> bool:
        return bool(np.all(self.status == "verified"))

    def __repr__(self) -> str:
        return f"Verdicts({len(self.status)} games{_counts(self.status)})"
