"""A line mesh from any file that meshio reads."""

import os
import re
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path
from typing import Any

import numpy as np

from pilefe import fem
from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.io.readers.abaqus import read_abaqus

_NASTRAN_UNREAD = re.compile(rb"^(?:CONROD|CTUBE|CBEND|CBEAM3|INCLUDE)\b", re.MULTILINE)


def read_mesh(path: str | os.PathLike[str]) -> tuple[fem.Model, Array]:
    """Read a mesh file. Return a model of its nodes, numbered from 0, and its two-node lines as (members, 2).

    The lines must lie in an x-z plane, or in an x-y plane, whose y becomes z. Other cells are ignored.
    """
    try:
        if not os.path.isfile(path):
            raise InputError("There is no such file. Check its name and folder.")
        points, members = (read_abaqus if Path(path).suffix.lower() == ".inp" else _with_meshio)(Path(path))
        if members.min() < 0 or members.max() >= len(points):
            raise InputError("A line names a node that is not there. Export the mesh again.")
        model = fem.Model(_in_plane(points, members))
        model.line(members)  # which refuses a member of no length
    except InputError as error:
        raise InputError(error.problem, error.key, os.fspath(path)) from None
    return model, members


def _with_meshio(path: Path) -> tuple[Array, Array]:
    import meshio

    try:
        with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
            mesh = meshio.read(path)
    except ImportError as error:
        raise InputError(f"Its format needs another package. Run: pip install {error.name}") from None
    except (Exception, SystemExit):  # meshio's readers fail in every way, and then it prints and exits
        raise InputError("It cannot be read as a mesh. Give a whole file such as .msh, .vtu or .inp.") from None
    _check_whole(path, mesh)
    return np.asarray(mesh.points, dtype=float), _members(mesh)


def _check_whole(path: Path, mesh: Any) -> None:
    """meshio keeps only the last piece of a VTK file, and passes over cells and cards that it does not know."""
    suffix, data, read = path.suffix.lower(), path.read_bytes(), sum(map(len, mesh.cells))
    if suffix in (".vtu", ".vtk"):
        counts = re.findall(rb"<Piece [^>]*NumberOfCells=.\s*(\d+)|^CELL_TYPES +(\d+)", data, re.MULTILINE)
        if read < (held := sum(int(b"".join(count)) for count in counts)):
            remedy = "Save it in one piece, with every member made of two-node lines and not of polylines."
            raise InputError(f"Only {read:,} of its {held:,} cells can be read. {remedy}")
    if suffix in (".bdf", ".fem", ".nas"):
        remedy = "Write every member as CBAR, CBEAM or CROD, in one file and in the basic coordinate system."
        if card := _NASTRAN_UNREAD.search(data):
            raise InputError(f"Its {card[0].decode()} cannot be read. {remedy}")
        if np.any(mesh.point_data.get("nastran:ref", 0)) and re.search(rb"^CORD", data, re.MULTILINE):
            raise InputError(f"Some nodes are in coordinate systems of their own. {remedy}")


def _members(mesh: Any) -> Array:
    kinds = sorted({cells.type for cells in mesh.cells if len(cells)})
    if "line" not in kinds or any(kind.startswith("line") and kind != "line" for kind in kinds):
        raise InputError(f"It holds {', '.join(kinds) or 'no'} cells. Mesh every member with two-node lines.")
    lines = np.concatenate([cells.data for cells in mesh.cells if cells.type == "line"]).astype(np.intp)
    # Gmsh lists a line once for each physical group that it is in.
    return np.asarray(lines[np.sort(np.unique(np.sort(lines, axis=1), axis=0, return_index=True)[1])])


def _in_plane(points: Array, members: Array) -> Array:
    points = np.pad(points, [(0, 0), (0, 3 - points.shape[1])])
    if not np.isfinite(points).all():
        raise InputError("A coordinate is not a finite number. Export the mesh again.")
    used = points[members.ravel()]
    extent = np.ptp(used, axis=0)
    flat = [axis for axis in (1, 2) if extent[axis] <= 1e-6 * extent.max()]
    if not flat:
        spans = f"Its lines span {extent[1]:g} in y and {extent[2]:g} in z."
        raise InputError(f"{spans} Draw them in the x-z plane or the x-y plane.")
    return np.delete(points, min(flat, key=lambda axis: abs(used[0, axis])), axis=1)
