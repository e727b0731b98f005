"""The interface by which users give a game of their own."""
from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Literal, Protocol, TypeVar

import numpy as np

from ._walk import CHANCE, COL, END, ROW, BadType, BadValue, Moves, Node

T = TypeVar("T")
Mover = Literal["row", "col", "chance", "end"]


class State(Protocol):
    """A node of a game tree. Each method is called only where it makes sense, and none may change the State."""

    def mover(self) -> Mover:
        """Says who moves, or that the game has ended. The row player maximises."""

    def knows(self) -> str:
        """Says all that the player to move knows.

        It names the information set, so it must be the same at nodes that the player cannot tell apart, and only there.
        """

    def actions(self) -> Sequence[str]:
        """Names that player's choices."""

    def chances(self) -> Sequence[float]:
        """Gives the probabilities of chance's moves."""

    def payoff(self) -> float:
        """Gives what the row player wins at the end, and the column player loses."""

    def next(self, move: int, /) -> State:
        """Returns a new State, after an action or a move of chance, counted from 0."""


def _listed(items: Sequence[T], method: str) -> Sequence[T]:
    """A dict, a set or a string could be iterated too, and would be misread."""
    if type(items) not in (list, tuple) and (isinstance(items, (str, bytes)) or not isinstance(items, (Sequence, np.ndarray))):
        raise BadType(f"{method}() must return a list or a tuple, not a {type(items).__name__}")
    if len(items) == 0:
        raise BadValue(f"{method}() is empty; give a move, or let mover() return 'end'")
    return items


def _number(value: object, method: str) -> float:
    if not isinstance(value, (float, int, Real, Decimal, np.bool_)):
        raise BadType(f"{method}() gave {value!r:.60}, which is not a real number")
    return float(value)


class OwnRules:
    """The rules that a State at the root stands for."""

    players = "the row player", "the column player"

    def __init__(self, root: State) -> None:
        self.root = root

    def look(self, state: State) -> Node:
        mover = state.mover()
        if mover == "end":
            return END, (), "", (_number(state.payoff(), "payoff"),)
        if mover == "chance":
            chances = [_number(p, "chances") for p in _listed(state.chances(), "chances")]
            return CHANCE, range(len(chances)), "", chances
        if mover not in ("row", "col"):
            raise BadValue(f"the mover is {mover!r:.60}, but dgfast solves games of two players; "
                           "give 'row', 'col', 'chance' or 'end'")
        if not isinstance(knows := state.knows(), str):
            raise BadType(f"knows() must return a string, not a {type(knows).__name__}")
        return ROW if mover == "row" else COL, tuple(map(str, _listed(state.actions(), "actions"))), knows, ()

    def next(self, state: State, moves: Moves, k: int) -> State:
        after = state.next(k)
        if after is state or after is None:
            raise BadType("next() must return a new State, and leave its own unchanged")
        return after

    def names(self, state: State, mover: int, moves: Moves) -> list[str]:
        return list(map(str, moves))
