"""A Markov game from rules: finds the states that play can reach, and merges equal ones."""
from __future__ import annotations

import sys
from array import array
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import TypeVar, cast

import numpy as np

from . import _library
from ._answers import Labels
from ._cells import Cells
from ._states import States
from ._walk import BadType, BadValue, metered

S = TypeVar("S", bound=Hashable)
# A reward, and each chance with the state that it leads to.
Cell = tuple[float, Iterable[tuple[float, S]] | Mapping[S, float]]
Row = Sequence[Cell[S]] | Mapping[Hashable, Cell[S]]
Rows = Sequence[Row[S]] | Mapping[Hashable, Row[S]]
# Each player's actions, which are a range if they have no names, and the cells row by row.
Stage = tuple[Sequence[Hashable], Sequence[Hashable], Sequence[object]]
_CELL = "a cell is (reward, [(chance, next state), ...])"


def _entries(given: object, what: str) -> tuple[Sequence[Hashable], Sequence[object]]:
    """Returns the names and the items of a list or a dict."""
    if not isinstance(given, (list, tuple, Mapping)):
        raise BadType(f"{what} must be a list or a dict, not a {type(given).__name__}")
    if not given:
        raise BadValue(f"{what} must not be empty; to end the game, give a cell no next states")
    return (range(len(given)), given) if isinstance(given, (list, tuple)) else (list(given), list(given.values()))


def stage_of(rows: object) -> Stage:
    """Reads what the user's rules return. Named columns are matched by name."""
    row_names, lines = _entries(rows, "what the rules return")
    col_names = _entries(lines[0], "a row of cells")[0]
    cells: list[object] = []
    for row, line in zip(row_names, lines):
        names, items = _entries(line, "a row of cells")
        if names != col_names:
            if type(names) is not type(col_names) or set(names) != set(col_names):
                raise BadValue(f"row {row!r:.60} has the columns {list(names)!r:.100}, and row {row_names[0]!r:.60} has "
                               f"{list(col_names)!r:.100}")
            items = [cast(Mapping[Hashable, object], line)[name] for name in col_names]
        cells += items
    return row_names, col_names, cells


def _number(value: object, what: str) -> float:
    if not isinstance(value, (float, int, Real, Decimal, np.bool_)):
        raise BadType(f"the {what} is {value!r:.60}, which is not a real number; {_CELL}")
    return float(value)


def _pair(given: object) -> Sequence[object]:
    if not isinstance(given, (tuple, list)) or len(given) != 2:
        raise BadType(f"{given!r:.60} is no pair; {_CELL}")
    return given


class Explorer:
    """Numbers the states breadth first, and collects their arrays."""

    def __init__(self, max_states: int) -> None:
        self.max_states = max_states
        self.states: list[Hashable] = []
        self.numbers: dict[object, int] = {}
        self.counts, self.named = (array("i"), array("i")), [False, False]
        self.actions: tuple[list[Hashable], list[Hashable]] = [], []
        self.rewards, self.first, self.next, self.chances = array("d"), array("q", [0]), array("i"), array("d")

    def number(self, state: object) -> int:
        try:
            number = self.numbers.setdefault(state, len(self.states))
        except TypeError:
            raise BadType(f"the state {state!r:.60} is not hashable; use tuples, frozensets or frozen dataclasses") from None
        if number == len(self.states):
            if number >= self.max_states:
                hint = "; its states are equal only to themselves, so give their class __eq__ and __hash__"
                raise MemoryError(f"the game has more than max_states={self.max_states} states"
                                  + hint * (type(state).__eq__ is object.__eq__))
            self.states.append(state)
        return number

    def explore(self, stage: Callable[[Hashable], Stage], progress: _library.Watcher) -> None:
        """Visits the states that have a number, and all that they lead to."""
        with metered(progress) as meter:
            for state in self.states:  # it grows
                meter.count()
                try:
                    self._add(*stage(state))
                except (BadValue, BadType) as error:
                    raise (ValueError if isinstance(error, BadValue) else TypeError)(f"state {state!r:.200}: {error}") from None
                except Exception as error:
                    if sys.version_info >= (3, 11) and not isinstance(error, MemoryError):
                        error.add_note(f"The game's rules raised this in the state {state!r:.200}.")
                    raise

    def _add(self, rows: Sequence[Hashable], cols: Sequence[Hashable], cells: Sequence[object]) -> None:
        for player, names in enumerate((rows, cols)):
            self.counts[player].append(len(names))
            self.actions[player].extend(names)
            self.named[player] |= type(names) is not range
        for k, cell in enumerate(cells):
            try:
                self._add_cell(*_pair(cell))
            except (BadValue, BadType) as error:
                raise type(error)(f"actions {rows[k // len(cols)]!r:.60} and {cols[k % len(cols)]!r:.60}: {error}") from None

    def _add_cell(self, reward: object, moves: object) -> None:
        self.rewards.append(_number(reward, "reward"))
        if type(moves) is not list and isinstance(moves, Mapping):
            moves = zip(moves.values(), moves)
        if type(moves) is not list and not isinstance(moves, Iterable):
            raise BadType(f"the next states are {moves!r:.60}; {_CELL}")
        for move in moves:
            given, state = _pair(move)
            if (chance := _number(given, "chance")) != 0:
                self.chances.append(chance)
                self.next.append(self.number(state))
        self.first.append(len(self.next))

    def cells(self, discount: float, start: Iterable[tuple[float, int]], labels: Labels = None) -> Cells:
        """Returns the checked game. The start lists chances with the numbers of different states."""
        chances = np.zeros(len(self.states))
        for chance, number in start:
            chances[number] = chance
        rows, cols = (names if named else None for names, named in zip(self.actions, self.named))
        states = States((np.asarray(self.counts[0]), np.asarray(self.counts[1])), labels or self.states, (rows, cols))
        return Cells(states, np.asarray(self.rewards), np.asarray(self.first), np.asarray(self.next),
                     np.asarray(self.chances), discount, chances).checked()


def from_rules(first: S, rules: Callable[[S], Rows[S]], discount: float, max_states: int, progress: _library.Watcher) -> Cells:
    explorer = Explorer(max_states)
    try:
        explorer.number(first)
    except BadType as error:
        raise TypeError(str(error)) from None
    explorer.explore(lambda state: stage_of(rules(cast(S, state))), progress)
    return explorer.cells(discount, [(1, 0)])
