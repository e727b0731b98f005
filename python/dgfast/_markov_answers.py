"""What the calls return for a Markov game."""
from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ._answers import Labels, Result, Vector, Verdict, _Field
from ._behaviour import PLAYERS
from ._lottery import Lottery
from ._states import States


@dataclass(frozen=True)
class StatePolicy:
    """How to play in one state: each player's probabilities by action, in the game's order, and the state's value."""

    state: Hashable
    row: dict[Hashable, float]
    col: dict[Hashable, float]
    value: float
    lower: float
    upper: float


def _objects(labels: list[Hashable]) -> NDArray[np.object_]:
    """A tuple stays one entry."""
    entries = np.empty(len(labels), object)
    for k, label in enumerate(labels):
        entries[k] = label
    return entries


class MarkovResult(Result):
    """The Result for a Markov game. The strategies and their labels list all states' actions in turn.

    value, lower and upper are those of the start, and values, lowers and uppers those of each state.
    gap is the largest over all states, and the state with the number worst_state has it.
    """

    states = _Field[int]()
    discount = _Field[float]()
    worst_state = _Field[int]()

    def __init__(self, report: bytes, x: Vector, y: Vector, bounds: Vector, states: States) -> None:
        super().__init__(report, x, y, *states.actions)
        self.values: Vector = bounds[0]
        self.lowers: Vector = bounds[1]
        self.uppers: Vector = bounds[2]
        self.row_actions, self.col_actions = (counts.copy() for counts in states.counts)
        self.state_labels: Labels = states.labels
        self._states = states

    def policy(self, state: object, *, by_number: bool = False) -> StatePolicy:  # type: ignore[override]
        """Returns how to play in a state, given by its name, by its number from 0, or as OpenSpiel's state.

        Where some states are named by numbers, a number is a name, unless by_number is set.
        """
        s, sides = self._states.find(state, by_number), []
        for strategy, offsets, labels in zip(self, self._states.offsets, self._states.actions):
            begin, end = offsets[s:s + 2]
            names = labels[begin:end] if labels else range(end - begin)
            if len(set(names)) < len(names):  # an .npz file may repeat a name
                names = range(end - begin)
            sides.append(dict[Hashable, float](zip(names, strategy[begin:end].tolist())))
        return StatePolicy(self._states.name(s), sides[0], sides[1], *(float(v[s]) for v in (self.values, self.lowers, self.uppers)))

    def table(self) -> dict[str, NDArray[np.generic]]:
        """Returns the columns of the command's policy table, as for `pandas.DataFrame`. It has a line for each action.

        A player who never has a choice is left out, unless neither has.
        """
        states, numbers = self._states, np.arange(len(self._states))
        players = [p for p in (0, 1) if len(self[p]) > len(states)] or [0]
        owners = [np.repeat(numbers, states.counts[p]) for p in players]
        actions = [_objects(labels) if (labels := states.actions[p]) else np.arange(len(own)) - states.offsets[p][own]
                   for p, own in zip(players, owners)]
        order = np.argsort(np.concatenate(owners), kind="stable")
        state = np.concatenate(owners)[order]
        return {
            "state": _objects(states.labels)[state] if states.labels else state,
            "player": np.repeat([PLAYERS[p] for p in players], [len(own) for own in owners])[order],
            "action": np.concatenate(actions)[order], "probability": np.concatenate([self[p] for p in players])[order],
            "value": self.values[state], "lower": self.lowers[state], "upper": self.uppers[state],
        }

    def _lottery(self, chances: Vector, labels: Labels) -> Lottery:
        raise TypeError("a lottery is for a matrix game with a budget; a Markov game's answer has policy(state)")

    def __repr__(self) -> str:
        return f"MarkovResult({self.status}, {self.states} states, value={self.value:.10g}, gap={self.gap:.3g})"


@dataclass(frozen=True, kw_only=True)
class MarkovVerdict(Verdict):
    """The Verdict for a Markov game. It has the fields of a MarkovResult for each state, and no best responses."""

    states: int
    discount: float
    worst_state: int
    values: Vector = field(repr=False, compare=False)
    lowers: Vector = field(repr=False, compare=False)
    uppers: Vector = field(repr=False, compare=False)
