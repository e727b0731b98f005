"""Reads row_constraints= and col_constraints=."""
from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Protocol, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _frames, _labels
from ._align import places
from ._answers import Labels, Vector
from ._frames import Columnar, Frame
from ._game import Sparse, floats
from ._limits import Line


class LinearConstraint(Protocol):
    """SciPy's."""

    @property
    def A(self) -> ArrayLike | Sparse: ...

    @property
    def lb(self) -> ArrayLike: ...

    @property
    def ub(self) -> ArrayLike: ...


class _Series(Protocol):
    index: Sequence[Hashable]
    name: Hashable


class _Compressed(Protocol):
    """A SciPy matrix in CSR form."""

    data: NDArray[np.generic]
    indices: NDArray[np.int64]
    indptr: NDArray[np.int64]

    def sum_duplicates(self) -> None: ...


Bound = ArrayLike | Sequence[float | None] | None
Block = LinearConstraint | tuple[ArrayLike | Sparse | Frame | Columnar | Mapping[Hashable, float], Bound, Bound]
Constraints = Block | Sequence[Block]
_Terms = tuple[Vector, NDArray[np.int64] | None]  # the coefficients and the index of a Line


def read(given: object, labels: Labels, size: int, what: str) -> list[Line]:
    """Returns a player's constraints, in the order given."""
    if (parts := _parts(given)) is not None:
        return _block(parts, labels, size, what)
    if not isinstance(given, (list, tuple)) or None in (blocks := [_parts(block) for block in given]):
        raise TypeError(f"{what} takes a LinearConstraint, (A, lb, ub) with None for no bound, or a list of those")
    return [line for k, block in enumerate(blocks) if block for line in _block(block, labels, size, f"{what}[{k}]")]


def _is_linear(given: object) -> bool:
    return not hasattr(given, "iloc") and all(hasattr(given, name) for name in ("A", "lb", "ub"))


def _parts(given: object) -> Sequence[object] | None:
    """Returns A, lb and ub if given is one block of constraints. A list of three blocks is none."""
    if _is_linear(given):
        linear = cast(LinearConstraint, given)
        return linear.A, linear.lb, linear.ub
    if not isinstance(given, (list, tuple)) or len(given) != 3 or np.isscalar(given[0]):
        return None
    return given if all(map(_is_bound, given[1:])) else None


def _is_bound(given: object) -> bool:
    if isinstance(given, (list, tuple)):
        return all(entry is None or np.isscalar(entry) or not hasattr(entry, "__len__") and not hasattr(entry, "tocsr")
                   for entry in given)
    return not _is_linear(given)


def _block(parts: Sequence[object], labels: Labels, size: int, what: str) -> list[Line]:
    terms, names = _terms(parts[0], labels, size, what)
    lower = _bounds(parts[1], -math.inf, names, len(terms), f"lb of {what}")
    upper = _bounds(parts[2], math.inf, names, len(terms), f"ub of {what}")
    return [Line(_frames.text(names[k]) if names else "", *terms[k], lower[k], upper[k]) for k in range(len(terms))]


def _terms(matrix: object, labels: Labels, size: int, what: str) -> tuple[list[_Terms], Labels]:
    """Returns each line of A, and the lines' names."""
    if hasattr(matrix, "tocsr"):
        return _sparse_terms(cast(Sparse, matrix), size, what), None
    cells, names, own = _labelled(matrix, labels)
    nested = isinstance(cells, (list, tuple)) and any(hasattr(line, "__len__") for line in cells[:1])
    flat = not nested and getattr(cells, "ndim", 1) == 1
    array = np.array(floats(cells, 1 if flat else 2, f"the coefficients of {what}"), np.float64, order="C", ndmin=2)
    if own is None:
        _check_width(array.shape[1], size, what)
    index = None if own is None else places(own, labels, size, what)
    return [(line, index) for line in array], names


def _labelled(matrix: object, labels: Labels) -> tuple[object, Labels, Labels]:
    """Parts A into its cells, the constraints' names and the strategies' labels."""
    if isinstance(matrix, Mapping):
        return list(matrix.values()), None, list(matrix)
    if _is_series(matrix):
        series = cast(_Series, matrix)
        return np.asarray(matrix), None if series.name is None else [series.name], _unless_counting(series.index, labels)
    if isinstance(matrix, (np.ndarray, list, tuple)) or (headings := _frames.names(matrix)) is None:
        return matrix, None, None
    parts = _labels.part(matrix, headings, "auto")
    cells = parts.cells if isinstance(parts.cells, list) else np.asarray(parts.cells)
    return cells, parts.rows, parts.cols or _unless_counting(range(np.shape(cells)[-1]), labels)


def _is_series(given: object) -> bool:
    return hasattr(given, "iloc") and getattr(given, "ndim", 0) == 1


def _unless_counting(index: Sequence[Hashable], labels: Labels) -> Labels:
    """An index 0, 1, … holds labels only if the game has such labels."""
    own = list(index)
    counts = own == list(range(len(own))) and not set(map(str, own)) & set(map(str, labels or ()))
    return None if counts else own


def _check_width(width: int, size: int, what: str) -> None:
    if width != size:
        raise ValueError(f"{what} has {width} coefficients in each constraint, but the player has {size} strategies")


def _sparse_terms(matrix: Sparse, size: int, what: str) -> list[_Terms]:
    _check_width(matrix.shape[-1], size, what)
    lines: _Compressed = matrix.reshape((-1, size)).tocsr(copy=True)  # type: ignore[attr-defined]
    lines.sum_duplicates()
    coefficients = np.array(floats(lines.data, 1, f"the coefficients of {what}"), np.float64)
    index = lines.indices.astype(np.int64)
    return [(coefficients[begin:end], index[begin:end]) for begin, end in itertools.pairwise(lines.indptr.tolist())]


def _bounds(given: object, missing: float, names: Labels, count: int, what: str) -> list[float]:
    if names and _is_series(given) and (own := _unless_counting(cast(_Series, given).index, names)) and own != names:
        if len(own) != count or len(set(own)) != count or set(own) != set(names):
            raise ValueError(f"{what} has other labels than the rows of A; correct them, or pass a plain array")
        given = np.asarray(given)[[own.index(name) for name in names]]
    if isinstance(given, (list, tuple)):
        given = [missing if entry is None else entry for entry in given]
    elif not getattr(given, "ndim", 0):
        given = [missing if given is None else given]
    elif len(cast(Sequence[object], given)) == 1:
        given = np.ravel(cast(ArrayLike, given))
    bounds: list[float] = floats(given, 1, f"the bounds in {what}").tolist()
    if len(bounds) not in (1, count):
        raise ValueError(f"{what} has {len(bounds)} entries, but A has {count} constraint{'s' * (count != 1)}")
    return bounds * count if len(bounds) == 1 else bounds
