"""Parts a data frame into its payoffs and its labels."""
from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import cast

from ._answers import Labels
from ._frames import Cells, Frame, column

_SAVED_INDEX = re.compile(r"Unnamed: \d+(\.\d+)?|")
_ARROW_INDEX = re.compile(r"__index_level_\d+__")
_INDEX_NAMES = {"index", "level_0", "id", "#", "no", "no.", "idx"}


@dataclass(frozen=True)
class Placed:
    """A frame with the option labels=."""

    frame: object
    labels: object


@dataclass(frozen=True)
class Parts:
    """A frame's cells and labels."""

    cells: object  # a pandas frame, or a list of rows
    rows: Labels
    cols: Labels
    indexed: bool  # the frame has an index, if only the default one
    by_column: bool  # the rows' labels were its first column

    def own_rows(self) -> Labels:
        """Returns the rows' labels, unless they may be left over from the default index."""
        return self.rows if self.by_column or not _only_numbers(self.rows) else None


def _only_numbers(index: Labels) -> bool:
    return all(isinstance(label, Integral) for label in index or ())


def _axis(axis: Sequence[Hashable]) -> Labels:
    """A frame that has not named an axis counts it from 0."""
    return None if getattr(axis, "start", 1) == 0 and getattr(axis, "step", 0) == 1 else list(axis)


def _index(frame: object, headings: list[Hashable]) -> tuple[Labels, list[int], bool]:
    """Returns the index's labels, the columns that hold it, and whether there is one."""
    if isinstance(frame, Frame):
        return _axis(frame.index), [], True
    # Arrow keeps this record when columns are dropped, so it may name some that are gone.
    levels = (getattr(getattr(frame, "schema", None), "pandas_metadata", None) or {}).get("index_columns", [])
    places = [headings.index(level) for level in levels if isinstance(level, str) and level in headings]
    places += [k for k, heading in enumerate(headings) if _ARROW_INDEX.fullmatch(str(heading)) and k not in places]
    if places:
        cells = [column(frame, k) for k in places]
        return cast(Labels, cells[0] if len(cells) == 1 else list(zip(*cells))), places, True
    if len(levels) == 1 and isinstance(levels[0], dict):  # a range takes no column
        span = range(levels[0]["start"], levels[0]["stop"], levels[0]["step"])
        return _axis(span) if len(span) == len(cast(Sequence[object], frame)) else None, [], True
    return None, [], False


def part(frame: object, headings: list[Hashable], labels: object) -> Parts:
    """The index labels the rows. If it is only numbers, as sorting or filtering leaves, a first column of text does."""
    if labels not in ("auto", "cols", "both"):
        raise ValueError(f'labels={labels!r} is not for a frame, whose columns have names; give "cols" or "both"')
    rows, taken, indexed = _index(frame, headings)
    kept = [k for k in range(len(headings)) if k not in taken]
    first = column(frame, kept[0]) if len(kept) > 1 else []
    guessed = labels == "auto" and _only_numbers(rows) and all(isinstance(cell, str) for cell in first)
    by_column = bool(first) and (guessed or labels == "both")
    if by_column:
        rows, kept = cast(Labels, first), kept[1:]
    cols: Labels = [headings[k] for k in kept]
    if labels == "auto" and not by_column and first and isinstance(name := headings[kept[0]], str) and _SAVED_INDEX.fullmatch(name):
        raise ValueError(f"the column {name!r} is a saved index, and no strategy; read the file with index_col=0, "
                         "or drop the column")
    if not isinstance(frame, Frame):
        return Parts([list(row) for row in zip(*(column(frame, k) for k in kept))], rows, cols, indexed, by_column)
    cells = cast(Cells, frame.iloc)[:, 1:] if by_column else frame  # type: ignore[attr-defined]
    return Parts(cells, rows, cols if _axis(frame.columns) else None, indexed, by_column)


def doubt(heading: Hashable, cells: list[float], last: bool) -> str:
    """Warns of a column that may be a saved index. A writer of Parquet or Arrow puts that last."""
    counts = len(cells) > 2 + last and any(cells == list(range(start, start + len(cells))) for start in (0, 1))
    if isinstance(heading, str) and (counts or heading.lower() in _INDEX_NAMES):
        return f"the column {heading!r} is read as a strategy, but looks like a saved index; if it is one, drop it"
    return ""
