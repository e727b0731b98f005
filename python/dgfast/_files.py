"""Reading games with the command's own readers."""
from __future__ import annotations

import csv
import ctypes
import functools
import json
import os
import warnings
import weakref
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, TypedDict, cast

import numpy as np
from numpy.typing import NDArray

from . import _frames, _library, _tree
from ._answers import Labels, SolveWarning
from ._cells import borrowed
from ._frames import Columnar, Frame
from ._function import refuse
from ._game import Floats, Sparse, Table, address
from ._labels import Placed
from ._markov import Markov
from ._options import COLUMN_LISTS, READING_ONLY, Reading, check, encode
from ._tree import Tree, Walkable

if TYPE_CHECKING:
    from typing import Unpack


class _Report(TypedDict):
    format: str
    row_labels: Labels
    col_labels: Labels
    warnings: list[str] | None
    meetings: object
    margin: bool


def read(path: str | os.PathLike[str] | Walkable | Frame | Columnar, *, mmap: bool = False,
         progress: _library.Watcher = None, **options: Unpack[Reading]) -> Table | Tree | Markov:
    """Reads any table, list, match log, game tree or Markov game that the command reads, with its flags as keywords.

    With discount, a file or a frame is a table of a Markov game's transitions.
    It also walks an OpenSpiel game or a State, so that later calls need not. progress watches that, as in `solve`.

    With mmap, a float .npy file is mapped and not copied, and must not change while the Table is in use.
    A sparse game needs SciPy. Where the file may have been misunderstood, there is a SolveWarning.
    """
    refuse(path, "read")
    settings = check(options, Reading.__optional_keys__)
    if _tree.walkable(path):
        return _tree.walk(path, settings, progress)
    if "discount" in settings and _frames.names(path) is not None:
        return _warned(_read_frame(path, settings, False), 3)
    return _warned(_read(os.fspath(cast(str, path)), settings, mmap=mmap)[0], 3)


def _warned(table: Table | Tree | Markov, stacklevel: int) -> Table | Tree | Markov:
    for warning in table.warnings:
        warnings.warn(warning, SolveWarning, stacklevel=stacklevel)
    return table


def load(game: object, options: dict[str, object], exact: bool = False, progress: _library.Watcher = None) -> object:
    """Reads game if it is a path, rules, or a frame whose columns are named. It takes the reading options out."""
    if _tree.walkable(game):
        return _tree.walk(game, options, progress)
    reading = {name: options.pop(name) for name in READING_ONLY & options.keys()}
    if not reading and not isinstance(game, (str, os.PathLike)):
        return game
    if isinstance(game, Markov):
        raise TypeError(f"{min(reading)} is for reading a file, and this Markov game is already made")
    if reading.keys() == {"labels"} and _frames.names(game) is not None:
        return Placed(game, reading["labels"])
    reading.update({name: options[name] for name in ("threads", "memory") if name in options})
    if isinstance(game, (str, os.PathLike)):
        table = _read(os.fspath(game), reading, exact, mmap=True)[0]
    else:
        table = _read_frame(game, reading, exact)
    if options.get("prior"):
        table.warnings[:] = [w for w in table.warnings if not w.endswith("never met, and count as even")]
    if options.get("minimize") and isinstance(table, Markov):
        table.warnings[:] = [w for w in table.warnings if "minimize=True" not in w]
    return _warned(table, 4)


def _read_frame(frame: object, options: dict[str, object], exact: bool) -> Table | Markov:
    headings, lists = _frames.names(frame), [name for name in COLUMN_LISTS if name in options]
    if options.keys() == {"transpose"}:
        raise TypeError("transpose is for a file; give an array or a frame transposed, as with .T")
    if headings is None and "discount" in options:
        raise TypeError("discount is for a file or a frame of transitions; for arrays, use Markov(transitions, rewards, discount)")
    if headings is None or not (lists or "discount" in options):
        raise TypeError(f"{min(READING_ONLY & options.keys())} is for a file, or for a frame with pairs=, matches=, "
                        "counts=, columns= or discount=")
    options = {name: value for name, value in options.items() if name not in ("delimiter", "encoding")}
    picked = list(range(len(headings)))
    if lists:
        given = options[lists[0]]
        wanted = given if isinstance(given, list) else [name.strip() for name in next(csv.reader([str(given)]), [])]
        picked = _frames.pick(headings, wanted, lists[0])
        options[lists[0]] = list(range(1, len(picked) + 1))
    codes, columns = _frames.encode(frame, headings, picked)
    options.update(frame=columns, exact=exact, markov=True)
    game = _library.Game()
    report = json.loads(_library.call_aside("dgfast_read_frame", codes.shape[-1], address(codes), _encode(options), game,
                                            keep=codes))
    if game.layout == _library.MARKOV:
        return Markov._of(borrowed(game.payoffs), _warnings(report))
    return _table(game, report, functools.partial(_known, report["typed"]))


def _encode(options: Mapping[str, object]) -> bytes | None:
    """Writes lists of columns or codes as the command's flags have them."""
    def joined(items: list[object]) -> str:
        return ",".join('"' + _frames.text(item).replace('"', '""') + '"' for item in items)

    return encode({name: joined(value) if isinstance(value, list) and name != "frame" else value
                   for name, value in options.items()})


def _read(path: str, options: Mapping[str, object], exact: bool = False,
          mmap: bool = False) -> tuple[Table | Tree | Markov, list[str] | None]:
    os.stat(path)  # raises the OSError that Python's users expect
    if not READING_ONLY & options.keys() and (mapped := _map(path)) is not None:
        return Table(mapped if mmap else cast(Floats, np.array(mapped)), format="npy"), None
    game = _library.Game()
    settings = _encode({**options, "exact": exact, "trees": True, "markov": True})
    report = json.loads(_library.call_aside("dgfast_read", os.fsencode(path), settings, game))
    if game.layout == _library.MARKOV:
        return Markov._of(borrowed(game.payoffs), _warnings(report)), None
    if game.layout == _library.TREE:
        return Tree(_tree.owned(game), report["format"], _warnings(report)), None
    typed = functools.partial(_known, report["typed"]) if exact else functools.partial(_again, os.path.abspath(path), options)
    return _table(game, report, typed), report["typed"]


def _table(game: _library.Game, report: _Report, typed: Callable[[Table], list[str] | None]) -> Table:
    return Table(
        _adopt(game), report["row_labels"], report["col_labels"], report["format"], _warnings(report),
        {"meetings": report["meetings"], "margin": report["margin"]}, typed,
    )


def _warnings(report: _Report) -> list[str]:
    return report["warnings"] or []


def _known(typed: list[str] | None, _: Table) -> list[str] | None:
    return typed


def _again(path: str, options: Mapping[str, object], table: Table) -> list[str] | None:
    """Reads the payoffs as they were typed. Fractions are too dear to keep unasked."""
    cells = table.payoffs if isinstance(table.payoffs, np.ndarray) else table.payoffs.data
    if table.format in ("npy", "npz") and not (np.abs(cells.astype(np.float64)) >= 2**53).any():
        return None
    now, typed = _read(path, options, exact=True)
    if typed and not np.array_equal(now, table):
        raise ValueError(f"the payoffs are no longer those of {path}; read it again, or pass table.payoffs")
    return typed


def _map(path: str) -> Floats | None:
    if not os.path.isfile(path):
        return None
    try:
        array: Floats = np.lib.format.open_memmap(path, mode="r")
    except Exception:  # noqa: BLE001 - whatever is wrong, the library's reader says it better
        return None
    whole = getattr(array, "offset", 0) + array.nbytes == os.path.getsize(path)
    return array if whole and array.ndim == 2 and array.size and array.dtype in (np.float32, np.float64) else None


def _own(address: int, count: int, dtype: type[np.generic]) -> NDArray[np.generic]:
    memory = (ctypes.c_char * (count * np.dtype(dtype).itemsize)).from_address(address)
    weakref.finalize(memory, _library.library().dgfast_free, address).atexit = False
    return np.frombuffer(memoryview(memory), dtype)


def _adopt(game: _library.Game) -> Floats | Sparse:
    shape, dtype = (game.rows, game.cols), np.float32 if game.payoff_bytes == 4 else np.float64
    if game.layout != _library.SPARSE:
        flat = _own(game.payoffs, game.rows * game.cols, dtype)
        return flat.reshape(shape, order="F" if game.layout == _library.BY_COLUMNS else "C")  # type: ignore[return-value]
    indices = _own(game.row_index, game.nonzeros, np.int64), _own(game.col_index, game.nonzeros, np.int64)
    payoffs = _own(game.payoffs, game.nonzeros, dtype)
    try:
        from scipy.sparse import csr_array
    except ImportError:
        raise ImportError("the game is sparse, which needs SciPy; run: pip install scipy") from None
    matrix: Sparse = csr_array((payoffs, indices), shape=shape)
    return matrix
