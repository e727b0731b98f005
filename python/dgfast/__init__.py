"""Solves two-player zero-sum matrix games, game trees and Markov games, and proves each answer with its duality gap.

>>> import dgfast
>>> x, y = dgfast.solve([[3, -1], [-2, 1]])
>>> x.round(4).tolist()
[0.4286, 0.5714]
"""
from ._answers import ExactBounds, Ranking, Response, Result, SolveWarning, Verdict
from ._batch import solve_batch, verify_batch
from ._batch_answers import Batch, Verdicts
from ._behaviour import InformationSet
from ._files import read
from ._function import FunctionGame, from_function
from ._game import Table
from ._judge import rank, verify
from ._lottery import Lottery
from ._markov import Markov
from ._markov_answers import MarkovResult, MarkovVerdict, StatePolicy
from ._progress import Progress
from ._psro import psro_meta_solver
from ._report import Constraint, Exact, Phase
from ._rules import Mover, State
from ._solve import solve
from ._tree import Tree

__version__ = "0.1.0"  # as in pyproject.toml

__all__ = [
    "Batch", "Constraint", "Exact", "ExactBounds", "FunctionGame", "InformationSet", "Lottery", "Markov", "MarkovResult",
    "MarkovVerdict", "Mover", "Phase", "Progress", "Ranking", "Response", "Result", "SolveWarning", "State", "StatePolicy",
    "Table", "Tree", "Verdict", "Verdicts", "from_function", "psro_meta_solver", "rank", "read", "solve", "solve_batch",
    "verify", "verify_batch",
]
