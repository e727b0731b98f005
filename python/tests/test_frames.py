import resource
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import dgfast

W = np.array([[0.5, 0.8, 0.7], [0.2, 0.5, 0.6], [0.3, 0.4, 0.5]])
GAME = pd.DataFrame([[3, -1], [-2, 1]], ["u", "d"], ["l", "r"])
BIG = 2**60 + 1


@pytest.mark.parametrize("frame", [pd.DataFrame(W).sort_values(0), pd.DataFrame(W)[[2, 0, 1]], pd.DataFrame(W)[::-1]])
def test_default_labels_are_labels(frame):
    board = dgfast.rank(frame)
    assert board.labels[board.order[0]] == 0


def test_strategies_are_aligned_by_label():
    x, y = pd.Series({"d": 4 / 7, "u": 3 / 7}), {"r": 5 / 7, "l": 2 / 7}
    assert dgfast.verify(GAME, x, y) and not dgfast.verify(GAME, pd.Series({"d": 3 / 7, "u": 4 / 7}), y)
    assert dgfast.verify(GAME[::-1], dgfast.solve(GAME))
    assert dgfast.verify(GAME.to_numpy(), pd.Series([4 / 7, 3 / 7], [1, 0]), [2 / 7, 5 / 7])
    assert dgfast.solve(GAME, init=(x, y), method="ogda").iterations == 0
    with pytest.raises(ValueError, match="'z', which the game lacks"):
        dgfast.verify(GAME, pd.Series({"z": 0.5, "u": 0.5}), y)


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize("columns, options", [
    ({"a": [7, 7, 8, 8], "b": [8, 8, 7, 7], "r": [7.0, 7.0, 7.0, 8.0]}, {"matches": "a,b,r"}),
    ({"a, x": ["# p, q", "# p, q", "NA", "NA"], "b": ["NA", "NA", "# p, q", "# p, q"], "r": [True, True, False, True]},
     {"matches": ["a, x", "b", "r"]}),
    ({"a": ["a", "a", "b"], "b": ["b", "b", "a"], "r": [0, 2, None]}, {"matches": "1,2,3", "results": [0, 1, 2]}),
    ({"a": ["a"], "b": ["b"], "w": [3], "l": [1]}, {"counts": "a,b,w,l"}),
    ({"a": ["a", "a"], "b": ["b", "b"], "w": [3, 0], "l": [1, 0]}, {"matches": "a,b,w,l"}),
])
@pytest.mark.filterwarnings("ignore:1 unfinished")
def test_a_frame_is_a_log_of_typed_columns(kind, columns, options):
    board = dgfast.rank(kind(columns), **options)
    assert board.ratings.tolist() == pytest.approx([0, -0.25]) and board.order == [0, 1] and board.elo[0] > 1500


def test_a_frames_header_is_no_payoff():
    frame = pd.DataFrame([[0, 0, 3], [0, 1, -1], [1, 0, -2], [1, 1, 1]])
    for pairs in ("1,2,3", [0, 1, 2], "0,1,2"):
        assert dgfast.solve(frame, pairs=pairs, exact=True).exact.value == Fraction(1, 7)
    with pytest.raises(ValueError, match="labels or numbers"):
        dgfast.rank(frame, matches=[1, 2])


def test_a_saved_index_is_no_strategy(tmp_path):
    pd.DataFrame(W).to_csv(path := tmp_path / "w.csv")
    with pytest.raises(ValueError, match="index_col=0"):
        dgfast.solve(pd.read_csv(path))
    with pytest.warns(dgfast.SolveWarning, match="saved index"):
        dgfast.solve(pd.DataFrame(W).reset_index())


def test_polars_and_arrow_keep_their_names():
    for frame in (pl.DataFrame(GAME.reset_index().to_dict("list")), pa.Table.from_pandas(GAME), GAME.reset_index()):
        result = dgfast.solve(frame, exact=True)
        assert (result.exact.value, result.row_labels, result.col_labels) == (Fraction(1, 7), ["u", "d"], ["l", "r"])


def test_both_players_payoffs():
    g = GAME.to_numpy()
    for pair in ([g, -g], np.array([g, 5 - g]), (GAME, -GAME), [g.tolist(), (-g).tolist()], [sparse.csr_array(s) for s in (g, -g)]):
        assert dgfast.solve(pair, exact=True).exact.value == Fraction(1, 7)
    with pytest.raises(ValueError, match="constant-sum"):
        dgfast.solve([g, g])


@pytest.mark.parametrize("form", ["coo", "dia", "bsr"])
def test_repeated_truths_count_once(form, tmp_path):
    truths = sparse.coo_array(([True] * 3, ([0, 0, 1], [0, 0, 1])))
    sparse.save_npz(tmp_path / "t.npz", truths.asformat(form, copy=True))
    assert [dgfast.solve(game).value for game in (tmp_path / "t.npz", truths)] == pytest.approx([0.5, 0.5])


def test_masked_rows_in_a_list_are_refused():
    with pytest.raises(ValueError, match=r"masked at \(1, 0\)"):
        dgfast.solve([[1, 2], np.ma.array([3, 4], mask=[1, 0])])


def test_large_integers_stay_exact(tmp_path):
    cells = np.array([[BIG, BIG + 2, BIG + 4], [1, 0, 0]], order="F")
    np.save(path := tmp_path / "i.npy", cells)
    for game in (sparse.csr_array(cells), path, dgfast.read(path)):
        assert dgfast.solve(game, exact=True).exact.value == BIG


def test_a_table_outlives_its_file(tmp_path):
    np.save(path := tmp_path / "g.npy", np.ones((600, 600)))
    table = dgfast.read(path)
    assert isinstance(dgfast.read(path, mmap=True).payoffs, np.memmap)
    np.save(path, np.zeros((1, 1)))
    assert table.payoffs.min() == 1


def test_the_limit_on_open_files_stays():
    hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    script = (f"import resource as r, dgfast; r.setrlimit(r.RLIMIT_NOFILE, (100, {hard})); dgfast.solve([[1]]);"
              "assert r.getrlimit(r.RLIMIT_NOFILE)[0] == 100")
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
