"""What the calls return. Attributes have the names of the command's JSON."""
from __future__ import annotations

import json
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Generic, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from ._batch_answers import Batch  # noqa: F401 - saved pickles look for it here
from ._behaviour import PLAYERS, InformationSet, edited, following, likeliest
from ._limits import NONE, Limits
from ._lottery import Lottery, lottery
from ._report import Constraint, Exact, Phase, parse
from ._spiel import Keys

if TYPE_CHECKING:
    from ._policy import Policy

Vector = NDArray[np.float64]
Labels = list[Hashable] | None
T = TypeVar("T")

# In the order of dgfast.h.
STATUSES = ("solved", "time_limit", "iteration_limit", "stalled", "interrupted")


class SolveWarning(UserWarning):
    """A solve stopped early, its gap may mislead, or a file may have been misunderstood."""


class _Field(Generic[T]):
    """A field of a Result's report. That is parsed at first use, since it takes as long as a small solve."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, result: Result, owner: type) -> T:
        if result is None:
            return self
        result.__dict__ = parse(result._report) | result.__dict__
        return cast(T, result.__dict__[self.name])


def _sketch(weights: Vector, labels: Labels) -> str:
    support = np.flatnonzero(weights)
    heaviest = support[np.argsort(-weights[support], kind="stable")[:6]]
    shown = ", ".join(f"{labels[i] if labels else int(i)!r}: {weights[i]:.4g}" for i in heaviest)
    return f"{{{shown}{f', and {len(support) - len(heaviest)} more' if len(support) > len(heaviest) else ''}}}"


class Result:
    """A solve's strategies and their certificate. It unpacks as `x, y`: Fractions, if it is exact.

    status is "solved" only if the gap, recomputed from the strategies, meets the target. Otherwise it is
    "time_limit", "iteration_limit" or "stalled". The game's value lies between lower and upper.
    In a game tree the strategies are realisation plans, and behaviour says how to play. An edit of either counts in
    `policy`, `verify` and `init=`, and changes no other attribute.
    The budgets, constraints and locks of the solve stay with it, and `verify` holds it to them.
    """

    format = _Field[int]()
    status = _Field[str]()
    method = _Field[str]()
    rows = _Field[int]()
    cols = _Field[int]()
    minimize = _Field[bool]()
    value = _Field[float]()
    lower = _Field[float]()
    upper = _Field[float]()
    gap = _Field[float]()
    relative_gap = _Field[float]()
    target = _Field[float]()
    iterations = _Field[int]()
    passes = _Field[float]()
    load_seconds = _Field[float]()
    solve_seconds = _Field[float]()
    kernel = _Field[str]()
    threads = _Field[int]()
    phases = _Field[list[Phase]]()
    warnings = _Field[list[str]]()
    exact = _Field[Exact | None]()
    trace = _Field[NDArray[np.void] | None]()
    row_budget = _Field[float | None]()
    col_budget = _Field[float | None]()
    row_prices = _Field[Vector | None]()
    col_prices = _Field[Vector | None]()
    row_constraints = _Field[list[Constraint] | None]()
    col_constraints = _Field[list[Constraint] | None]()
    locked = _Field[int]()
    _limits: tuple[Limits, Limits] = NONE
    _behaviour: bytes | None = None  # a tree's, as JSON
    _plans: tuple[Vector, Vector] | None = None  # a tree's, as they were solved
    _keys: Keys | None = None  # an OpenSpiel game's

    def __init__(self, report: bytes, x: Vector, y: Vector, row_labels: Labels, col_labels: Labels) -> None:
        self._report = report
        self.row_strategy, self.col_strategy = x, y
        self.row_labels, self.col_labels = row_labels, col_labels

    @cached_property
    def behaviour(self) -> list[InformationSet] | None:
        """How to play at each information set of a tree, the row player's first. It is None for a matrix game."""
        return None if self._behaviour is None else self._solved_sets()

    def _solved_sets(self) -> list[InformationSet]:
        return [InformationSet(**s) for s in json.loads(self._behaviour or b"[]")]

    def _edited_plan(self, player: int) -> bool:
        return self._plans is not None and not np.array_equal(self[player], self._plans[player])

    def _edited_behaviour(self) -> list[list[InformationSet] | None]:
        """Returns each player's sets if their probabilities have been edited, and otherwise None."""
        sides: list[list[InformationSet] | None] = [None, None]
        if self._behaviour is None or "behaviour" not in self.__dict__:
            return sides
        solved = self._solved_sets()
        for player, name in enumerate(PLAYERS):
            own = [s for s in solved if s.player == name]
            if (now := edited(own, self.behaviour or ())) != own:
                if self._edited_plan(player):
                    raise ValueError(f"both {name}_strategy and the {name} player's behaviour have been edited; edit only one")
                sides[player] = now
        return sides

    def policy(self) -> Policy:
        """Returns both players' behaviour in an OpenSpiel game, as a policy that OpenSpiel's tools take."""
        if self._keys is None:
            raise TypeError("only the answer to an OpenSpiel game has a policy; use behaviour, or the strategies")
        from ._policy import make  # it loads OpenSpiel, which is optional

        solved, played = self._solved_sets(), []
        for player, sets in enumerate(self._edited_behaviour()):
            own = sets or [s for s in solved if s.player == PLAYERS[player]]
            played += following(own, list(map(float, self[player]))) if self._edited_plan(player) else own
        return make(self._keys, played)

    def row_lottery(self) -> Lottery:
        """Returns sets of row_budget rows. Drawing one takes each row with its chance in row_strategy."""
        return self._lottery(self.row_strategy, self.row_labels)

    def col_lottery(self) -> Lottery:
        """Is `row_lottery` for the column player."""
        return self._lottery(self.col_strategy, self.col_labels)

    def _lottery(self, chances: Vector, labels: Labels) -> Lottery:
        if self._behaviour is not None:
            raise TypeError("a lottery is for a matrix game with a budget; a tree's answer has behaviour")
        return lottery(chances, labels)

    def __iter__(self) -> Iterator[Vector]:
        if exact := self.__dict__.get("exact"):
            return iter((np.array(exact.row_strategy, dtype=object), np.array(exact.col_strategy, dtype=object)))
        return iter((self.row_strategy, self.col_strategy))

    def __getitem__(self, player: int) -> Vector:
        return tuple(self)[player]

    def __len__(self) -> int:
        return 2

    def __repr__(self) -> str:
        if self.behaviour is not None:
            head = f"Result({self.status}, {self.rows}×{self.cols} sequences, value={self.value:.10g}, gap={self.gap:.3g}"
            if self.locked:
                head += f" in the game with {self.locked} locked set{'s' * (self.locked > 1)}"
            return ",\n       ".join([head, *likeliest(self.behaviour)]) + ")"
        short = self.exact and self.exact.value.denominator < 10**20
        value = f"{self.exact.value}" if short and self.exact else f"{self.value:.10g}"
        budgets = "".join(f", {side}_budget={k:g}" for side, k in zip(PLAYERS, (self.row_budget, self.col_budget)) if k)
        constraints = "".join(f", {n} {side} constraint{'s' * (n > 1)}"
                              for side, own in zip(PLAYERS, self._limits) if (n := len(own.constraints)))
        return (f"Result({self.status}, {self.rows}×{self.cols}{budgets}{constraints}, value={value}, gap={self.gap:.3g},\n"
                f"       rows={_sketch(self.row_strategy, self.row_labels)},\n"
                f"       cols={_sketch(self.col_strategy, self.col_labels)})")


@dataclass(frozen=True)
class Response:
    """A pure strategy, counted from 0."""

    index: int
    label: Hashable = None


@dataclass(frozen=True)
class ExactBounds:
    """The bounds and the gap in fractions."""

    lower: Fraction
    upper: Fraction
    gap: Fraction


@dataclass(frozen=True)
class Verdict:
    """What two strategies prove. It is true if status is "verified", and false if it is "above_target".

    The best responses are None in a game tree, where `verify(..., responses=True)` gives responses and `policy`.
    A player with a budget or constraints has a whole strategy as row_response or col_response instead.
    locked counts the locked sets of the game that was judged.
    """

    format: int = field(repr=False)
    status: str
    rows: int
    cols: int
    value: float
    lower: float
    upper: float
    gap: float
    relative_gap: float
    target: float
    row_best_response: Response | None
    col_best_response: Response | None
    warnings: list[str] = field(default_factory=list)
    exact: ExactBounds | None = None
    locked: int = 0
    row_response: Vector | None = field(default=None, repr=False, compare=False)
    col_response: Vector | None = field(default=None, repr=False, compare=False)
    responses: list[InformationSet] | None = field(default=None, repr=False)
    _keys: Keys | None = field(default=None, repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.status == "verified"

    def policy(self) -> Policy:
        """Returns both players' best responses in an OpenSpiel game, as a policy that OpenSpiel's tools take."""
        if self._keys is None or self.responses is None:
            raise TypeError("a verdict has a policy only for an OpenSpiel game, and from verify(..., responses=True)")
        from ._policy import make  # it loads OpenSpiel, which is optional

        return make(self._keys, self.responses)


@dataclass(frozen=True, eq=False, repr=False)
class Ranking:
    """A leaderboard. Its arrays are in the table's order, and order lists the agents from the best."""

    format: int
    status: str
    value: float
    gap: float
    relative_gap: float
    target: float
    load_seconds: float
    solve_seconds: float
    labels: Sequence[Hashable]
    probabilities: Vector
    ratings: Vector
    averages: Vector
    order: list[int]
    rating_low: Vector | None = None
    rating_high: Vector | None = None
    in_play: Vector | None = None
    task_labels: Sequence[Hashable] | None = None
    task_weights: Vector | None = None
    warnings: list[str] = field(default_factory=list)
    sorted_by: str = "rating"
    games: NDArray[np.int64] | None = None
    elo: Vector | None = None
    elo_low: Vector | None = None
    elo_high: Vector | None = None

    def _record(self, i: int) -> str:
        return "" if self.games is None or self.elo is None else f"{self.games[i]:9d}{self.elo[i]:7.0f}"

    def __repr__(self) -> str:
        lines = [f"Ranking({self.status}, gap={self.gap:.3g}{', sorted by Elo' * (self.sorted_by == 'elo')})",
                 f"    rating  probability     average{'    games    elo' * (self.elo is not None)}  agent"]
        lines += [f"{round(self.ratings[i], 4) + 0:10.4f}{self.probabilities[i]:13.4f}{self.averages[i]:12.4f}"
                  f"{self._record(i)}  {self.labels[i]!r}" for i in self.order[:20]]
        return "\n".join(lines + [f"and {len(self.order) - 20} more"] * (len(self.order) > 20))
