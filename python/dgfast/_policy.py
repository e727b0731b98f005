"""An answer as OpenSpiel's policy. Only Result.policy imports this, and with it OpenSpiel."""
from __future__ import annotations

from collections.abc import Iterable

import pyspiel
from open_spiel.python import policy

from ._behaviour import InformationSet
from ._spiel import Keys, SpielGame, SpielState

Tables = list[dict[str, list[tuple[int, float]]]]  # for each player


class Policy(policy.Policy):  # type: ignore[misc]
    """Both players' behaviour, for OpenSpiel's tools in Python."""

    def __init__(self, game: SpielGame, tables: Tables) -> None:
        policy.Policy.__init__(self, game, [0, 1])
        self._tables = tables

    def action_probabilities(self, state: SpielState, player_id: int | None = None) -> dict[int, float]:
        player = state.current_player() if player_id is None else player_id
        if player not in (0, 1):
            raise ValueError("no one player moves at this state; at a simultaneous node give player_id, or else solve "
                             "pyspiel.convert_to_turn_based(game)")
        if not state.legal_actions(player):
            return {0: 1.0}  # as OpenSpiel's own policies do
        return dict(self._tables[player][state.information_state_string(player)])

    def __reduce__(self) -> tuple[type[Policy], tuple[SpielGame, Tables]]:
        return type(self), (self.game, self._tables)


class TabularPolicy(Policy, pyspiel.TabularPolicy):  # type: ignore[misc]
    """A Policy that OpenSpiel's tools in C++ take too. They keep both players in one table."""

    def __init__(self, game: SpielGame, tables: Tables) -> None:
        Policy.__init__(self, game, tables)
        pyspiel.TabularPolicy.__init__(self, tables[0] | tables[1])


def make(keys: Keys, behaviour: Iterable[InformationSet]) -> Policy:
    sets = iter(behaviour)
    tables = [{knows: list(zip(map(int, moves), next(sets).probabilities)) for knows, moves in side} for side in keys.sets]
    return (TabularPolicy if tables[0].keys().isdisjoint(tables[1]) else Policy)(keys.game, tables)
