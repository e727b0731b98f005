"""Reads the JSON report of a solve."""
from __future__ import annotations

import json
import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

_OPTIONAL = "exact", "trace", "row_budget", "col_budget", "row_prices", "col_prices", "row_constraints", "col_constraints"


def fraction(text: str) -> Fraction:
    """Reads "1/3". Decimal has no limit on the digits, as int has."""
    numerator, _, denominator = text.partition("/")
    return Fraction(int(Decimal(numerator)), int(Decimal(denominator or 1)))


@dataclass(frozen=True)
class Phase:
    """One method's share of a solve."""

    name: str
    iterations: int
    gap: float
    relative_gap: float
    passes: float
    seconds: float
    lp_solves: int
    lp_rounds: int
    lp_pivots: int
    reused_rows: int
    lp_retries: int


@dataclass(frozen=True)
class Exact:
    """An equilibrium in fractions, proved in rational arithmetic."""

    value: Fraction
    row_strategy: list[Fraction]
    col_strategy: list[Fraction]


@dataclass(frozen=True)
class Constraint:
    """How a strategy meets a constraint. price is what its player gains for each unit by which the bound rises."""

    name: str
    lower: float
    upper: float
    sum: float
    price: float


def _records(columns: dict[str, list[object]]) -> NDArray[np.void]:
    """Turns the report's trace into a structured array."""
    kinds = {"iteration": np.int64, "phase": np.str_}
    arrays: dict[str, NDArray[np.generic]] = {
        name: np.array(column, kinds.get(name, np.float64)) for name, column in columns.items()}
    records = np.empty(len(arrays["iteration"]), [(name, array.dtype) for name, array in arrays.items()])
    for name, array in arrays.items():
        records[name] = array
    return records


def parse(report: bytes) -> dict[str, object]:
    """Returns a Result's fields, with those that the report leaves out."""
    fields = json.loads(report)
    fields["phases"] = [Phase(**phase) for phase in fields["phases"]]
    if trace := fields.get("trace"):
        fields["trace"] = _records(trace)
    if exact := fields.get("exact"):
        x, y = ([fraction(w) for w in exact[side]] for side in ("row_strategy", "col_strategy"))
        fields["exact"] = Exact(fraction(exact["value"]), x, y)
    for side in "row", "col":
        if listed := fields.get(f"{side}_constraints"):
            fields[f"{side}_prices"] = np.array(fields[f"{side}_prices"], np.float64)
            fields[f"{side}_constraints"] = [
                Constraint(c["name"], -math.inf if c["lower"] is None else c["lower"],
                           math.inf if c["upper"] is None else c["upper"], c["sum"], c["price"]) for c in listed]
    return {"warnings": [], "locked": 0, **dict.fromkeys(_OPTIONAL), **fields}
