"""bempp-cl's side of `bempp_check.py`. It imports nothing of Generatrix.

    python bempp_peer.py MESH WAVELENGTH EXPONENT

solves a Gmsh mesh of thin conductors, lit from the origin by the far-field form of a
raised-cosine feed, and prints the gain in the E- and H-planes as JSON. bempp-cl's time factor is
e^{−iωt}.
"""

import json
import sys
import time

import bempp_cl.api as bempp
import numpy as np
from bempp_cl.api.operators import boundary, far_field
from scipy.linalg import solve

WAVENUMBER = 2 * np.pi  # The mesh is scaled to wavelengths.
THETA = np.radians(np.arange(181.0))


def feed_pattern(x, y, z, exponent):
    """cos φ θ̂ − sin φ φ̂ towards a unit vector, times the root of the directivity."""
    size = np.sqrt(exponent + 1) * ((1 + z) / 2) ** (exponent / 2 - 1) / 2
    return size * (1 + z - x * x), size * -x * y, size * -x * (1 + z)


def gains(grid, exponent):
    """The gain in dBi over THETA in both planes, the unknowns, and the seconds that it took."""
    started = time.perf_counter()
    currents = bempp.function_space(grid, "RWG", 0)
    tests = bempp.function_space(grid, "SNC", 0)

    @bempp.callable(complex=True, vectorized=True)
    def incident(point, normal, domain, result):
        distance = np.linalg.norm(point, axis=0)
        field = np.array(feed_pattern(*point / distance, exponent))
        result[:] = np.cross(field * np.exp(1j * WAVENUMBER * distance) / distance, normal, axis=0)

    load = bempp.GridFunction(currents, fun=incident, dual_space=tests).projections(tests)
    operator = boundary.maxwell.electric_field(currents, currents, tests, WAVENUMBER)
    coefficients = solve(operator.weak_form().to_dense(), load, overwrite_a=True)
    current = bempp.GridFunction(currents, coefficients=coefficients)
    sine, cosine, zero = np.sin(THETA), np.cos(THETA), np.zeros_like(THETA)
    directions = np.hstack([[sine, zero, cosine], [zero, sine, cosine]])
    scattered = far_field.maxwell.electric_field(currents, directions, WAVENUMBER) * current
    field = np.array(feed_pattern(*directions, exponent)) - scattered
    levels = 10 * np.log10(np.sum(np.abs(field) ** 2, axis=0))
    return levels.reshape(2, -1), len(load), time.perf_counter() - started


def main(mesh, wavelength, exponent):
    # Three points a triangle for distant pairs, in place of six: a quarter of the time.
    bempp.GLOBAL_PARAMETERS.quadrature.regular = 2
    read = bempp.import_grid(mesh)
    vertices = read.vertices / float(wavelength)
    gains(bempp.Grid(vertices, read.elements[:, :60]), float(exponent))  # It compiles, untimed.
    levels, unknowns, seconds = gains(bempp.Grid(vertices, read.elements), float(exponent))
    answer = {"seconds": seconds, "gain_dbi": levels[0, 0], "planes_dbi": levels.tolist()}
    print(json.dumps(answer | {"note": f"{unknowns} unknowns"}))


if __name__ == "__main__":
    main(*sys.argv[1:])
