"""What the package does to the interpreter around it. Each test has its own process and a time-out."""
import importlib.metadata
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import dgfast

PRELUDE = """
import dgfast, multiprocessing, os, signal, threading, time, numpy as np
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits an ignored one
R = np.random.default_rng(1).random((600, 600))
"""


def run(code):
    done = subprocess.run([sys.executable, "-c", PRELUDE + textwrap.dedent(code)], capture_output=True, text=True, timeout=120,
                          check=False)
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize("call", ["solve(R[:9, :9], ", "solve(R, ", "solve_batch(R.reshape(-1, 10, 10), "])
def test_ctrl_c_ends_an_endless_solve(call):
    assert run(f"""
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            while True:
                dgfast.{call}method="ogda", eta=1e-7, delta=1e-15)
        except KeyboardInterrupt:
            print(dgfast.solve(R).status)
    """).stdout == "solved\n"


def test_ctrl_c_ends_the_calls_of_a_payoff_function():
    assert run("""
        calls = []
        def f(a, b):
            calls.append(1)
            if len(calls) == 30:
                os.kill(os.getpid(), signal.SIGINT)
            return np.sin(a * b)
        points = np.arange(300_000)
        weights = np.full(len(points), 1 / len(points))
        try:
            dgfast.solve(dgfast.from_function(f, points, points), init=(weights, weights))
        except KeyboardInterrupt:
            for thread in set(threading.enumerate()) - {threading.current_thread()}:
                if thread.name == "dgfast":
                    thread.join()
            print(len(calls) < 100_000, dgfast.solve(R).status)  # a scan takes 700,000
    """).stdout == "True solved\n"


def test_threads_and_forked_workers_get_the_same_answer():
    run("""
        from concurrent.futures import ThreadPoolExecutor
        def value(depth):
            own = dgfast.solve(R, method="interior").value
            if depth and not (child := os.fork()):
                os._exit(value(depth - 1) != own)
            assert not depth or os.waitpid(child, 0)[1] == 0
            return own
        want = value(0)
        assert list(ThreadPoolExecutor(4).map(value, [0] * 8)) == [want] * 8
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert pool.map(value, [0, 2, 0, 1]) == [want] * 4
    """)


def test_blas_threads_stay_and_only_progress_prints():
    done = run("""
        import ctypes.util, threadpoolctl
        ctypes.CDLL(ctypes.util.find_library("openblas"))  # as a NumPy that shares it would
        threadpoolctl.threadpool_limits(2)
        before, environment = threadpoolctl.threadpool_info(), dict(os.environ)
        dgfast.solve(R, method="interior", progress=True)
        assert all(library in threadpoolctl.threadpool_info() for library in before) and environment == os.environ
    """)
    assert done.stdout == "" and "gap" in done.stderr


def test_the_command_and_the_header_are_installed(tmp_path):
    subprocess.run([Path(sys.executable).with_name("dgfast"), "-n", "50", "-q"], check=True)
    (tmp_path / "main.c").write_text("""
        #include "dgfast.h"
        int main(void) {
          double payoffs[] = {3, 0, 1, 2}, x[2], y[2];
          dgfast_game game = {.rows = 2, .cols = 2, .payoffs = payoffs, .payoff_bytes = 8};
          dgfast_answer answer;
          return dgfast_solve(&game, 0, x, y, &answer, 0, 0) || answer.value != 1.5 ||
                 dgfast_solve(0, 0, x, y, 0, 0, 0) != DGFAST_BAD_VALUE;
        }""")
    folder = Path(dgfast.__file__).parent
    subprocess.run(["cc", "-Wall", "-Wextra", "-Werror", f"-I{folder}", "main.c", folder / "libdgfast.so"], cwd=tmp_path, check=True)
    subprocess.run([tmp_path / "a.out"], check=True)


def test_the_version_is_that_of_the_package():
    assert dgfast.__version__ == importlib.metadata.version("dgfast")


@pytest.mark.parametrize("library", ["amd", "metis"])
def test_an_ordering_without_memory_is_a_memory_error(library, tmp_path, monkeypatch):
    source = Path(__file__).parents[2] / "engine/internal/ldl/testdata/host.c"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", tmp_path / "host.so", source, "-ldl"], check=True)
    monkeypatch.setenv("LD_PRELOAD", str(tmp_path / "host.so"))
    assert "ran out of memory" in run(f"""
        from scipy import sparse
        game = sparse.random(2500, 2500, 0.004, random_state=1) + sparse.eye(2500)
        def value():
            return dgfast.solve(game, method="interior", max_iter=1).value
        os.environ["DRAW_RAND"] = "yes"
        want = value()
        if not (child := os.fork()):  # which loads a second copy of dgfast, on the same METIS
            os._exit(value() != want)
        assert os.waitpid(child, 0)[1] == 0
        os.environ["FAIL_MALLOC"] = "{library} 3"
        try:
            value()
        except MemoryError as error:
            print(error)
        assert value() == want
    """).stdout


def test_trees_need_no_openspiel_and_stay_in_their_process():
    run(f"""
        import runpy, sys
        Bluff = runpy.run_path({str(Path(__file__).parents[1] / "examples/bluff.py")!r})["Bluff"]
        tree = dgfast.read(Bluff())
        if not (child := os.fork()):
            try:
                dgfast.solve(tree)
            except ValueError as error:
                del tree
                os._exit("another process" not in str(error) or dgfast.solve(Bluff()).status != "solved")
            os._exit(1)
        assert os.waitpid(child, 0)[1] == 0
        assert abs(dgfast.solve(tree).value - 1 / 3) < 1e-5 and "pyspiel" not in sys.modules
    """)
