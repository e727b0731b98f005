"""A meta-solver for OpenSpiel's PSRO."""
from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

import numpy as np

from ._answers import Vector
from ._game import check_sum, dense, floats
from ._options import Method, encode
from ._solve import solve

if TYPE_CHECKING:
    from typing import Unpack


class Trainer(Protocol):
    def get_meta_game(self) -> list[Vector] | Vector: ...


def psro_meta_solver(solver: Trainer, return_joint: bool = False,
                     **options: Unpack[Method]) -> list[Vector] | tuple[list[Vector], Vector]:
    """Pass this as PSROSolver's meta_strategy_method. It returns [x, y], and if asked their joint distribution.

    Use functools.partial to give it options, such as select="max-entropy".
    """
    payoffs = solver.get_meta_game()
    if isinstance(payoffs, (list, tuple)) or payoffs.ndim == 3:
        if len(payoffs) != 2:
            raise ValueError(f"dgfast solves games of two players, not {len(payoffs)}")
        payoffs, second = np.asarray(payoffs[0]), payoffs[1]
        check_sum(dense(floats(payoffs, 2)), dense(floats(second, 2)), encode({"tolerance": 1e-6}))
    x, y = solve(payoffs, **options)
    return ([x, y], np.outer(x, y).ravel()) if return_joint else [x, y]
