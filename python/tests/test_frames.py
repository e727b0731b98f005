import resource
import subprocess
import sys
import warnings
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


KINDS = [pd.DataFrame, pl.DataFrame, pa.table]
SCORES = {"north": [7, 4, 6, 9], "east": [3, 8, 6, 2], "south": [9, 5, 2, 7]}
VALUE = dgfast.solve(np.array(list(SCORES.values())).T, exact=True).exact.value


def reading(frame, **options):
    result = dgfast.solve(frame, exact=True, **options)
    return result.exact.value, result.row_labels, result.col_labels


@pytest.mark.parametrize("index", [
    pd.Index([30, 10, 25, 20], name="level"), pd.Index(list("abcd"), name="who"), pd.Index([0.5, 1.5, 2.5, 4]),
    pd.RangeIndex(1, 5, name="round"), pd.Index([3, 1, 2, 0], name="north"),
    pd.MultiIndex.from_product([[1, 2], [5, 7]]), pd.MultiIndex.from_product([["a", "b"], [5, 7]], names=["kind", None]),
], ids=repr)
@pytest.mark.parametrize("kind", [pa.Table, pa.RecordBatch])
@pytest.mark.filterwarnings("error")
def test_arrow_keeps_the_index_of_pandas(kind, index):
    assert reading(kind.from_pandas(pd.DataFrame(SCORES, index))) == (VALUE, list(index), list(SCORES))


def test_an_arrow_index_may_be_moved_or_dropped():
    table = pa.Table.from_pandas(pd.DataFrame(SCORES, pd.Index([30, 10, 25, 20], name="level")))
    assert reading(table.select(["level", *SCORES])) == (VALUE, [30, 10, 25, 20], list(SCORES))
    assert reading(table.select(list(SCORES))) == (VALUE, None, list(SCORES))
    levels = pa.Table.from_pandas(pd.DataFrame(SCORES, pd.MultiIndex.from_product([[1, 2], [5, 7]])))
    assert reading(pl.from_arrow(levels)) == (VALUE, [(1, 5), (1, 7), (2, 5), (2, 7)], list(SCORES))


@pytest.mark.parametrize("change", [
    lambda f: f.sort_values("east"), lambda f: f[f.east != 6], lambda f: f[1:], lambda f: f[::-1],
    lambda f: pd.concat([f[2:].reset_index(drop=True), f[:2]]), lambda f: f.astype({"who": "category"}).sample(3, random_state=1),
])
@pytest.mark.parametrize("kind", [pd.DataFrame, pa.Table.from_pandas])
def test_a_first_column_of_labels_outlives_sorting_and_filtering(kind, change):
    frame = change(pd.DataFrame({"who": list("abcd"), **SCORES}))
    assert reading(kind(frame)) == (reading(frame[list(SCORES)].to_numpy())[0], list(frame.who), list(SCORES))


def test_a_sorted_table_is_ranked_by_its_labels():
    frame = pd.DataFrame(W, list("abc"), list("abc")).reset_index().sort_values("a")
    board = dgfast.rank(frame)
    assert board.labels[board.order[0]] == "a"


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("numbers", [[1, 2, 3, 4], [0.0, 1.0, 2.0, 3.0], [2001, 2002, 2003, 2004], [3, 1, 4, 2]])
def test_row_numbers_are_never_played_in_silence(kind, numbers):
    frame = kind({"Versuch": numbers, **SCORES})
    doubt = (pytest.warns(dgfast.SolveWarning, match='labels="both"') if kind is pd.DataFrame
             else pytest.raises(ValueError, match='^the first column .*labels="both"'))
    with doubt:
        dgfast.solve(frame)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert reading(frame, labels="both") == (VALUE, numbers, list(SCORES))
        assert reading(frame, labels="cols")[1:] == (None, ["Versuch", *SCORES])


def test_row_numbers_are_doubted_after_sorting_and_beside_totals():
    frame = pd.DataFrame({"Versuch": [1, 2, 3, 4], **SCORES})
    with pytest.warns(dgfast.SolveWarning, match='labels="both"'):
        dgfast.solve(frame.sort_values("east"))
    assert reading(frame.sort_values("east"), labels="both") == (VALUE, [4, 1, 3, 2], list(SCORES))
    with pytest.warns(dgfast.SolveWarning) as caught:
        dgfast.solve(frame.assign(Total=frame.sum(axis=1)))
    assert [any(words in str(w.message) for w in caught) for words in ("saved index", "dropped")] == [True, True]


def test_an_index_that_came_last_gets_a_warning():
    table = pa.Table.from_pandas(pd.DataFrame(SCORES, pd.Index([1, 2, 3, 4], name="round")), preserve_index=True)
    with pytest.warns(dgfast.SolveWarning, match="'round'.*saved index"):
        dgfast.solve(pl.from_arrow(table))


def with_sums(payoffs, label):
    """Returns labelled columns, with a last row of their sums."""
    names = [f"s{k}" for k in range(len(payoffs))]
    return {"who": [*names, label], **{f"c{k}": [*line, sum(line)] for k, line in enumerate(payoffs.T.tolist())}}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("shape", [(4, 5), (200, 150)])
def test_totals_are_dropped_or_doubted(kind, shape):
    payoffs = np.random.default_rng(1).integers(100, size=shape)
    with pytest.warns(dgfast.SolveWarning, match='dropped the row "Gesamt"'):
        result = dgfast.solve(kind(with_sums(payoffs, "Gesamt")))
    assert (result.value, result.rows, len(result.row_labels)) == (pytest.approx(dgfast.solve(payoffs).value), shape[0], shape[0])
    with pytest.warns(dgfast.SolveWarning, match="sums") if kind is pd.DataFrame else pytest.raises(ValueError, match="sums"):
        dgfast.solve(kind(with_sums(payoffs, "yhteensä")))


def test_the_margins_of_a_pivot_table_are_dropped():
    cells = pd.DataFrame(SCORES, list("abcd")).stack().reset_index()
    with pytest.warns(dgfast.SolveWarning, match="dropped the"):
        value, rows, cols = reading(cells.pivot_table(0, "level_0", "level_1", "sum", margins=True))
    assert (value, rows, cols) == (VALUE, list("abcd"), sorted(SCORES))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.filterwarnings("error")
def test_no_label_is_taken_for_text_of_another_kind(kind):
    rng = np.random.default_rng(1)
    odd = ["# a", "// b", "NA", "-", "1,5", "50%", "x\ny", 'q"; r', "2", "1e3", "nan", "é", " ", "|", "{", "sep=;", "EFG 2 R"]
    for _ in range(60):
        payoffs = rng.normal(size=(rng.integers(4, 9), rng.integers(4, 9)))
        rows, cols = (rng.choice(odd, n, replace=False).tolist() for n in payoffs.shape)
        for labels in {}, {"who": rows}:
            result = dgfast.solve(kind({**labels, **dict(zip(cols, payoffs.T))}))
            assert (result.value, result.row_labels, result.col_labels) == (
                pytest.approx(dgfast.solve(payoffs).value), labels.get("who"), cols)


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
