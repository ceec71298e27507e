import os

# Parallel workers already fill the cores, and BLAS's idle threads would spin on them.
if os.environ.get("PYTEST_XDIST_WORKER"):
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
