"""The state of a long call."""
from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """The state of a call. The gap is not certified. In a batch, iteration counts the games finished.

    While a game's rules are walked, nodes counts those seen. Otherwise it is 0.
    """

    iteration: int
    gap: float
    target: float
    seconds: float
    nodes: int = 0

    def __str__(self) -> str:
        if self.nodes:
            return f"{self.seconds:.1f} s  walking the tree, {self.nodes:,} nodes"
        state = f"gap {self.gap:.3g}, target {self.target:.3g}, iteration" if self.target else "finished"
        return f"{self.seconds:.1f} s  {state} {self.iteration}"
