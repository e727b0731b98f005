"""OpenSpiel's value iteration on one of its own games, for dgfast bench.

usage: spielvalues.py describe|solve GAME THRESHOLD

`describe` prints the game as the arrays of a Markov game. `solve` prints the values of the same states.
Only the sweeps are timed, and not the listing of states and transitions.
"""
import sys
import time
from collections.abc import Iterator
from unittest.mock import patch

from games import Answer, report, start_clock

try:
    from pyspiel import Game, State, load_game
except ImportError:
    pass  # report() says what is missing


def outcomes(state: "State", chance: float = 1.0) -> Iterator[tuple[float, "State"]]:
    """Plays out any chance moves."""
    if state.is_chance_node():
        for action, share in state.chance_outcomes():
            yield from outcomes(state.child(action), chance * share)
    else:
        yield chance, state


def cells(state: "State") -> list[list["State"]]:
    """Returns the state after each pair of actions. A player who is not to move has one action."""
    def after(a: int, b: int) -> "State":
        child = state.clone()
        child.apply_actions([a, b])
        return child

    if state.is_simultaneous_node():
        return [[after(a, b) for b in state.legal_actions(1)] for a in state.legal_actions(0)]
    children = [state.child(action) for action in state.legal_actions()]
    return [children] if state.current_player() == 1 else [[child] for child in children]


def decisions(game: "Game") -> dict[str, "State"]:
    """Lists the states in which a player moves, under the names that value iteration gives them."""
    from open_spiel.python.algorithms.get_all_states import get_all_states

    return dict(get_all_states(game, include_terminals=False, to_string=str, stop_if_encountered=True))


def describe(game: "Game") -> Answer:
    states = decisions(game)
    numbers = {name: number for number, name in enumerate(states)}
    stages = [cells(state) for state in states.values()]
    rewards, first, successors, chances = [], [0], [], []
    for cell in (cell for stage in stages for row in stage for cell in row):
        reward = 0.0
        for chance, to in outcomes(cell):
            if to.is_terminal():
                reward += chance * to.player_return(0)
            else:
                successors.append(numbers[str(to)])
                chances.append(chance)
        rewards.append(reward)
        first.append(len(chances))
    start = [0.0] * len(states)
    for chance, state in outcomes(game.new_initial_state()):
        start[numbers[str(state)]] += chance
    return {"status": "solved", "markov": {
        "RowActions": [len(stage) for stage in stages], "ColActions": [len(stage[0]) for stage in stages],
        "Rewards": rewards, "First": first, "Next": successors, "Chances": chances, "Discount": 1, "Start": start}}


def solve(game: "Game", threshold: float) -> Answer:
    from open_spiel.python.algorithms import value_iteration

    list_transitions, began = value_iteration._initialize_maps, 0.0

    def list_and_start_clock(*maps: object) -> None:
        nonlocal began
        list_transitions(*maps)
        began = start_clock()

    with patch.object(value_iteration, "_initialize_maps", list_and_start_clock):
        values = value_iteration.value_iteration(game, -1, threshold, cyclic_game=True)
    return {"status": "solved", "seconds": time.perf_counter() - began, "values": [values[name] for name in decisions(game)]}


def main(task: str, name: str, threshold: str) -> None:
    # OpenSpiel solves each matrix game with ECOS, through cvxpy.
    report(["open-spiel", "cvxpy", "ecos"],
           lambda: describe(load_game(name)) if task == "describe" else solve(load_game(name), float(threshold)))


if __name__ == "__main__":
    main(*sys.argv[1:])
