"""Batches of unequal shapes, their verdicts, and starts."""
import subprocess
from pathlib import Path

import numpy as np
import pytest

import dgfast

SHAPES = [(1, 1), (2, 5), (7, 3), (30, 30), (90, 70), (4, 300)] * 5


def games_of(shapes, seed=1):
    rng = np.random.default_rng(seed)
    return [rng.normal(size=shape) for shape in shapes]


def gap(game, x, y):
    return (game @ y).max() - (x @ game).min()


@pytest.mark.parametrize("options", [{}, {"threads": 1}, {"threads": 7}, {"minimize": True}, {"method": "pdhg", "delta": 0.01}])
def test_unequal_games_get_the_answers_of_solve(options):
    games = games_of(SHAPES)
    games[1], games[2], games[3] = games[1].tolist(), np.asfortranarray(games[2]), games[3].astype(np.float32)
    batch = dgfast.solve_batch(games, **options)
    assert repr(batch) == "Batch(30 games of unequal shapes, 30 solved)"
    for k, game in enumerate(games):
        alone = dgfast.solve(game, **options)
        assert np.array_equal(batch.row_strategy[k], alone.row_strategy) and batch.gap[k] == alone.gap
        assert np.array_equal(batch.col_strategy[k], alone.col_strategy)


def test_a_list_of_equal_games_is_a_stack():
    assert dgfast.solve_batch(games_of([(3, 4)] * 5)).col_strategy.shape == (5, 4)


@pytest.mark.parametrize("shapes", [SHAPES, [(4, 6)] * 9])
def test_verify_judges_each_game(shapes):
    games = games_of(shapes)
    batch = dgfast.solve_batch(games)
    assert dgfast.verify(games, batch) and dgfast.verify(games, dgfast.solve_batch(games, minimize=True))
    x, y = batch
    x[2][:] = 1 / len(x[2])
    verdicts = dgfast.verify_batch(games, x, y)
    assert not verdicts and list(np.flatnonzero(verdicts.status == "above_target")) == [2]
    assert verdicts.gap == pytest.approx([gap(*each) for each in zip(games, x, y)], abs=1e-12)
    assert dgfast.verify_batch(games, x, y, delta=1)


def test_errors_name_the_game():
    games = games_of([(2, 2), (2, 3), (4, 2)])
    x, y = batch = dgfast.solve_batch(games)
    for call, message in [
        (lambda: dgfast.solve_batch([*games, [[1, np.inf]]]), r"game 3: payoff \(0, 1\)"),
        (lambda: dgfast.solve_batch([*games, [[np.nan, 1], [2, 0]]]), r"game 3: payoff \(0, 0\)"),
        (lambda: dgfast.solve_batch([*games, np.ones(3)]), "game 3 must have 2 dimensions"),
        (lambda: dgfast.solve_batch([*games, np.ones((0, 3))]), "game 3: a game cannot be 0×3"),
        (lambda: dgfast.solve_batch(games[::-1], init=batch), "init for game 1|init for game 2"),
        (lambda: dgfast.solve_batch(games[:2], init=batch), "each of the 2 games"),
        (lambda: dgfast.verify_batch(games, x, [y[0], 2 * y[1], y[2]]), "game 1: the column strategy is not a distribution"),
        (lambda: dgfast.verify_batch(games, x), "both x and y"),
        (lambda: dgfast.verify(games, batch, exact=True), "without exact"),
    ]:
        with pytest.raises((ValueError, TypeError), match=message):
            call()


@pytest.mark.parametrize("shapes", [SHAPES, [(12, 9)] * 20])
def test_a_batch_starts_from_that_of_smaller_games(shapes):
    games = [game for game in games_of(shapes) if min(game.shape) > 1]
    batch = dgfast.solve_batch(games, init=dgfast.solve_batch([game[:-1, :-1] for game in games]))
    assert max(gap(*each) for each in zip(games, *batch)) < 1e-12


def test_init_gives_the_first_basis():
    rng = np.random.default_rng(2)
    game = rng.normal(size=(200, 200))
    cold = dgfast.solve(game)
    for start, share in (dgfast.solve(game + 1e-4 * rng.normal(size=game.shape)), 0.05), (dgfast.solve(game[:-1, :-1]), 0.5):
        warm = dgfast.solve(game, init=start)
        assert gap(game, *warm) < 1e-12 and warm.phases[0].lp_pivots <= share * cold.phases[0].lp_pivots


def test_c_solves_and_verifies_lists(tmp_path):
    folder = Path(dgfast.__file__).parent
    subprocess.run(["cc", "-Wall", "-Wextra", "-Werror", f"-I{folder}", Path(__file__).with_name("batch.c"),
                    folder / "libdgfast.so"], cwd=tmp_path, check=True)
    subprocess.run([tmp_path / "a.out"], check=True)
