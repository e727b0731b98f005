"""Markov games from OpenSpiel."""
import pyspiel
import pytest
from open_spiel.python.algorithms.value_iteration import value_iteration

import dgfast
from dgfast import Markov, SolveWarning


@pytest.mark.parametrize("name", ["pig(winscore=8)", "oshi_zumo(coins=5,size=1,min_bid=1)"])
def test_the_values_agree_with_value_iteration(name):
    game = pyspiel.load_game(name)
    wanted = value_iteration(game, -1, 1e-7, cyclic_game=True)
    result = dgfast.solve(Markov.from_openspiel(game, horizon="drop"))
    assert result.status == "solved" and len(set(result.values.round(3))) > 3
    assert result.values == pytest.approx([wanted[state] for state in result.state_labels], abs=1e-5)


def test_a_hidden_horizon_is_never_dropped_in_silence():
    with pytest.warns(SolveWarning, match="ends after 1000 moves"):
        endless = dgfast.solve(Markov.from_openspiel(pyspiel.load_game("pig(winscore=5)")))
    short = pyspiel.load_game("pig(winscore=5,horizon=4)")
    with pytest.raises(ValueError, match="horizon='keep'"):
        Markov.from_openspiel(short)
    kept = dgfast.solve(Markov.from_openspiel(short, horizon="keep"))

    def minimax(state):
        if state.is_terminal():
            return state.returns()[0]
        if state.is_chance_node():
            return sum(p * minimax(state.child(a)) for a, p in state.chance_outcomes())
        return (max, min)[state.current_player()](minimax(state.child(a)) for a in state.legal_actions())

    later = short.new_initial_state().child(0).child(3)
    assert kept.value == pytest.approx(minimax(short.new_initial_state()), abs=1e-6) != endless.value
    assert kept.policy(later).value == pytest.approx(minimax(later), abs=1e-6)
    assert list(endless.policy(later).row) == ["roll", "stop"] and endless.policy(later).col == {"wait": 1}


@pytest.mark.filterwarnings("error")
def test_chance_may_open_the_game_and_solve_still_takes_a_tree():
    game = pyspiel.load_game("goofspiel(num_cards=3)")
    merged, tree = dgfast.solve(Markov.from_openspiel(game)), dgfast.solve(game)
    assert merged.value == pytest.approx(tree.value, abs=1e-5) and tree.behaviour and merged.states > 3


def test_other_games_are_refused():
    for name, message in [("kuhn_poker", "imperfect information"), ("matrix_pd", "not zero-sum"), ("pig(players=3)", "has 3")]:
        with pytest.raises(ValueError, match=message):
            Markov.from_openspiel(pyspiel.load_game(name))
    with pytest.raises(TypeError, match="Markov.from_openspiel"):
        dgfast.solve(pyspiel.load_game("pig"), discount=0.9)
