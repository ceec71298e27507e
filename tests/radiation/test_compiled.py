import os
import subprocess
import sys
import threading

import numpy as np
from threadpoolctl import threadpool_info

from generatrix.radiation.compiled import cos_sin, in_threads, one_thread, thread_count

PROGRAM = """
import logging
from generatrix.radiation.compiled import kernel
logging.basicConfig(level=logging.INFO)

def double(x):
    return 2 * x

compiled = kernel(double)
print(compiled(1), compiled(1.5))
"""


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_polynomial_sine_and_cosine_match_the_library():
    turns = np.random.default_rng(0).uniform(-3000, 3000, 2000)
    cosine, sine = np.transpose([cos_sin(turn) for turn in turns])
    np.testing.assert_allclose(cosine + 1j * sine, np.exp(2j * np.pi * turns), rtol=0, atol=1e-10)


def test_task_in_a_thread_starts_no_threads_of_its_own():
    def task(_):
        inner = in_threads(lambda _: threading.get_ident(), range(4))
        return set(inner) == {threading.get_ident()}

    assert all(in_threads(task, range(4)))


def test_one_thread_holds_blas_and_lets_go_afterwards():
    before = thread_count(), blas_threads()
    with one_thread():
        assert thread_count() == 1 and blas_threads() <= {1}
    assert (thread_count(), blas_threads()) == before


def test_compiling_is_announced_once_and_cached_elsewhere_if_the_folder_cannot_be_written(tmp_path):
    (tmp_path / "generatrix_example.py").write_text(PROGRAM)
    # A file in the cache folder's place stops even a user whom permissions do not.
    (tmp_path / "__pycache__").touch()
    home = {name: str(tmp_path / "home") for name in ("HOME", "XDG_CACHE_HOME")}
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | home
    words = [sys.executable, "-c", "import generatrix_example"]
    first, second = (
        subprocess.run(words, capture_output=True, text=True, env=environment, cwd=tmp_path)
        for _ in range(2)
    )
    assert first.stdout == second.stdout == "2 3.0\n"
    assert first.stderr.count("only once") == 1 and not second.stderr
