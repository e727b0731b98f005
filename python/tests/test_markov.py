"""Markov games from arrays, rules and files."""
import gc
import itertools
import multiprocessing
import pickle
import subprocess
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse as sp

import dgfast
from dgfast import Markov, SolveWarning

pytestmark = pytest.mark.filterwarnings("error")

TABLE = """state,row_action,col_action,next_state,probability,reward
calm,sail,wait,calm,0.5,3
calm,sail,wait,storm,0.5,3
calm,sail,raid,calm,1,0
calm,dock,wait,calm,1,1
calm,dock,raid,storm,1,2
storm,dock,wait,calm,1,-1
"""


@pytest.fixture
def table(tmp_path):
    (tmp_path / "sea.csv").write_text(TABLE)
    return tmp_path / "sea.csv"


def dense(states=5, rows=3, cols=2, seed=1):
    rng = np.random.default_rng(seed)
    return rng.dirichlet(np.ones(states), (states, rows, cols)), rng.normal(size=(states, rows, cols))


def best_response(stages, discount):
    """The values of a decision process, by trying every policy. A stage is each action's chances and reward."""
    def worth(policy):
        p, r = (np.array([stage[k][a] for stage, a in zip(stages, policy)]) for k in (0, 1))
        return np.linalg.solve(np.eye(len(r)) - discount * p, r)

    return np.max([worth(policy) for policy in itertools.product(*(range(len(r)) for _, r in stages))], axis=0)


def judge(transitions, rewards, discount, x, y):
    """What x secures and what y concedes from each state."""
    xs, ys = (np.split(z, np.cumsum([r.shape[p] for r in rewards])[:-1]) for p, z in enumerate((x, y)))
    against_x = [(np.einsum("a,abt->bt", z, p), -z @ r) for p, r, z in zip(transitions, rewards, xs)]
    against_y = [(np.einsum("b,abt->at", z, p), r @ z) for p, r, z in zip(transitions, rewards, ys)]
    return -best_response(against_x, discount), best_response(against_y, discount)


@pytest.mark.parametrize("seed", range(12))
def test_the_bounds_hold_before_an_independent_judge(seed):
    rng = np.random.default_rng(seed)
    discount, shapes = (0.5, 0.9, 0.999)[seed % 3], rng.integers(1, 4, (4, 2))
    transitions = [rng.dirichlet(np.full(5, 0.3), shape)[..., :4] for shape in shapes]
    rewards = [rng.integers(-2, 3, shape).astype(float) for shape in shapes]
    game = Markov(transitions, rewards, discount, start=[0.5, 0, 0.5, 0])
    result = dgfast.solve(game, gap=1e-8)
    lower, upper = judge(transitions, rewards, discount, *result)
    assert result.status == "solved" and (upper - lower).max() <= result.gap + 1e-12 and result.gap <= 1e-8
    assert (result.lowers <= lower + 1e-12).all() and (upper <= result.uppers + 1e-12).all()
    assert result.value == pytest.approx((lower[0] + lower[2]) / 2, abs=1e-8)

    uniform = [[np.full(n, 1 / n) for n in counts] for counts in shapes.T]
    verdict = dgfast.verify(game, *uniform)
    lower, upper = judge(transitions, rewards, discount, *map(np.concatenate, uniform))
    assert verdict.lowers == pytest.approx(lower, abs=1e-5) and verdict.uppers == pytest.approx(upper, abs=1e-5)
    assert verdict.gap == pytest.approx((upper - lower)[verdict.worst_state], abs=1e-5) and dgfast.verify(game, result)


def test_every_form_of_the_arrays_is_the_same_game(tmp_path):
    p, _ = dense()
    by_next = np.random.default_rng(2).normal(size=p.shape)
    r, matrix = (p * by_next).sum(-1), sp.csr_array(p.reshape(-1, 5))
    np.savez(tmp_path / "game.npz", format=b"csr", shape=matrix.shape, data=matrix.data, indices=matrix.indices,
             indptr=matrix.indptr, row_actions=[3] * 5, col_actions=[2] * 5, rewards=r.ravel(), discount=0.9, start=np.eye(5)[0])
    wanted = dgfast.solve(Markov(p, r, 0.9), gap=1e-10).values
    for game in [
        Markov(p, by_next, 0.9), Markov(np.asfortranarray(p), r.tolist(), 0.9), Markov(p.tolist(), r.tolist(), 0.9),
        Markov(list(p), list(by_next), 0.9), Markov(matrix, r, 0.9, row_actions=3, col_actions=2),
        Markov(matrix.tocoo(), r.ravel(), 0.9, row_actions=[3] * 5, col_actions=[2] * 5), tmp_path / "game.npz",
        Markov.from_rules(0, lambda s: [[(r[s, a, b], dict(enumerate(p[s, a, b]))) for b in range(2)] for a in range(3)], 0.9),
    ]:
        assert dgfast.solve(game, gap=1e-10).values == pytest.approx(wanted, abs=1e-9)
    assert dgfast.solve(Markov(p.astype(np.float32), r, 0.9)).values == pytest.approx(wanted, abs=1e-4)
    assert dgfast.solve(Markov(p, -r, 0.9), minimize=True).values == pytest.approx(-wanted, abs=1e-5)


def test_a_decision_process_leaves_out_the_column_player():
    p, r = (a[:, :, 0] for a in dense())
    wanted = best_response(list(zip(p, r)), 0.9)
    for game in Markov(p, r, 0.9), Markov(p, np.repeat(r[..., None], 5, -1), 0.9), Markov(sp.csr_array(p.reshape(-1, 5)), r, 0.9, row_actions=3):
        result = dgfast.solve(game)
        assert result.values == pytest.approx(wanted, abs=1e-5) and set(result.table()["player"]) == {"row"}
    with pytest.raises(ValueError, match="swapaxes"):
        Markov(p.swapaxes(0, 1), r, 0.9)
    with pytest.warns(SolveWarning, match="as many actions as states") as caught:
        Markov(*(a[:, :, 0] for a in dense(3, 3, 1)), 0.9)
    assert caught[0].filename == __file__


def test_large_arrays_are_not_copied():
    p, r = dense(100, 10, 10)
    matrix = sp.csr_array(p.reshape(-1, 100))
    tracemalloc.start()
    games = Markov(p, r, 0.5), Markov(matrix, r, 0.5, row_actions=10, col_actions=10)
    values = [dgfast.solve(game).value for game in games]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < p.nbytes / 10 and values[0] == values[1]


def test_bad_input_is_named():
    p, r = dense()
    names = {"state_labels": list("vwxyz"), "row_labels": list("abc"), "col_labels": ["left", "right"]}
    over, game = p.copy(), Markov(p, r, 0.9, **names)
    over[2, 1, 1] *= 2
    result, place = dgfast.solve(game), 'state "x", actions "b" and "right": the chances sum to 2'
    for call, message in [
        (lambda: Markov(over, r, 0.9, **names), place),
        (lambda: Markov(list(over), r, 0.9, **names), place),
        (lambda: Markov(sp.csr_array(over.reshape(-1, 5)), r, 0.9, row_actions=3, col_actions=2, **names), place),
        (lambda: Markov(p, r.swapaxes(1, 2), 0.9), r"rewards\[s\] has the shape \(2, 3\)"),
        (lambda: Markov(p, r[:4], 0.9), "5 states"),
        (lambda: Markov(list(p), r[:4], 0.9), "rewards for 4"),
        (lambda: Markov([p[0, :, 0], *p[1:]], [r[0, :, 0], *r[1:]], 0.9), "state 1 has"),
        (lambda: Markov(sp.csr_array(p.reshape(-1, 5)), r, 0.9), "row_actions"),
        (lambda: Markov(sp.csr_array(p.reshape(-1, 5)), r, 0.9, row_actions=2, col_actions=3), "the shape"),
        (lambda: Markov(p, r, 1), "for ever"),
        (lambda: Markov(p, r, 1.5), "from 0 to 1"),
        (lambda: Markov(p, r, 0.9, "q", **names), "no state 'q'"),
        (lambda: Markov(p, r, 0.9, row_labels=list("aab")), "twice"),
        (lambda: dgfast.solve(game, exact=True), "exact is not for a Markov game"),
        (lambda: dgfast.solve(game, row_budget=2), "row_budget is not for a Markov game"),
        (lambda: dgfast.solve(game, method="pdhg"), "method pdhg is not for"),
        (lambda: dgfast.solve(game, discount=0.5), "already made"),
        (lambda: dgfast.solve(Markov(p, r, 0.9, state_labels=list("wvxyz")), init=result), "state 0 is 'v' in init"),
        (lambda: dgfast.verify(game, np.ones((5, 3)), result.col_strategy), 'sums to 3 in state "v"'),
        (lambda: dgfast.verify(game, np.ones((3, 5)), result.col_strategy), "3 rows"),
        (lambda: dgfast.rank(game), "Markov game"),
        (lambda: dgfast.solve_batch([game]), "Markov game"),
        (lambda: Markov.from_rules("s", lambda s: {"a": {"b": (0, [(-1, s)])}}), 'state "s", actions "a" and "b"'),
        (lambda: Markov.from_rules("s", lambda s: [[(0, [(1, [s])])]]), "state 's': actions 0 and 0: .* not hashable"),
        (lambda: Markov.from_rules("s", lambda s: [[(0, [(s, 1)])]]), "the chance is 's'"),
        (lambda: Markov.from_rules("s", lambda s: [(0, [])]), "no pair"),
        (lambda: Markov.from_rules("s", lambda s: []), "empty"),
        (lambda: Markov.from_rules("s", lambda s: [{"a": (0, [])}, {"b": (0, [])}]), "row 1 has the columns"),
    ]:
        with pytest.raises((ValueError, TypeError), match=message):
            call()
    with pytest.raises(MemoryError, match="max_states=50"):
        Markov.from_rules(0, lambda s: [[(0, [(1, s + 1)])]], max_states=50)


def test_rules_merge_equal_states_and_match_columns_by_name():
    def rules(score):
        win, loss = ((paid, []) if 2 in after else (0, [(1, after)])
                     for paid, after in ((1, (score[0] + 1, score[1])), (0, (score[0], score[1] + 1))))
        return {"heads": {"heads": win, "tails": loss}, "tails": {"tails": win, "heads": loss}}

    result = dgfast.solve(Markov.from_rules((0, 0), rules))
    ahead, frame = result.policy((1, 0)), pd.DataFrame(result.table())
    assert result.state_labels == [(0, 0), (1, 0), (0, 1), (1, 1)] and ahead == result.policy(1)
    assert ahead.value == pytest.approx(0.75) and ahead.col == pytest.approx({"heads": 0.5, "tails": 0.5})
    assert len(frame) == 16 and frame.iloc[6].tolist()[:4] == [(1, 0), "col", "heads", ahead.col["heads"]]


def test_a_number_that_names_a_state_is_no_place():
    result = dgfast.solve(Markov(*dense(), 0.9, 5, state_labels=[5, 4, 3, 2, 1]))
    assert result.policy(1).value == result.values[4] and result.policy(1, by_number=True).state == 4
    assert result.value == result.policy(5).value
    with pytest.raises(KeyError, match="no state 0"):
        result.policy(0)


def test_files_and_frames_of_transitions(table, tmp_path):
    result = dgfast.solve(table, discount=0.9)
    game = dgfast.read(pd.read_csv(table), discount=0.9)
    gc.collect()
    assert dgfast.solve(game).value == dgfast.solve(pl.read_csv(table), discount=0.9).value == result.value
    assert result.policy("storm").row == {"dock": 1} and list(result.policy("calm").col) == ["wait", "raid"]
    assert result.policy("storm").value == pytest.approx(-1 + 0.9 * result.value, abs=1e-5)
    pd.DataFrame(result.table()).to_csv(tmp_path / "policy.csv", index=False)
    assert dgfast.verify(table, tmp_path / "policy.csv", discount=0.9)
    numbers = pd.DataFrame({"s": [0, 1], "a": [0, 0], "next": [1, 0], "p": [1, 1], "reward": [3, 0]})
    assert dgfast.solve(numbers, discount=0.5).policy(1).value == pytest.approx(2, abs=1e-5)
    assert dgfast.solve(numbers, labels="cols").cols == 5
    for source in table, numbers:
        with pytest.raises(ValueError, match="transitions of a Markov game; give discount="):
            dgfast.solve(source)
    with pytest.raises(ValueError, match="calm.*dock.*raid"):
        dgfast.solve(pd.read_csv(table).drop(4), discount=0.9)


def test_limits_progress_trace_and_init():
    game, seen = Markov(*dense(30, 4, 4), 0.999), []
    with pytest.warns(SolveWarning, match="iteration_limit"):
        early = dgfast.solve(game, max_iter=1)
    result = dgfast.solve(game, trace=True, progress=seen.append)
    assert early.lower <= result.value <= early.upper and not dgfast.verify(game, early)
    assert seen[-1].iteration > 0 and len(result.trace) > 1 and result.trace[-1]["gap"] == result.gap
    assert dgfast.solve(game, init=result, delta=1e-5).iterations == 0
    assert dgfast.verify(game, dgfast.solve(game, minimize=True), delta=1e-5)

    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        dgfast.solve(game, progress=interrupt)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_games_and_results_go_to_other_processes(table):
    game = dgfast.read(table, discount=0.9)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        result = pool.apply(dgfast.solve, (game,))
    assert result.policy("calm") == dgfast.solve(game).policy("calm")
    assert pickle.loads(pickle.dumps(dgfast.verify(game, result)))


def test_c_solves_markov_games(table, tmp_path):
    folder = Path(dgfast.__file__).parent
    subprocess.run(["cc", "-Wall", "-Wextra", "-Werror", f"-I{folder}", Path(__file__).with_name("markov.c"),
                    folder / "libdgfast.so"], cwd=tmp_path, check=True)
    subprocess.run([tmp_path / "a.out", table], check=True)
