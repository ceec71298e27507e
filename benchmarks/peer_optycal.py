"""optycal on pairs of meshes: `python peer_optycal.py REFERENCE_DBI EXPONENT MESHES.npz ...`."""

import sys
from functools import partial

import numpy as np
import optycal
from optycal.field import Field
from peer_common import CUT, IMPEDANCE, WAVENUMBER, feed_magnetic_field, report_coarsest


def surface(points, triangles):
    mesh = optycal.Mesh(points.T)
    mesh.set_triangles(triangles.T)
    return optycal.Surface(mesh, optycal.FRES_PEC, 2)


def light(reflector, magnetic):
    """Put the total field of a perfect conductor on the reflector, from the incident H."""
    normals = reflector.field_normals()
    tangential = magnetic - normals * np.sum(normals * magnetic, axis=0)
    # It skips the points where E is small beside its greatest, so E is tiny but even.
    electric = np.full(magnetic.shape, 1e-20, complex)
    reflector.write_field(2, Field(E=electric, H=2 * tangential), WAVENUMBER)


def chain(main, sub, exponent):
    # Its own `expose_surface` gives gains tens of dB too high, so the reflection is done here.
    light(sub, feed_magnetic_field(sub.field_coordinates().T, exponent).T / IMPEDANCE)
    light(main, sub.expose_xyz(*main.field_coordinates(), side=2).H)
    return np.sum(np.abs(main.expose_thetaphi(CUT, 0 * CUT, side=2).E) ** 2, axis=0)


def samplings(exponent, paths):
    for meshes in map(np.load, paths):
        main, sub = (
            surface(meshes[f"{name}_points"], meshes[f"{name}_triangles"])
            for name in ("main", "sub")
        )
        yield str(meshes["description"]), partial(chain, main, sub, exponent)


if __name__ == "__main__":
    report_coarsest(samplings(float(sys.argv[2]), sys.argv[3:]), float(sys.argv[1]))
