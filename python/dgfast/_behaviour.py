"""How the players of a game tree act."""
from __future__ import annotations

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from ._library import normalised

PLAYERS = "row", "col"
ROUNDING = 1e-5  # how far probabilities may be from a sum of 1


@dataclass(frozen=True)
class InformationSet:
    """How a player acts at one.

    set counts the player's sets from 1, as an answer's file does. reach is the chance that play gets here. A file in
    sequence form does not tell that, and there it is the chance that the player's own plan allows.

    values says what each action is worth to the player, once the set is reached and both follow the answer from there.
    It is empty where chance and the opponent never lead here, and for a file in sequence form.
    """

    player: Literal["row", "col"]
    set: int
    name: str
    actions: list[str]
    probabilities: list[float]
    reach: float
    values: Sequence[float] = field(default=(), compare=False)
    locked: bool = False


def distribution(weights: Sequence[float]) -> list[float]:
    """Removes the rounding from probabilities. Its ValueError completes a sentence on their owner."""
    shares, total = normalised(weights)
    if not abs(total - 1) <= ROUNDING:
        raise ValueError(f"has probabilities that sum to {total:.9g}, and not to 1")
    if min(weights) < -1e-9:
        raise ValueError(f"has the probability {min(weights):g}")
    return shares


def edited(solved: list[InformationSet], shown: Iterable[InformationSet]) -> list[InformationSet]:
    """Returns a player's sets in their first order, with the probabilities that the user's list has now."""
    found: dict[tuple[str, int], list[InformationSet]] = {}
    for s in shown:
        found.setdefault((s.player, s.set), []).append(s)
    return [_edit(s, found.get((s.player, s.set), [])) for s in solved]


def _edit(solved: InformationSet, shown: list[InformationSet]) -> InformationSet:
    try:
        if len(shown) != 1:
            raise ValueError(f"comes {len(shown)} times")
        if list(shown[0].actions) != solved.actions:
            raise ValueError(f"no longer has the actions {solved.actions!r}")
        if len(weights := [float(p) for p in shown[0].probabilities]) != len(solved.actions):
            raise ValueError(f"has {len(weights)} probabilities for {len(solved.actions)} actions")
        return solved if weights == solved.probabilities else replace(solved, probabilities=distribution(weights))
    except (TypeError, ValueError) as error:
        raise ValueError(f"in the result's behaviour, the {solved.player} player's set {solved.set}, {solved.name[:200]!r}: "
                         f"{error}; correct it") from None


def following(solved: list[InformationSet], plan: Sequence[float]) -> list[InformationSet]:
    """Returns a player's sets as a plan plays them. Those that it never reaches stay as they are."""
    if len(plan) != 1 + sum(len(s.actions) for s in solved) or not all(weight >= 0 for weight in plan):
        raise ValueError("an edited plan of the result needs a weight of 0 or more for each of its sequences")
    sets, first = [], 1
    for s in solved:
        shares, total = normalised(plan[first:first + len(s.actions)])
        first += len(shares)
        sets.append(replace(s, probabilities=shares) if total else s)
    return sets


def likeliest(behaviour: list[InformationSet], most: int = 6) -> list[str]:
    """Returns a line for each of the sets that play most often reaches."""
    lines = []
    for s in heapq.nlargest(most, behaviour, key=lambda s: round(s.reach, 6)):
        played = [(action, p) for action, p in zip(s.actions, s.probabilities) if p >= 5e-5]
        shown = [f"{action!r}: {p:.4g}" for action, p in sorted(played, key=lambda pair: -pair[1])[:most]]
        name = s.name if len(s.name) <= 60 else f"…{s.name[-59:]}"
        lines.append(f"{'locked ' * s.locked}{s.player} {name!r}: {{{', '.join(shown + ['…'] * (len(played) > most))}}}")
    return lines + [f"and {len(behaviour) - most} more sets"] * (len(behaviour) > most)
