from pathlib import Path

import pandas as pd
import pytest

import dgfast

PATH = Path(__file__).parents[2] / "cmd/dgfast/testdata/faults/places.csv"
FRAME = pd.read_csv(PATH, index_col=0)


@pytest.mark.parametrize("table", [PATH, FRAME, FRAME.to_numpy()], ids=["path", "frame", "array"])
def test_the_advice_on_places_puts_the_winner_first(table):
    with pytest.raises(ValueError, match="give tasks=True, minimize=True, since they seem to hold places"):
        dgfast.rank(table)
    with pytest.warns(dgfast.SolveWarning, match="hold places.*give minimize=True"):
        dgfast.rank(table, tasks=True)
    ranking = dgfast.rank(table, tasks=True, minimize=True)
    assert (ranking.order[0], ranking.warnings) == (2, [])


@pytest.mark.parametrize("table", [FRAME.T, FRAME.to_numpy().T], ids=["frame", "array"])
def test_the_advice_on_places_in_rows(table):
    with pytest.raises(ValueError, match="need transpose=True, tasks=True, minimize=True"):
        dgfast.rank(table)
    with pytest.raises(TypeError, match=r"as with \.T"):
        dgfast.rank(table, transpose=True, tasks=True, minimize=True)
    assert dgfast.rank(table.T, tasks=True, minimize=True).order[0] == 2
