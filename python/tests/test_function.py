import contextvars
import subprocess
import threading
import time
import traceback
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dgfast

A, B = np.linspace(0, 1, 301), np.linspace(0, 1, 401)  # too many payoffs for a survey


def duel(a, b):
    return a - b + np.sign(b - a) * a * b


def distance(a, b):
    return (a - b) ** 2


def uniform(points):
    return np.full(len(points), 1 / len(points))


@pytest.mark.parametrize("minimize", [False, True])
def test_an_answer_holds_for_the_stored_game(minimize):
    sign = -1 if minimize else 1
    game, stored = dgfast.from_function(lambda a, b: sign * duel(a, b), A, B), sign * duel(A[:, None], B[None, :])
    result = dgfast.solve(game, minimize=minimize)
    assert result.status == "solved" and dgfast.verify(game, result) and dgfast.verify(stored, result)
    assert np.array_equal(dgfast.solve(game, minimize=minimize, threads=1).row_strategy, result.row_strategy)
    assert dgfast.solve(game, minimize=minimize, init=result).iterations < result.iterations


def test_a_dense_verdict_reads_each_payoff_about_once():
    sizes = []

    def counted(a, b):
        sizes.append(a.size * b.size)
        return duel(a, b)

    a, b = np.linspace(0, 1, 700), np.linspace(0, 1, 9000)
    verdict, stored = dgfast.verify(dgfast.from_function(counted, a, b), uniform(a), uniform(b)), duel(a[:, None], b)
    assert (verdict.lower, verdict.upper) == pytest.approx((stored.mean(0).min(), stored.mean(1).max()), abs=1e-12)
    assert stored.size <= sum(sizes) < 1.05 * stored.size and max(sizes) <= 1 << 17


@pytest.mark.parametrize("f, points, value", [
    (lambda a, b: a == b, ["rock", "paper", "scissors"], 1 / 3),
    (lambda a, b: abs(a - b), range(5), 2),
    (lambda a, b: abs(a - b).astype(np.float32), [Fraction(0), Fraction(1, 2), Fraction(1)], 0.5),
    (lambda a, b: (a * b).sum(axis=-1), np.eye(4, dtype=np.uint8), 1 / 4),
    (lambda a, b: (a * b).sum(axis=(-2, -1)), np.eye(4).reshape(4, 2, 2), 1 / 4),
    (lambda a, b: (a * b).sum(axis=-1), pd.DataFrame(np.eye(2)), 1 / 2),
    (lambda a, b: a == b, pd.date_range("2020-01-01", periods=5), 1 / 5),
    (lambda a, b: (a["k"] == b["k"]).tolist(), np.array([(1, 0.5), (2, 0.5)], [("k", int), ("w", float)]), 1 / 2),
    (lambda a, b: np.asfortranarray(a + b), [3.0], 6),
])
def test_points_and_payoffs_of_any_kind(f, points, value):
    assert dgfast.solve(dgfast.from_function(f, points, points)).value == pytest.approx(value, abs=1e-5)


def test_a_pandas_index_gives_labels_and_exact_works():
    game = dgfast.from_function(distance, pd.Series([0, 2], ["left", "right"]), pd.Series([0, 1, 2]))
    result = dgfast.solve(game, exact=True)
    assert (result.row_labels, result.col_labels, result.exact.value) == (["left", "right"], None, 1)
    assert dgfast.verify(game, {"right": 0.5, "left": 0.5}, [0, 1, 0], exact=True)


def test_nobody_can_change_the_points():
    def spoiling(a, b):
        payoffs = distance(a, b)
        a[...] = b[...] = np.nan
        return payoffs

    a = A.copy()
    game = dgfast.from_function(spoiling, a, B)
    a[:] = 0
    assert dgfast.solve(game).value == pytest.approx(0.25, abs=1e-6) and np.array_equal(game.row_points, A)


@pytest.mark.parametrize("f, error, message", [
    (lambda a, b: None, TypeError, "returned None"),
    (lambda a, b: {}, TypeError, "returned a dict"),
    (lambda a, b: a + 1j * b, TypeError, "complex128.*real part"),
    (lambda a, b: (a + b).astype(object), TypeError, "dtype object"),
    (lambda a, b: [[1], [1, 2]], ValueError, "a list that is not an array"),
    (lambda a, b: np.ma.masked_equal(a * b, 10), ValueError, r"\(1, 2\) is masked.*a\[1\] = 2 and b\[2\] = 5"),
    (lambda a, b: 1.0, ValueError, r"shape \(\) .* must return \(2, 3\)"),
    (lambda a, b: a, ValueError, r"shape \(2, 1\) .* must return \(2, 3\); broadcast"),
    (lambda a, b: b[0], ValueError, r"shape \(3,\)"),
    (lambda a, b: (a + b).T, ValueError, r"shape \(3, 2\)"),
    (lambda a, b: (a + b)[..., None], ValueError, r"shape \(2, 3, 1\).*last axis"),
])
def test_a_bad_result_is_named(f, error, message):
    with pytest.raises(error, match=message):
        dgfast.solve(dgfast.from_function(f, [1, 2], [3, 4, 5]))


@pytest.mark.parametrize("bad", [np.nan, -np.inf])
@pytest.mark.parametrize("minimize", [False, True])
def test_a_payoff_that_is_not_finite_is_named(bad, minimize):
    game = dgfast.from_function(lambda a, b: np.where((a == 0.5) & (b[..., 0] == 0.25), bad, a), A, np.c_[B, 2 * B])
    with pytest.raises(ValueError, match=r"\(150, 100\): (NaN|-Inf) .* a\[150\] = 0.5 and b\[100\] = \[0.25, 0.5\]"):
        dgfast.verify(game, uniform(A), uniform(B), minimize=minimize)


@pytest.mark.parametrize("kind", [KeyError, RuntimeError, KeyboardInterrupt, SystemExit, StopIteration])
def test_an_exception_comes_back_from_any_call(kind):
    calls, fail_at, error = 0, 0, kind("mine")

    def failing(a, b):
        nonlocal calls
        calls += 1
        if calls == fail_at:
            raise error
        return distance(a, b)

    game = dgfast.from_function(failing, A, B)
    dgfast.solve(game, threads=1)
    for fail_at in (1, calls // 2, calls - 1, calls):
        calls = 0
        with pytest.raises(kind) as caught:
            dgfast.solve(game, threads=1)
        assert caught.value is error and error.__context__ is None and calls == fail_at
        assert traceback.extract_tb(error.__traceback__)[-1].name == "failing"
    assert dgfast.solve(game).status == "solved"


def test_f_has_the_callers_errstate_and_context():
    weight = contextvars.ContextVar("weight")
    weight.set(4)
    game = dgfast.from_function(lambda a, b: weight.get() * np.where(a == b, 0, (a - b) ** 3 / (a - b)), A, B)
    with np.errstate(invalid="raise"), pytest.raises(FloatingPointError):
        dgfast.solve(game)
    seen = []
    with np.errstate(invalid="call", call=lambda *_: seen.append(1)):
        assert dgfast.solve(game).value == pytest.approx(1, abs=1e-5) and seen


def test_calls_do_not_overlap_on_one_thread():
    alone = threading.Lock()

    def exclusive(a, b):
        assert alone.acquire(blocking=False)
        time.sleep(1e-4)
        alone.release()
        return duel(a, b)

    assert dgfast.solve(dgfast.from_function(exclusive, A, B), threads=1, delta=1e-2).status == "solved"


def test_a_time_limit_and_progress():
    game, seen = dgfast.from_function(duel, A, B), []
    with pytest.warns(dgfast.SolveWarning, match="time_limit"):
        result = dgfast.solve(game, method="ogda", eta=1e-7, delta=1e-15, time_limit=0.05, progress=seen.append)
    assert seen and dgfast.verify(game, result).gap == pytest.approx(result.gap)


@pytest.mark.parametrize("arguments, error, message", [
    ((A, B, duel), TypeError, "f must be a function"),
    ((duel, 3, B), TypeError, "a must be an array"),
    ((duel, A, iter(B)), TypeError, "b must be an array"),
    ((duel, [], B), ValueError, "a has no points"),
    ((duel, [[1], [1, 2]], B), ValueError, "one shape"),
    ((duel, A, np.ma.masked_equal(B, 0)), ValueError, "b are masked"),
])
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        dgfast.from_function(*arguments)


@pytest.mark.parametrize("call", [dgfast.rank, dgfast.read, dgfast.solve_batch, lambda g: dgfast.solve_batch([g, g]),
                                  lambda g: dgfast.solve([g, g])])
def test_other_calls_refuse_it(call):
    with pytest.raises(TypeError, match="only for solve and verify"):
        call(dgfast.from_function(duel, A, B))


def test_a_callback_in_c(tmp_path):
    folder = Path(dgfast.__file__).parent
    subprocess.run(["cc", "-Wall", "-Wextra", "-Werror", f"-I{folder}", Path(__file__).with_name("function.c"),
                    folder / "libdgfast.so", "-lm"], cwd=tmp_path, check=True)
    done = subprocess.run([tmp_path / "a.out"], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (0, "")
