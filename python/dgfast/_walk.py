"""Visits the nodes of a game tree, whoever states its rules."""
from __future__ import annotations

import random
import statistics
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol, TypeVar

from . import _library
from ._progress import Progress

S = TypeVar("S")

ROW, COL, CHANCE, END = range(4)  # as in dgfast.h
Moves = Sequence[int | str]
# Who moves, the moves, what a player knows, and the chances or the payoff.
Node = tuple[int, Moves, str, Sequence[float]]
# The path before the last move, and that move. Siblings share it, so a node's path costs one pair.
Path = tuple["Path", int | str] | None


class Rules(Protocol[S]):
    """A game whose states are of type S."""

    players: tuple[str, str]  # as messages name them
    root: S

    def look(self, state: S) -> Node: ...

    def next(self, state: S, moves: Moves, k: int) -> S: ...

    def names(self, state: S, mover: int, moves: Moves) -> list[str]: ...


class BadValue(Exception):
    """Rules raise this for a ValueError that names the node."""


class BadType(Exception):
    """Rules raise this for a TypeError that names the node."""


def where(path: Path) -> str:
    most = 20
    moves = []
    while path:
        path, move = path
        moves.append(move)
    if not moves:
        return "at the root"
    return f"at depth {len(moves)}, after the moves {'…, ' * (len(moves) > most)}{', '.join(map(repr, moves[:most][::-1]))}"


def _located(error: Exception, path: Path) -> Exception:
    """An error of the user's own code stays as it is, with a note."""
    if isinstance(error, (BadValue, BadType)):
        return (ValueError if isinstance(error, BadValue) else TypeError)(f"{where(path)}: {error}")
    if sys.version_info >= (3, 11):
        error.add_note(f"The game's rules raised this {where(path)}.")
    return error


def nodes(rules: Rules[S]) -> Iterator[tuple[S, Node, Path]]:
    """Yields each node before its subtrees. It holds only the states above that still have a move to take."""
    waiting: list[tuple[S, Moves, int, Path]] = []
    state = rules.root
    path: Path = None
    try:
        while True:
            node = rules.look(state)
            yield state, node, path
            if moves := node[1]:
                k = 0
            elif waiting:
                state, moves, k, path = waiting.pop()
            else:
                return
            if k + 1 < len(moves):
                waiting.append((state, moves, k + 1, path))
            path = path, moves[k]
            state = rules.next(state, moves, k)
    except Exception as error:  # noqa: BLE001 - it is raised again
        raise _located(error, path) from error.__cause__


def leaves(rules: Rules[S]) -> float:
    """Guesses how many there are. Each sample is unbiased, so their median is seldom many times too high."""
    samples, narrow, wide = 15, 32, 512
    few, close_call = 1e6, (1e7, 1e12)  # a close call is worth wide samples, since its walk would take far longer
    rng = random.Random(1)
    if (guess := _sample(rules, rng, narrow)) >= few:
        width = wide if close_call[0] < guess < close_call[1] else narrow
        guess = statistics.median(_sample(rules, rng, width) for _ in range(samples))
    return guess


def _sample(rules: Rules[S], rng: random.Random, width: int) -> float:
    """Follows a few random nodes of each level, which stand for all (stochastic enumeration).

    A single random path would mostly end early, as at a fold in poker, and miss the bulk of the tree.
    """
    deepest, plenty = 1000, 1e30
    path: Path = None
    level, weight, found = [(rules.root, path)], 1.0, 0.0
    try:
        for _ in range(deepest):
            branches: list[tuple[S, Path, Moves, int]] = []
            for state, path in level:
                moves = rules.look(state)[1]
                found += 0 if moves else weight
                branches += [(state, path, moves, k) for k in range(len(moves))]
            if len(branches) > width:
                weight, branches = weight * len(branches) / width, rng.sample(branches, width)
            level = []
            for state, above, moves, k in branches:
                path = above, moves[k]
                level.append((rules.next(state, moves, k), path))
            if not level or weight >= plenty:
                break
    except Exception as error:  # noqa: BLE001 - it is raised again
        raise _located(error, path) from error.__cause__
    return found + weight * len(level)


class Meter:
    """Counts a walk's nodes. Unasked, it shows them only once the walk is long, and seldom in a log."""

    PATIENCE = 2.0

    def __init__(self, progress: _library.Watcher) -> None:
        self.progress, self.began, self.nodes, self.shown = progress, time.monotonic(), 0, False
        self.wanted = (progress is None and sys.stderr is not None) or bool(progress)
        self.every = 0.1 if progress or (self.wanted and sys.stderr.isatty()) else 5.0
        self.due = self.began + (self.every if progress else self.PATIENCE)

    def count(self) -> None:
        self.nodes += 1
        if self.wanted and (now := time.monotonic()) >= self.due:
            self.due, self.shown = now + self.every, True
            self.show(last=False)

    def show(self, last: bool) -> None:
        _library.show(self.progress, Progress(0, 0, 0, time.monotonic() - self.began, self.nodes), last)


@contextmanager
def metered(progress: _library.Watcher) -> Iterator[Meter]:
    meter = Meter(progress)
    try:
        yield meter
    except BaseException:
        if meter.shown and not callable(progress):
            print(file=sys.stderr)
        raise
    if meter.shown or progress:
        meter.show(last=True)
