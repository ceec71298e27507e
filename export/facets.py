"""Parts as watertight triangle meshes, within a chord tolerance."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from generatrix.export.cad import MILLIMETRES, Shape
from generatrix.export.part import Part, around
from generatrix.export.solids import solid_of
from generatrix.shaping.arrays import Array, IntArray
from generatrix.shaping.problems import DesignError
from generatrix.shaping.units import show_length

MOST_TRIANGLES = 10_000_000
# The CAD kernel meshes some hundred times more slowly than a plain revolve.
MOST_KERNEL_TRIANGLES = 1_500_000


@dataclass(frozen=True, eq=False)
class Facets:
    """`points` (n, 3) in metres, and `triangles` (m, 3) that run anticlockwise from outside."""

    points: Array
    triangles: IntArray

    @property
    def is_watertight(self) -> bool:
        """Whether each edge is run along exactly once in each direction."""
        starts, ends = self.triangles.ravel(), np.roll(self.triangles, -1, axis=1).ravel()
        there = np.sort(starts * len(self.points) + ends)
        back = np.sort(ends * len(self.points) + starts)
        return bool(len(there) and np.array_equal(there, back) and np.all(np.diff(there)))


def usual_tolerance(part: Part, wavelength: float) -> float:
    """λ/200, but from 1e-5 to 1e-4 of the diameter, so that files are smooth and not huge."""
    diameter = 2 * float(part.section.extent[1, 0])
    return float(np.clip(wavelength / 200, 1e-5 * diameter, 1e-4 * diameter))


@lru_cache(maxsize=16)
def facets_of(part: Part, tolerance: float) -> Facets:
    """The part as its own file holds it. A plain one is meshed without the CAD kernel."""
    # Any coarser, and the chords of the face could pass through the back.
    tolerance = min(tolerance, part.thickness / 3)
    _check_size(part, tolerance)
    facets = _revolve(part, tolerance) if part.is_plain else _mesh_solid(part, tolerance)
    if part.laying is None:
        return facets
    points = facets.points @ part.laying[:3, :3].T + part.laying[:3, 3]
    return Facets(points, facets.triangles)


def _sectors(radius: float, tolerance: float) -> int:
    """A multiple of four, so that the bounding box is that of the round part."""
    return 4 * max(6, int(np.ceil(np.pi / 4 / np.arccos(max(0.0, 1 - tolerance / radius)))))


def _check_size(part: Part, tolerance: float) -> None:
    radius = float(part.section.extent[1, 0])
    rough = 1e-5 * radius
    count = 2 * len(part.section.polygon(rough / 2)) * _sectors(radius, rough / 2)
    count_times_tolerance = count * rough * part.angle / (2 * np.pi)
    most = MOST_TRIANGLES if part.is_plain else MOST_KERNEL_TRIANGLES
    # STL holds seven digits.
    finest = max(count_times_tolerance / most, 4e-7 * float(np.abs(part.section.extent).max()))
    if tolerance < finest:
        raise DesignError(
            f"a tolerance of {show_length(tolerance)} is too fine for a mesh of {part.label}: "
            f"the finest is {show_length(1.01 * finest)}, for at most {most:,} triangles. "
            "Raise the tolerance, or use the STEP file, which is exact"
        )


def _revolve(part: Part, tolerance: float) -> Facets:
    # The profile and the circles each take half, less a little for rounding to seven digits.
    share = 0.5 * (tolerance - 1e-7 * float(np.abs(part.section.extent).max()))
    corners = part.section.polygon(share)
    sectors = _sectors(corners[:, 0].max(), share)
    on_axis = corners[:, 0] == 0
    kept = ~on_axis[:, None] | (np.arange(sectors) == 0)
    points = around(corners[:, None], np.arange(sectors) * 2 * np.pi / sectors)[kept]

    # Every sector of a corner on the axis gets the number of its one point.
    here = (np.cumsum(kept) - 1).reshape(kept.shape)
    ahead = np.roll(here, -1, axis=0)
    here_turned, ahead_turned = np.roll(here, -1, axis=1), np.roll(ahead, -1, axis=1)
    lower = np.stack([here, here_turned, ahead_turned], axis=-1)[~on_axis]
    upper = np.stack([here, ahead_turned, ahead], axis=-1)[~np.roll(on_axis, -1)]
    return Facets(points, np.vstack([lower.reshape(-1, 3), upper.reshape(-1, 3)]))


def _mesh_solid(part: Part, tolerance: float) -> Facets:
    """The kernel only aims at its tolerance, so the face is measured, and meshed again if short."""
    for share in (0.8, 0.45, 0.2, 0.08):
        facets = _triangulate(solid_of(part), share * tolerance)
        if facets.is_watertight and _face_error(part, facets) <= 0.95 * tolerance:
            return facets
    raise DesignError(
        f"{part.label} could not be meshed watertight within {show_length(tolerance)}: "
        "ask for a slightly different tolerance, or use the STEP file"
    )


def _face_error(part: Part, facets: Facets) -> float:
    def offsets(points: Array) -> Array:
        meridian = np.stack([np.hypot(points[..., 0], points[..., 1]), points[..., 2]], axis=-1)
        return np.abs(part.section.face.project(meridian)[1])

    on_face = offsets(facets.points) < 1e-3 * part.thickness
    corners = facets.points[facets.triangles[on_face[facets.triangles].all(axis=1)]]
    middles = (corners + np.roll(corners, 1, axis=1)) / 2
    return float(offsets(np.vstack([*middles.swapaxes(0, 1), corners.mean(axis=1)])).max(initial=0))


def _triangulate(solid: Shape, deflection: float) -> Facets:
    from OCP.BRep import BRep_Tool
    from OCP.BRepMesh import BRepMesh_IncrementalMesh
    from OCP.TopAbs import TopAbs_Orientation
    from OCP.TopLoc import TopLoc_Location

    # A shape would keep the finest mesh that it was ever given.
    solid = solid.copy()
    BRepMesh_IncrementalMesh(solid.wrapped, deflection * MILLIMETRES, False, 0.35, True)
    points: list[tuple[float, float, float]] = []
    triangles = [np.empty((0, 3), np.int64)]
    for face in solid.Faces():
        place = TopLoc_Location()
        mesh = BRep_Tool.Triangulation_s(face.wrapped, place)
        if mesh is None:
            continue
        found = np.array([mesh.Triangle(row + 1).Get() for row in range(mesh.NbTriangles())])
        backwards = face.wrapped.Orientation() == TopAbs_Orientation.TopAbs_REVERSED
        triangles.append(found[:, :: -1 if backwards else 1] + len(points) - 1)
        move = place.Transformation()
        points += [mesh.Node(row + 1).Transformed(move).Coord() for row in range(mesh.NbNodes())]
    return _welded(np.array(points) / MILLIMETRES, np.vstack(triangles))


def _welded(points: Array, triangles: IntArray) -> Facets:
    """Join the faces' meshes, and drop what has no area, as at a tip."""
    from scipy.spatial import KDTree

    pairs = KDTree(points).query_pairs(3e-7 * np.abs(points).max(), output_type="ndarray")
    first = np.arange(len(points))
    np.minimum.at(first, pairs[:, 1], pairs[:, 0])
    triangles = first[triangles]
    triangles = triangles[np.all(triangles != np.roll(triangles, 1, axis=1), axis=1)]
    used, numbers = np.unique(triangles, return_inverse=True)
    return Facets(points[used], numbers.reshape(-1, 3))
