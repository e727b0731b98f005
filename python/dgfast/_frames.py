"""Data frames of pandas, polars and Arrow: their columns, and those as typed codes."""
from __future__ import annotations

import json
from collections.abc import Hashable, Mapping, Sequence
from numbers import Integral, Real
from typing import Protocol, cast, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from . import _library


class Series(Protocol):
    def to_list(self) -> list[object]: ...

    def to_pylist(self) -> list[object]: ...


class Cells(Protocol):
    def __getitem__(self, place: tuple[slice, int | slice]) -> Series: ...


@runtime_checkable
class Frame(Protocol):
    """A pandas frame."""

    index: Sequence[Hashable]
    columns: Sequence[Hashable]

    def to_numpy(self) -> NDArray[np.generic]: ...


class Columnar(Protocol):
    """A polars frame, or an Arrow table or batch."""

    @property
    def num_columns(self) -> int: ...


def names(frame: object) -> list[Hashable] | None:
    """Returns the columns' names, or None for what is no frame."""
    if hasattr(frame, "column_names") and hasattr(frame, "column"):
        return list(frame.column_names)
    if hasattr(frame, "columns") and (hasattr(frame, "iloc") or hasattr(frame, "to_series")):
        return list(cast(Frame, frame).columns)
    return None


def heads_transitions(headings: list[Hashable]) -> bool:
    """Says whether the library reads a line under these headings as a Markov game's transition."""
    fewest, most = 4, 64
    if not fewest <= len(headings) <= most or not all(isinstance(heading, str) for heading in headings):
        return False
    options = {"frame": [{"name": heading, "values": ["1"]} for heading in headings], "markov": True, "discount": 0}
    game, codes = _library.Game(), np.zeros(len(headings), np.int32)
    try:
        _library.call("dgfast_read_frame", 1, codes.ctypes.data, json.dumps(options).encode(), game)
    except ValueError:
        return False
    _library.library().dgfast_markov_free(game.payoffs)
    return True


def column(frame: object, k: int) -> list[object]:
    """Returns a column's cells as Python's own values."""
    if hasattr(frame, "iloc"):
        return cast(Cells, frame.iloc)[:, k].to_list()
    if hasattr(frame, "to_series"):
        return cast(Series, frame.to_series(k)).to_list()
    return cast(Series, frame.column(k)).to_pylist()  # type: ignore[attr-defined]


def pick(headings: list[Hashable], wanted: Sequence[object], option: str) -> list[int]:
    """Finds columns by name, or by number from 1."""
    def by_name(name: object) -> int | None:
        for same in (lambda h: h == name, lambda h: isinstance(h, str) and h.casefold() == str(name).casefold()):
            if len(found := [k for k, heading in enumerate(headings) if same(heading)]) > 1:
                raise ValueError(f"two columns are called {name!r}; give {option}= their numbers from 1")
            if found:
                return found[0]
        return None

    def by_number(name: object) -> int | None:
        return int(str(name)) - 1 if str(name).isdecimal() and 1 <= int(str(name)) <= len(headings) else None

    named, numbered = [by_name(name) for name in wanted], [by_number(name) for name in wanted]
    if None not in named and None not in numbered and named != numbered:
        raise ValueError(f"{option}={list(wanted)!r} may be labels or numbers from 1; give the frame's columns names")
    if None in named and None in numbered:
        named = [by_name(int(str(name))) if k is None and "0" in wanted and str(name).isdecimal() else k
                 for k, name in zip(named, wanted)]
    mixed = [number if k is None else k for k, number in zip(named, numbered)]
    found = numbered if None in named and None not in numbered else mixed
    if None in found:
        raise ValueError(f"{option}= wants the column {wanted[found.index(None)]!r}, but the frame has {headings[:20]!r}")
    if len(set(found)) < len(found):
        raise ValueError(f"{option}= names one column twice; give different ones")
    return cast(list[int], found)


def text(cell: object) -> str:
    """Writes a cell so that equal values are equal texts, as 3 and 3.0 are."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, (bool, np.bool_)):
        return str(cell).lower()
    if isinstance(cell, Integral):
        return str(int(cell))
    if isinstance(cell, (float, np.floating)):
        number = float(cell)
        return "" if np.isnan(number) else str(int(number)) if number.is_integer() and abs(number) < 1e16 else repr(number)
    missing = cell is None or not isinstance(cell, Real) and type(cell).__name__ in ("NAType", "NaTType")
    return "" if missing else str(cell)


def encode(frame: object, headings: list[Hashable], picked: list[int]) -> tuple[NDArray[np.int32], list[Mapping[str, object]]]:
    """Returns each picked column as its distinct values, and a code for each cell."""
    codes, described = [], []
    for k in picked:
        places: dict[object, int] = {}
        try:
            codes.append(np.array([places.setdefault(cell, len(places)) for cell in column(frame, k)], np.int32))
        except TypeError:
            raise TypeError(f"the column {headings[k]!r} holds lists or the like; give it names or numbers") from None
        name = headings[k] if isinstance(headings[k], str) else f"#{headings[k]}"  # a result of 0 names no column
        described.append({"name": name, "values": [text(value) for value in places]})
    return np.array(codes, np.int32), list(described)
