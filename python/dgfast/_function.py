"""A game that is a function of both players' points."""
from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._answers import Labels
from ._frames import Columnar, Frame

Points = NDArray[np.generic]
PointsLike = ArrayLike | Sequence[object] | Frame | Columnar
# The arrays that f takes. Only its own annotations know their dtypes.
A = TypeVar("A", bound=Points)
B = TypeVar("B", bound=Points)


@dataclass(frozen=True, eq=False, repr=False)
class FunctionGame:
    """A game from `from_function`, for `solve` and `verify`. The points are read-only copies."""

    function: Callable[..., ArrayLike]
    row_points: Points
    col_points: Points
    row_labels: Labels = None
    col_labels: Labels = None

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.row_points), len(self.col_points)

    def __repr__(self) -> str:
        name = getattr(self.function, "__name__", type(self.function).__name__)
        return f"FunctionGame({self.shape[0]}×{self.shape[1]} from {name})"


def from_function(f: Callable[[A, B], ArrayLike], a: PointsLike, b: PointsLike) -> FunctionGame:
    """Returns the game in which the point a[i] wins f(a[i], b[j]) from the point b[j]. It is never stored.

    f: is called on blocks, as f(a[i][:, None], b[j][None, :]) for arrays of m and n indices. It returns real numbers
        of the shape (m, n), and always the same payoff for the same two points.
    a, b: each player's points, along the first axis. They are copied. A pandas index gives the labels.

    f runs on the solver's threads, under the caller's np.errstate and context variables. Calls overlap, unless the
    solve has threads=1. An exception in f ends the solve, and is raised to its caller.
    """
    if not callable(f):
        raise TypeError(f"f must be a function, not a {type(f).__name__}; the call is from_function(f, a, b)")
    return FunctionGame(f, _points(a, "a"), _points(b, "b"), _labels(a), _labels(b))


def _points(given: object, name: str) -> Points:
    if isinstance(given, np.ma.MaskedArray) and np.ma.flatten_mask(np.ma.getmaskarray(given)).any():
        raise ValueError(f"some points of {name} are masked; fill them in or drop them")
    try:
        points = np.array(given, order="C")
    except ValueError as error:
        raise ValueError(f"the points of {name} must all have one shape, or be in an array of objects: {error}") from None
    if points.ndim == 0:
        raise TypeError(f"{name} must be an array or a list of points, not a {type(given).__name__}")
    if len(points) == 0:
        raise ValueError(f"{name} has no points; each player needs at least one")
    points.flags.writeable = False
    return points


def _labels(given: object) -> Labels:
    """Returns a pandas index, unless it only counts."""
    if not (hasattr(given, "iloc") and hasattr(given, "index")):
        return None
    labels = list(given.index)
    return None if labels == list(range(len(labels))) else labels


def refuse(game: object, call: str) -> None:
    """Raises if game is a FunctionGame, for a call that cannot take one."""
    if isinstance(game, FunctionGame):
        raise TypeError(f"{call} cannot take a game from from_function, which is only for solve and verify; "
                        "to store its payoffs, use f(a[:, None], b[None, :])")
