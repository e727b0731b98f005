"""Puts a strategy that has labels of its own in the game's order."""
from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ._answers import Labels


def aligned(strategy: object, labels: Labels, size: int, what: str) -> object:
    """Orders a Series or a dict by the game's labels, or by 0, 1, … if it has none. What it leaves out is 0."""
    if isinstance(strategy, Mapping):
        return _spread(list(strategy), list(strategy.values()), labels, size, what)
    if not (hasattr(strategy, "iloc") and hasattr(strategy, "index") and getattr(strategy, "ndim", 0) == 1):
        return strategy
    own = list(strategy.index)
    if own == list(range(len(own))) and not (labels and {str(k) for k in own} & set(map(str, labels))):
        return strategy  # it only counts, and the game's labels are of another kind
    return _spread(own, list(np.asarray(strategy)), labels, size, what)


def realigned(weights: object, own: Labels, labels: Labels, size: int, what: str) -> object:
    """Orders an earlier answer's strategy, if its game shared labels with this one."""
    ours, theirs = (names or list(range(n)) for names, n in ((own, len(np.asarray(weights))), (labels, size)))
    if not (own or labels) or ours == theirs[:len(ours)] or not set(map(str, ours)) & set(map(str, theirs)):
        return weights
    return _spread(ours, list(np.asarray(weights)), labels, size, what)


def places(own: Sequence[Hashable], labels: Labels, size: int, what: str) -> NDArray[np.int64]:
    """Returns the game's strategy for each of some labels."""
    numbers = np.array(_spread(own, list(range(1, len(own) + 1)), labels, size, what), np.int64)
    found = np.flatnonzero(numbers)
    return found[np.argsort(numbers[found])].astype(np.int64)


def _spread(own: Sequence[Hashable], weights: list[object], labels: Labels, size: int, what: str) -> list[object]:
    wanted = labels or list(range(size))
    if list(own) == wanted:
        return weights
    if not set(own) <= set(wanted):  # a file's labels are text
        own, wanted = [str(label) for label in own], [str(label) for label in wanted]
    place = {label: k for k, label in enumerate(wanted)}
    if len(place) < size or len(set(own)) < len(own):
        raise ValueError(f"{what} cannot be matched to the game, since a label comes twice; pass a plain array")
    spread: list[object] = [0] * size
    for label, weight in zip(own, weights):
        if label not in place:
            raise ValueError(f"{what} has the label {label!r}, which the game lacks; correct it, or pass a plain array")
        spread[place[label]] = weight
    return spread
