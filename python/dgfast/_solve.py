"""Solving one game, or many."""
from __future__ import annotations

import json
import os
import time
import warnings
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _game, _library, _plans, _tree
from ._align import aligned, realigned
from ._answers import STATUSES, Batch, Labels, Progress, Result, SolveWarning, Vector
from ._callback import Callback
from ._files import load
from ._function import FunctionGame, refuse
from ._options import Method, SolveOptions, check, encode
from ._plans import Play
from ._tree import Tree

if TYPE_CHECKING:
    from typing import Unpack

# The default method finishes so many payoffs in milliseconds, so Ctrl-C needs no thread.
_BRIEF = 1 << 16
_ANSWER, _STATUSES = np.dtype(_library.Answer), np.array(STATUSES)
_NUMBERS = "value", "lower", "upper", "gap", "relative_gap", "target", "iterations"


def solve(game: _game.GameLike, *,
          init: Literal["uniform", "e1"] | Result | tuple[ArrayLike, ArrayLike] | Play | None = None,
          exact: bool = False, trace: bool = False, progress: _library.Watcher = None,
          **options: Unpack[SolveOptions]) -> Result:
    """Returns an equilibrium of the game in which the row player maximises. It unpacks as `x, y`.

    game: an array, nested lists, a SciPy sparse matrix, a frame, a Table, a path, or both players' payoffs. Contiguous
        float32 and float64 arrays are not copied, and must not change during the call.
        A game too large to store comes from `from_function`.
        A game tree is a path, an OpenSpiel game, the State at the root of your own rules, or a Tree.
    init: the start. A Result may be that of a smaller matrix game, whose new strategies come last. A tree also
        takes an answer's path, or an OpenSpiel policy.
    exact: also finds Fractions. Floats count as their exact values, and a text file's numbers as typed.
    trace: keeps every iteration in `result.trace`, a structured array with the fields iteration, phase, gap,
        relative_gap, passes and seconds. Only its last record, whose phase is "certificate", is certified.
    progress: True prints a line on stderr. A function is given a Progress ten times a second. By default only
        a long walk of a game's rules prints, and with False nothing does.
    options: the command's flags, such as delta, gap, method, select, minimize, time_limit and threads.

    The default target is 1e-6 of the payoff range. An early stop is a status and a SolveWarning.
    """
    settings = check(options, SolveOptions.__optional_keys__) if options else {}
    if not isinstance(trace, (bool, np.bool_)):
        raise TypeError(f"trace takes True or False, not {trace!r}; the iterations come back in result.trace")
    source: object = game
    loading = 0.0
    if (walks := _tree.walkable(game)) and (settings or exact):
        solve(_tree.trivial(settings), exact=exact, **options)  # a bad option must not wait for the walk
    if walks or settings or isinstance(game, (str, os.PathLike)):
        began = time.perf_counter()
        source = load(game, settings, exact, progress)
        loading = time.perf_counter() - began
    payoffs, row_labels, col_labels = _game.convert(source)
    rows, cols = payoffs.rows, payoffs.cols
    both = np.zeros(rows + cols)
    x, y, at = both[:rows], both[rows:], _game.address(both)
    tree = source if isinstance(source, Tree) else None
    if tree and init is not None and not (isinstance(init, str) and init in ("uniform", "e1")):
        x[:], y[:], _ = _plans.plans(tree, init, "init", progress)
        settings["init"] = "given"
    elif init is not None:
        settings["init"] = _start(init, x, y, (row_labels, col_labels))
    if exact:
        settings.update(exact=True, typed=_game.typed(source))
    if trace:
        settings["trace"] = True
    answer = _library.Answer()
    arguments = payoffs, encode(settings), at, at + 8 * rows, answer
    if isinstance(source, FunctionGame):
        report = Callback(source).call("dgfast_solve", *arguments[1:], progress=progress, keep=both)
    elif rows * cols <= _BRIEF and not (tree or exact or progress or "method" in settings):
        report = _library.call("dgfast_solve", *arguments)
    else:
        report = _library.call_aside("dgfast_solve", *arguments, progress=progress, keep=both)
    result = Result(report, x, y, row_labels, col_labels)
    if tree:  # the behaviour is most of the report, and is parsed apart
        head, _, behaviour = report.partition(b',"behaviour":')
        result._report, result._behaviour, result._keys = head + b"}", behaviour[:-1], tree._keys
        result._plans = x.copy(), y.copy()
    if source is not game:
        result.load_seconds = loading
    if answer.status or answer.warnings or exact:
        warn(result.status, result.gap, result.target, result.warnings)
    if isinstance(source, (_game.Table, Tree)):
        result.warnings[:0] = source.warnings
    return result


def warn(status: str, gap: float, target: float, others: Iterable[str]) -> None:
    """Warns the caller of a public function."""
    stop = [f"the solve ended as {status}, with a gap of {gap:.3g} and a target of {target:.3g}"]
    for message in stop * (status in STATUSES[1:]) + list(others):
        warnings.warn(message, SolveWarning, stacklevel=3)


def _start(init: object, x: Vector, y: Vector, labels: tuple[Labels, Labels] = (None, None)) -> str:
    """Puts the start in x and y, and returns the library's word for it."""
    if isinstance(init, str):
        if init not in ("uniform", "e1"):
            raise ValueError(f"init {init!r} is unknown; give 'uniform', 'e1', an earlier answer or a pair (x, y)")
        return init
    if not isinstance(init, (Result, Batch, tuple, list)) or len(pair := list(init)) != 2:
        raise TypeError("init must be 'uniform', 'e1', an earlier answer or a pair (x, y)")
    for side, (given, start) in enumerate(zip(pair, (x, y))):
        if isinstance(init, Result):
            given = realigned(given, (init.row_labels, init.col_labels)[side], labels[side], start.shape[-1], "init")
        weights = _game.floats(aligned(given, labels[side], start.shape[-1], "init"), start.ndim, "the weights of init")
        if isinstance(init, Result) and start.ndim == 1:
            start = start[:len(weights)]
        if weights.shape != start.shape:
            raise ValueError(f"init has a strategy of shape {weights.shape}, but the game needs {start.shape}")
        start[...] = weights
    return "given"


def solve_batch(games: ArrayLike, *, init: Literal["uniform", "e1"] | Batch | tuple[ArrayLike, ArrayLike] | None = None,
                progress: bool | Callable[[Progress], object] = False, **options: Unpack[Method]) -> Batch:
    """Solves games of shape (k, m, n) side by side, in one call. Each has its own status.

    The options are those of `solve`, and hold for each game: so does time_limit.
    """
    refuse(games[0] if isinstance(games, (list, tuple)) and games else games, "solve_batch")
    if "trace" in options:
        raise TypeError("a batch keeps no trace; call solve(games[k], trace=True) for each game that needs one")
    settings, stack = check(options, Method.__optional_keys__), _game.floats(games, 3, "the games")
    count, rows, cols = stack.shape
    x, y, answers = np.zeros((count, rows)), np.zeros((count, cols)), np.zeros(count, _ANSWER)
    if init is not None:
        settings["init"] = _start(init, x, y)
    arguments = _game.dense(stack), count, encode(settings), *map(_game.address, (x, y, answers))
    if stack.size <= _BRIEF and not (progress or "method" in settings):
        report = _library.call("dgfast_solve_batch", *arguments)
    else:
        report = _library.call_aside("dgfast_solve_batch", *arguments, progress=progress, keep=(x, y, answers))
    notes = json.loads(report) or []
    batch = Batch(x, y, _STATUSES[answers["status"]], warnings=notes, **{name: answers[name] for name in _NUMBERS})
    if len(early := np.flatnonzero(answers["status"])):
        message = f"{len(early)} of {count} games stopped early; the first is game {early[0]}, as {batch.status[early[0]]}"
        warnings.warn(message, SolveWarning, stacklevel=2)
    if notes:
        warnings.warn(f"{notes[0]}; batch.warnings holds all {len(notes)}", SolveWarning, stacklevel=2)
    return batch
