"""Reads lock=."""
from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _library, _plans
from ._answers import Vector
from ._behaviour import PLAYERS, InformationSet, distribution
from ._game import floats
from ._plans import AnyPolicy, Choices
from ._tree import Tree
from ._walk import Moves

_Told = ArrayLike | Mapping[str, float] | Choices | AnyPolicy
Locks = (Mapping[str, _Told] | Mapping[int, AnyPolicy] | Mapping[tuple[str, str], _Told] | Mapping[tuple[str, int], _Told]
         | Iterable[InformationSet])
_KINDS = "lock takes a mapping from information sets' names to probabilities, or a list of InformationSets"


class _Set(NamedTuple):
    player: int
    number: int  # from 1
    name: str
    actions: list[str]
    ids: Moves | None  # OpenSpiel's, of the actions
    first: int  # its first sequence

    def __str__(self) -> str:
        return f"the {PLAYERS[self.player]} player's set {self.number}, {self.name[:200]!r}"


class _Sets:
    """Finds a tree's information sets."""

    def __init__(self, tree: Tree) -> None:
        self.sides: list[list[_Set]] = [[], []]
        self.named: dict[str, list[_Set]] = {}
        for player, side in enumerate(json.loads(_library.call_aside("dgfast_tree_sets", tree._game))):
            first = 1
            for k, (name, *actions) in enumerate(side):
                name, ids = tree._keys.sets[player][k] if tree._keys else (name, None)
                found = _Set(player, k + 1, name, actions, ids, first)
                self.sides[player].append(found)
                for alias in {name, side[k][0]}:  # they differ where OpenSpiel's name is empty
                    self.named.setdefault(alias, []).append(found)
                first += len(actions)

    def find(self, key: object) -> _Set:
        player, name = (_player(key[0]), key[1]) if isinstance(key, tuple) and len(key) == 2 else (None, key)
        if player is not None and isinstance(name, Integral):
            if not 1 <= int(name) <= len(self.sides[player]):
                raise ValueError(f"lock names {key!r}, but that player's sets count from 1 to {len(self.sides[player])}")
            return self.sides[player][int(name) - 1]
        if not isinstance(name, str):
            raise TypeError(f"lock has the key {key!r}; give a set's name as text, or a pair such as ('row', 1)")
        found = [s for s in self.named.get(name, ()) if player in (None, s.player)]
        if not found:
            raise ValueError(f"lock names {key!r}, but no information set has that name; result.behaviour lists them")
        if len(found) > 1:
            keys = ", ".join(repr((PLAYERS[s.player], s.number)) for s in found[:4]) + ", …" * (len(found) > 4)
            raise ValueError(f"lock names {key!r}, which {len(found)} information sets are called; give the player and "
                             f"the set's number as the key: {keys}")
        return found[0]


def _player(given: object) -> int:
    if given not in (*PLAYERS, 0, 1):
        raise ValueError(f"lock names the player {given!r}; give 'row' or 'col', or else 0 or 1")
    return PLAYERS.index(given) if isinstance(given, str) else int(given)


def read(tree: Tree, given: object, progress: _library.Watcher) -> list[Vector | None]:
    """Returns for each player the probability of each sequence's last action, with NaN where its set is free."""
    sets, locked = _Sets(tree), [np.full(size, np.nan) for size in tree.shape]
    entries = _entries(given, sets)
    policies: list[AnyPolicy | None] = [None, None]
    for key, told in entries:
        if _is_whole(key, told):
            if policies[_player(key)] is not None:
                raise ValueError(f"lock gives the player {key!r} two policies; give one")
            policies[_player(key)] = cast(AnyPolicy, told)
    if policies != [None, None]:
        if tree._keys is None:
            raise TypeError("lock takes a policy only for an OpenSpiel game; give the sets' names and probabilities")
        _plans.ask(tree._keys, policies, locked, progress)
    for key, told in entries:
        if _is_whole(key, told):
            continue
        found = sets.find(key)
        room = locked[found.player][found.first:found.first + len(found.actions)]
        try:
            if not np.isnan(room[0]):
                raise ValueError("is locked twice")
            room[:] = distribution(_weights(found, told))
        except (TypeError, ValueError) as error:
            raise type(error)(f"in lock, {found}: {error}") from None
    return [None if np.isnan(side).all() else side for side in locked]


def _is_whole(key: object, told: object) -> bool:
    """Says whether an entry gives a player a policy, or a policy's table. A set may have a player's name too."""
    is_table = isinstance(told, Mapping) and any(isinstance(choices, Iterable) for choices in told.values())
    return hasattr(told, "action_probabilities") or is_table and key in (*PLAYERS, 0, 1)


def _entries(given: object, sets: _Sets) -> list[tuple[object, object]]:
    if hasattr(given, "action_probabilities"):
        raise TypeError("lock must say who plays this policy: give {'row': policy} or {'col': policy}")
    if isinstance(given, Mapping):
        return list(given.items())
    items = list(given) if isinstance(given, Iterable) else [given]
    listed = [s for s in items if isinstance(s, InformationSet)]
    if len(listed) < len(items):
        raise TypeError(_KINDS)
    for s in listed:
        found = sets.find((s.player, s.set))
        if found not in sets.named.get(s.name, ()) or found.actions != list(s.actions):
            raise ValueError(f"lock has {s.name[:200]!r} with the actions {s.actions!r}, but this game has {found}, "
                             f"with {found.actions!r}")
    return [((s.player, s.set), s.probabilities) for s in listed]


def _weights(found: _Set, told: object) -> list[float]:
    """Returns a weight for each action. Those that a mapping leaves out get 0."""
    if hasattr(told, "iloc") and list(told.index) != list(range(len(found.actions))):  # type: ignore[attr-defined]
        told = list(told.items())  # type: ignore[attr-defined]
    elif isinstance(told, Mapping):
        told = list(told.items())
    if not (isinstance(told, Sequence) and all(isinstance(pair, (tuple, list)) and len(pair) == 2 for pair in told)):
        weights: list[float] = floats(told, 1, "the probabilities").tolist()
        if len(weights) != len(found.actions):
            raise ValueError(f"has {len(weights)} probabilities for the {len(found.actions)} actions {found.actions!r:.200}")
        return weights
    chosen: dict[int, float] = {}
    for (action, _), weight in zip(told, floats([p for _, p in told], 1, "the probabilities").tolist()):
        if weight == 0 and found.ids is not None and isinstance(action, Integral):
            continue  # OpenSpiel's tables may list illegal actions so
        place = _action(found, action)
        if place in chosen:
            raise ValueError(f"has the action {found.actions[place]!r} twice")
        chosen[place] = weight
    return [chosen.get(place, 0) for place in range(len(found.actions))]


def _action(found: _Set, action: object) -> int:
    if found.ids is not None and isinstance(action, Integral):
        if int(action) not in found.ids:
            raise ValueError(f"has no action with the id {action}; choose from {list(found.ids)!r:.200}")
        return list(found.ids).index(int(action))
    if (count := found.actions.count(str(action))) != 1:
        raise ValueError(f"has {count} actions called {action!r}; give a list of probabilities" if count else
                         f"has no action {action!r}; choose from {found.actions!r:.200}")
    return found.actions.index(str(action))
