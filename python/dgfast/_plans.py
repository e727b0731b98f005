"""Turns any statement of how to play a tree into realisation plans."""
from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol, cast

import numpy as np

from . import _game, _library, _walk
from ._answers import Result, Vector
from ._behaviour import ROUNDING, distribution
from ._spiel import Keys, SpielRules, SpielState, is_a
from ._tree import Tree

Choices = Mapping[int, float] | Iterable[tuple[int, float]]


class PythonPolicy(Protocol):
    """An open_spiel.python.policy.Policy."""

    def action_probabilities(self, state: SpielState, player_id: int | None = None, /) -> Mapping[int, float]: ...


class NativePolicy(Protocol):
    """A pyspiel.Policy."""

    def get_state_policy(self, state: SpielState | str, player: int = ..., /) -> list[tuple[int, float]]: ...


AnyPolicy = PythonPolicy | NativePolicy | Mapping[str, Choices]
Play = str | os.PathLike[str] | AnyPolicy | Sequence[AnyPolicy]


class Origin(NamedTuple):
    """How plans were solved, as far as that is known."""

    minimize: bool = False
    locked: Mapping[tuple[str, int], list[float]] | None = None  # those of an answer's file, by player and number


def _is_policy(given: object) -> bool:
    return isinstance(given, Mapping) or hasattr(given, "action_probabilities")


def plans(tree: Tree, given: object, what: str, progress: _library.Watcher) -> tuple[Vector, Vector, Origin]:
    """Returns both plans, which the library has yet to check, and how they were solved."""
    x, y = (np.zeros(size) for size in tree.shape)
    at = _game.address(x), _game.address(y)
    if isinstance(given, (str, os.PathLike)):
        os.stat(given)  # raises the OSError that Python's users expect
        report = _library.call_aside("dgfast_tree_read_plans", tree._game, os.fsencode(given), *at, keep=(x, y))
        fields = json.loads(report)
        locked = {(s["player"], s["set"]): s["probabilities"] for s in fields.get("locked", ())}
        return x, y, Origin(fields["minimize"], locked)
    pair = [given] * 2 if _is_policy(given) else list(given) if isinstance(given, (Result, tuple, list)) else []
    if len(pair) != 2 or _is_policy(pair[0]) != _is_policy(pair[1]):
        raise TypeError(f"{what} needs a Result, two realisation plans, an answer's path, or OpenSpiel's policies")
    if _is_policy(pair[0]):
        if tree._keys is None:
            raise TypeError(f"{what} takes a policy only for an OpenSpiel game; give a Result, two plans or an answer's path")
        ask(tree._keys, cast(list[AnyPolicy], pair), (x, y), progress)
        _library.call("dgfast_tree_plans", tree._game, *at)
        return x, y, Origin()
    for player, weights, plan in zip(("row", "column"), pair, (x, y)):
        if len(entries := _game.floats(weights, 1, f"the weights of the {player} plan")) != len(plan):
            raise ValueError(f"the {player} plan has {len(entries)} entries, but the player has {len(plan)} sequences, "
                             "with the empty one")
        plan[:] = entries
    if not isinstance(given, Result):
        return x, y, Origin()
    _follow_edits(tree, given, (x, y))
    return x, y, Origin(given.minimize)


def _follow_edits(tree: Tree, result: Result, pair: tuple[Vector, Vector]) -> None:
    """Replaces the plan of a player whose behaviour has been edited."""
    for player, sets in enumerate(result._edited_behaviour()):
        if sets:
            made = [np.ones(size) for size in tree.shape]
            made[player][1:] = [p for s in sets for p in s.probabilities]
            _library.call("dgfast_tree_plans", tree._game, *map(_game.address, made))
            pair[player][:] = made[player]


def ask(keys: Keys, policies: Sequence[AnyPolicy | None], behaviours: Sequence[Vector], progress: _library.Watcher) -> None:
    """Fills in the probability of each sequence's last action, for each player who has a policy.

    A policy wants a state, so the game is walked again.
    """
    done, filled = [0, 0], [1, 1]
    with _walk.metered(progress) as meter:
        for (state, _), (player, moves, knows, _), _ in _walk.nodes(SpielRules(keys.game)):
            meter.count()
            if player >= _walk.CHANCE or (policy := policies[player]) is None:
                continue
            if done[player] < len(sets := keys.sets[player]) and sets[done[player]][0] == knows:
                choices = _choices(policy, state, player, knows)
                behaviours[player][filled[player]:][:len(moves)] = _distribution(choices, moves, player, knows)
                done[player] += 1
                filled[player] += len(moves)


def _choices(policy: AnyPolicy, state: SpielState, player: int, knows: str) -> Choices:
    try:
        if isinstance(policy, Mapping):
            return policy[knows]
        if is_a(policy, "TabularPolicy"):  # whose own method takes only a string
            return cast(NativePolicy, policy).get_state_policy(knows)
        if is_a(policy, "Policy"):
            return cast(NativePolicy, policy).get_state_policy(state, player)
        chances = cast(PythonPolicy, policy).action_probabilities
        return chances(state, player) if state.is_simultaneous_node() else chances(state)
    except KeyError as error:
        raise ValueError(f"the policy lacks player {player}'s information state {knows[:200]!r}; "
                         "give a policy for this game") from error


def _distribution(choices: Choices, moves: _walk.Moves, player: int, knows: str) -> list[float]:
    given = dict(choices)
    weights = [float(given.pop(int(action), 0)) for action in moves]
    try:
        if illegal := [action for action, p in given.items() if not abs(p) <= ROUNDING]:
            raise ValueError(f"plays the action {illegal[0]!r}, which is not legal")
        return distribution(weights)
    except ValueError as fault:
        raise ValueError(f"at player {player}'s information state {knows[:200]!r}, the policy {fault}; correct it") from None
