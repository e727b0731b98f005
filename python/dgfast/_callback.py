"""Lets the library call a FunctionGame's function, and brings back what goes wrong."""
from __future__ import annotations

import contextvars
import ctypes
import functools
import math
import reprlib
import sys

import numpy as np
from numpy.typing import NDArray

from . import _library
from ._function import FunctionGame, Points

# A scan's blocks have this many payoffs. With d numbers in a point, f's temporary arrays are
# often d times as large, so the blocks shrink to match, down to a size that still repays a call.
_BLOCK, _LEAST_BLOCK = 1 << 17, 1 << 15
# One type serves every length, since ctypes takes longer to make a type than f takes on a small block.
_Memory = ctypes.c_char * (sys.maxsize // 2)


@functools.cache
def _keep_temporaries_mapped() -> None:
    """glibc gives freed arrays of a block's size back to the system, so each call of f would fault their pages in
    again. It stops once it has seen a larger array freed. This one is never touched, and takes no memory."""
    np.empty(24 << 20, np.uint8)


class Callback:
    """Serves one call of the library. It must be made on the caller's thread, whose NumPy settings it takes."""

    def __init__(self, source: FunctionGame) -> None:
        self.source = source
        self.context, self.errors, self.handler = contextvars.copy_context(), np.geterr(), np.geterrcall()
        self.failures: list[BaseException] = []
        self.stopped = False

    def call(self, name: str, *arguments: object, progress: _library.Watcher = False, keep: object = None) -> bytes:
        """Is `_library.call_aside` with the game as the first argument. On the main thread, Ctrl-C could strike
        inside ctypes' callback, where it would be lost."""
        _keep_temporaries_mapped()
        numbers = max(1, *(math.prod(points.shape[1:]) for points in (self.source.row_points, self.source.col_points)))
        function = _library.Function(_library.Payoffs(self._serve), None, max(_BLOCK // numbers, _LEAST_BLOCK), -1, -1)
        game = _library.Game(*self.source.shape, ctypes.addressof(function), 8, _library.FUNCTION)
        game.arrays = function
        try:
            return _library.call_aside(name, game, *arguments, progress=progress, keep=keep, on_cancel=self._stop)
        except (RuntimeError, ValueError) as error:
            if function.bad_row >= 0:
                raise ValueError(f"{error}; f gave it for {self._place(function.bad_row, function.bad_col)}") from None
            if not self.failures:
                raise
        raise self.failures.pop(0)  # outside the handler, so that the library's error does not become its context

    def _stop(self) -> None:
        self.stopped = True

    def _serve(self, _: int | None, m: int, rows: int, n: int, cols: int, out: int) -> int:
        try:
            return self.context.copy().run(self._fill, _indices(rows, m), _indices(cols, n), out)
        except BaseException as error:  # noqa: BLE001 - call raises it
            self.stopped = True
            self.failures.append(error)
            return 1

    def _fill(self, i: NDArray[np.int64], j: NDArray[np.int64], out: int) -> int:
        a, b = self.source.row_points.take(i, 0)[:, None], self.source.col_points.take(j, 0)[None, :]  # copies
        # NumPy 1 keeps these settings by thread, and not by context.
        with np.errstate(call=self.handler, **self.errors):  # type: ignore[arg-type]  # None is a handler too
            if self.stopped:
                return 1
            given = self.source.function(a, b)
        block = self._checked(given, i, j)
        # The view has no name, so that no traceback keeps it after the library has freed its memory.
        np.frombuffer(memoryview(_Memory.from_address(out)), np.float64, block.size).reshape(block.shape)[...] = block
        return 0

    def _checked(self, given: object, i: NDArray[np.int64], j: NDArray[np.int64]) -> NDArray[np.generic]:
        if given is None:
            raise TypeError("f returned None, and not an array of payoffs; it may lack a return")
        try:
            block = np.asarray(given)
        except ValueError as error:
            raise ValueError(f"f returned a {type(given).__name__} that is not an array of payoffs: {error}") from None
        if block.dtype.kind not in "biuf":
            what = f"payoffs of dtype {block.dtype}" if block.ndim else f"a {type(given).__name__}"
            advice = "take their real part or their size" if block.dtype.kind == "c" else "convert them with astype(float)"
            raise TypeError(f"f returned {what}, but payoffs must be bool, integer or float" + f"; {advice}" * bool(block.ndim))
        if block.shape != (len(i), len(j)):
            raise ValueError(self._wrong_shape(block.shape, len(i), len(j)))
        if given is not block and np.ma.is_masked(given):
            r, c = np.argwhere(np.ma.getmaskarray(np.asanyarray(given)))[0]
            raise ValueError(f"payoff ({i[r]}, {j[c]}) is masked; f gave it for {self._place(i[r], j[c])}")
        return block

    def _wrong_shape(self, shape: tuple[int, ...], m: int, n: int) -> str:
        a, b = (m, 1, *self.source.row_points.shape[1:]), (1, n, *self.source.col_points.shape[1:])
        advice = ("reduce over the last axis, as in .sum(axis=-1)" if len(shape) > 2 else
                  "broadcast both arguments against each other, and reduce only over a point's own axes, as with axis=-1")
        return f"f returned the shape {shape} for arguments of the shapes {a} and {b}, but must return {(m, n)}; {advice}"

    def _place(self, row: int, col: int) -> str:
        return f"a[{row}] = {_shown(self.source.row_points, row)} and b[{col}] = {_shown(self.source.col_points, col)}"


def _indices(address: int, count: int) -> NDArray[np.int64]:
    return np.frombuffer(ctypes.string_at(address, 8 * count), np.int64)


def _shown(points: Points, index: int) -> str:
    if points.dtype.kind in "mM":  # tolist would turn fine times into integers
        return str(points[index])
    return reprlib.repr(points[index:index + 1].tolist()[0])
