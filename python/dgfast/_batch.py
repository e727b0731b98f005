"""Solving and verifying many games in one call."""
from __future__ import annotations

import ctypes
import itertools
import json
import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _game, _library
from ._answers import STATUSES, SolveWarning
from ._batch_answers import Batch, Strategies, Verdicts
from ._function import refuse
from ._options import BUDGETS, Budgeted, Method, check, encode
from ._solve import START_KINDS, fill, named_start

if TYPE_CHECKING:
    from typing import Unpack

Games = ArrayLike | Sequence[ArrayLike]
_ANSWER, _STATUSES = np.dtype(_library.Answer), np.array(STATUSES)
# dgfast_game as NumPy's record, with its pointers as numbers.
_GAME = np.dtype([(name, np.uint64 if kind is ctypes.c_void_p else kind) for name, kind, *_ in _library.Game._fields_], align=True)
_NUMBERS = "value", "lower", "upper", "gap", "relative_gap", "target"


class _Arrays:
    """The library's list of games, with room for their strategies and their answers."""

    def __init__(self, games: Games, caller: str) -> None:
        listed = games if isinstance(games, (list, tuple)) else ()
        refuse(listed[0] if listed else games, caller)
        self.strategies: list[Strategies]
        if len({_shape(game) for game in listed}) > 1:
            self._take_list(listed, caller)
        else:
            self._take_stack(_game.floats(games, 3, "the games"))
        self.answers = np.zeros(len(self.games), _ANSWER)

    def _take_stack(self, stack: _game.Floats) -> None:
        count, rows, cols = stack.shape
        first = _game.dense(stack)
        self.games = np.repeat(np.frombuffer(memoryview(first), _GAME), count)
        self.games["payoffs"] += np.arange(count, dtype=np.uint64) * np.uint64(rows * cols * stack.itemsize)
        self.payoffs, self.entries = [first], stack.size
        self.flat = [np.zeros((count, rows)), np.zeros((count, cols))]
        self.strategies = list(self.flat)

    def _take_list(self, games: Sequence[object], caller: str) -> None:
        self.payoffs = []
        for k, game in enumerate(games):
            refuse(game, caller)
            self.payoffs.append(_game.dense(_game.floats(game, 2, f"the payoffs of game {k}")))
        self.games = np.frombuffer(b"".join(map(bytes, self.payoffs)), _GAME)
        self.entries = sum(game.rows * game.cols for game in self.payoffs)
        self.flat, self.strategies = [], []
        for side in "rows", "cols":
            ends = list(itertools.accumulate(self.games[side].tolist(), initial=0))
            self.flat.append(flat := np.zeros(ends[-1]))
            self.strategies.append([flat[begin:end] for begin, end in itertools.pairwise(ends)])

    def give(self, pair: Sequence[object], names: Sequence[str], grown: bool) -> None:
        """Copies in both players' strategies."""
        for room, given, what in zip(self.strategies, pair, names):
            if isinstance(room, np.ndarray) and not (grown and isinstance(given, list)):
                fill(room, given, what, grown)
                continue
            if not isinstance(given, (list, tuple, np.ndarray)) or len(given) != len(room):
                raise ValueError(f"{what} needs a list with a strategy for each of the {len(room)} games")
            for k, (zeros, weights) in enumerate(zip(room, given)):
                fill(zeros, weights, f"{what} for game {k}", grown)

    def call(self, name: str, settings: dict[str, object], progress: _library.Watcher) -> list[str]:
        """Calls the library, and returns its warnings."""
        arguments = _game.address(self.games), len(self.games), encode(settings), *map(_game.address, (*self.flat, self.answers))
        if self.entries <= _library.BRIEF and not (progress or "method" in settings):
            report = _library.call(name, *arguments)
        else:
            report = _library.call_aside(name, *arguments, progress=progress, keep=self)
        if notes := json.loads(report):
            warnings.warn(f"{notes[0]}; batch.warnings holds all {len(notes)}", SolveWarning, stacklevel=3)
        return notes or []


def _shape(game: object) -> object:
    """Returns an array's shape, or that of nested lists by their first line."""
    if isinstance(game, (list, tuple)) and game and isinstance(game[0], (list, tuple, np.ndarray)):
        return len(game), *np.shape(game[0])
    return getattr(game, "shape", None)


def _refuse_limits(options: Mapping[str, object]) -> None:
    if given := options.keys() & {"row_constraints", "col_constraints", "lock"}:
        raise TypeError(f"a batch takes budgets, but no {min(given)}; call solve or verify for each game")


def solve_batch(games: Games, *, init: Literal["uniform", "e1"] | Batch | tuple[Games, Games] | None = None,
                progress: _library.Watcher = False, **options: Unpack[Method]) -> Batch:
    """Solves games side by side, in one call. Each has its own status.

    games: an array of shape (k, m, n), or a list of matrices of any shapes.
    init: the start. A Batch may be that of smaller games, whose new strategies come last.
    options: those of `solve`. They hold for each game: so do time_limit and the budgets. It takes no constraints.
    """
    if "trace" in options:
        raise TypeError("a batch keeps no trace; call solve(games[k], trace=True) for each game that needs one")
    _refuse_limits(options)
    settings, arrays = check(options, Method.__optional_keys__), _Arrays(games, "solve_batch")
    if isinstance(init, str):
        settings["init"] = named_start(init)
    elif init is not None:
        if not isinstance(init, (Batch, tuple, list)) or len(pair := list(init)) != 2:
            raise TypeError(START_KINDS)
        arrays.give(pair, ("init", "init"), grown=isinstance(init, Batch))
        settings["init"] = "given"
    notes, answers, (x, y) = arrays.call("dgfast_solve_list", settings, progress), arrays.answers, arrays.strategies
    batch = Batch(x, y, _STATUSES[answers["status"]], iterations=answers["iterations"], warnings=notes,
                  minimize=bool(settings.get("minimize")), row_budget=options.get("row_budget"),
                  col_budget=options.get("col_budget"), **{name: answers[name] for name in _NUMBERS})
    if len(early := np.flatnonzero(answers["status"])):
        message = f"{len(early)} of {len(answers)} games stopped early; the first is game {early[0]}, as {batch.status[early[0]]}"
        warnings.warn(message, SolveWarning, stacklevel=2)
    return batch


def verify_batch(games: Games, x: Batch | Games, y: Games | None = None, *, progress: _library.Watcher = False,
                 **options: Unpack[Budgeted]) -> Verdicts:
    """Recomputes the bounds and the gap of each game, from a Batch or from both players' strategies.

    The games are as for `solve_batch`. A Batch is judged with its own budgets, unless others are given.
    """
    _refuse_limits(options)
    settings, arrays = check(options, Budgeted.__optional_keys__), _Arrays(games, "verify_batch")
    if isinstance(x, Batch) == (y is not None):
        raise TypeError("verify_batch needs a Batch, or both x and y")
    if isinstance(x, Batch):
        settings.setdefault("minimize", x.minimize)
        settings = check(dict(zip(BUDGETS, (x.row_budget, x.col_budget))), Budgeted.__optional_keys__) | settings
    arrays.give(list(x) if isinstance(x, Batch) else [x, y], ("x", "y"), grown=False)
    notes, answers = arrays.call("dgfast_verify_list", settings, progress), arrays.answers
    status = np.where(answers["status"], "above_target", "verified")
    return Verdicts(status, warnings=notes, **{name: answers[name] for name in _NUMBERS})
