"""The states and the actions of a Markov game, by name and by number."""
from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import cast

import numpy as np
from numpy.typing import NDArray

from ._answers import Labels
from ._frames import text
from ._spiel import SpielState, is_a, state_keys

Counts = NDArray[np.int32]
# One list of names for every state, or a list for each.
ActionNames = Sequence[Hashable] | Sequence[list[Hashable]] | None


@dataclass(frozen=True, eq=False)
class States:
    """Each player's number of actions in every state. The actions' labels are those of all states in turn."""

    counts: tuple[Counts, Counts]
    labels: Labels
    actions: tuple[Labels, Labels]

    def __len__(self) -> int:
        return len(self.counts[0])

    @cached_property
    def offsets(self) -> list[NDArray[np.int64]]:
        """Where each state begins in each player's strategy, and at last the strategy's length."""
        return [np.concatenate(([0], np.cumsum(counts, dtype=np.int64))) for counts in self.counts]

    @cached_property
    def _numbers(self) -> dict[Hashable, int]:
        return {label: k for k, label in enumerate(self.labels or ())}

    @cached_property
    def _named_by_numbers(self) -> bool:
        return any(text(label).removeprefix("-").isdecimal() for label in self.labels or ())

    def name(self, number: int) -> Hashable:
        return self.labels[number] if self.labels else number

    def named(self, state: object) -> int | None:
        """Returns the number of the state that has a name. A file's names are text."""
        for key in state_keys(cast(SpielState, state)) if is_a(state, "State") else (state, text(state)):
            if isinstance(key, Hashable) and key in self._numbers:
                return self._numbers[key]
        return None

    def find(self, state: object, by_number: bool = False) -> int:
        """Returns a state's number. Where some states are named by numbers, a number is only a name."""
        if not by_number and (number := self.named(state)) is not None:
            return number
        if isinstance(state, Integral) and 0 <= int(state) < len(self) and (by_number or not self._named_by_numbers):
            return int(state)
        known = f"begin with {self.labels[:3]!r:.200}" if self.labels and not by_number else f"are 0 to {len(self) - 1}"
        raise KeyError(f"there is no state {state!r:.200}; the states {known}")

    def check_same(self, other: States, what: str) -> None:
        """Raises unless the answer to another game lists the same states and actions in the same order."""
        remedy = "give the game that was solved, or plain arrays"
        if not all(map(np.array_equal, self.counts, other.counts)):
            raise ValueError(f"{what} has other states or numbers of actions than the game; {remedy}")
        lists = zip(("state", "row action", "column action"), (self.labels, *self.actions), (other.labels, *other.actions))
        for noun, ours, theirs in lists:
            for k, (a, b) in enumerate(zip(ours, theirs) if ours and theirs and ours != theirs else ()):
                if a != b and text(a) != text(b):
                    raise ValueError(f"{noun} {k} is {b!r:.60} in {what} and {a!r:.60} in the game; {remedy}")


def _listed(names: object, what: str) -> list[Hashable]:
    if isinstance(names, (str, bytes, set, frozenset, Mapping)) or not isinstance(names, Iterable):
        raise TypeError(f"{what} must be a list of names, not a {type(names).__name__}")
    return cast(list[Hashable], names.tolist()) if isinstance(names, np.ndarray) else list(names)


def _distinct(names: object, count: int, what: str) -> list[Hashable]:
    listed = _listed(names, what)
    if len(listed) != count:
        raise ValueError(f"{what} has {len(listed)} names, but needs {count}")
    seen: set[Hashable] = set()
    for name in listed:
        if not isinstance(name, Hashable):
            raise TypeError(f"{what} has the name {name!r:.60}, which is not hashable")
        if name in seen:
            raise ValueError(f"{what} has the name {name!r:.60} twice")
        seen.add(name)
    return listed


def _actions(names: ActionNames, counts: Counts, what: str) -> Labels:
    if names is None:
        return None
    listed = _listed(names, what)
    if not any(isinstance(own, (list, np.ndarray)) for own in listed):
        if (counts != counts[0]).any():
            raise ValueError(f"the states differ in their numbers of actions, so {what} needs a list for each state")
        return _distinct(listed, int(counts[0]), what) * len(counts)
    if len(listed) != len(counts):
        raise ValueError(f"{what} has {len(listed)} lists for {len(counts)} states")
    return [name for s, own in enumerate(listed) for name in _distinct(own, int(counts[s]), f"{what}[{s}]")]


def labelled(counts: tuple[Counts, Counts], states: Sequence[Hashable] | None, rows: ActionNames, cols: ActionNames) -> States:
    """Checks the user's names."""
    labels = None if states is None else _distinct(states, len(counts[0]), "state_labels")
    return States(counts, labels, (_actions(rows, counts[0], "row_labels"), _actions(cols, counts[1], "col_labels")))
