"""OpenSpiel's games as rules. Whoever holds such a game has imported OpenSpiel, so this never does."""
from __future__ import annotations

import re
import sys
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Protocol

from ._walk import CHANCE, COL, END, ROW, BadValue, Moves, Node

_CHANCE_PLAYER, _SIMULTANEOUS = -1, -2


class _Move(Protocol):
    player: int


class SpielState(Protocol):
    """A pyspiel.State."""

    def is_terminal(self) -> bool: ...

    def is_simultaneous_node(self) -> bool: ...

    def is_chance_node(self) -> bool: ...

    def full_history(self) -> list[_Move]: ...

    def current_player(self) -> int: ...

    def returns(self) -> list[float]: ...

    def chance_outcomes(self) -> list[tuple[int, float]]: ...

    def legal_actions(self, player: int, /) -> list[int]: ...

    def information_state_string(self, player: int, /) -> str: ...

    def action_to_string(self, player: int, action: int, /) -> str: ...

    def child(self, action: int, /) -> SpielState: ...

    def clone(self) -> SpielState: ...

    def apply_actions(self, actions: list[int], /) -> None: ...


class _GameType(Protocol):
    dynamics: Enum
    chance_mode: Enum
    information: Enum
    utility: Enum
    reward_model: Enum
    provides_information_state_string: bool


class SpielGame(Protocol):
    """A pyspiel.Game."""

    def get_type(self) -> _GameType: ...

    def num_players(self) -> int: ...

    def max_game_length(self) -> int: ...

    def new_initial_state(self) -> SpielState: ...


@dataclass(frozen=True)
class Keys:
    """What OpenSpiel calls a tree's parts: each player's information states in order, with their actions."""

    game: SpielGame
    sets: Sequence[Sequence[tuple[str, Moves]]]


def is_a(thing: object, kind: str) -> bool:
    """Says whether thing is of a class of pyspiel."""
    return isinstance(thing, getattr(sys.modules.get("pyspiel"), kind, ()))


def check_two_players(game: SpielGame) -> None:
    """Raises unless a game has two players, and lists its chances."""
    kind = game.get_type()
    if kind.dynamics.name == "MEAN_FIELD":
        raise ValueError(f"{game} is a mean-field game, and dgfast solves games of two players")
    if game.num_players() != 2:
        raise ValueError(f"dgfast solves games of two players, and {game} has {game.num_players()}")
    if kind.chance_mode.name == "SAMPLED_STOCHASTIC":
        raise ValueError(f"{game} only samples its chance moves, and dgfast needs their probabilities")


def state_keys(state: SpielState) -> list[Hashable]:
    """Lists the names that a state may have in a Markov game: its string, with its mover, and with the moves made."""
    movers = (0,) if state.is_simultaneous_node() else (0, 1)
    string, mover = str(state), state.current_player()
    return [string, (string, mover), (string, mover, sum(move.player in movers for move in state.full_history()))]


def perfect_recall(game: SpielGame) -> str:
    """Says how to load the variant of a game in which the players forget nothing, or returns "" if none is known."""
    name = str(game)  # it holds that of any game that this one wraps
    if re.search(r"\bgoofspiel\(", name) and "imp_info=True" not in name:
        return "load goofspiel with imp_info=True, which has perfect recall, but hides the opponent's bids"
    if forgetful := re.search(r"\b(dark_hex|liars_dice|phantom_ttt)_ir\(", name):
        return f"load {forgetful[1]}, which has perfect recall"
    return ""


# A state, and at a simultaneous node player 0's action once that is chosen. Player 1 then moves without seeing it.
Turn = tuple[SpielState, int | None]


class SpielRules:
    """The rules of an OpenSpiel game, whose player 0 is the row player."""

    players = "player 0", "player 1"

    def __init__(self, game: SpielGame) -> None:
        check_two_players(game)
        if not game.get_type().provides_information_state_string:
            raise ValueError(f"{game} has no information state strings, so what its players know is unknown; "
                             "give its rules as a dgfast.State")
        self.game = game
        self.root: Turn = game.new_initial_state(), None
        self._first: list[float] | None = None

    def look(self, turn: Turn) -> Node:
        state, chosen = turn
        if state.is_terminal():
            return END, (), "", (self._payoff(state.returns()),)
        player = state.current_player()
        if player == _CHANCE_PLAYER:
            outcomes = state.chance_outcomes()
            return CHANCE, [action for action, _ in outcomes], "", [p for _, p in outcomes]
        if together := player == _SIMULTANEOUS:
            player = ROW if chosen is None else COL
        if player not in (ROW, COL):
            raise BadValue(f"the mover is {player}, but dgfast solves games of two players")
        if actions := state.legal_actions(player):
            return player, tuple(actions), state.information_state_string(player), ()
        if not together:
            raise BadValue(f"player {player} has no legal action, though the game has not ended")
        return CHANCE, (0,), "", (1.0,)  # OpenSpiel gives action 0 to a player who sits out

    def _payoff(self, returns: list[float]) -> float:
        rounding = 1e-9
        first = self._first = self._first or returns
        total, constant = returns[0] + returns[1], first[0] + first[1]
        if total != constant and not abs(total - constant) <= rounding * sum(map(abs, (*returns, *first))):
            raise BadValue(f"the players' returns sum to {total:.12g} here, and to {constant:.12g} at another leaf; "
                           "dgfast solves constant-sum games only")
        return returns[0]

    def next(self, turn: Turn, moves: Moves, k: int) -> Turn:
        (state, chosen), action = turn, int(moves[k])
        if chosen is not None:
            after = state.clone()
            after.apply_actions([chosen, action])
            return after, None
        return (state, action) if state.is_simultaneous_node() else (state.child(action), None)

    def names(self, turn: Turn, mover: int, moves: Moves) -> list[str]:
        return [turn[0].action_to_string(mover, int(action)) for action in moves]
