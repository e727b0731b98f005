"""Checking strategies, and ranking agents."""
from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _game, _library, _plans, _tree
from ._align import aligned, realigned
from ._answers import ExactBounds, Labels, Ranking, Response, Result, Verdict, fraction
from ._batch import Batch, Games, Verdicts, verify_batch
from ._callback import Callback
from ._files import load
from ._frames import text
from ._function import FunctionGame, refuse
from ._options import RankOptions, Target, VerifyOptions, check, encode
from ._plans import Play
from ._progress import Progress
from ._solve import warn
from ._tree import Tree

if TYPE_CHECKING:
    from typing import Unpack

Strategy = ArrayLike | Sequence[Fraction]


@overload
def verify(game: Games, x: Batch, *, progress: _library.Watcher = None, **options: Unpack[Target]) -> Verdicts: ...


@overload
def verify(game: _game.GameLike, x: Strategy | Result | Play, y: Strategy | Play | None = None, *, exact: bool = False,
           progress: _library.Watcher = None, **options: Unpack[VerifyOptions]) -> Verdict: ...


def verify(game: _game.GameLike | Games, x: Strategy | Result | Play | Batch, y: Strategy | Play | None = None, *,
           exact: bool = False, progress: _library.Watcher = None, **options: Unpack[VerifyOptions]) -> Verdict | Verdicts:
    """Recomputes the bounds and the gap of any strategies, or of a Result. The Verdict is true if they meet the target.

    With exact, the gap must be 0 in rational arithmetic. The game and the options are as for `solve`.
    A game tree takes a Result, two realisation plans, an answer's path, or an OpenSpiel policy for both players or
    for each. Its gap is OpenSpiel's nash_conv. progress watches the walk of its rules.
    With a list of games and their Batch, it is `verify_batch`.
    """
    if isinstance(x, Batch):
        if exact or y is not None:
            raise TypeError("a Batch holds both players' strategies, and is verified without y and without exact")
        return verify_batch(cast(Games, game), x, progress=progress, **cast(Target, options))
    settings = check(options, VerifyOptions.__optional_keys__)
    if _tree.walkable(game) and (settings or exact):
        verify(_tree.trivial(settings), [1], [1], exact=exact, **options)  # a bad option must not wait for the walk
    source = load(game, settings, exact, progress)
    payoffs, *labels = _game.convert(source)
    pair: list[object] = [x, y]
    sizes = payoffs.rows, payoffs.cols
    if isinstance(source, Tree):
        pair[0], pair[1], minimize = _plans.plans(source, x if y is None else pair, "verify", progress)
        settings.setdefault("minimize", minimize)
    elif isinstance(x, Result) and y is None:
        pair = [realigned(*given) for given in zip(x, (x.row_labels, x.col_labels), labels, sizes, ("x", "y"))]
        settings.setdefault("minimize", x.minimize)
    elif y is None:
        raise TypeError("verify needs a Result, or both x and y")
    pair = [aligned(*given) for given in zip(pair, labels, sizes, ("x", "y"))]
    strategies = [np.array(_game.floats(z, 1, f"the weights of {name}"), np.float64) for name, z in zip("xy", pair)]
    for name, z, size in zip(("row", "column"), strategies, sizes):
        if len(z) != size:
            raise ValueError(f"the {name} strategy has {len(z)} entries, but the game has {size} {name}s")
    if exact and all(np.isfinite(z).all() for z in strategies):
        settings.update(exact=True, typed=_game.typed(source), fractions=[_game.ratios(np.array(z, object)) for z in pair])
    arguments = encode(settings), *map(_game.address, strategies)
    if isinstance(source, FunctionGame):
        report = json.loads(Callback(source).call("dgfast_verify", *arguments, keep=strategies))
    else:
        report = json.loads(_library.call_aside("dgfast_verify", payoffs, *arguments, keep=strategies))
    for name, names in zip(("row_best_response", "col_best_response"), labels):
        index = None if isinstance(source, Tree) else report[name]["index"]
        report[name] = None if index is None else Response(index, names[index] if names else None)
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
