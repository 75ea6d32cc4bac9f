"""VTU files and their .pvd index. meshio's writer neither escapes names nor marks the vector to warp by."""

import zlib
from base64 import b64encode
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

import numpy as np

from pilefe.arrays import Array, Values


class Cell(IntEnum):
    """VTK's numbers for the kinds of cell."""

    VERTEX = 1
    LINE = 3
    POLYLINE = 4
    QUAD = 9
    HEXAHEDRON = 12


@dataclass(frozen=True)
class Grid:
    """Cells of one kind. `points` and `displacement` are (points, 3), and `cells` is (cells, points of each)."""

    kind: Cell
    points: Array
    cells: Array
    displacement: Values = 0.0
    point_data: Mapping[str, Array] = field(default_factory=dict)
    cell_data: Mapping[str, Array] = field(default_factory=dict)


Parts = Mapping[str, Grid]


def write_pvd(
    folder: Path,
    name: str,
    frames: Iterable[Parts],
    static: Parts,
    start: int = 0,
    status: str = "converged",
    times: Sequence[float] = (),
) -> None:
    """name.pvd, with its files in frames/. With no `times` it counts the frames. Static parts are written once."""
    (folder / "frames").mkdir(exist_ok=True)

    def write(parts: Parts, suffix: str) -> dict[str, str]:
        files = {part: f"frames/{name}-{part}{suffix}.vtu" for part in parts}
        for part, grid in parts.items():
            _save(_vtu(grid, status), folder / files[part])
        return files

    root, once = Element("VTKFile", type="Collection", version="0.1"), write(static, "")
    index = SubElement(root, "Collection")
    if status != "converged":
        root.set("status", f"NOT CONVERGED: {status}")
    for count, frame in enumerate(frames, start):
        time = f"{times[count]:.12g}" if times else str(count)
        for number, (part, file) in enumerate((write(frame, f"-{count:05}") | once).items()):
            SubElement(index, "DataSet", timestep=time, part=str(number), name=part, file=file)
    _save(root, folder / f"{name}.pvd")


def _vtu(grid: Grid, status: str) -> Element:
    root = Element(
        "VTKFile", type="UnstructuredGrid", version="0.1", byte_order="LittleEndian", compressor="vtkZLibDataCompressor"
    )
    count, corners = grid.cells.shape
    sizes = {"NumberOfPoints": str(len(grid.points)), "NumberOfCells": str(count)}
    data = SubElement(root, "UnstructuredGrid")
    if status != "converged":  # ParaView lists it with the arrays
        name = f"NOT CONVERGED: {status}"
        mark = SubElement(SubElement(data, "FieldData"), "DataArray", type="Int32", Name=name, format="ascii")
        mark.set("NumberOfTuples", "1")
        mark.text = "1"
    piece = SubElement(data, "Piece", sizes)
    _add(SubElement(piece, "Points"), {"points": grid.points})
    cells = SubElement(piece, "Cells")
    _add(cells, {"connectivity": grid.cells.ravel(), "offsets": corners * np.arange(1, count + 1)}, "<i4")
    _add(cells, {"types": np.full(count, grid.kind)}, "u1")
    moved = {"displacement": np.broadcast_to(grid.displacement, grid.points.shape)}
    _add(SubElement(piece, "PointData", Vectors="displacement"), {**moved, **grid.point_data})
    _add(SubElement(piece, "CellData"), grid.cell_data)
    return root


def _add(parent: Element, arrays: Mapping[str, Array], dtype: str = "<f8") -> None:
    names: set[str] = set()
    for given, values in arrays.items():
        name = "".join(letter if letter.isprintable() else " " for letter in str(given))  # XML has no control codes
        while not name or name in names:
            name += "_"
        names.add(name)
        raw = np.asarray(values, dtype).tobytes()
        packed = zlib.compress(raw, 1)
        header = np.array([1, len(raw), len(raw), len(packed)], "<u4").tobytes()
        kind = {"<f8": "Float64", "<i4": "Int32", "u1": "UInt8"}[dtype]
        array = SubElement(parent, "DataArray", type=kind, Name=name, format="binary")
        if np.ndim(values) > 1:
            array.set("NumberOfComponents", str(np.shape(values)[1]))
        array.text = (b64encode(header) + b64encode(packed)).decode()


def _save(root: Element, path: Path) -> None:
    indent(root)
    ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)
