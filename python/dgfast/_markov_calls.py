"""Solving and verifying a Markov game."""
from __future__ import annotations

import json
import os
from collections.abc import Mapping

import numpy as np

from . import _library
from ._answers import Vector
from ._game import address
from ._markov import Markov
from ._markov_answers import MarkovResult, MarkovVerdict
from ._options import encode
from ._states import States
from ._textbook import doubles


def refuse(**keywords: object) -> None:
    """Raises if one of these, which are for other kinds of game, is set."""
    for name, value in keywords.items():
        if value is not None and value is not False:
            raise TypeError(f"{name} is not for a Markov game; drop it")


def _strategy(given: object, states: States, player: int, what: str) -> Vector:
    """Takes all states' probabilities in turn, or a list or a row of them for each state."""
    counts, length = states.counts[player], states.offsets[player][-1]
    what = f"the {('row', 'column')[player]} strategy of {what}"
    if isinstance(given, (list, tuple)) and given and np.ndim(given[0]) or isinstance(given, np.ndarray) and given.ndim == 2:
        if len(given) != len(states):
            raise ValueError(f"{what} has {len(given)} rows, but the game has {len(states)} states")
        parts = [doubles(part, f"the weights in {what}") for part in given]
        for s, part in enumerate(parts):
            if part.shape != (counts[s],):
                raise ValueError(f"{what} has the shape {part.shape} in state {states.name(s)!r:.60}, where the player "
                                 f"has {counts[s]} actions")
        return np.concatenate(parts)
    weights = doubles(given, f"the weights in {what}")
    if weights.shape != (length,):
        raise ValueError(f"{what} has the shape {weights.shape}, but the player has {length} actions in all {len(states)} states")
    return weights.copy()


def _zeros(states: States) -> tuple[Vector, Vector]:
    return np.zeros(states.offsets[0][-1]), np.zeros(states.offsets[1][-1])


def _strategies(game: Markov, answer: object, what: str) -> tuple[Vector, Vector, bool]:
    """Returns copies of an answer's strategies, and whether it was found with minimize."""
    states = game._cells.states
    if isinstance(answer, (str, os.PathLike)):
        os.stat(answer)  # raises the OSError that Python's users expect
        x, y = _zeros(states)
        report = _library.call_aside("dgfast_markov_read_answer", game._cells.for_library(True, True), os.fsencode(answer),
                                     address(x), address(y), keep=(x, y))
        return x, y, json.loads(report)["minimize"]
    if isinstance(answer, MarkovResult):
        states.check_same(answer._states, what)
    elif not isinstance(answer, (tuple, list)) or len(answer) != 2:
        raise TypeError(f"{what} must be a Markov game's Result, an answer's path, or both players' strategies")
    x, y = (_strategy(answer[player], states, player, what) for player in (0, 1))
    return x, y, isinstance(answer, MarkovResult) and answer.minimize


def solve(game: Markov, init: object, settings: Mapping[str, object], progress: _library.Watcher) -> MarkovResult:
    states = game._cells.states
    if init is None or isinstance(init, str) and init in ("uniform", "e1"):
        x, y = _zeros(states)
    else:
        x, y, _ = _strategies(game, init, "init")
        init = "given"
    bounds = np.zeros((3, len(states)))
    report = _library.call_aside("dgfast_markov_solve", game._cells.for_library(init == "given"), encode({**settings, "init": init}),
                                 address(x), address(y), address(bounds), None, progress=progress, keep=(x, y, bounds))
    return MarkovResult(report, x, y, bounds, states)


def verify(game: Markov, answer: object, settings: Mapping[str, object]) -> MarkovVerdict:
    x, y, minimize = _strategies(game, answer, "the answer")
    bounds = np.zeros((3, game.states))
    report = _library.call_aside("dgfast_markov_verify", game._cells.for_library(True), encode({"minimize": minimize, **settings}),
                                 address(x), address(y), address(bounds), keep=(x, y, bounds))
    return MarkovVerdict(**json.loads(report), row_best_response=None, col_best_response=None,
                         values=bounds[0], lowers=bounds[1], uppers=bounds[2])
