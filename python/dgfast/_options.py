"""The keywords. Each is the command's flag of the same name; see `dgfast --help`.

The classes are type hints. An option in the engine's table works without one.
"""
from __future__ import annotations

import functools
import json
import math
from collections.abc import Mapping, Sequence
from datetime import timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Literal, TypedDict

import numpy as np

from . import _library


class Resources(TypedDict, total=False):
    threads: int | None
    memory: int | str | None


class Reading(Resources, total=False):
    labels: Literal["auto", "none", "rows", "cols", "both"]
    delimiter: str
    decimal: str
    fill: float | None
    sheet: str | int
    range: str
    cells: Literal["auto", "pairs"]
    diagonal: float | None
    encoding: str
    key: str
    pairs: str | Sequence[str | int]
    mirror: float | None
    matches: str | Sequence[str | int]
    results: str | Sequence[str | float]
    counts: str | Sequence[str | int]
    payoff: Literal["rate", "margin"]
    columns: str | Sequence[str | int]
    drop_incomplete: Literal["rows", "cols"]
    transpose: bool
    discount: float | None


class Target(Resources, total=False):
    delta: float | None
    gap: float | None
    minimize: bool
    kernel: str


class Budgeted(Target, total=False):
    row_budget: float | None
    col_budget: float | None


class Method(Budgeted, total=False):
    method: str
    select: Literal["any", "max-entropy"]
    k: int | None
    rho: float | None
    step: str | float
    eta: str | float
    lp_tol: float
    lp_solver: Literal["clp", "dense"]
    warm_start: bool
    byte_copy: bool
    max_iter: int | None
    time_limit: float | timedelta | None


class SolveOptions(Method, Reading, total=False):
    pass


class VerifyOptions(Budgeted, Reading, total=False):
    pass


class RankOptions(Target, Reading, total=False):
    tasks: bool
    logit: bool
    prior: float
    bootstrap: int
    seed: int
    time_limit: float | timedelta | None


BUDGETS = "row_budget", "col_budget"
COLUMN_LISTS = "pairs", "matches", "counts", "columns"
READING_ONLY = Reading.__optional_keys__ - Resources.__optional_keys__


class _Row(TypedDict):
    name: str
    group: str
    kind: str


@functools.cache
def _table() -> dict[str, _Row]:
    """Returns the engine's options by name."""
    return {row["name"]: row for row in json.loads(_library.call("dgfast_options"))}


def _with_table(hinted: frozenset[str]) -> frozenset[str]:
    """Adds the engine's options that belong with these. exact and init are arguments in their own right."""
    groups = {"The target": Budgeted, "Resources": Target, "The method": Method}
    names = {name for name, row in _table().items() if groups[row["group"]].__optional_keys__ <= hinted}
    return hinted | (names - {"exact", "init"})


def check(options: Mapping[str, object], known: frozenset[str]) -> dict[str, object]:
    """Returns the options that are set, as JSON's types."""
    if not options.keys() <= known and (unknown := options.keys() - _with_table(known)):
        raise TypeError(f"there is no option {min(unknown)!r}; choose from {', '.join(sorted(_with_table(known)))}")
    return {name: _plain(name, value) for name, value in options.items() if value is not None}


def _plain(name: str, value: object) -> object:
    if isinstance(value, (bool, np.bool_)):
        if name in ("step", "eta", "memory", "sheet"):
            raise TypeError(f"{name} takes a word or a number, not {value}")
        return bool(value)
    if isinstance(value, str):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, timedelta) and name in _table() and _table()[name]["kind"] == "seconds":
        return value.total_seconds()
    if isinstance(value, (Real, Decimal)):
        if not math.isfinite(number := float(value)):
            raise ValueError(f"{name} must be a finite number, not {number}")
        return number
    if isinstance(value, (list, tuple)) and name in (*COLUMN_LISTS, "results"):
        return list(value)
    raise TypeError(f"{name} cannot be a {type(value).__name__}")


def encode(options: Mapping[str, object]) -> bytes | None:
    return json.dumps(options).encode() if options else None
