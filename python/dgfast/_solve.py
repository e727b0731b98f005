"""Solving one game."""
from __future__ import annotations

import os
import time
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _game, _library, _limits, _markov_calls, _plans, _tree, _within
from ._align import aligned, realigned
from ._answers import STATUSES, Labels, Result, SolveWarning, Vector
from ._callback import Callback
from ._constraints import Constraints
from ._files import load
from ._function import FunctionGame
from ._locks import Locks
from ._markov import Markov
from ._markov_answers import MarkovResult
from ._options import BUDGETS, SolveOptions, check, encode
from ._plans import Play
from ._tree import Tree

if TYPE_CHECKING:
    from typing import Unpack

START_KINDS = "init must be 'uniform', 'e1', an earlier answer or a pair (x, y)"


@overload
def solve(game: Markov, *,
          init: Result | tuple[ArrayLike, ArrayLike] | str | os.PathLike[str] | None = None, trace: bool = False,
          progress: _library.Watcher = None, **options: Unpack[SolveOptions]) -> MarkovResult: ...


@overload
def solve(game: _game.GameLike, *,
          init: Literal["uniform", "e1"] | Result | tuple[ArrayLike, ArrayLike] | Play | None = None,
          row_constraints: Constraints | None = None, col_constraints: Constraints | None = None, lock: Locks | None = None,
          exact: bool = False, trace: bool = False, progress: _library.Watcher = None,
          **options: Unpack[SolveOptions]) -> Result: ...


def solve(game: _game.GameLike | Markov, *,
          init: Literal["uniform", "e1"] | Result | tuple[ArrayLike, ArrayLike] | Play | None = None,
          row_constraints: Constraints | None = None, col_constraints: Constraints | None = None, lock: Locks | None = None,
          exact: bool = False, trace: bool = False, progress: _library.Watcher = None,
          **options: Unpack[SolveOptions]) -> Result:
    """Returns an equilibrium of the game in which the row player maximises. It unpacks as `x, y`.

    game: an array, nested lists, a SciPy sparse matrix, a frame, a Table, a path, or both players' payoffs. Contiguous
        float32 and float64 arrays are not copied, and must not change during the call.
        A game too large to store comes from `from_function`.
        A game tree is a path, an OpenSpiel game, the State at the root of your own rules, or a Tree.
        A Markov game is a Markov, an .npz file, or with discount= a file or a frame of transitions. It gives a MarkovResult.
    init: the start, which gives a small game's simplex method its first basis. A Result may be that of a smaller
        matrix game, whose new strategies come last. A tree also takes an answer's path, or an OpenSpiel policy.
    row_budget, col_budget: the player takes so many strategies at once, and the payoffs add.
    row_constraints, col_constraints: lb ≤ A @ strategy ≤ ub, as SciPy's LinearConstraint, `(A, lb, ub)`, or a list of
        those. A bound may be one number, or None. A frame's columns are matched to the game by label.
    lock: maps the names of a tree's information sets to the probabilities that they must play: a list, or a mapping from
        actions. A key may also be ("row", name) or ("row", number). {"col": policy} locks an OpenSpiel player wholly.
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
    if trace:
        settings["trace"] = True
    if isinstance(source, Markov):
        _markov_calls.refuse(row_constraints=row_constraints, col_constraints=col_constraints, lock=lock, exact=exact)
        solved = _markov_calls.solve(source, init, settings, progress)
        solved.load_seconds = loading
        warn(solved.status, solved.gap, solved.target, solved.warnings)
        solved.warnings[:0] = source.warnings
        return solved
    payoffs, row_labels, col_labels = _game.convert(source)
    rows, cols = payoffs.rows, payoffs.cols
    both = np.zeros(rows + cols)
    x, y, at = both[:rows], both[rows:], _game.address(both)
    tree = source if isinstance(source, Tree) else None
    limits = _limits.NONE
    if row_constraints is not None or col_constraints is not None or lock is not None:
        limits = _within.limits(tree, (rows, cols), (row_labels, col_labels), (row_constraints, col_constraints), lock, progress)
    if tree and init is not None and not (isinstance(init, str) and init in ("uniform", "e1")):
        x[:], y[:], _ = _plans.plans(tree, init, "init", progress)
        settings["init"] = "given"
    elif init is not None:
        settings["init"] = _start(init, x, y, (row_labels, col_labels))
        if isinstance(init, Result):
            _within.fit_start(init, (x, y), [settings.get(name) for name in BUDGETS], limits)
    if exact:
        settings.update(exact=True, typed=_game.typed(source))
    if tree:  # the behaviour is most of the report, so it gets a line of its own and is parsed only if asked for
        settings["lines"] = True
    answer = _library.Answer()
    arguments = payoffs, _limits.for_library(limits), encode(settings), at, at + 8 * rows, answer
    if isinstance(source, FunctionGame):
        report = Callback(source).call("dgfast_solve_within", *arguments[1:], progress=progress, keep=(both, limits))
    elif rows * cols <= _library.BRIEF and limits is _limits.NONE and not (tree or exact or progress or "method" in settings):
        report = _library.call("dgfast_solve_within", *arguments)
    else:
        report = _library.call_aside("dgfast_solve_within", *arguments, progress=progress, keep=(both, limits))
    result = Result(report, x, y, row_labels, col_labels)
    result._limits = limits
    if tree:
        result._report, result._behaviour = report.split(b"\n")
        result._keys = tree._keys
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


def _start(init: object, x: Vector, y: Vector, labels: tuple[Labels, Labels]) -> str:
    """Puts the start in x and y, and returns the library's word for it."""
    if isinstance(init, str):
        return named_start(init)
    if not isinstance(init, (Result, tuple, list)) or len(pair := list(init)) != 2:
        raise TypeError(START_KINDS)
    for side, (given, start) in enumerate(zip(pair, (x, y))):
        if isinstance(init, Result):
            given = realigned(given, (init.row_labels, init.col_labels)[side], labels[side], len(start), "init")
        fill(start, aligned(given, labels[side], len(start), "init"), "init", grown=isinstance(init, Result))
    return "given"


def named_start(init: str) -> str:
    if init not in ("uniform", "e1"):
        raise ValueError(f"init {init!r} is unknown; give 'uniform', 'e1', an earlier answer or a pair (x, y)")
    return init


def fill(zeros: Vector, given: object, what: str, grown: bool) -> None:
    """Copies a strategy, or a stack of them. If the game may have grown, its last strategies keep their zeros."""
    weights = _game.floats(given, zeros.ndim, f"the weights of {what}")
    part = zeros[..., :weights.shape[-1]] if grown else zeros
    if weights.shape != part.shape:
        raise ValueError(f"{what} has a strategy of shape {weights.shape}, but the game needs {zeros.shape}")
    part[...] = weights
