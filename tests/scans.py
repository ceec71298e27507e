"""Made-up measurements of a reflector."""

import numpy as np

from generatrix.meshing.revolve import faces, mesh_reflector
from generatrix.meshing.surface import Surface


def displaced(antenna, part, points, error):
    """Points of a reflector, moved to its lit side by `error(x, y)` λ; the rim is at radius 1."""
    curve, lit = faces(antenna)[part]
    rho, azimuth = np.hypot(points[:, 0], points[:, 1]), np.arctan2(points[:, 1], points[:, 0])
    outward, upward = lit * curve.normal(curve.parameter_at_radius(rho)).T
    normals = np.column_stack([outward * np.cos(azimuth), outward * np.sin(azimuth), upward])
    offsets = error(*points[:, :2].T / curve.outer_radius) * antenna.wavelength
    return points + offsets[:, None] * normals


def cloud(antenna, part="main", error=lambda x, y: 0 * x, count=3000, seed=0):
    curve, random = faces(antenna)[part][0], np.random.default_rng(seed)
    rho = np.sqrt(random.uniform(curve.inner_radius**2, curve.outer_radius**2, count))
    azimuth = random.uniform(0, 2 * np.pi, count)
    points = np.column_stack([rho * np.cos(azimuth), rho * np.sin(azimuth), curve.height(rho)])
    return displaced(antenna, part, points, error)


def mesh(antenna, part="main", error=lambda x, y: 0 * x, rings=12, curved=True):
    curve, lit = faces(antenna)[part]
    surface = mesh_reflector(curve, lit, size=curve.outer_radius / rings, curved=curved)
    return Surface(displaced(antenna, part, surface.points, error), surface.triangles)


def astigmatism(x, y):
    return 0.06 * (x * x - y * y) + 0.03 * (x**3 - 3 * x * y * y)
