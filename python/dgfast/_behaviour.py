"""How the players of a game tree act."""
from __future__ import annotations

import heapq
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class InformationSet:
    """How a player acts at one.

    set counts the player's sets from 1, as an answer's file does. reach is the chance that play gets here. A file in
    sequence form does not tell that, and there it is the chance that the player's own plan allows.
    """

    player: Literal["row", "col"]
    set: int
    name: str
    actions: list[str]
    probabilities: list[float]
    reach: float


def likeliest(behaviour: list[InformationSet], most: int = 6) -> list[str]:
    """Returns a line for each of the sets that play most often reaches."""
    lines = []
    for s in heapq.nlargest(most, behaviour, key=lambda s: round(s.reach, 6)):
        played = [(action, p) for action, p in zip(s.actions, s.probabilities) if p >= 5e-5]
        shown = [f"{action!r}: {p:.4g}" for action, p in sorted(played, key=lambda pair: -pair[1])[:most]]
        name = s.name if len(s.name) <= 60 else f"…{s.name[-59:]}"
        lines.append(f"{s.player} {name!r}: {{{', '.join(shown + ['…'] * (len(played) > most))}}}")
    return lines + [f"and {len(behaviour) - most} more sets"] * (len(behaviour) > most)
