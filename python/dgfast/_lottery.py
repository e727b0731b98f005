"""The chances of a whole budget, as sets of which one is drawn."""
from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from . import _library


@dataclass(frozen=True, eq=False, repr=False)
class Lottery:
    """Sets of strategies with their probabilities. It iterates as pairs of a set and its probability.

    A set is a tuple of labels, or of indices if the game has no labels. indices has a line for each set.
    """

    indices: NDArray[np.int32]
    probabilities: NDArray[np.float64]
    labels: Sequence[Hashable] | None

    @property
    def sets(self) -> list[tuple[Hashable, ...]]:
        return [members for members, _ in self]

    def __len__(self) -> int:
        return len(self.probabilities)

    def __getitem__(self, k: int) -> tuple[tuple[Hashable, ...], float]:
        members = self.indices[k].tolist()
        return tuple([self.labels[i] for i in members] if self.labels else members), float(self.probabilities[k])

    def __iter__(self) -> Iterator[tuple[tuple[Hashable, ...], float]]:
        return (self[k] for k in range(len(self)))

    def __repr__(self) -> str:
        most = 8
        lines = [f"{p:.4g}: {', '.join([*map(repr, members[:most]), *['…'] * (len(members) > most)])}"
                 for members, p in islice(self, most)]
        lines += [f"and {len(self) - most} more"] * (len(self) > most)
        return "\n        ".join([f"Lottery({len(self)} set{'s' * (len(self) > 1)} of {self.indices.shape[1]}", *lines]) + ")"


def lottery(chances: NDArray[np.float64], labels: Sequence[Hashable] | None) -> Lottery:
    """Calls the library twice: to count the sets, and to fill them in."""
    chances, draws = np.ascontiguousarray(chances, np.float64), _library.Draws()
    arguments = chances.ctypes.data, chances.size, draws
    _library.call_aside("dgfast_lottery", *arguments, keep=chances)
    made = Lottery(np.empty((draws.count, draws.size), np.int32), np.empty(draws.count), labels)
    draws.sets, draws.probabilities = made.indices.ctypes.data, made.probabilities.ctypes.data
    _library.call_aside("dgfast_lottery", *arguments, keep=(chances, made))
    return made
