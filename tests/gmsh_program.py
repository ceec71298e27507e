"""Gmsh, as a reader and a mesher that we did not write."""

from contextlib import contextmanager

import pytest


@contextmanager
def running_gmsh():
    """A fresh start each time: after one failure Gmsh opens later files empty, and says nothing."""
    try:
        import gmsh
    except OSError as error:
        pytest.skip(f"{error}: install libglu1-mesa libxcursor1 libxft2 libxinerama1 libgomp1")
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        yield gmsh
    finally:
        gmsh.finalize()
