import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import dgfast

R = np.random.default_rng(1).random((60, 80))


@pytest.mark.parametrize("method", ["ogda", "descent", "fixed-support", "dcfr"])
def test_no_iteration_is_dropped(method):
    result = dgfast.solve(R, method=method, delta=0.01, init="e1", trace=True)
    assert result.trace["iteration"].tolist() == [*range(result.iterations + 1), result.iterations]
    assert all((np.diff(result.trace[name]) >= 0).all() for name in ("passes", "seconds"))
    assert result.trace["gap"][0] == pytest.approx(R[:, 0].max() - R[0].min())


@pytest.mark.parametrize("game, options", [
    (R, {}), (R, {"minimize": True, "progress": lambda _: None}), ([[1]], {}), ([[3, 0], [1, 2]], {"exact": True}),
    (R, {"select": "max-entropy"}), (sparse.csr_matrix(R), {}),
    (dgfast.from_function(lambda a, b: abs(a - b), range(9), range(9)), {}),
])
def test_the_last_record_is_the_certificate(game, options):
    result = pickle.loads(pickle.dumps(dgfast.solve(game, trace=True, **options)))
    assert pd.DataFrame(result.trace).iloc[-1].to_dict() == {
        "iteration": result.iterations, "phase": "certificate", "gap": result.gap, "relative_gap": result.relative_gap,
        "passes": pytest.approx(result.passes), "seconds": pytest.approx(result.solve_seconds, abs=1e-5)}


def test_a_tree_has_both_a_trace_and_behaviour(tmp_path):
    path = tmp_path / "one.efg"
    path.write_text('EFG 2 R "" { "A" "B" }\np "" 1 1 "" { "l" "r" } 0\nt "" 1 "" { 1, -1 }\nt "" 2 "" { 2, -2 }\n')
    result = dgfast.solve(path, trace=True)
    assert (result.trace["gap"][-1], result.behaviour[0].actions) == (result.gap, ["l", "r"])


def test_an_early_stop_keeps_its_trace():
    with pytest.warns(dgfast.SolveWarning):
        assert dgfast.solve(R, method="ogda", max_iter=3, trace=True).trace["iteration"].tolist() == [0, 1, 2, 3, 3]


def test_a_trace_is_asked_for_with_true_and_for_one_game():
    assert dgfast.solve(R).trace is None
    with pytest.raises(TypeError, match=r"result\.trace"):
        dgfast.solve(R, trace="trace.csv")
    with pytest.raises(TypeError, match="a batch keeps no trace"):
        dgfast.solve_batch([R], trace=True)


def test_the_backtracking_step_is_the_default_of_fixed_support():
    def gaps(**step):
        return dgfast.solve(R, method="fixed-support", k=20, delta=0.02, init="e1", trace=True, **step).trace["gap"].tolist()

    assert gaps() == gaps(step="backtrack") != gaps(step="paper")
