"""A game of your own: a round of poker in which only the first player holds a card that matters.

Both pay 1. The first player draws a high card or a low one, and checks or bets. The second may fold or call a bet.
"""
from __future__ import annotations

from dataclasses import dataclass, replace

import dgfast


@dataclass(frozen=True)
class Bluff:
    bet: float = 1
    card: str = ""
    moves: tuple[str, ...] = ()

    def mover(self) -> dgfast.Mover:
        if not self.card:
            return "chance"
        if not self.moves:
            return "row"
        return "col" if self.moves == ("bet",) else "end"

    def knows(self) -> str:
        return f"a {self.card} card" if self.mover() == "row" else "a bet"

    def actions(self) -> tuple[str, ...]:
        return ("fold", "call") if self.moves else ("check", "bet")

    def chances(self) -> tuple[float, ...]:
        return 0.5, 0.5

    def payoff(self) -> float:
        if self.moves[-1] == "fold":
            return 1
        stake = 1 + self.bet if self.moves[-1] == "call" else 1
        return stake if self.card == "high" else -stake

    def next(self, move: int) -> Bluff:
        if not self.card:
            return replace(self, card=("high", "low")[move])
        return replace(self, moves=(*self.moves, self.actions()[move]))


result = dgfast.solve(Bluff())
print(f"the game is worth {result.value:.4f} to the first player")
for decision in result.behaviour or ():
    choices = ", ".join(f"{action} {p:.3f}" for action, p in zip(decision.actions, decision.probabilities))
    print(f"{decision.player}, knowing of {decision.name}: {choices}")
