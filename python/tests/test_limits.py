"""Budgets and constraints, judged by the whole LP."""
import itertools
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse
from scipy.optimize import LinearConstraint, linprog

import dgfast
from dgfast import _library

PATROL = pd.DataFrame(np.diag([1.0, 2, 3, 4]) - [1, 2, 3, 4], index=list("abcd"), columns=list("ABCD"))
COSTS = pd.DataFrame({"d": [5.0], "c": [3.0], "b": [1.0]}, index=["fuel"])
SPACES = "plain", "budget", "constraints", "both"


def draw_space(random, kind, n):
    """Returns a budget, and A, lb and ub that some strategy meets. They hold equalities and redundant lines."""
    budget = 1 if kind in ("plain", "constraints") else random.choice([random.integers(2, n), random.uniform(0.5, n - 1)])
    if kind in ("plain", "budget"):
        return budget, np.zeros((0, n)), np.zeros(0), np.zeros(0)
    a = random.normal(size=(4, n)) * (random.random((4, n)) < 0.7)
    a = np.vstack([a, a[0], -3 * a[3], np.ones(n), a[0] + a[3]])
    sums = a @ np.full(n, budget / n)
    below = np.array([np.inf, 0.05, 0.1, 0, np.inf, 0, 0, np.inf])
    above = np.array([0.05, np.inf, 0.02, 0, 0.05, 0, 0, 1])
    kept = np.append(True, random.random(7) < 0.7)
    return budget, a[kept], (sums - below)[kept], (sums + above)[kept]


def inequalities(space):
    """Returns G and h, for which the space is z ≥ 0 with Gz ≤ h."""
    budget, a, lb, ub = space
    ones, n = np.ones((1, a.shape[1])), a.shape[1]
    g, h = np.vstack([a, -a, ones, -ones, np.eye(n)]), np.concatenate([ub, -lb, [budget, -budget], np.ones(n)])
    return g[np.isfinite(h)], h[np.isfinite(h)]


def whole_lp(r, row, col):
    """Minimises hᵀλ over y in its space and λ ≥ 0 with Gᵀλ ≥ Ry."""
    (g, h), (f, d) = inequalities(row), inequalities(col)
    lp = linprog(np.append(np.zeros(r.shape[1]), h), A_ub=np.block([[r, -g.T], [f, np.zeros((len(f), len(h)))]]),
                 b_ub=np.append(np.zeros(len(r)), d))
    assert lp.status == 0
    return lp.fun


def best(gains, space):
    return -linprog(-gains, *inequalities(space)).fun


@pytest.mark.parametrize("method", ["auto", "pdhg", "interior"])
@pytest.mark.parametrize("form", ["dense", "sparse", "function"])
@pytest.mark.parametrize("kinds", list(itertools.product(SPACES, SPACES))[1:], ids="-".join)
def test_the_answer_is_that_of_the_whole_lp(kinds, form, method):
    for seed in range(2):
        random = np.random.default_rng([seed, *"".join([*kinds, form, method]).encode()])
        m, n = random.integers(4, 30, 2)
        r = random.normal(size=(m, n)) * (random.random((m, n)) < (0.3 if form == "sparse" else 1))
        game = {"dense": r, "sparse": sparse.csr_array(r),
                "function": dgfast.from_function(lambda i, j, r=r: r[i, j], np.arange(m), np.arange(n))}[form]
        spaces = [draw_space(random, kind, size) for kind, size in zip(kinds, (m, n))]
        options = {}
        for side, (budget, a, lb, ub) in zip(("row", "col"), spaces):
            options[f"{side}_budget"] = budget
            options[f"{side}_constraints"] = LinearConstraint(sparse.csr_array(a) if seed else a, lb, ub) if len(a) else None
        result, sign = dgfast.solve(game, method=method, minimize=bool(seed), **options), -1 if seed else 1
        assert result.status == "solved"
        assert result.lower - 1e-8 <= sign * whole_lp(sign * r, *spaces) <= result.upper + 1e-8
        x, y = result
        for z, (g, h) in zip(result, map(inequalities, spaces)):
            assert z.min() >= 0 and (g @ z <= h + 1e-9).all()
        assert best(sign * r @ y, spaces[0]) + best(-sign * x @ r, spaces[1]) <= result.gap + 1e-8
        verdict = dgfast.verify(game, result)
        assert verdict and verdict.gap == pytest.approx(result.gap, abs=1e-9)


def patrol():
    return dgfast.solve(PATROL, row_budget=2, row_constraints=(COSTS, None, 5))


def test_a_price_is_the_gain_from_a_higher_bound():
    result, looser = patrol(), dgfast.solve(PATROL, row_budget=2, row_constraints=(COSTS, None, 5.01))
    assert result.row_prices[0] > 0.1 and result.col_prices is None
    assert result.row_prices[0] == pytest.approx((looser.value - result.value) / 0.01, abs=1e-3)
    assert result.row_constraints == [dgfast.Constraint("fuel", -np.inf, 5, pytest.approx(5), result.row_prices[0])]
    assert "row_budget=2, 1 row constraint," in repr(result)


@pytest.mark.parametrize("given", [
    ([0, 1, 3, 5], None, 5), [[[0, 1, 3, 5]], [None], [5]], (np.array([[0, -1, -3, -5]], np.float32), np.array(-5), None),
    LinearConstraint([0, 1, 3, 5], ub=5), (sparse.coo_matrix(([1, 3, 2, 3], ([0] * 4, [1, 2, 3, 3]))), -np.inf, 5),
    (COSTS.loc["fuel"], None, 5), ({"c": 3, "b": 1, "d": 5}, None, 5), (pd.DataFrame([[0, 1, 3, 5]]), None, 5),
    (pl.DataFrame({"name": ["fuel"], "d": [5], "b": [1], "c": [3]}), None, 5), (np.array([[0, 9, 1, 9, 3, 9, 5]])[:, ::2], 0, 5),
    [([1, 0, 0, 0], 0, 1), LinearConstraint(np.eye(4), 0, 1), (COSTS, None, 5)],
    [(np.eye(4), [0] * 4, None), ([0, 1, 3, 5], None, 5), ([1, 1, 1, 1], 2, 2)],
    (pd.concat([COSTS, COSTS.rename({"fuel": "time"}) * 2]), None, pd.Series({"time": 99, "fuel": 5})),
], ids=range(13))
def test_every_form_gives_the_same_value(given):
    assert dgfast.solve(PATROL, row_budget=2, row_constraints=given).value == pytest.approx(patrol().value, abs=1e-5)


@pytest.mark.parametrize(("options", "error", "message"), [
    ({"row_constraints": ([1, 2, 3], None, 1)}, ValueError, "row_constraints has 3 coefficients .* 4 strategies"),
    ({"col_constraints": [(np.eye(4), 0, 1), (sparse.eye(5), 0, 1)]}, ValueError, r"col_constraints\[1\] has 5 coef"),
    ({"row_constraints": (np.eye(4), [0, 0], 1)}, ValueError, "lb of row_constraints has 2 entries, but A has 4"),
    ({"col_constraints": (COSTS, None, 1)}, ValueError, "col_constraints has the label 'd', which the game lacks"),
    ({"row_constraints": (COSTS, None, pd.Series({"time": 1}))}, ValueError, "ub of row_constraints has other labels"),
    ({"row_constraints": (COSTS, 6, None)}, ValueError, "row_constraints .*fuel"),
    ({"row_constraints": (COSTS * np.nan, 0, 1)}, ValueError, "row_constraints .*fuel.*NaN"),
    ({"row_constraints": (COSTS, np.nan, 1)}, ValueError, "row_constraints .*fuel.*NaN"),
    ({"row_constraints": ([1, 2, "3", 4], 0, 9)}, TypeError, r"'3' at \(2,\)"),
    ({"row_constraints": (COSTS, 5)}, TypeError, "takes a LinearConstraint"),
    ({"row_constraints": [1, 0, 0]}, TypeError, "takes a LinearConstraint"),
    ({"row_constraints": np.eye(4)}, TypeError, "takes a LinearConstraint"),
    ({"row_constraints": (COSTS, 0, 5), "method": "lp"}, ValueError, "auto, pdhg or interior"),
    ({"row_constraints": (COSTS, 0, 5), "exact": True}, ValueError, "^exact "),
    ({"row_budget": 5}, ValueError, "row_budget is 5, but the player has only 4"),
    ({"lock": {"a": [1]}}, ValueError, "lock is for game trees"),
])
def test_faults_are_refused_with_their_place(options, error, message):
    with pytest.raises(error, match=message):
        dgfast.solve(PATROL, **options)


def test_verify_holds_a_result_to_its_own_limits_and_prices():
    result = pickle.loads(pickle.dumps(patrol()))
    verdict = dgfast.verify(PATROL, result)
    assert verdict and verdict.row_best_response is None and verdict.col_best_response.label in "ABCD"
    assert verdict.row_response @ PATROL.to_numpy() @ result.col_strategy == pytest.approx(verdict.upper)
    assert dgfast.verify(PATROL.iloc[[2, 0, 3, 1], ::-1], result).gap == pytest.approx(verdict.gap, abs=1e-12)
    assert not dgfast.verify(PATROL, result, row_constraints=[])
    with pytest.raises(ValueError, match="breaks the constraint .*fuel"):
        dgfast.verify(PATROL, result, row_constraints=(COSTS, None, 4))
    with pytest.raises(ValueError, match="cover 4 strategies, but the player has 5"):
        dgfast.verify(pd.concat([PATROL, PATROL[:1].rename({"a": "e"})])[::-1], result)
    with pytest.raises(ValueError, match="^exact "):
        dgfast.verify(PATROL, result, exact=True)
    result.row_prices[:] = 0
    assert not dgfast.verify(PATROL, result)
    assert dgfast.verify(PATROL, *result, row_budget=2, row_constraints=(COSTS, None, 5))


def test_a_result_keeps_its_own_copy_of_the_constraints():
    costs = np.array([0.0, 1, 3, 5])
    result = dgfast.solve(PATROL, row_budget=2, row_constraints=(costs, None, 5))
    costs[:] = 9
    assert dgfast.verify(PATROL, result)


@pytest.mark.parametrize("options", [{}, {"row_budget": 3}, {"row_budget": 2, "row_constraints": (COSTS, None, 5)},
                                     {"row_budget": 2, "row_constraints": (COSTS, None, 3)}])
def test_a_result_starts_a_solve_within_any_limits(options):
    value = dgfast.solve(PATROL, **options).value
    for start in patrol(), dgfast.solve(PATROL):
        assert dgfast.solve(PATROL, init=start, **options).value == pytest.approx(value, abs=1e-5)


def test_coefficients_do_not_travel_as_text(monkeypatch):
    call, sizes = _library.call, []

    def counted(*arguments, **keywords):
        report = call(*arguments, **keywords)
        sizes.extend(len(text) for text in (*arguments, report) if isinstance(text, bytes))
        return report

    monkeypatch.setattr(_library, "call", counted)
    random = np.random.default_rng(1)
    r = random.random((10_000, 3))
    assert dgfast.verify(r, dgfast.solve(r, row_constraints=(random.random((10, 10_000)), None, 0.5)))
    assert sizes and max(sizes) < 5000


def test_a_lottery_takes_each_strategy_with_its_chance():
    result = dgfast.solve(np.diag(np.random.default_rng(1).uniform(1, 9, 40)), row_budget=7, col_budget=2.5)
    lottery, chances = result.row_lottery(), np.zeros(40)
    for members, probability in lottery:
        assert len(set(members)) == 7 and probability > 0
        chances[list(members)] += probability
    assert chances == pytest.approx(result.row_strategy, abs=1e-8) and lottery.probabilities.sum() == pytest.approx(1)
    assert set().union(*patrol().row_lottery().sets) <= set("abcd") and repr(lottery).startswith("Lottery(")
    with pytest.raises(ValueError, match="whole budget, but the chances sum to 2.5"):
        result.col_lottery()


def test_a_batch_takes_budgets_and_no_constraints():
    games = np.random.default_rng(1).random((5, 6, 7))
    batch = dgfast.solve_batch(games, row_budget=2, col_budget=1.5)
    assert batch.value == pytest.approx([dgfast.solve(r, row_budget=2, col_budget=1.5).value for r in games])
    assert dgfast.verify(games, batch)
    for call in dgfast.solve_batch, lambda games, **options: dgfast.verify(games, batch, **options):
        with pytest.raises(TypeError, match="a batch takes budgets, but no"):
            call(games, row_constraints=(np.ones(6), 0, 1))


def test_a_ranking_takes_no_budget():
    with pytest.raises(TypeError, match="no option 'row_budget'"):
        dgfast.rank(np.zeros((3, 3)), row_budget=2)


@pytest.mark.parametrize("name", ["Batch", "Exact", "Phase", "Result", "Verdict"])
def test_saved_pickles_find_their_classes(name):
    assert pickle.loads(f"cdgfast._answers\n{name}\n.".encode()) is getattr(dgfast, name)
