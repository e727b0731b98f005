"""Runs a user's generator iterates(R, x, y) for dgfast bench. It needs only NumPy.

usage: method.py METHOD.py GAME START BYTES

Each line on descriptor 3 asks for some iterations, within some seconds. Each reply on descriptor 4 is a line
of JSON. A reply that counts iterations is followed by the last pair, as float64.
"""
from __future__ import annotations

import importlib.util
import json
import math
import numbers
import os
import platform
import reprlib
import sys
import time
import traceback
from collections.abc import Iterator
from types import ModuleType
from typing import IO, Any

import numpy as np


class Refusal(Exception):
    """Says how the method breaks the rules."""


def load_method(path: str) -> ModuleType:
    """Imports the file under its own name if that is free, so that its functions can be pickled."""
    name = os.path.basename(path)[:-len(".py")]
    if name in sys.modules or "." in name or not name:
        name = "dgfast_method"
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise Refusal("Python cannot import it")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    sys.argv = [path]
    sys.path.insert(0, os.path.dirname(os.path.realpath(path)))
    spec.loader.exec_module(module)
    if not callable(getattr(module, "iterates", None)):
        raise Refusal("it defines no function iterates(R, x, y)")
    return module


def passes_per_iteration(module: ModuleType) -> float:
    passes = getattr(module, "PASSES_PER_ITERATION", 1)
    if not isinstance(passes, numbers.Real) or not 0 < float(passes) < math.inf:
        raise Refusal(f"PASSES_PER_ITERATION is {reprlib.repr(passes)}, not a number above 0")
    return float(passes)


def compressed(source: object, shape: tuple[int, int] | None = None) -> Any:
    from scipy.sparse import csr_array  # only a method that asks for it needs SciPy
    return csr_array(source, shape=shape)


def load_payoffs(path: str, takes_sparse: bool, memory: int) -> Any:
    """Returns a copy in float64. NumPy would convert float32 payoffs anew in each product with a strategy."""
    if path.endswith(".npy"):
        payoffs = np.array(np.load(path, mmap_mode="r"), dtype=np.float64)
        return compressed(payoffs) if takes_sparse else payoffs
    file = np.load(path)
    rows, cols = map(int, file["shape"])
    data, indices, starts = file["data"].astype(np.float64), file["indices"], file["indptr"]
    if takes_sparse:
        return compressed((data, indices, starts), shape=(rows, cols))
    if 8 * rows * cols > memory:
        raise Refusal(f"this sparse game needs {8 * rows * cols // 10**6} MB as an array, and {memory // 10**6} MB are "
                      "free; set SPARSE = True in the method's file to get a scipy.sparse.csr_array")
    payoffs = np.full((rows, cols), 0.0)  # np.zeros would leave its page faults to the timed work
    np.add.at(payoffs, (np.repeat(np.arange(rows), np.diff(starts)), indices), data)
    return payoffs


def encode_strategy(weights: object, player: str, size: int) -> bytes:
    try:
        z = np.asarray(weights)
        is_vector = z.ndim > 0 and z.size == max(z.shape) and z.dtype.kind in "biufO"
        z = z.astype(np.float64) if is_vector else z
    except (TypeError, ValueError):
        is_vector = False
    if not is_vector:
        raise Refusal(f"the {player} strategy is not a vector of real numbers: {reprlib.repr(weights)}")
    if z.size != size:
        raise Refusal(f"the {player} strategy has {z.size} entries, but the game has {size} {player}s")
    return z.tobytes()


def encode_pair(pair: Any, rows: int, cols: int) -> bytes:
    is_sequence = isinstance(pair, (tuple, list)) or (isinstance(pair, np.ndarray) and pair.ndim > 1)
    if not is_sequence or len(pair) != 2:
        raise Refusal(f"it yielded {reprlib.repr(pair)}, not a pair (x, y)")
    return encode_strategy(pair[0], "row", rows) + encode_strategy(pair[1], "column", cols)


class Run:
    """One call of the user's generator."""

    def __init__(self, replies: IO[bytes]) -> None:
        self.replies = replies
        self.iteration = 0  # the one in progress, from 1

    def reply(self, fields: dict[str, object], pair: bytes = b"") -> None:
        self.replies.write(json.dumps(fields).encode() + b"\n" + pair)
        self.replies.flush()

    def serve(self, requests: IO[bytes], path: str, game: str, start: str, memory: int) -> None:
        module = load_method(path)
        payoffs = load_payoffs(game, bool(getattr(module, "SPARSE", False)), memory)
        rows, cols = payoffs.shape
        x, y = (np.eye(1, n)[0] if start == "e1" else np.full(n, 1 / n) for n in (rows, cols))
        versions = f"Python {platform.python_version()}, NumPy {np.__version__}"
        self.reply({"passes": passes_per_iteration(module), "versions": versions})
        pairs, pair = None, None
        for request in requests:
            wanted, seconds = json.loads(request)
            done, ended = 0, False
            began = now = time.perf_counter()
            if pairs is None:
                pairs = module.iterates(payoffs, x, y)
                if not isinstance(pairs, Iterator):
                    raise Refusal(f"iterates returned {reprlib.repr(pairs)}; it must yield its pairs")
            while done < wanted and now - began < seconds:
                self.iteration += 1
                try:
                    pair = next(pairs)
                except StopIteration:
                    ended = True
                    break
                done += 1
                now = time.perf_counter()
            encoded = encode_pair(pair, rows, cols) if done else b""
            self.reply({"iterations": done, "seconds": now - began, "ended": ended}, encoded)


def describe(error: BaseException, path: str) -> str:
    """Names an exception, and the last line of the user's file that it passed."""
    text = f"{type(error).__name__}: {error}" if str(error) else type(error).__name__
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == path]
    return text[:500] + (f", at line {lines[-1]}" if lines else "")


def main(path: str, game: str, start: str, memory: str) -> None:
    os.dup2(2, 1)
    for descriptor in (3, 4):
        os.set_inheritable(descriptor, False)
    path = os.path.abspath(path)
    with os.fdopen(3, "rb") as requests, os.fdopen(4, "wb") as replies:
        run = Run(replies)
        try:
            run.serve(requests, path, game, start, int(memory))
        except Refusal as refusal:
            run.reply({"failure": str(refusal), "at": run.iteration})
        except BaseException as error:  # noqa: BLE001 - sys.exit is a failure too
            traceback.print_exc()
            run.reply({"failure": describe(error, path), "at": run.iteration})


if __name__ == "__main__":
    main(*sys.argv[1:])
