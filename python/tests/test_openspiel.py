"""OpenSpiel's games, judged by OpenSpiel's own tools."""
import dataclasses
import pickle

import numpy as np
import pyspiel
import pytest
from open_spiel.python import policy
from open_spiel.python.algorithms import expected_game_score, exploitability

import dgfast

KUHN = pyspiel.load_game("kuhn_poker")
HOLD_EM = ("universal_poker(betting=limit,numRounds=4,blind=10 5,raiseSize=10 10 20 20,firstPlayer=2 1 1 1,"
           "maxRaises=3 4 4 4,numSuits=4,numRanks=13,numHoleCards=2,numBoardCards=0 3 1 1)")
GAMES = [
    "kuhn_poker", "leduc_poker(suit_isomorphism=True)", "liars_dice(dice_sides=3)", "dark_hex(board_size=2)",
    "battleship(board_width=2,board_height=2,ship_sizes=[2],ship_values=[1],num_shots=2,allow_repeated_shots=False)",
    "goofspiel(num_cards=3,imp_info=True)", "oshi_zumo(coins=4,size=1,horizon=4)", "matrix_brps", "blotto(coins=5)",
]


@pytest.mark.parametrize("name", GAMES, ids=lambda name: name.partition("(")[0])
def test_nash_conv_is_the_gap(name):
    game = pyspiel.load_game(name)
    tree = dgfast.read(game)
    rough, fine = dgfast.solve(tree, method="dcfr", delta=0.02), dgfast.solve(tree)
    assert fine.status == "solved" and rough.lower - 1e-12 <= fine.upper and fine.lower <= rough.upper + 1e-12
    for result in rough, fine:
        assert exploitability.nash_conv(game, result.policy()) == pytest.approx(result.gap, abs=1e-10)
    both = rough.policy() if game.get_type().dynamics.name == "SIMULTANEOUS" else [rough.policy()] * 2
    assert expected_game_score.policy_value(game.new_initial_state(), both)[0] == pytest.approx(rough.value, abs=1e-10)
    assert dgfast.verify(tree, rough.policy()).gap == pytest.approx(rough.gap, abs=1e-10)


@pytest.mark.parametrize("game", [KUHN, pyspiel.convert_to_turn_based(pyspiel.load_game("matrix_brps"))], ids=str)
def test_the_tools_in_cpp_take_the_policy(game):
    result = pickle.loads(pickle.dumps(dgfast.solve(game, method="dcfr", delta=0.01)))
    played = pickle.loads(pickle.dumps(result.policy()))
    gaps = (pyspiel.nash_conv(game, played), 2 * exploitability.exploitability(game, played),
            exploitability.nash_conv(game, played.to_tabular()))
    assert gaps == pytest.approx([result.gap] * 3, abs=1e-10)


def test_kuhn_poker_has_its_closed_form():
    result = dgfast.solve(KUHN, gap=1e-9)
    assert result.value == pytest.approx(-1 / 18, abs=1e-9) and result.row_strategy[0] == result.col_strategy[0] == 1
    sets = {s.name: s for s in result.behaviour}
    assert len(sets) == 12 and sets["0"].reach == pytest.approx(1 / 3) and "13×13 sequences" in repr(result)
    assert (sets["1b"].player, sets["1b"].actions) == ("col", ["Pass", "Bet"])
    assert sets["1b"].probabilities == pytest.approx([2 / 3, 1 / 3], abs=1e-6)


def test_verify_takes_every_kind_of_policy():
    table = policy.TabularPolicy(KUHN).copy_with_noise(alpha=0.8, beta=1)
    native, want = policy.python_policy_to_pyspiel_policy(table), exploitability.nash_conv(KUHN, table)
    for given in [table], [native], [table.to_dict()], [native, table], [(table, native)]:
        verdict = dgfast.verify(KUHN, *given)
        assert verdict.gap == pytest.approx(want) and not verdict and verdict.row_best_response is None
    assert dgfast.verify(KUHN, pyspiel.UniformRandomPolicy(KUHN)).gap == pytest.approx(11 / 12)
    assert dgfast.verify(KUHN, dgfast.solve(KUHN).policy(), table).lower == pytest.approx(-1 / 18, abs=1e-5)


def always_pass(result):
    for s in result.behaviour[::2]:
        s.probabilities[:] = 1, 0


def replace_and_sort(result):
    result.behaviour[0] = dataclasses.replace(result.behaviour[0], probabilities=np.array([0.1, 0.9]))
    result.behaviour.sort(key=lambda s: s.reach)


def edit_a_plan_and_the_other_behaviour(result):
    result.col_strategy[1:] = 0.5
    result.behaviour[0].probabilities[:] = 0, 1


@pytest.mark.parametrize("edit", [always_pass, replace_and_sort, edit_a_plan_and_the_other_behaviour])
def test_verify_judges_what_an_edited_result_plays(edit):
    result = dgfast.solve(KUHN)
    edit(result)
    for answer in result, pickle.loads(pickle.dumps(result)):
        gap = exploitability.nash_conv(KUHN, answer.policy())
        assert gap > 0.01 and dgfast.verify(KUHN, answer).gap == pytest.approx(gap)
    assert dgfast.solve(KUHN, init=result).iterations > 0


def test_init_resumes_from_a_policy():
    first = dgfast.solve(KUHN, gap=1e-8)
    assert dgfast.solve(KUHN, init=first.policy(), gap=1e-7).iterations == 0 < first.iterations
    assert dgfast.solve(KUHN, init=policy.FirstActionPolicy(KUHN)).status == "solved"


@pytest.mark.parametrize(("choices", "message"), [
    ({0: 0.5, 1: 0.4}, "sum to 0.9"), ({0: 0.5, 7: 0.5}, "action 7"), ({0: 1.5, 1: -0.5}, "probability -0.5"),
    ({0: float("nan")}, "sum to nan"), (None, "lacks"),
])
def test_a_bad_policy_is_refused_with_its_state(choices, message):
    table = policy.TabularPolicy(KUHN).to_dict() | {"1pb": choices}
    with pytest.raises(ValueError, match=f"1pb.*{message}|{message}.*1pb"):
        dgfast.verify(KUHN, {key: value for key, value in table.items() if value})


@pytest.mark.parametrize(("name", "error", "message"), [
    ("kuhn_poker(players=3)", ValueError, "two players.* has 3"),
    ("matrix_pd", ValueError, r"after the moves \d, \d: .*constant-sum"),
    ("liars_dice_ir(dice_sides=3)", ValueError, r"after the moves .*player [01] lacks perfect recall"),
    ("liars_dice_ir(dice_sides=3)", ValueError, "load liars_dice,"),
    ("goofspiel(num_cards=4)", ValueError, "lacks perfect recall.*imp_info=True"),
    ("turn_based_simultaneous_game(game=goofspiel(num_cards=4,imp_info=False))", ValueError, "imp_info=True"),
    ("negotiation", ValueError, "samples its chance"),
    ("pig", ValueError, "no information state"),
    ("chess", MemoryError, r"about \de\+\d\d leaves"),
    ("go", MemoryError, "leaves"),
    (HOLD_EM, MemoryError, "leaves"),
], ids=lambda value: str(value)[:16])
def test_refusals(name, error, message):
    with pytest.raises(error, match=message):
        dgfast.solve(pyspiel.load_game(name))


def test_the_advice_on_goofspiel_works():
    assert dgfast.solve(pyspiel.load_game("goofspiel(num_cards=4,imp_info=True)"), delta=0.01).status == "solved"


def test_a_bulk_that_random_play_seldom_reaches_is_foreseen():
    with pytest.raises(MemoryError, match=r"about \de\+(09|10) leaves"):
        dgfast.solve(pyspiel.load_game("liars_dice(numdice=2)"), memory="1GB")


def test_a_constant_sum_is_fine():
    game = pyspiel.create_matrix_game([[3, 0], [1, 2]], [[2, 5], [4, 3]])
    assert dgfast.solve(game).value == pytest.approx(1.5, abs=1e-5)
