"""PyPO 1.2 on a textbook Cassegrain: `python peer_pypo.py REFERENCE_DBI EXPONENT SIZES...`.

The sizes are the two radii, and the z of the main vertex, the sub's vertex and their common focus.
"""

import os
import sys
from functools import partial

import numpy as np
from peer_common import CUT, WAVENUMBER, feed_magnetic_field, report_coarsest
from PyPO.PyPOTypes import currents
from PyPO.System import System

GRIDS = [
    ((12, 24), (16, 16)),
    ((16, 24), (24, 16)),
    ((16, 40), (24, 24)),
    ((24, 40), (32, 24)),
    ((32, 48), (48, 32)),
]


def on_axis(z):
    return np.array([0.0, 0.0, z])


def build(sizes, sub_grid, main_grid):
    main_radius, sub_radius, main_vertex, sub_vertex, focus = sizes
    system = System(verbose=False)

    def disc(name, radius, grid):
        limits = {"lims_u": np.array([0.0, radius]), "lims_v": np.array([0.0, 360.0])}
        shape = {"pmode": "focus", "gmode": "uv", "focus_1": on_axis(focus)}
        return {"name": name, "gridsize": np.array(grid), **shape, **limits}

    system.addParabola(disc("main", main_radius, main_grid) | {"vertex": on_axis(main_vertex)})
    hyperbola = {"focus_2": on_axis(0), "ecc": focus / (2 * sub_vertex - focus), "flip": True}
    system.addHyperbola(disc("sub", sub_radius, sub_grid) | hyperbola)
    # It takes no single cut, so the 361 directions are a square about the axis.
    angles = {"lims_Az": np.degrees(CUT[[0, -1]]), "lims_El": np.degrees(CUT[[0, -1]])}
    system.addPlane({"name": "cut", "gmode": "AoE", "gridsize": np.array([19, 19]), **angles})
    return system


def chain(system, exponent):
    grid = system.generateGrids("sub")
    points, normals = (
        np.stack([grid.x, grid.y, grid.z], -1),
        np.stack([grid.nx, grid.ny, grid.nz], -1),
    )
    density = np.moveaxis(
        2 * np.cross(normals, feed_magnetic_field(points, exponent)), -1, 0
    ).copy()
    system.currents["on_sub"] = currents(*density, *np.zeros_like(density))
    system.currents["on_sub"].setMeta("sub", WAVENUMBER)
    threads = {"device": "CPU", "nThreads": os.cpu_count()}
    system.runPO(
        {"s_current": "on_sub", "t_name": "main", "mode": "JM", "name_JM": "on_main"} | threads
    )
    far = system.runPO(
        {"s_current": "on_main", "t_name": "cut", "mode": "FF", "name_EH": "far"} | threads
    )
    # Its currents are ηJ and its far field is krE.
    return np.sum(np.abs([far.Ex, far.Ey, far.Ez]) ** 2, axis=0) / WAVENUMBER**2


def samplings(exponent, sizes):
    for sub_grid, main_grid in GRIDS:
        description = "{} × {} and {} × {} points".format(*sub_grid, *main_grid)
        yield description, partial(chain, build(sizes, sub_grid, main_grid), exponent)


if __name__ == "__main__":
    reference, exponent, *sizes = map(float, sys.argv[1:])
    report_coarsest(samplings(exponent, sizes), reference)
