"""A Markov game's arrays, to and from the library's dgfast_markov."""
from __future__ import annotations

import ctypes
import os
import weakref
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _library
from ._answers import Labels, Vector
from ._frames import text
from ._states import States

T = TypeVar("T", bound=np.generic)


@dataclass(frozen=True, eq=False)
class Cells:
    """The fields of dgfast_markov. The arrays are contiguous."""

    states: States
    rewards: Vector
    first: NDArray[np.int64]
    next: NDArray[np.int32]
    chances: Vector
    discount: float
    start: Vector | None

    def for_library(self, state_names: bool = False, action_names: bool = False) -> _library.Markov:
        """The names take time to encode, so a call gets only those that it may need."""
        arrays = *self.states.counts, self.rewards, self.first, self.next, self.chances
        game = _library.Markov(len(self.states), len(self.rewards), len(self.next), *(a.ctypes.data for a in arrays),
                               self.discount, None if self.start is None else self.start.ctypes.data)
        game.arrays = self
        if state_names:
            game.state_names = encoded(self.states.labels)
        if action_names:
            game.row_names, game.col_names = map(encoded, self.states.actions)
        return game

    def checked(self, paid: Vector | None = None) -> Cells:
        """Raises ValueError for a bad game. With a reward for each transition, it first fills in the cells' rewards."""
        at = None if paid is None else paid.ctypes.data
        try:
            _library.call_aside("dgfast_markov_check", self.for_library(), at, keep=paid)
        except ValueError:
            pass
        else:
            return self
        _library.call_aside("dgfast_markov_check", self.for_library(True, True), at, keep=paid)  # the same error, with names
        return self


def encoded(labels: Labels) -> ctypes.Array[ctypes.c_char_p] | None:
    if labels is None:
        return None
    return (ctypes.c_char_p * len(labels))(*(text(label).encode(errors="replace") for label in labels))


def _free(address: int, process: int) -> None:
    if os.getpid() == process:
        _library.library().dgfast_markov_free(address)


def borrowed(address: int, states: States | None = None) -> Cells:
    """Views a game that the library made, and frees it when the last of its arrays goes."""
    game = _library.Markov.from_address(address)
    weakref.finalize(game, _free, address, os.getpid()).atexit = False

    def view(at: int | None, count: int, dtype: type[T]) -> NDArray[T]:
        if not at:
            return np.empty(0, dtype)
        memory = (ctypes.c_char * (count * np.dtype(dtype).itemsize)).from_address(at)
        vars(memory)["owner"] = game
        return np.frombuffer(memoryview(memory).toreadonly(), dtype)

    def decoded(names: ctypes._Pointer[ctypes.c_char_p], count: int) -> Labels:
        shared: dict[bytes, str] = {}  # most states have the same few actions
        return [shared.get(n) or shared.setdefault(n, n.decode(errors="replace")) for n in names[:count]] if names else None

    if states is None:
        rows, cols = (view(at, game.states, np.int32).copy() for at in (game.row_actions, game.col_actions))
        actions = decoded(game.row_names, int(rows.sum())), decoded(game.col_names, int(cols.sum()))
        states = States((rows, cols), decoded(game.state_names, game.states), actions)
    return Cells(states, view(game.rewards, game.cells, np.float64), view(game.first, game.cells + 1, np.int64),
                 view(game.next, game.transitions, np.int32), view(game.chances, game.transitions, np.float64),
                 game.discount, view(game.start, game.states, np.float64))
