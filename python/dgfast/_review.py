"""Asks the reader of text tables whether a frame holds row numbers or totals, so that both follow one rule."""
from __future__ import annotations

import csv
import json
import os
import re
import tempfile
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO

import numpy as np
from numpy.typing import NDArray

from . import _library
from ._answers import Labels
from ._frames import text
from ._labels import Parts
from ._options import encode

_WORD = re.compile(r"(?!(nan?|n/a|null|none|inf|infinity)$)[^\W\d]", re.IGNORECASE)
# A message's fault lies between its place in the text and its remedy, which names an option.
_MESSAGE = re.compile(r'(?:[^"]*?: )*((?:"(?:\\.|[^"\\])*"|[^;])*); (.*\b(?:labels|range|columns)=.*)', re.DOTALL)


@dataclass(frozen=True)
class Review:
    """How many of the first rows and columns are strategies, and what the reader doubts."""

    rows: int
    cols: int
    warnings: list[str]


def review(payoffs: NDArray[np.generic], parts: Parts, settled: bool) -> Review:
    """Judges a frame's payoffs. If settled, the user has said where its labels are."""
    whole, across = 1 << 14, 32
    (m, n), rows = payoffs.shape, parts.own_rows()
    # Of a large frame, the rows are judged on the first few columns, and the columns on the first few rows.
    views = [(m, n)] if payoffs.size <= whole or min(m, n) <= across else [(m, across), (across, n)]
    found = []
    for height, width in views:
        with _as_text(payoffs[:height, :width], rows, parts.cols) as path:
            found.append(_judge(path, (height, width), parts, settled))
    return Review(found[0].rows, found[-1].cols, list(dict.fromkeys(found[0].warnings + found[-1].warnings)))


def _judge(path: str, shape: tuple[int, int], parts: Parts, settled: bool) -> Review:
    """A frame with an index has said where its labels are, so a refusal of it is only a warning."""
    game, keep = _library.Game(), "both" if parts.by_column else "cols"
    labels = "auto" if not settled else "both" if parts.own_rows() else "cols"
    options = encode({"delimiter": ",", "decimal": ".", "encoding": "utf-8", "labels": labels})
    call = _library.call if shape[0] * shape[1] <= 1 << 16 else _library.call_aside
    try:
        report = json.loads(call("dgfast_read", path.encode(), options, game))
    except ValueError as error:
        doubt = _for_a_frame(str(error).removeprefix(path), keep)
        if doubt and not parts.indexed:
            raise ValueError(doubt) from None
        rest = Review(*shape, []) if settled else _judge(path, shape, parts, settled=True)
        told = any(warning.startswith(doubt.partition(", ")[0]) for warning in rest.warnings)
        return Review(rest.rows, rest.cols, [doubt] * bool(doubt and not told) + rest.warnings)
    _library.library().dgfast_free(game.payoffs)
    doubts = [doubt for warning in report["warnings"] or () if (doubt := _for_a_frame(warning, keep))]
    return Review(game.rows, game.cols, doubts) if doubts else Review(*shape, [])


def _for_a_frame(message: str, labels: str) -> str:
    """Gives a message the remedy for a frame, which labels would read as it is. One on text alone becomes ""."""
    if not (parts := _MESSAGE.fullmatch(message)):
        return ""
    fault, remedy = parts.groups()
    keep = f'give labels="{labels}"'
    if fault.startswith("dropped"):
        return f"{fault}; to keep it, pass the payoffs as an array"
    if re.search(r"\b(pairs|matches|counts)=", remedy):
        return f"{fault}; give pairs=, matches= or counts= if it is one, or {keep} if it is a table"
    if fault.startswith("the first column"):
        return f'{fault}, as a saved index would; give labels="both" if it holds labels, or {keep} if it holds payoffs'
    return f"{fault}; if it is no strategy, drop it from the frame" + f", and otherwise {keep}" * ("labels=" in remedy)


def _cell(label: Hashable) -> str:
    """Writes a label on one line, and so that it starts no comment."""
    return " ".join(text(label).lstrip("#/ \t").split())[:200]


def _write(file: IO[str], payoffs: NDArray[np.generic], rows: Labels, cols: Labels) -> None:
    """An empty corner says that there are labels on both sides. Without it, only words make a header."""
    header = [_cell(label) or "column" for label in (cols or range(payoffs.shape[1]))[:payoffs.shape[1]]]
    out = csv.writer(file)
    out.writerow(["", *header] if rows else [name if _WORD.match(name) else f"column {name}" for name in header])
    for i, line in enumerate(payoffs):
        cells = line.tolist() if line.itemsize == 8 else line  # a float32 is written with its own few digits
        out.writerow([_cell(rows[i]), *cells] if rows else cells)
    file.flush()


@contextmanager
def _as_text(payoffs: NDArray[np.generic], rows: Labels, cols: Labels) -> Iterator[str]:
    """Yields the path of the table as CSV. Where the system allows, it is held in memory."""
    if hasattr(os, "memfd_create"):
        with open(os.memfd_create("frame"), "w", encoding="utf-8", errors="replace") as held:
            _write(held, payoffs, rows, cols)
            yield f"/proc/self/fd/{held.fileno()}"
    else:
        with tempfile.NamedTemporaryFile("w", encoding="utf-8", errors="replace") as file:
            _write(file, payoffs, rows, cols)
            yield file.name
