"""Mesh files of any format that meshio or trimesh reads."""

import io
import re
import warnings
from collections.abc import Callable, Mapping
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from generatrix.meshing.cells import Block, has_faces, skin
from generatrix.meshing.surface import Surface
from generatrix.shaping.arrays import Array
from generatrix.shaping.problems import GeneratrixError, Notice

MOST_BYTES = 1_000_000_000

_TRIMESH = (".stl", ".ply", ".obj", ".off", ".3mf", ".glb", ".gltf", ".dae", ".3dxml")
_ALIASES = {".dat": ["tecplot", "nastran"], ".msh": ["gmsh", "ansys"], ".vtp": []}
_PARTS = {
    "main": re.compile(r"(main|primary)(reflector|dish|surface)?"),
    "sub": re.compile(r"(sub|secondary)(reflector|dish|surface)?"),
}
_DISPLACEMENT = re.compile(
    r"u|d|dl|(total|nodal)?(disp|depl|deform|deflec|translat).*|.*displacement.*"
)
_TRIPLE = re.compile(r"(.*?)[ _:.-]*([xyz123])", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Scan:
    """What a file holds of one reflector, in the file's own unit: triangles, or bare points.

    `unit` is the one that the file states, and `displacement` names the field that was added.
    """

    label: str
    points: Array
    surface: Surface | None = None
    unit: str | None = None
    displacement: str | None = None
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, eq=False)
class _Contents:
    """All of a file: cells, those of each named group, and values at the points."""

    points: Array
    blocks: list[Block]
    groups: Mapping[str, list[Block]] = field(default_factory=dict)
    values: Mapping[str, Array] = field(default_factory=dict)


def is_mesh_file(path: Path) -> bool:
    """Whether the name is that of a mesh format."""
    return bool(_readers(path))


def read_mesh(path: Path, part: str, displacement: str | None = None) -> Scan:
    """The group named for `part` ("main" or "sub") if there is one, or else all the cells.

    A displacement field is added to the nodes. `displacement` is its name, if it is not a usual
    one; "none" leaves the nodes as they are.
    """
    contents = _read(path)
    points, blocks = contents.points, contents.blocks
    named = [
        block
        for name, group in contents.groups.items()
        if _PARTS[part].fullmatch(_bare(name))
        for block in group
        if has_faces(block[0]) and len(block[1])
    ]
    chosen, notices = _choose_field(path, _vector_fields(contents), displacement)
    if chosen:
        points = points + _vector_fields(contents)[chosen]
    surface = skin(points, named or blocks)
    if not len(surface.triangles):
        return Scan(str(path), points, None, None, chosen, notices)
    if not np.all(np.abs(surface.points) < 1e30):
        where = f"a node, or its {chosen}," if chosen else "a node"
        raise GeneratrixError(f"{path}: {where} is not a finite number: export the mesh again")
    return Scan(str(path), surface.points, surface, None, chosen, notices)


def _read(path: Path) -> _Contents:
    if not path.is_file():
        raise GeneratrixError(f"{path}: there is no such file; check the name and the folder")
    size = path.stat().st_size
    if not 0 < size <= MOST_BYTES:
        fault = f"has {size / 1e9:.2f} GB, and the limit is 1 GB: thin it" if size else "is empty"
        raise GeneratrixError(f"{path} {fault}" + ("" if size else ": export it again"))
    causes = []
    for reader in _readers(path):
        # The libraries print, warn, and meet a damaged file with any exception there is.
        try:
            with (
                redirect_stdout(io.StringIO()),
                redirect_stderr(io.StringIO()),
                warnings.catch_warnings(action="ignore"),
            ):
                return _checked(reader(path))
        except PermissionError:
            raise
        except ImportError as error:
            causes.append(f"reading it needs the Python package {error.name}")
        except (Exception, SystemExit) as error:
            causes.append(" ".join(str(error).split())[:80] if isinstance(error, _Fault) else "")
    cause = next(filter(None, causes), "it is cut short, damaged, or of another format")
    raise GeneratrixError(
        f"{path} cannot be read as a {path.suffix.lower()} file: {cause}. "
        "Export it again, or as STL, PLY, VTU or Gmsh"
    )


class _Fault(Exception):
    """A cause that can be told to the user."""


def _checked(contents: _Contents) -> _Contents:
    if contents.points.ndim != 2 or contents.points.shape[1] != 3 or not len(contents.points):
        raise _Fault("it holds no points in three dimensions")
    for kind, cells in contents.blocks:
        if cells.size and not 0 <= cells.min() <= cells.max() < len(contents.points):
            raise _Fault(f"a {kind} refers to a node that is not there")
    skin(contents.points, [(kind, cells[:1]) for kind, cells in contents.blocks])
    return contents


def _readers(path: Path) -> list[Callable[[Path], _Contents]]:
    import meshio

    suffix = path.suffix.lower()
    known = meshio.extension_to_filetypes
    both = "".join(path.suffixes[-2:]).lower()
    formats = _ALIASES.get(suffix, known.get(both) or known.get(suffix, []))
    readers: list[Callable[[Path], _Contents]] = [
        lambda path, name=name: _by_meshio(path, name)
        for name in formats  # type: ignore[misc]
    ]
    return readers + [_by_trimesh] * (suffix in _TRIMESH)


def _by_meshio(path: Path, file_format: str) -> _Contents:
    import meshio

    mesh = meshio.read(path, file_format)
    kept = [at for at, block in enumerate(mesh.cells) if has_faces(block.type)]
    blocks = [(mesh.cells[at].type, np.asarray(mesh.cells[at].data, np.int64)) for at in kept]

    def group(rows: list[Any]) -> list[Block]:
        pairs = zip(blocks, (rows[at] for at in kept), strict=True)
        return [(kind, cells[chosen]) for (kind, cells), chosen in pairs if chosen is not None]

    groups = {}
    for name in {*mesh.cell_sets, *mesh.cell_data, *mesh.field_data}:
        if not any(part.fullmatch(_bare(name)) for part in _PARTS.values()):
            continue
        if name in mesh.field_data and "gmsh:physical" in mesh.cell_data:
            tag, dimension = mesh.field_data[name][:2]
            tags = zip(mesh.cell_data["gmsh:physical"], mesh.cells, strict=True)
            groups[name] = group([(row == tag) & (cells.dim == dimension) for row, cells in tags])
        elif name in mesh.cell_data:
            groups[name] = group([np.ravel(row) != 0 for row in mesh.cell_data[name]])
        elif name in mesh.cell_sets:
            rows = mesh.cell_sets[name]
            groups[name] = group([None if row is None else np.asarray(row, int) for row in rows])
    return _Contents(np.asarray(mesh.points, float), blocks, groups, mesh.point_data)


def _by_trimesh(path: Path) -> _Contents:
    import trimesh

    scene = trimesh.Scene(trimesh.load(path, file_type=path.suffix.lower()[1:], process=False))
    points, blocks, groups = [np.empty((0, 3))], [], {}
    for node in scene.graph.nodes_geometry:
        transform, name = scene.graph[node]
        shape = scene.geometry[name]
        if hasattr(shape, "faces"):
            faces = np.asarray(shape.faces, np.int64).reshape(-1, 3)
            blocks.append(("triangle", faces + sum(map(len, points))))
            groups[str(name)] = groups[str(node)] = blocks[-1:]
        points.append(trimesh.transform_points(shape.vertices, transform))
    return _Contents(np.vstack(points), blocks, groups)


def _vector_fields(contents: _Contents) -> dict[str, Array]:
    """Fields with three translations a node, whole or as scalars such as UX, UY and UZ."""
    fields: dict[str, Array] = {}
    parts: dict[str, dict[int, Array]] = {}
    for name, values in contents.values.items():
        values = np.asarray(values)
        if len(values) != len(contents.points) or values.dtype.kind not in "fiu":
            continue
        if values.ndim == 2 and values.shape[1] in (3, 6):
            fields[name] = values[:, :3]
        elif values.size == len(values) and (match := _TRIPLE.fullmatch(name)):
            parts.setdefault(match[1], {})["xyz123".index(match[2].lower()) % 3] = values.ravel()
    for name, triple in parts.items():
        if len(triple) == 3:
            fields.setdefault(name, np.column_stack([triple[axis] for axis in range(3)]))
    return fields


def _choose_field(
    path: Path, fields: Mapping[str, Array], wanted: str | None
) -> tuple[str | None, tuple[Notice, ...]]:
    if wanted is not None and wanted.casefold() == "none":
        return None, ()
    others = [
        name for name in fields if not re.fullmatch(r"n|.*normals?|rgba?|colou?rs?", _bare(name))
    ]
    if wanted is None:
        found = [name for name in others if _DISPLACEMENT.fullmatch(_bare(name))]
    else:
        found = [name for name in fields if name.casefold() == wanted.casefold()]
        if not found and others:
            raise GeneratrixError(
                f"{path} has no field {wanted!r}: give --displacement one of {', '.join(fields)}"
            )
    if len(found) > 1:
        raise GeneratrixError(
            f"{path} has several displacement fields: choose one of {', '.join(found)} "
            "with --displacement"
        )
    if found or not (others or wanted):
        return (found[0] if found else None), ()
    remedy = f"if one of {', '.join(others)} is one, name it with --displacement"
    message = f"{path} was taken as it stands, with no displacement added: " + (
        remedy if others else f"it has no field {wanted!r}; export the result with its nodal values"
    )
    return None, (Notice("no-displacement", message),)


def _bare(name: str) -> str:
    return re.sub(r"[\W_]+", "", str(name).casefold())
