"""A player's constraints and locks, as the library takes them."""
from __future__ import annotations

import ctypes
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import _library

Vector = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Line:
    """One constraint. Its arrays are contiguous, and no user holds them."""

    name: str
    coefficients: Vector
    index: NDArray[np.int64] | None  # each coefficient's strategy, unless there is one for each in turn
    lower: float
    upper: float

    def strategies(self) -> NDArray[np.int64]:
        return np.arange(len(self.coefficients), dtype=np.int64) if self.index is None else self.index


@dataclass(frozen=True, eq=False)
class Limits:
    """What one player is held to, apart from a budget."""

    constraints: Sequence[Line] = ()
    locked: Vector | None = None  # the probability of each sequence's last action, or NaN where its set is free
    prices: Vector | None = None  # for verify


NONE = Limits(), Limits()


def same(first: Sequence[Line], second: Sequence[Line]) -> bool:
    """Says whether two lists of constraints are written alike, apart from their names."""
    return len(first) == len(second) and all(
        (a.lower, a.upper) == (b.lower, b.upper) and np.array_equal(a.coefficients, b.coefficients)
        and np.array_equal(a.strategies(), b.strategies()) for a, b in zip(first, second))


def _address(array: NDArray[np.generic] | None) -> int | None:
    return None if array is None else array.ctypes.data


def for_library(limits: tuple[Limits, Limits],
                responses: Sequence[Vector | None] = (None, None)) -> ctypes.Array[_library.Limits] | None:
    """Points at the arrays, which must outlast the call. responses is room for the best responses."""
    if limits is NONE:
        return None
    both = (_library.Limits * 2)()
    for made, own, room in zip(both, limits, responses):
        made.constraint_count = len(own.constraints)
        made.constraints = (_library.Constraint * len(own.constraints))(*(
            _library.Constraint(line.name.encode(errors="replace"), len(line.coefficients), _address(line.coefficients),
                                _address(line.index), line.lower, line.upper) for line in own.constraints))
        made.locked, made.prices, made.response = map(_address, (own.locked, own.prices, room))
    return both
