"""Locked sets, action values and best responses, judged by OpenSpiel."""
import collections
import dataclasses
import functools
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyspiel
import pytest
from open_spiel.python import policy
from open_spiel.python.algorithms import best_response, expected_game_score

import dgfast

KUHN = pyspiel.load_game("kuhn_poker")
GAMES = "kuhn_poker", "leduc_poker", "liars_dice(dice_sides=4)"
SIDES = "row", "col"
TWINS = """EFG 2 R "" {"A" "B"} ""
p "" 1 1 "coin" {"H" "T"} 0
p "" 2 1 "coin" {"H" "T"} 0
t "" 1 "" {1, -1}
t "" 2 "" {-1, 1}
p "" 2 1 "coin" {"H" "T"} 0
t "" 3 "" {-1, 1}
t "" 4 "" {1, -1}
"""


@functools.cache
def solved(name):
    game = pyspiel.load_game(name)
    tree = dgfast.read(game)
    return game, tree, dgfast.solve(tree)


def walked(game, played):
    """Returns for each set its weighted action values, the others' chance of leading there, and the player's own."""
    worth, others, own = collections.defaultdict(float), collections.defaultdict(float), {}

    def value(state, reach):
        if state.is_terminal():
            return state.returns()[0]
        mover = 2 if state.is_chance_node() else state.current_player()
        moves = dict(state.chance_outcomes()) if mover == 2 else played.action_probabilities(state)
        values = np.array([value(state.child(a), [r * p if k == mover else r for k, r in enumerate(reach)])
                           for a, p in moves.items()])
        if mover < 2:
            key, weight = (SIDES[mover], state.information_state_string()), reach[1 - mover] * reach[2]
            worth[key] += weight * values * (1 - 2 * mover)
            others[key] += weight
            own[key] = reach[mover]
        return values @ list(moves.values())

    value(game.new_initial_state(), [1, 1, 1])
    return worth, others, own


@pytest.mark.parametrize("name", [*GAMES[:2], "liars_dice"])
def test_action_values_are_those_of_a_walk(name):
    game, _, result = solved(name)
    worth, others, _ = walked(game, result.policy())
    assert len(worth) == len(result.behaviour)
    for s in result.behaviour:
        key = s.player, s.name
        assert s.values == (pytest.approx(worth[key] / others[key], abs=1e-9) if others[key] else [])


def test_sets_that_a_player_all_but_never_reaches_play_well():
    game, _, result = solved("leduc_poker")
    worth, others, own = walked(game, result.policy())
    rare = [(s.probabilities, worth[key] / others[key]) for s in result.behaviour
            if own[key := (s.player, s.name)] < 1e-5 and others[key]]
    assert len(rare) > 50 and max(values.max() - values @ played for played, values in rare) <= 0.1


@pytest.mark.parametrize("player", [0, 1])
@pytest.mark.parametrize("name", GAMES)
def test_against_a_locked_player_the_value_is_that_of_a_best_response(name, player):
    game, tree, _ = solved(name)
    told = policy.TabularPolicy(game)
    weights = np.random.default_rng(player).random(told.legal_actions_mask.shape) ** 3 * told.legal_actions_mask
    told.action_probability_array[:] = weights / weights.sum(axis=1, keepdims=True)
    result = dgfast.solve(tree, lock={SIDES[player]: told})
    best = best_response.BestResponsePolicy(game, 1 - player, told).value(game.new_initial_state())
    assert result.status == "solved" and result.value * (2 * player - 1) == pytest.approx(best, abs=result.gap + 1e-9)
    assert all(s.locked == (s.player == SIDES[player]) for s in result.behaviour)
    assert dgfast.verify(tree, result) and not dgfast.verify(tree, result, lock={})


def test_a_whole_player_takes_any_kind_of_policy():
    native = pyspiel.UniformRandomPolicy(KUHN)
    for lock in {"col": native}, {1: native.policy_table()}, {"col": policy.UniformRandomPolicy(KUHN)}:
        result = dgfast.solve(KUHN, lock=lock)
        assert result.locked == 6 and result.value == pytest.approx(0.5, abs=1e-5)


@pytest.mark.parametrize("name", GAMES[:2])
def test_the_best_responses_earn_the_bounds(name):
    game, tree, _ = solved(name)
    uniform = policy.UniformRandomPolicy(game)
    verdict = pickle.loads(pickle.dumps(dgfast.verify(tree, uniform, responses=True)))
    for pair, bound in ([verdict.policy(), uniform], verdict.upper), ([uniform, verdict.policy()], verdict.lower):
        assert expected_game_score.policy_value(game.new_initial_state(), pair)[0] == pytest.approx(bound)
    with pytest.raises(TypeError, match="responses=True"):
        dgfast.verify(tree, uniform).policy()


@pytest.mark.parametrize("lock", [
    {"0p": [1, 0]}, {"0p": np.array([1.0, 0])}, {"0p": {"Pass": 1}}, {"0p": {0: 1.0, 1: 0.0}}, {"0p": [(0, 1.0)]},
    {("col", "0p"): (1, 0)}, {(1, "0p"): pd.Series({"Bet": 0, "Pass": 1})},
    [dataclasses.replace(s, probabilities=[1, 0]) for s in solved("kuhn_poker")[2].behaviour if s.name == "0p"],
], ids=range(8))
def test_a_player_who_never_bluffs_is_exploited(lock):
    result = pickle.loads(pickle.dumps(dgfast.solve(KUHN, lock=lock, init=solved("kuhn_poker")[2])))
    assert [(s.name, s.probabilities) for s in result.behaviour if s.locked] == [("0p", [1, 0])]
    assert result.value > -1 / 18 + 0.01 and "in the game with 1 locked set," in repr(result)
    verdict = dgfast.verify(KUHN, result, responses=True)
    assert verdict and verdict.locked == 1 and [s.probabilities for s in verdict.responses if s.locked] == [[1, 0]]
    assert dgfast.solve(KUHN, init=result).value == pytest.approx(-1 / 18, abs=1e-5)


@pytest.mark.parametrize(("lock", "error", "message"), [
    ({"0p": [1, 0, 0]}, ValueError, "col player's set .*'0p': has 3 probabilities for the 2 actions"),
    ({"0p": [0.5, 0.4]}, ValueError, "'0p': has probabilities that sum to 0.9"),
    ({"0p": [np.nan, np.nan]}, ValueError, "'0p': has probabilities that sum to nan"),
    ({"0p": [1.5, -0.5]}, ValueError, "'0p': has the probability -0.5"),
    ({"0p": {"Fold": 1}}, ValueError, "'0p': has no action 'Fold'; choose from"),
    ({"0p": {2: 1}}, ValueError, "'0p': has no action with the id 2"),
    ({"0p": {0: 0.5, "Pass": 0.5}}, ValueError, "'0p': has the action 'Pass' twice"),
    ({"0p": "Pass"}, TypeError, "'0p': the probabilities must be"),
    ({"0p": [1, 0], ("col", "0p"): [1, 0]}, ValueError, "'0p': is locked twice"),
    ({"col": policy.UniformRandomPolicy(KUHN), "0p": [1, 0]}, ValueError, "'0p': is locked twice"),
    ({"3p": [1, 0]}, ValueError, "'3p', but no information set has that name"),
    ({("row", 7): [1, 0]}, ValueError, "count from 1 to 6"),
    ({0: [1, 0]}, TypeError, "give a set's name as text"),
    (policy.UniformRandomPolicy(KUHN), TypeError, "who plays this policy"),
    ("0p", TypeError, "lock takes a mapping"),
])
def test_faults_are_refused_with_their_place(lock, error, message):
    with pytest.raises(error, match=message):
        dgfast.solve(KUHN, lock=lock)


def test_a_name_that_two_sets_share_needs_its_player(tmp_path):
    (path := tmp_path / "twins.efg").write_text(TWINS)
    with pytest.raises(ValueError, match=r"2 information sets are called.*\('row', 1\), \('col', 1\)"):
        dgfast.solve(path, lock={"coin": [1, 0]})
    assert dgfast.solve(path, lock={("row", "coin"): {"H": 0.75, "T": 0.25}}).value == pytest.approx(-0.5, abs=1e-5)
    assert dgfast.solve(path, lock={("col", 1): {"H": 1}}).value == pytest.approx(1, abs=1e-5)
    with pytest.raises(ValueError, match="row_constraints is for matrix games"):
        dgfast.solve(path, row_constraints=([0, 1, 0], 0, 1))


@pytest.mark.parametrize("extension", ["json", "csv", "npz"])
def test_an_answer_of_the_command_keeps_its_locks(tmp_path, extension):
    game, answer = Path(__file__).parents[2] / "docs/examples/kuhn.efg", tmp_path / f"answer.{extension}"
    (lock := tmp_path / "lock.csv").write_text('name,action,probability\n"jack, after a check",check,1\n')
    command = shutil.which("dgfast", path=Path(sys.executable).parent) or "dgfast"  # the package installs it
    subprocess.run([command, game, "--lock", lock, "-o", answer], check=True)
    verdict = dgfast.verify(game, answer)
    assert verdict and verdict.locked == 1 and not dgfast.verify(game, answer, lock={})
