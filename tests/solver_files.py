"""Running a format, and opening what it wrote with readers that are not ours."""

from contextlib import contextmanager

import numpy as np
from gmsh_program import running_gmsh
from graspfile.cut import GraspCut

from generatrix.export.registry import run_formats


def export(antenna, folder, name, patterns=(), **options):
    written = run_formats(antenna, folder, [name], {name: options}, patterns=patterns)
    assert not written.failures
    return written


def refusal(antenna, folder, name, **options):
    written = run_formats(antenna, folder, [name], {name: options})
    assert not written.files
    return written.failures[name]


@contextmanager
def opened_in_gmsh(path):
    with running_gmsh() as gmsh:
        gmsh.open(str(path))
        yield gmsh.model


def triangle_nodes(model, surface):
    """The nodes of every triangle on one of Gmsh's surfaces, shape (m, 3 or 6, 3)."""
    tags, coordinates, _ = model.mesh.getNodes()
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)
    _, (elements,), (nodes,) = model.mesh.getElements(2, surface)
    return points[nodes.reshape(len(elements), -1)]


def section(points):
    """(ρ, z) of points in space."""
    return np.stack([np.hypot(points[..., 0], points[..., 1]), points[..., 2]], axis=-1)


def area_vectors(nodes):
    return np.cross(nodes[:, 1] - nodes[:, 0], nodes[:, 2] - nodes[:, 0]) / 2


def read_cuts(path):
    """The cuts of a .cut file, a list for each frequency."""
    cuts = GraspCut()
    with path.open() as file:
        cuts.read(file)
    return [each.cuts for each in cuts.cut_sets]
