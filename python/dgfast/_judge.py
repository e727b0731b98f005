"""Checking strategies, and ranking agents."""
from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _game, _library, _limits, _markov_calls, _plans, _tree, _within
from ._align import aligned, realigned
from ._answers import ExactBounds, Labels, Ranking, Response, Result, Verdict
from ._batch import Games, verify_batch
from ._batch_answers import Batch, Verdicts
from ._behaviour import PLAYERS, InformationSet
from ._callback import Callback
from ._constraints import Constraints
from ._files import load
from ._frames import text
from ._function import FunctionGame, refuse
from ._locks import Locks
from ._markov import Markov
from ._markov_answers import MarkovVerdict
from ._options import BUDGETS, Budgeted, RankOptions, VerifyOptions, check, encode
from ._plans import Play
from ._progress import Progress
from ._report import fraction
from ._solve import warn
from ._tree import Tree

if TYPE_CHECKING:
    from typing import Unpack

Strategy = ArrayLike | Sequence[Fraction]


@overload
def verify(game: Games, x: Batch, *, progress: _library.Watcher = None, **options: Unpack[Budgeted]) -> Verdicts: ...


@overload
def verify(game: Markov, x: Strategy | Result | Play, y: Strategy | None = None,
           **options: Unpack[VerifyOptions]) -> MarkovVerdict: ...


@overload
def verify(game: _game.GameLike, x: Strategy | Result | Play, y: Strategy | Play | None = None, *, exact: bool = False,
           row_constraints: Constraints | None = None, col_constraints: Constraints | None = None,
           lock: Locks | None = None, responses: bool = False,
           progress: _library.Watcher = None, **options: Unpack[VerifyOptions]) -> Verdict: ...


def verify(game: _game.GameLike | Games | Markov, x: Strategy | Result | Play | Batch, y: Strategy | Play | None = None, *,
           exact: bool = False, row_constraints: Constraints | None = None, col_constraints: Constraints | None = None,
           lock: Locks | None = None, responses: bool = False,
           progress: _library.Watcher = None, **options: Unpack[VerifyOptions]) -> Verdict | Verdicts:
    """Recomputes the bounds and the gap of any strategies, or of a Result. The Verdict is true if they meet the target.

    With exact, the gap must be 0 in rational arithmetic. The game and the options are as for `solve`.
    A game tree takes a Result, two realisation plans, an answer's path, or an OpenSpiel policy for both players or
    for each. Its gap is OpenSpiel's nash_conv. progress watches the walk of its rules.
    With responses, a tree's Verdict has both players' best responses.
    An answer is judged within the budgets, constraints and locks of its solve, and from its prices. A keyword replaces
    that part of them: row_budget=1, row_constraints=[] and lock={} lift them.
    A Markov game takes a Result, an answer's path, or two strategies, each flat or with a row for each state.
    With a list of games and their Batch, it is `verify_batch`.
    """
    if isinstance(x, Batch):
        if exact or y is not None:
            raise TypeError("a Batch holds both players' strategies, and is verified without y and without exact")
        if responses or row_constraints is not None or col_constraints is not None or lock is not None:
            raise TypeError("a batch takes budgets, but no constraints, lock or responses; call verify for each game")
        return verify_batch(cast(Games, game), x, progress=progress, **cast(Budgeted, options))
    settings = check(options, VerifyOptions.__optional_keys__)
    if _tree.walkable(game) and (settings or exact):
        verify(_tree.trivial(settings), [1], [1], exact=exact, **options)  # a bad option must not wait for the walk
    source = load(game, settings, exact, progress)
    if isinstance(source, Markov):
        _markov_calls.refuse(row_constraints=row_constraints, col_constraints=col_constraints, lock=lock, exact=exact,
                             responses=responses)
        verdict = _markov_calls.verify(source, x if y is None else (x, y), settings)
        warn(verdict.status, verdict.gap, verdict.target, verdict.warnings)
        return verdict
    payoffs, *labels = _game.convert(source)
    pair: list[object] = [x, y]
    sizes = payoffs.rows, payoffs.cols
    tree, result = source if isinstance(source, Tree) else None, x if isinstance(x, Result) and y is None else None
    if tree:
        pair[0], pair[1], origin = _plans.plans(tree, x if y is None else pair, "verify", progress)
        settings.setdefault("minimize", origin.minimize)
        if lock is None and origin.locked:
            lock = origin.locked
    elif result:
        pair = [realigned(*given) for given in zip(result, (result.row_labels, result.col_labels), labels, sizes, ("x", "y"))]
        settings.setdefault("minimize", result.minimize)
        for name, budget in zip(BUDGETS, (result.row_budget, result.col_budget)):
            settings.setdefault(name, budget)
    elif y is None:
        raise TypeError("verify needs a Result, or both x and y")
    pair = [aligned(*given) for given in zip(pair, labels, sizes, ("x", "y"))]
    strategies = [np.array(_game.floats(z, 1, f"the weights of {name}"), np.float64) for name, z in zip("xy", pair)]
    for name, z, size in zip(("row", "column"), strategies, sizes):
        if len(z) != size:
            raise ValueError(f"the {name} strategy has {len(z)} entries, but the game has {size} {name}s")
    if exact and all(np.isfinite(z).all() for z in strategies):
        settings.update(exact=True, typed=_game.typed(source), fractions=[_game.ratios(np.array(z, object)) for z in pair])
    if responses:
        settings["responses"] = responses
    limits = _within.limits(tree, sizes, labels, (row_constraints, col_constraints), lock, progress, result)
    rooms = [np.zeros(size) if own.constraints or settings.get(budget) not in (None, 1) else None
             for own, size, budget in zip(limits, sizes, BUDGETS)]
    arguments = _limits.for_library(limits, rooms), encode(settings), *map(_game.address, strategies)
    keep = strategies, limits, rooms
    if isinstance(source, FunctionGame):
        report = json.loads(Callback(source).call("dgfast_verify_within", *arguments, keep=keep))
    else:
        report = json.loads(_library.call_aside("dgfast_verify_within", payoffs, *arguments, keep=keep))
    for side, names, room in zip(PLAYERS, labels, rooms):
        index = None if tree or room is not None else report[f"{side}_best_response"]["index"]
        report[f"{side}_best_response"] = None if index is None else Response(index, names[index] if names else None)
        report[f"{side}_response"] = room
    if tree and responses:
        report.update(responses=[InformationSet(**s) for s in report.get("responses", ())], _keys=tree._keys)
    if "exact" in report:
        report["exact"] = ExactBounds(**{name: fraction(text) for name, text in report["exact"].items()})
    report.setdefault("warnings", [])
    warn(report["status"], report["gap"], report["target"], report["warnings"])
    return Verdict(**report)


def _texts(labels: Labels) -> list[str] | None:
    return [text(label) for label in labels] if labels else None


def rank(table: _game.GameLike, *, progress: bool | Callable[[Progress], object] = False,
         **options: Unpack[RankOptions]) -> Ranking:
    """Rates agents by Nash averaging: by their results against the equilibrium of greatest entropy.

    table: results of agents against agents, whose columns are matched to its rows by label, or with
        tasks=True their scores on tasks. With matches="a,b,winner", a path or a frame is a match log.
    options: the flags of `dgfast rank`, such as tasks, logit, prior, bootstrap, seed and minimize.

    Agents and tasks without labels get their indices.
    """
    refuse(table, "rank")
    settings = check(options, RankOptions.__optional_keys__)
    if _tree.walkable(table) or isinstance(source := load(table, settings), Tree):
        raise ValueError("this is a game tree, and no table of results; solve it instead")
    if isinstance(source, Markov):
        raise ValueError("this is a Markov game, and no table of results; solve it instead")  # noqa: TRY004 - as for a tree
    payoffs, rows, cols = _game.convert(source)
    matched = [_texts(rows), _texts(cols)]
    is_frame = hasattr(source, "iloc")
    counted = [str(k) for k in range(payoffs.rows)]
    if is_frame and not settings.get("tasks") and None in matched and sorted(matched[0] or matched[1] or ()) == sorted(counted):
        matched = [texts or counted for texts in matched]  # a frame's default labels are labels too
        rows = rows or list(range(payoffs.rows))
    settings.update(row_labels=matched[0], col_labels=matched[1])
    if isinstance(source, _game.Table):
        settings.update(source._log)
    report = json.loads(_library.call_aside("dgfast_rank", payoffs, encode(settings), progress=progress))
    for name in report.keys() & {"probabilities", "ratings", "averages", "rating_low", "rating_high", "in_play",
                                 "task_weights", "games", "elo", "elo_low", "elo_high"}:
        report[name] = np.array(report[name], np.int64 if name == "games" else np.float64)
    if "task_weights" in report:
        report["task_labels"], cols = cols or list(range(payoffs.cols)), None
    report["labels"] = rows or cols or list(range(payoffs.rows))
    report.setdefault("warnings", [])
    warn(report["status"], report["gap"], report["target"], report["warnings"])
    if isinstance(source, _game.Table):
        report["warnings"][:0] = source.warnings
    return Ranking(**report)
