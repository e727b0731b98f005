"""The C library of dgfast.h, and how to call it without blocking Ctrl-C."""
from __future__ import annotations

import ctypes
import os
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from ctypes import POINTER, c_char_p, c_double, c_int32, c_int64, c_void_p
from pathlib import Path

from ._progress import Progress

BY_ROWS, BY_COLUMNS, SPARSE, TREE, FUNCTION, MARKOV = range(6)
ERRORS = {1: ValueError, 2: TypeError, 3: MemoryError, 4: RuntimeError}
Watcher = bool | Callable[[Progress], object] | None
# The default method finishes so many payoffs in milliseconds, so Ctrl-C needs no thread.
BRIEF = 1 << 16
PATH = Path(__file__).with_name("libdgfast.so")


class Game(ctypes.Structure):
    _fields_ = (("rows", c_int64), ("cols", c_int64), ("payoffs", c_void_p), ("payoff_bytes", c_int32),
                ("layout", c_int32), ("nonzeros", c_int64), ("row_index", c_void_p), ("col_index", c_void_p))
    arrays: object  # keeps the memory alive


Payoffs = ctypes.CFUNCTYPE(ctypes.c_int, c_void_p, c_int64, c_void_p, c_int64, c_void_p, c_void_p)


class Function(ctypes.Structure):
    _fields_ = (("payoffs", Payoffs), ("data", c_void_p), ("block_size", c_int64), ("bad_row", c_int64),
                ("bad_col", c_int64))


class Nodes(ctypes.Structure):
    _fields_ = (("count", c_int64), ("movers", c_void_p), ("details", c_void_p), ("number_count", c_int64),
                ("numbers", c_void_p), ("sets", c_char_p), ("added", c_int64))


_NAMES = tuple((name, POINTER(c_char_p)) for name in ("state_names", "row_names", "col_names"))


class Markov(ctypes.Structure):
    _fields_ = (("states", c_int64), ("cells", c_int64), ("transitions", c_int64),
                *((name, c_void_p) for name in ("row_actions", "col_actions", "rewards", "first", "next", "chances")),
                ("discount", c_double), ("start", c_void_p), *_NAMES)
    arrays: object  # keeps the memory alive


class Tensor(ctypes.Structure):
    _fields_ = (("states", c_int64), ("rows", c_int64), ("cols", c_int64), ("transitions", c_void_p), ("rewards", c_void_p),
                ("by_next", c_int32), ("discount", c_double), ("start", c_void_p), *_NAMES)


class Constraint(ctypes.Structure):
    _fields_ = (("name", c_char_p), ("count", c_int64), ("coefficients", c_void_p), ("index", c_void_p),
                ("lower", c_double), ("upper", c_double))


class Limits(ctypes.Structure):
    _fields_ = (("constraint_count", c_int64), ("constraints", POINTER(Constraint)), ("locked", c_void_p),
                ("prices", c_void_p), ("response", c_void_p))


class Draws(ctypes.Structure):
    _fields_ = (("count", c_int64), ("size", c_int64), ("sets", c_void_p), ("probabilities", c_void_p))


class Answer(ctypes.Structure):
    _fields_ = (*((name, c_double) for name in ("value", "lower", "upper", "gap", "relative_gap", "target")),
                ("iterations", c_int64), ("status", c_int32), ("warnings", c_int32))


class Control(ctypes.Structure):
    _fields_ = (("cancel", c_int32), ("iteration", c_int64), ("gap", c_double), ("target", c_double))


_loaded: ctypes.CDLL | None = None
_inherited = False
_loading = threading.Lock()


def _forget() -> None:
    """A forked child has the Go runtime's memory, but not its threads."""
    global _loaded, _inherited, _loading
    _inherited = _inherited or _loaded is not None or _loading.locked()
    _loaded, _loading = None, threading.Lock()


os.register_at_fork(after_in_child=_forget)


def _open_copy() -> ctypes.CDLL:
    if not hasattr(os, "memfd_create"):
        with tempfile.NamedTemporaryFile(suffix=".so") as file:
            Path(file.name).write_bytes(PATH.read_bytes())
            return ctypes.CDLL(file.name)
    # The descriptor stays open, or the loader would take a later copy of the same name for this one.
    descriptor = os.memfd_create("libdgfast")
    with open(descriptor, "wb", closefd=False) as copy:
        copy.write(PATH.read_bytes())
    return ctypes.CDLL(f"/proc/self/fd/{descriptor}")


def _open_first() -> ctypes.CDLL:
    # A wheel's own OpenBLAS would start a thread for each core, and dgfast uses none of them.
    variable, before = "OPENBLAS_NUM_THREADS", os.environ.get("OPENBLAS_NUM_THREADS")
    if PATH.parent.with_name("dgfast.libs").exists():
        os.putenv(variable, "1")
    try:
        return ctypes.CDLL(str(PATH))
    finally:
        if before is None:
            os.unsetenv(variable)
        else:
            os.putenv(variable, before)


def library() -> ctypes.CDLL:
    """Loads the library at its first use in a process."""
    global _loaded
    if _loaded is not None:
        return _loaded
    with _loading:
        if _loaded is None:
            c = _open_copy() if _inherited else _open_first()
            game, ending = POINTER(Game), (POINTER(Control), POINTER(c_char_p))
            c.dgfast_solve_within.argtypes = [game, c_void_p, c_char_p, c_void_p, c_void_p, POINTER(Answer), *ending]
            c.dgfast_solve_batch.argtypes = [game, c_int64, c_char_p, c_void_p, c_void_p, c_void_p, *ending]
            c.dgfast_solve_list.argtypes = c.dgfast_verify_list.argtypes = [c_void_p, *c.dgfast_solve_batch.argtypes[1:]]
            c.dgfast_constant_sum.argtypes = [game, game, c_char_p, *ending]
            c.dgfast_normalise.argtypes, c.dgfast_normalise.restype = [POINTER(c_double), c_int64], c_double
            c.dgfast_verify_within.argtypes = [game, c_void_p, c_char_p, c_void_p, c_void_p, *ending]
            c.dgfast_lottery.argtypes = [c_void_p, c_int64, POINTER(Draws), *ending]
            c.dgfast_rank.argtypes = [game, c_char_p, *ending]
            c.dgfast_read.argtypes = [c_char_p, c_char_p, game, *ending]
            c.dgfast_read_frame.argtypes = [c_int64, c_void_p, c_char_p, game, *ending]
            c.dgfast_options.argtypes = ending
            c.dgfast_free.argtypes, c.dgfast_free.restype = [c_void_p], None
            c.dgfast_tree_begin.argtypes = [c_char_p, game, *ending]
            c.dgfast_tree_add.argtypes = [game, POINTER(Nodes), *ending]
            c.dgfast_tree_end.argtypes = c.dgfast_tree_sets.argtypes = [game, *ending]
            c.dgfast_tree_plans.argtypes = [game, c_void_p, c_void_p, *ending]
            c.dgfast_tree_read_plans.argtypes = [game, c_char_p, c_void_p, c_void_p, *ending]
            c.dgfast_tree_free.argtypes, c.dgfast_tree_free.restype = [game], None
            markov = POINTER(Markov)
            c.dgfast_markov_check.argtypes = [markov, c_void_p, *ending]
            c.dgfast_markov_solve.argtypes = [markov, c_char_p, c_void_p, c_void_p, c_void_p, POINTER(Answer), *ending]
            c.dgfast_markov_verify.argtypes = [markov, c_char_p, c_void_p, c_void_p, c_void_p, *ending]
            c.dgfast_markov_read_answer.argtypes = [markov, c_char_p, c_void_p, c_void_p, *ending]
            c.dgfast_markov_from_tensor.argtypes = [POINTER(Tensor), POINTER(c_void_p), *ending]
            c.dgfast_markov_free.argtypes, c.dgfast_markov_free.restype = [c_void_p], None
            _loaded = c
        return _loaded


def call(name: str, *arguments: object, control: Control | None = None) -> bytes:
    """Calls a function of the library on this thread, and returns its report."""
    c, report = library(), c_char_p()
    code = getattr(c, name)(*arguments, control, report)
    text = report.value or b""
    c.dgfast_free(report)
    if code:
        raise ERRORS[code](text.decode(errors="replace"))
    return text


def normalised(weights: Sequence[float]) -> tuple[list[float], float]:
    """Returns the weights as shares of their sum, and that sum."""
    shares = (c_double * len(weights))(*weights)
    total: float = library().dgfast_normalise(shares, len(weights))
    return list(shares), total


def show(progress: Watcher, state: Progress, last: bool) -> None:
    if callable(progress):
        progress(state)
    else:
        print(f"\r{state!s:70}", end="\n" if last else "", file=sys.stderr, flush=True)


def call_aside(name: str, *arguments: object, progress: Watcher = False, keep: object = None,
               on_cancel: Callable[[], None] | None = None) -> bytes:
    """Calls on another thread, since Python handles no signal during a foreign call.

    keep owns the memory that the arguments point to. A cancelled call may outlast this one.
    on_cancel is called when Ctrl-C or an exception from progress gives the call up.
    """
    control, finished = Control(), threading.Event()
    outcome: list[bytes | Exception] = []

    def work(_: object) -> None:
        try:
            outcome.append(call(name, *arguments, control=control))
        except Exception as error:  # noqa: BLE001 - the waiting thread raises it
            outcome.append(error)
        finished.set()

    def report() -> None:
        if progress:
            state = Progress(control.iteration, control.gap, control.target, time.monotonic() - began)
            show(progress, state, finished.is_set())

    began = time.monotonic()
    try:
        threading.Thread(target=work, args=(keep,), name="dgfast", daemon=True).start()
        while not finished.wait(0.1):
            report()
    except BaseException:
        control.cancel = 1
        if on_cancel:
            on_cancel()
        finished.wait(1)
        raise
    report()
    if isinstance(outcome[0], Exception):
        raise outcome.pop()  # type: ignore[misc]
    return outcome[0]
