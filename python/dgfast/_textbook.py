"""A Markov game from dense, ragged or sparse arrays."""
from __future__ import annotations

import ctypes
import warnings
from collections.abc import Callable, Hashable, Mapping, Sequence
from numbers import Integral
from typing import Protocol, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library
from ._align import aligned
from ._answers import SolveWarning, Vector
from ._cells import Cells, borrowed, encoded
from ._game import address, floats
from ._states import Counts, States

Start = Hashable | Mapping[Hashable, float] | ArrayLike
Namer = Callable[[tuple[Counts, Counts]], States]
_LAYOUTS = "give transitions[s, a, b, t], or transitions[s, a, t] for a decision process"
_MOST = 2**31 - 1


class Compressed(Protocol):
    """A SciPy sparse matrix or array. The indices are those of its form by rows."""

    shape: tuple[int, ...]
    data: NDArray[np.generic]
    indices: NDArray[np.int64]
    indptr: NDArray[np.int64]

    def tocsr(self) -> Compressed: ...


def doubles(values: object, what: str) -> Vector:
    """Returns contiguous float64 of any dimensions, and copies only what is not that already."""
    inner, dimensions = values, 0
    while isinstance(inner, (list, tuple)):
        inner, dimensions = inner[0] if inner else 0, dimensions + 1
    if hasattr(inner, "tocsr"):
        raise TypeError(f"{what} cannot be sparse here; only the transitions can, as one matrix of cells by states")
    return np.asarray(floats(values, dimensions + np.ndim(cast(ArrayLike, inner)), what), np.float64, order="C")


def _start(start: Start, states: States) -> Vector | None:
    if start is None:
        return None
    if isinstance(start, (Integral, str)) or isinstance(start, Hashable) and states.named(start) is not None:
        chances = np.zeros(len(states))
        try:
            chances[states.find(start)] = 1
        except KeyError as error:
            raise ValueError(f"start: {error.args[0]}") from None
        return chances
    chances = doubles(aligned(start, states.labels, len(states), "start"), "the start's chances")
    if chances.shape != (len(states),):
        raise ValueError(f"start must be a state, or a chance for each of the {len(states)} states, not {start!r:.60}")
    return chances


def _stage(chances: tuple[int, ...], rewards: tuple[int, ...], states: int, where: str) -> tuple[int, int]:
    """Returns the numbers of actions, from the shapes of one state's arrays."""
    if len(chances) not in (2, 3) or chances[-1] != states or 0 in chances:
        by_action = len(chances) == 2 and chances[0] == chances[1]
        raise ValueError(f"transitions[{where}] has the shape {chances}, and there are {states} states; {_LAYOUTS}"
                         + "; for transitions[a, s, t], pass np.swapaxes(transitions, 0, 1)" * by_action)
    if rewards not in (chances[:-1], chances):
        raise ValueError(f"rewards[{where}] has the shape {rewards}, but transitions[{where}] has {chances}; "
                         f"give {chances[:-1]}, or {chances} for a reward by the next state")
    return chances[0], chances[1] if len(chances) == 3 else 1


def _warn_if_cubic(shapes: set[tuple[int, ...]], states: int) -> None:
    """Other libraries put a decision process's actions first."""
    if states > 1 and shapes == {(states, states)}:
        warnings.warn("there are as many actions as states, and the transitions are read as [state, action, next state]; "
                      "to confirm that, pass transitions[:, :, None] and rewards[:, :, None]", SolveWarning, stacklevel=5)


def from_dense(transitions: object, rewards: object, discount: float, start: Start, name: Namer) -> Cells:
    """Takes one array for all states, or a list with one for each."""
    if isinstance(transitions, (list, tuple)) or isinstance(transitions, np.ndarray) and transitions.shape[1:] == () != transitions.shape:
        return _from_ragged(list(transitions), rewards, discount, start, name)
    return _from_tensor(doubles(transitions, "the transitions"), doubles(rewards, "the rewards"), discount, start, name)


def _from_tensor(chances: Vector, rewards: Vector, discount: float, start: Start, name: Namer) -> Cells:
    if chances.ndim not in (3, 4) or chances.size == 0:
        raise ValueError(f"the transitions have the shape {chances.shape}; {_LAYOUTS}")
    n = len(chances)
    rows, cols = _stage(chances.shape[1:], rewards.shape[1:] if chances.shape[-1] == n else (), n, "s")
    if len(rewards) != n:
        raise ValueError(f"the rewards have the shape {rewards.shape}, but there are {n} states, which come first")
    _warn_if_cubic({chances.shape[1:]}, n)
    states = name((np.full(n, rows, np.int32), np.full(n, cols, np.int32)))
    first = _start(start, states)
    names = states.labels, *(own[:k] if own and own == own[:k] * n else None for own, k in zip(states.actions, (rows, cols)))
    tensor = _library.Tensor(n, rows, cols, address(chances), address(rewards), rewards.ndim == chances.ndim, discount,
                             None if first is None else address(first), *map(encoded, names))
    made = ctypes.c_void_p()
    _library.call_aside("dgfast_markov_from_tensor", tensor, made, keep=(chances, rewards, first))
    return borrowed(made.value or 0, states)


def _from_ragged(transitions: Sequence[object], rewards: object, discount: float, start: Start, name: Namer) -> Cells:
    n = len(transitions)
    if n == 0:
        raise ValueError(f"the transitions are empty; {_LAYOUTS}")
    if not (isinstance(rewards, (list, tuple)) or isinstance(rewards, np.ndarray) and rewards.ndim):
        rewards = np.atleast_1d(doubles(rewards, "the rewards"))
    stages, paid, lengths, targets, chances = [], [], [], [], []
    shapes: set[tuple[int, ...]] = set()
    for s, (given, pays) in enumerate(zip(transitions, rewards)):
        p, r = doubles(given, f"the transitions of state {s}"), doubles(pays, f"the rewards of state {s}")
        stages.append(_stage(p.shape, r.shape, n, str(s)))
        if s == 0:
            dimensions, by_next = (p.ndim, r.ndim), p.ndim == r.ndim
        if (p.ndim, r.ndim) != dimensions:
            raise ValueError(f"state {s} has transitions and rewards of {p.ndim} and {r.ndim} dimensions, and state 0 of "
                             f"{dimensions[0]} and {dimensions[1]}; give every state the same axes, if only of length 1")
        shapes.add(p.shape)
        p = p.reshape(-1, n)
        cell, to = np.nonzero(p)
        lengths.append(np.bincount(cell, minlength=len(p)))
        targets.append(to.astype(np.int32))
        chances.append(p[cell, to])
        paid.append(r.reshape(-1, n)[cell, to] if by_next else r.ravel())
    if len(rewards) != n:
        raise ValueError(f"there are transitions for {n} states, and rewards for {len(rewards)}")
    _warn_if_cubic(shapes, n)
    rows, cols = np.array(stages, np.int32).T.copy()
    states, first = name((rows, cols)), np.concatenate([[0], *lengths]).cumsum(dtype=np.int64)
    cells = Cells(states, np.zeros(len(first) - 1) if by_next else np.concatenate(paid), first, np.concatenate(targets),
                  np.concatenate(chances), discount, _start(start, states))
    return cells.checked(np.concatenate(paid) if by_next else None)


def _counts(given: ArrayLike, states: int, what: str) -> Counts:
    counts = np.asarray(given)
    if counts.dtype.kind not in "iu" or counts.shape not in ((), (states,)):
        raise ValueError(f"{what} must be an integer, or one for each of the {states} columns of the transitions")
    if counts.min() < 1 or counts.max() > _MOST:
        s = int(np.argmax((counts < 1) | (counts > _MOST)))
        raise ValueError(f"{what} is {counts.flat[s]} in state {s}, but a player needs from 1 to {_MOST} actions")
    return np.full(states, counts, np.int32)


def from_sparse(transitions: Compressed, rewards: object, discount: float, start: Start, name: Namer,
                actions: tuple[ArrayLike, ArrayLike]) -> Cells:
    """Takes a matrix of cells by states. What already has the library's types is not copied."""
    if len(transitions.shape) != 2 or not 0 < transitions.shape[1] <= _MOST:
        raise ValueError(f"sparse transitions must be a matrix of cells by states, not of the shape {transitions.shape}")
    matrix, (count, n) = transitions.tocsr(), transitions.shape
    rows, cols = _counts(actions[0], n, "row_actions"), _counts(actions[1], n, "col_actions")
    if (needed := int(rows.astype(np.int64) @ cols)) != count:
        raise ValueError(f"row_actions and col_actions give the {n} states {needed} cells, but the transitions have {count} rows")
    pays, shapes = doubles(rewards, "the rewards"), [(count,), (n, int(rows[0]), int(cols[0])), (n, int(rows[0]))]
    alike = (rows == rows[0]).all() and (cols == cols[0]).all()
    if pays.shape not in shapes[:3 if alike else 1] or pays.size != count:
        raise ValueError(f"the rewards have the shape {pays.shape}; give one for each of the {count} cells")
    states, used = name((rows, cols)), int(matrix.indptr[-1])
    first, targets = np.ascontiguousarray(matrix.indptr, np.int64), np.ascontiguousarray(matrix.indices[:used], np.int32)
    chances = doubles(matrix.data[:used], "the transitions")
    if len(first) != count + 1 or len(chances) != len(targets):
        raise ValueError("the sparse matrix's indptr, indices and data do not match its shape")
    return Cells(states, pays.ravel(), first, targets, chances, discount, _start(start, states)).checked()
