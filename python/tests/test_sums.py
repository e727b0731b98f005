"""Both players' payoffs, whose sum the library checks."""
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.sparse import csr_array

import dgfast

R = np.array([[3.0, 0, 4], [1, 2, 5]])
OFF = np.array([[0, 0, 0], [0, 0, 1e-8]])


def test_a_pair_must_have_a_constant_sum():
    assert dgfast.solve([R, np.asfortranarray(7 - R)]).value == pytest.approx(1.5)
    assert dgfast.solve([R, (OFF - R).astype(np.float32)]).value == pytest.approx(1.5)
    assert dgfast.solve([csr_array(R), csr_array(-R)]).value == pytest.approx(1.5)
    for pair in [R, np.asfortranarray(OFF - R)], [csr_array(R), csr_array(OFF - R)]:
        with pytest.raises(ValueError, match=r"at \(1, 2\).*constant-sum"):
            dgfast.solve(pair)


def test_psro_allows_for_noise():
    x, _ = dgfast.psro_meta_solver(SimpleNamespace(get_meta_game=lambda: [R, OFF - R]))
    assert x == pytest.approx([0.25, 0.75])
    with pytest.raises(ValueError, match="constant sum, not one from 0 to 10"):
        dgfast.psro_meta_solver(SimpleNamespace(get_meta_game=lambda: [R, R]))
