"""An OpenSpiel game of perfect information as a Markov game. Its states are those in which a player moves."""
from __future__ import annotations

import graphlib
from collections.abc import Hashable
from typing import Literal, cast

from . import _library
from ._cells import Cells
from ._explore import Explorer, Stage
from ._spiel import SpielGame, SpielState, check_two_players, is_a
from ._walk import BadValue

Horizon = Literal["keep", "drop"] | None
# A state's string and its mover, and if the horizon is kept, the number of moves made.
Key = tuple[str, int] | tuple[str, int, int]
_IDLE = "wait"  # the action of a player who is not to move


class _Rules:
    """Gives the stage of each key, from the first state that had it."""

    def __init__(self, game: SpielGame, counts_moves: bool) -> None:
        self.counts_moves = counts_moves
        self.pays_on_the_way = game.get_type().reward_model.name == "REWARDS"
        self.waiting: dict[Hashable, SpielState] = {}
        self.seen: dict[Hashable, tuple[int, tuple[tuple[int, ...], ...]]] = {}  # the moves made, and the legal actions
        self.shared: dict[tuple[tuple[int, ...], ...], tuple[tuple[int, ...], ...]] = {}
        self.depths_differ = False  # between two states of one key

    def _earned(self, state: SpielState) -> float:
        return state.returns()[0] if self.pays_on_the_way or state.is_terminal() else 0.0

    def _key(self, state: SpielState, depth: int) -> Key:
        mover = state.current_player()
        key: Key = (str(state), mover, depth) if self.counts_moves else (str(state), mover)
        legal = tuple(tuple(state.legal_actions(p)) if mover < 0 or p == mover else () for p in (0, 1))
        if key not in self.seen:
            self.seen[key], self.waiting[key] = (depth, self.shared.setdefault(legal, legal)), state
        first_depth, first_legal = self.seen[key]
        if legal != first_legal:
            raise BadValue(f"two states with different legal actions have the string {key[0]!r:.200}, so they cannot be "
                           "merged; solve the game as a tree, or use Markov.from_rules")
        self.depths_differ |= depth != first_depth
        return key

    def cell(self, state: SpielState, depth: int, before: float) -> tuple[float, dict[Key, float]]:
        """Follows chance from a state. Returns the expected gain over `before`, and the chance of each next key."""
        reward, moves, outcomes = 0.0, dict[Key, float](), [(1.0, state)]
        while outcomes:
            chance, state = outcomes.pop()
            if state.is_chance_node():
                outcomes += [(chance * p, state.child(action)) for action, p in reversed(state.chance_outcomes()) if p]
                continue
            reward += chance * (self._earned(state) - before)
            if not state.is_terminal():
                key = self._key(state, depth)
                moves[key] = moves.get(key, 0.0) + chance
        return reward, moves

    def stage(self, key: Hashable) -> Stage:
        state, (depth, (rows, cols)) = self.waiting.pop(key), self.seen[key]
        if not rows and not cols:
            raise BadValue("no player has a legal action, though the game has not ended")
        if state.is_simultaneous_node():  # OpenSpiel gives action 0 to a player who sits out
            children = [_after(state, a, b) for a in rows or (0,) for b in cols or (0,)]
        else:
            children = [state.child(action) for action in rows or cols]
        before = self._earned(state)
        return _names(state, 0, rows), _names(state, 1, cols), [self.cell(child, depth + 1, before) for child in children]


def _after(state: SpielState, row: int, col: int) -> SpielState:
    child = state.clone()
    child.apply_actions([row, col])
    return child


def _names(state: SpielState, player: int, actions: tuple[int, ...]) -> list[str]:
    names = [state.action_to_string(player, action) for action in actions] or [_IDLE]
    return names if len(set(names)) == len(names) else [f"{name} ({action})" for name, action in zip(names, actions)]


def _outlasts(explorer: Explorer, limit: int) -> bool:
    """Says whether play among the merged states can take more moves than the limit."""
    successors: dict[int, set[int]] = {}
    cell = 0
    for state, (rows, cols) in enumerate(zip(*explorer.counts)):
        successors[state] = set(explorer.next[explorer.first[cell]:explorer.first[cell + rows * cols]])
        cell += rows * cols
    longest: dict[int, int] = {}
    try:
        for state in graphlib.TopologicalSorter(successors).static_order():
            longest[state] = 1 + max((longest[after] for after in successors[state]), default=0)
    except graphlib.CycleError:
        return True
    return max(longest.values()) > limit


def _check(game: SpielGame, horizon: Horizon) -> None:
    if not is_a(game, "Game"):
        raise TypeError(f"from_openspiel takes a game from pyspiel.load_game, not a {type(game).__name__}")
    if horizon not in ("keep", "drop", None):
        raise ValueError(f"horizon must be 'keep' or 'drop', not {horizon!r}")
    check_two_players(game)
    if game.get_type().utility.name != "ZERO_SUM":
        raise ValueError(f"{game} is not zero-sum, but {game.get_type().utility.name.lower().replace('_', '-')}")
    if game.get_type().information.name == "IMPERFECT_INFORMATION":
        raise ValueError(f"{game} has imperfect information, so it is no Markov game; dgfast.solve(game) solves its tree")


def from_openspiel(game: SpielGame, discount: float, horizon: Horizon, max_states: int,
                   progress: _library.Watcher) -> tuple[Cells, list[str]]:
    """Returns the game, and warnings."""
    _check(game, horizon)
    rules, explorer, limit = _Rules(game, horizon == "keep"), Explorer(max_states), game.max_game_length()
    try:
        paid, opening = rules.cell(game.new_initial_state(), 0, 0.0)
    except BadValue as error:
        raise ValueError(f"at the start: {error}") from None
    if paid or not opening:
        raise ValueError(f"{game} pays or ends before any player moves; solve it as a tree")
    start = [(chance, explorer.number(key)) for key, chance in opening.items()]
    explorer.explore(rules.stage, progress)
    doubts = []
    if rules.depths_differ and _outlasts(explorer, limit):
        hidden = f"{game} ends after {limit} moves, and its states' strings do not count them"
        # The deepest state has one move left, and some games count chance's first move too.
        if max(depth for depth, _ in rules.seen.values()) + 2 >= limit:
            raise ValueError(f"{hidden}; pass horizon='keep', or load the game with a far longer horizon")
        if horizon is None:
            doubts.append(f"{hidden}, so it is read without that limit; pass horizon='drop' to confirm that, or horizon='keep'")
    strings: list[Hashable] = [cast(Key, key)[0] for key in explorer.states]
    return explorer.cells(discount, start, strings if horizon != "keep" and len(set(strings)) == len(strings) else None), doubts
