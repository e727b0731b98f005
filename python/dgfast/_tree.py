"""Game trees, which the library holds, and how rules become one."""
from __future__ import annotations

import ctypes
import json
import os
import weakref
from array import array
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NoReturn, cast

import numpy as np

from . import _library, _walk
from ._options import READING_ONLY, encode
from ._rules import OwnRules, State
from ._spiel import Keys, SpielGame, SpielRules, is_a, perfect_recall
from ._walk import CHANCE, END, Moves, Path, Rules, S

Walkable = State | SpielGame
_BATCH = 4096  # nodes: enough to hide a call's cost, and few enough that a fault is found at once


@dataclass(frozen=True, eq=False, repr=False)
class Tree:
    """A game tree from `read`, for any number of calls in this process. shape counts each player's sequences."""

    _game: _library.Game
    format: str
    warnings: list[str] = field(default_factory=list)
    _keys: Keys | None = None

    @property
    def shape(self) -> tuple[int, int]:
        return self._game.rows, self._game.cols

    def __array__(self, dtype: object = None, copy: object = None) -> NoReturn:
        raise TypeError("a game tree is no matrix; give it to solve or verify")

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Tree cannot be pickled or copied; pass on its path or its game, and read that again")

    def __repr__(self) -> str:
        return f"Tree({self.shape[0]}×{self.shape[1]} sequences from {self.format})"


def _free(game: _library.Game, process: int) -> None:
    if os.getpid() == process:
        _library.library().dgfast_tree_free(game)


def owned(game: _library.Game) -> _library.Game:
    """Frees the library's tree when game goes, which a call that uses it prevents."""
    handle = _library.Game.from_buffer_copy(ctypes.string_at(ctypes.addressof(game), ctypes.sizeof(game)))
    weakref.finalize(game, _free, handle, os.getpid()).atexit = False
    return game


def walkable(game: object) -> bool:
    """It asks the class, since a frame's columns are attributes too."""
    return type(game) is not np.ndarray and (hasattr(type(game), "mover") or is_a(game, "Game"))


def _resources(options: Mapping[str, object]) -> dict[str, object]:
    if "discount" in options:
        raise TypeError("discount is for a Markov game, and these rules are read as a tree; "
                        "use Markov.from_openspiel or Markov.from_rules")
    if reading := READING_ONLY & options.keys():
        raise TypeError(f"{min(reading)} is for a file, and not for a game's rules")
    return {name: options[name] for name in ("threads", "memory") if name in options}


def walk(game: object, options: Mapping[str, object], progress: _library.Watcher) -> Tree:
    """Returns the tree of a game that is walkable."""
    if not is_a(game, "Game"):
        return Tree(_build(OwnRules(cast(State, game)), _resources(options), progress)[0], "rules")
    rules = SpielRules(cast(SpielGame, game))
    try:
        built, sets = _build(rules, _resources(options), progress)
    except ValueError as error:
        fault, found, _ = str(error).rpartition("; let the player remember")
        if found and (remedy := perfect_recall(rules.game)):
            raise ValueError(f"{fault}; {remedy}") from None
        raise
    return Tree(built, "openspiel", [], Keys(rules.game, sets))


def trivial(options: Mapping[str, object]) -> Tree:
    """Returns the tree of one leaf, on which options can be tried."""
    draft = _Draft(_resources(options), OwnRules.players)
    draft.add(END, 0, None)
    draft.numbers.append(0)
    return Tree(draft.end(), "rules")


class _Draft:
    """Hands nodes to the library in batches."""

    def __init__(self, options: Mapping[str, object], players: tuple[str, str]) -> None:
        self.game, self.players = _library.Game(), players
        _library.call("dgfast_tree_begin", encode(options), self.game)
        owned(self.game)
        self.movers, self.details, self.numbers = array("i"), array("i"), array("d")
        self.sets: list[list[str]] = []
        self.paths: list[Path] = []

    def add(self, mover: int, detail: int, path: Path) -> None:
        """The node's numbers, or its new set, must follow."""
        if len(self.paths) == _BATCH:
            self.send()
        self.movers.append(mover)
        self.details.append(detail)
        self.paths.append(path)

    def send(self) -> None:
        nodes = _library.Nodes(len(self.paths), self.movers.buffer_info()[0], self.details.buffer_info()[0],
                               len(self.numbers), self.numbers.buffer_info()[0], json.dumps(self.sets).encode())
        try:
            _library.call("dgfast_tree_add", self.game, nodes)
        except ValueError as error:
            message = str(error)
            for number, player in enumerate(self.players, 1):
                if str(error).startswith(prefix := f"player {number} "):
                    message = f"{player} {message.removeprefix(prefix)}"
            raise ValueError(f"{_walk.where(self.paths[nodes.added])}: {message}") from None
        del self.movers[:], self.details[:], self.numbers[:], self.sets[:], self.paths[:]

    def end(self) -> _library.Game:
        self.send()
        _library.call_aside("dgfast_tree_end", self.game)
        return self.game


def _build(rules: Rules[S], resources: Mapping[str, object],
           progress: _library.Watcher) -> tuple[_library.Game, list[list[tuple[str, Moves]]]]:
    """Returns the library's tree, and each player's sets with their moves."""
    draft = _Draft({**resources, "leaves": _walk.leaves(rules)}, rules.players)
    numbers: list[dict[str, int]] = [{}, {}]
    offered: list[list[Moves]] = [[], []]
    shared: dict[Moves, Moves] = {}  # most sets offer the same few lists
    with _walk.metered(progress) as meter:
        for state, (mover, moves, knows, values), path in _walk.nodes(rules):
            meter.count()
            if mover >= CHANCE:
                draft.add(mover, len(values), path)
                draft.numbers.extend(values)
                continue
            number = numbers[mover].setdefault(knows, len(offered[mover]))
            draft.add(mover, number, path)
            if number == len(offered[mover]):
                offered[mover].append(shared.setdefault(moves, moves))
                draft.sets.append([knows, *rules.names(state, mover, moves)])
            elif moves != offered[mover][number]:
                draft.send()  # imperfect recall is the likelier fault
                raise ValueError(f"{_walk.where(path)}: {rules.players[mover]} has other actions than before in the "
                                 f"information set {knows[:60]!r}; give all its nodes the same")
    return draft.end(), [list(zip(*side)) for side in zip(numbers, offered)]
