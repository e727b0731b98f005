"""Markov games."""
from __future__ import annotations

import warnings
from collections.abc import Callable, Hashable, Sequence
from decimal import Decimal
from numbers import Real
from typing import NoReturn, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _explore, _library, _spiel_markov, _textbook
from ._answers import Labels, SolveWarning
from ._cells import Cells
from ._explore import Rows, S
from ._spiel import SpielGame
from ._states import ActionNames, Counts, States, labelled
from ._textbook import Compressed, Start


def _discount(given: object) -> float:
    if isinstance(given, (bool, np.bool_)) or not isinstance(given, (Real, Decimal, np.ndarray)) or np.ndim(cast(float, given)):
        raise TypeError(f"the discount must be a number from 0 to 1, not {given!r:.60}")
    if not 0 <= (discount := float(given)) <= 1:
        raise ValueError(f"the discount must be from 0 to 1, not {discount}")
    return discount


class Markov:
    """A Markov game, for `solve` and `verify`. Each state is a matrix game whose cells pay the row player and lead on.

    transitions: [s, a, b, t] is the chance that the actions a and b lead from state s to state t. What a cell's chances
        lack of 1 is the chance that the game ends. A decision process leaves out b. Where the states differ in their
        numbers of actions, give a list with an array for each.
        A SciPy sparse matrix has a row for each cell, state by state and row by row, and a column for each state.
        Its arrays may be used in place, so they must not change afterwards.
    rewards: [s, a, b], or [s, a, b, t] by the next state. With a sparse matrix, one for each cell.
    discount: from 0 to 1. At 1, endless play pays nothing more.
    start: a state, a chance for each state, or a dict of chances. By default it is state 0.
    row_actions, col_actions: only with a sparse matrix: the number of actions in every state, or in each.
    state_labels, row_labels, col_labels: names. The actions' are one list for all states, or a list of lists.
    """

    warnings: list[str]

    def __init__(self, transitions: ArrayLike | Sequence[ArrayLike] | Compressed, rewards: ArrayLike | Sequence[ArrayLike],
                 discount: float, start: Start = None, *, row_actions: ArrayLike | None = None,
                 col_actions: ArrayLike | None = None, state_labels: Sequence[Hashable] | None = None,
                 row_labels: ActionNames = None, col_labels: ActionNames = None) -> None:
        def name(counts: tuple[Counts, Counts]) -> States:
            return labelled(counts, state_labels, row_labels, col_labels)

        self.warnings = []
        if not hasattr(transitions, "tocsr"):
            if row_actions is not None or col_actions is not None:
                raise TypeError("row_actions and col_actions are for a SciPy sparse matrix; dense arrays have their shapes")
            self._cells = _textbook.from_dense(transitions, rewards, _discount(discount), start, name)
        elif row_actions is None:
            raise TypeError("a sparse matrix needs row_actions=, and col_actions= unless it is a decision process")
        else:
            actions = row_actions, 1 if col_actions is None else col_actions
            self._cells = _textbook.from_sparse(cast(Compressed, transitions), rewards, _discount(discount), start, name, actions)

    @classmethod
    def _of(cls, cells: Cells, doubts: Sequence[str] = ()) -> Markov:
        game = cls.__new__(cls)
        game._cells, game.warnings = cells, list(doubts)
        return game

    @classmethod
    def from_rules(cls, first: S, rules: Callable[[S], Rows[S]], discount: float = 1.0, *, max_states: int = 10_000_000,
                   progress: _library.Watcher = None) -> Markov:
        """Finds the states that play can reach from the first. They are hashable, and equal ones are one state.

        rules(state) returns a row of cells for each of the row player's actions. A cell is `(reward, moves)`, where moves
        lists `(chance, next state)`, or maps next states to chances. With no moves the game ends. To name the actions,
        give dicts in place of the lists: `{row action: {column action: cell}}`.
        """
        return cls._of(_explore.from_rules(first, rules, _discount(discount), max_states, progress))

    @classmethod
    def from_openspiel(cls, game: SpielGame, discount: float = 1.0, *, horizon: _spiel_markov.Horizon = None,
                       max_states: int = 1_000_000, progress: _library.Watcher = None) -> Markov:
        """Reads a zero-sum game of perfect information. States with the same string and mover are one state.

        Player 0 is the row player. Chance's moves are part of the transitions, and are not discounted.
        horizon: for a game whose strings hide a limit on its moves. "drop" lets play go on for ever, and "keep" counts
            the moves in the state. By default the limit is dropped with a SolveWarning.
        """
        cells, doubts = _spiel_markov.from_openspiel(game, _discount(discount), horizon, max_states, progress)
        for doubt in doubts:
            warnings.warn(doubt, SolveWarning, stacklevel=2)
        return cls._of(cells, doubts)

    @property
    def states(self) -> int:
        return len(self._cells.states)

    @property
    def discount(self) -> float:
        return self._cells.discount

    @property
    def row_actions(self) -> Counts:
        """The row player's number of actions in each state."""
        return self._cells.states.counts[0].copy()

    @property
    def col_actions(self) -> Counts:
        return self._cells.states.counts[1].copy()

    @property
    def state_labels(self) -> Labels:
        return self._cells.states.labels and list(self._cells.states.labels)

    def __array__(self, dtype: object = None, copy: object = None) -> NoReturn:
        raise TypeError("a Markov game is no matrix; give it to solve or verify")

    def __repr__(self) -> str:
        return f"Markov({self.states} states, {len(self._cells.rewards)} cells, discount={self.discount})"
