"""Turns what users hold into the library's game."""
from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _frames, _labels, _library
from ._answers import Labels, SolveWarning
from ._frames import Columnar, Frame
from ._function import FunctionGame, refuse
from ._review import review
from ._tree import Tree, Walkable

Floats = NDArray[np.float32] | NDArray[np.float64]
Unpacked = tuple[object, Labels, Labels, list[str]]  # the row player's cells, the labels, and warnings
_IN_PLACE = (np.dtype(np.float64), np.dtype(np.float32))


class Sparse(Protocol):
    """A SciPy sparse matrix or array. The indices are those of its coordinate form."""

    shape: tuple[int, ...]
    data: NDArray[np.generic]
    row: NDArray[np.int64]
    col: NDArray[np.int64]

    def tocoo(self) -> Sparse: ...

    def copy(self) -> Sparse: ...

    def sum_duplicates(self) -> None: ...

    def toarray(self) -> Floats: ...


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """A game from `read`. Pass it whole to keep its labels and its matches; NumPy sees the payoffs."""

    payoffs: Floats | Sparse
    row_labels: Labels = None
    col_labels: Labels = None
    format: str = ""
    warnings: list[str] = field(default_factory=list)
    _log: dict[str, object] = field(default_factory=dict)
    _typed: Callable[[Table], list[str] | None] | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return self.payoffs.shape

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[np.generic]:
        dense = self.payoffs if isinstance(self.payoffs, np.ndarray) else self.payoffs.toarray()
        return np.array(dense, dtype) if copy else np.asarray(dense, dtype)

    def __repr__(self) -> str:
        labelled = "with" if self.row_labels or self.col_labels else "no"
        return f"Table({self.shape[0]}×{self.shape[1]} from {self.format}, {labelled} labels)"


GameLike = (ArrayLike | Sequence[Sequence[Fraction | Decimal | float]] | Sparse | Frame | Columnar | Table | str
            | os.PathLike[str] | Tree | Walkable | FunctionGame)


def floats(values: object, dimensions: int, what: str = "the payoffs") -> Floats:
    """Returns an array of float32 or float64. One that already is such is not copied."""
    if type(values) is np.ndarray and values.ndim == dimensions and values.dtype in _IN_PLACE:
        return values
    if (place := _masked(values, dimensions)) is not None:
        raise ValueError(f"{what} are masked at {place}; fill them in")
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{what} are ragged: {_odd_one(values) or error}") from None
    if array.ndim == 0 and array.dtype.kind not in "biuf":
        raise TypeError(f"{what} must be an array of numbers, not a {type(values).__name__}")
    if array.ndim != dimensions:
        raise ValueError(f"{what} must have {dimensions} dimensions, not the shape {array.shape}")
    if array.dtype.kind not in "biuf":
        array = np.array(values, dtype=object) if array.dtype.kind in "OSU" else array
        for place, cell in np.ndenumerate(array):
            if not isinstance(cell, (Real, Decimal, np.bool_)) or isinstance(cell, np.timedelta64):
                raise TypeError(f"{what} hold {cell!r} at {place}, which is not a real number")
            if isinstance(cell, Rational) and abs(Fraction(cell)) > sys.float_info.max:
                raise ValueError(f"{what} hold a number at {place} that is beyond the range of float64")
    narrow = array.dtype.itemsize <= (4 if array.dtype.kind == "f" else 2)
    with np.errstate(over="ignore"):  # the solve names the cell
        return array.astype(np.float32, copy=False) if narrow else array.astype(np.float64, copy=False)


def _masked(values: object, dimensions: int) -> tuple[int, ...] | None:
    """Finds a masked cell, also in a list of masked arrays, whose masks NumPy would drop."""
    if isinstance(values, np.ndarray):
        hidden = type(values) is not np.ndarray and np.ma.is_masked(values)
        return tuple(np.argwhere(np.ma.getmaskarray(values))[0].tolist()) if hidden else None
    if isinstance(values, (list, tuple)) and dimensions > 1:
        for i, line in enumerate(values):
            if (place := _masked(line, dimensions - 1)) is not None:
                return i, *place
    return None


def _odd_one(values: object, path: str = "") -> str:
    """Names the first line whose length differs from its neighbours'."""
    if not isinstance(values, (list, tuple)):
        return ""
    lengths = [len(line) if hasattr(line, "__len__") else None for line in values]
    for i, length in enumerate(lengths):
        if length != lengths[0]:
            return f"{path}[{i}] has {length or 'no'} entries, but {path}[0] has {lengths[0] or 'none'}"
    return next(filter(None, (_odd_one(line, f"{path}[{i}]") for i, line in enumerate(values))), "")


def address(array: NDArray[np.generic]) -> int:
    return array.ctypes.data


def dense(array: Floats) -> _library.Game:
    """Points at one game, or at the first of a stack."""
    layout = _library.BY_ROWS
    if not array.flags.c_contiguous:
        if array.swapaxes(-1, -2).flags.c_contiguous:
            layout = _library.BY_COLUMNS
        else:
            array = array.copy(order="C")
    game = _library.Game(array.shape[-2], array.shape[-1], address(array), array.itemsize, layout)
    game.arrays = array
    return game


def _entries(matrix: Sparse) -> Sparse:
    entries = matrix.tocoo()
    if entries.data.dtype == bool:  # in SciPy, true and true make true
        entries = entries.copy()
        entries.sum_duplicates()
    return entries


def _sparse(matrix: Sparse) -> _library.Game:
    if len(matrix.shape) != 2:
        raise ValueError(f"the payoffs must have 2 dimensions, not the shape {matrix.shape}")
    entries = _entries(matrix)
    payoffs = np.ascontiguousarray(floats(entries.data, 1))
    rows, cols = (np.ascontiguousarray(index, np.int64) for index in (entries.row, entries.col))
    if not len(payoffs) == len(rows) == len(cols):
        raise ValueError(f"{len(payoffs)} payoffs do not match {len(rows)} and {len(cols)} indices")
    game = _library.Game(*matrix.shape, address(payoffs), payoffs.itemsize, _library.SPARSE, len(payoffs),
                         address(rows), address(cols))
    game.arrays = payoffs, rows, cols
    return game


def _frame(frame: object, headings: list[Hashable], labels: object) -> Unpacked:
    """Reads a frame as a table in a file is read. One without any label is only an array."""
    if labels == "auto" and _frames.heads_transitions(headings):
        raise ValueError("this frame lists the transitions of a Markov game; give discount=, from 0 to 1, "
                         'or labels="cols" if it holds payoffs')
    parts = _labels.part(frame, headings, labels)
    cells, rows, cols = parts.cells, parts.rows, parts.cols
    if not (rows or cols) or not (payoffs := _matrix(cells)).size or not np.isfinite(payoffs).all():
        return cells, rows, cols, []
    kept = review(payoffs, parts, settled=labels != "auto")
    doubts = kept.warnings
    if cols and len(cols) > 1 and labels == "auto" and not any("saved index" in doubt for doubt in doubts):
        doubts += filter(None, (_labels.doubt(cols[k], payoffs[:kept.rows, k].tolist(), k < 0) for k in (0, -1)))
    if (kept.rows, kept.cols) != payoffs.shape:
        cells = ([line[:kept.cols] for line in cells[:kept.rows]] if isinstance(cells, list)
                 else cells.iloc[:kept.rows, :kept.cols])  # type: ignore[attr-defined]
    return cells, rows and rows[:kept.rows], cols and cols[:kept.cols], doubts


def _matrix(cells: object) -> Floats:
    return floats(cells.to_numpy() if hasattr(cells, "iloc") else cells, 2)  # type: ignore[attr-defined]


def _unpack(game: object) -> Unpacked:
    if isinstance(game, Table):
        return game.payoffs, game.row_labels, game.col_labels, []
    if isinstance(game, (list, tuple)) and game:
        refuse(game[0], "a list")
    if _is_pair(game):
        return _first_of_pair(game)  # type: ignore[arg-type]
    frame, labels = (game.frame, game.labels) if isinstance(game, _labels.Placed) else (game, "auto")
    if not isinstance(frame, (np.ndarray, list)) and (headings := _frames.names(frame)) is not None:
        return _frame(frame, headings, labels)
    return game, None, None, []


def _is_pair(game: object) -> bool:
    if isinstance(game, np.ndarray):
        return game.ndim == 3 and len(game) == 2
    if not isinstance(game, (list, tuple)) or len(game) != 2:
        return False
    first = game[0]
    if isinstance(first, (list, tuple)):
        return bool(first) and isinstance(first[0], (list, tuple, np.ndarray)) and np.ndim(first[0]) == 1
    return len(getattr(first, "shape", ())) == 2 and not isinstance(first, np.matrix) or _frames.names(first) is not None


def _first_of_pair(pair: Sequence[object]) -> Unpacked:
    """Takes both players' payoffs, as [G, -G], if their sum is constant."""
    own, other = (_unpack(side) for side in pair)
    if other[1:3] not in (own[1:3], (None, None)):
        raise ValueError("the two players' payoffs have different labels; put them in the same order")
    if hasattr(own[0], "tocoo") and hasattr(other[0], "tocoo"):
        check_sum(_sparse(own[0]), _sparse(other[0]))  # type: ignore[arg-type]
        return own
    a, b = floats(own[0], 2), floats(other[0], 2)
    if a.shape != b.shape:
        raise ValueError(f"the two players' payoffs have the shapes {a.shape} and {b.shape}; make them alike")
    try:
        check_sum(dense(a), dense(b))
    except ValueError as error:
        raise ValueError(f"{error}, and solve_batch a stack of games") from None
    return own


def check_sum(first: _library.Game, second: _library.Game, options: bytes | None = None) -> None:
    """Raises ValueError unless two players' payoffs have a constant sum. An empty game is left to the solve."""
    if entries := first.rows * first.cols:
        call = _library.call if entries <= _library.BRIEF else _library.call_aside
        call("dgfast_constant_sum", first, second, options)


def convert(game: object) -> tuple[_library.Game, Labels, Labels]:
    """Returns the library's game and the labels."""
    if type(game) is np.ndarray and game.ndim == 2:
        return dense(floats(game, 2)), None, None
    if isinstance(game, Tree):
        return game._game, None, None
    if isinstance(game, FunctionGame):  # only the size: each call has its own Callback
        return _library.Game(*game.shape, None, 8, _library.FUNCTION), game.row_labels, game.col_labels
    cells, rows, cols, doubts = _unpack(game)
    for warning in doubts:
        warnings.warn(warning, SolveWarning, stacklevel=3)
    if hasattr(cells, "tocoo"):
        return _sparse(cells), rows, cols  # type: ignore[arg-type]
    return dense(_matrix(cells)), rows, cols


def ratios(cells: Iterable[Fraction | Decimal | float]) -> list[str]:
    """Writes numbers exactly. Python puts no limit on hexadecimal digits."""
    pairs = ((int(cell), 1) if isinstance(cell, (np.integer, np.bool_)) else cell.as_integer_ratio() for cell in cells)
    return [f"{numerator:#x}/{denominator:#x}" for numerator, denominator in pairs]


def _typed_sparse(entries: Sparse) -> list[str] | None:
    if entries.data.dtype.kind not in "iu" or np.abs(entries.data.astype(np.float64)).sum() < 2**53:
        return None
    cells = np.zeros(entries.shape, object)
    np.add.at(cells, (entries.row, entries.col), entries.data.astype(object))
    return ratios(cells.flat)


def typed(game: object) -> list[str] | None:
    """Returns the payoffs as fractions, where float64 may have rounded them."""
    if isinstance(game, (Tree, FunctionGame)):
        return None
    if isinstance(game, Table):
        return game._typed(game) if game._typed else None
    game = _unpack(game)[0]
    if hasattr(game, "tocoo"):
        return _typed_sparse(_entries(game))  # type: ignore[arg-type]
    if isinstance(game, np.ndarray) and game.dtype in _IN_PLACE:
        return None
    try:
        return ratios(np.array(game.astype(object) if hasattr(game, "columns") and hasattr(game, "astype") else game,
                               dtype=object).flat)
    except (ValueError, OverflowError):
        return None  # a NaN or an infinity, whose cell the solve names
