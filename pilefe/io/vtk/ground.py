"""The layers, the ground's surface and the water table. The half in front of the pile (y < 0) is cut away."""

import numpy as np

from pilefe.arrays import Array
from pilefe.case.case import Problem
from pilefe.case.shaft import Shaft
from pilefe.io.vtk.files import Cell, Grid, Parts
from pilefe.soil.layers import Soil


def ground_grids(case: Problem, extent: float = 0.0, heads: float = 0.0) -> Parts:
    """Several piles, or a battered one, stand up to `extent` from x = 0, and their heads up to `heads`."""
    pile, slope, water = case.pile, case.ground.slope, case.ground.water_table
    shaft = Shaft(pile)
    width = shaft("width", np.linspace(0, pile.embedment)[None]).max()
    reach = extent + max(0.45 * (pile.embedment + max(pile.free_length, 0)), 3 * width)
    bottoms = np.array([layer.bottom for layer in case.layers])
    base = min(bottoms[-1], 1.12 * pile.embedment)

    crest, fall = reach, 1.0  # level ground is a slope that starts at the block's side
    if slope and slope.angle and slope.crest_distance < 2 * reach:
        crest, fall = slope.crest_distance, np.tan(np.radians(slope.angle))
        reach = max(reach, 1.5 * crest)
    bed = case.ground.scour.global_depth if case.ground.scour else 0.0
    floor, toe = Soil(case, shaft).surface.item(), min((reach - crest) * fall, base)
    bare = heads + 0.6 * width  # half the floor of a scour hole
    way = -1 if slope and slope.side == "behind" else 1

    def sheets(depth: Array, side: Array) -> Array:
        """The soil's extent at each depth, (..., 4, 3) and anticlockwise from above: all of it, or one side's bank."""
        edge, room = np.minimum(crest + depth / fall, reach), 0.8 * min(crest + bed / fall, reach)
        hole = (bare + 1.7 * (floor - depth)) * min(1, room / (bare + 1.7 * (floor - bed)))
        ends = np.sort([way * np.where(side > 0, hole, -reach), way * np.where(side < 0, -hole, edge)], axis=0)
        x = np.stack([ends[0], ends[1], ends[1], ends[0]], axis=-1)
        return np.stack(np.broadcast_arrays(x, reach / 2 * np.array([0, 0, 1, 1]), -depth[..., None]), axis=-1)

    edges = np.unique(np.r_[bed, floor, toe, bottoms].clip(bed, base))
    spans = np.column_stack([edges[1:], edges[:-1]])
    banks = spans[spans[:, 1] < floor]  # a scour hole parts the soil in two
    spans, side = np.r_[banks, spans], np.repeat([-1, 1, 0], [len(banks), len(banks), len(spans) - len(banks)])
    blocks = sheets(spans, side[:, None]).reshape(-1, 8, 3)
    front, back = [[2, 1, 5, 6], [0, 3, 7, 4]][::way]
    sloping = (side >= 0) & (spans[:, 0] <= toe)
    faces = [blocks[spans[:, 1] == bed, 4:], blocks[(side < 0) | sloping][:, front], blocks[side > 0][:, back]]
    if len(banks):
        low = blocks[spans[:, 0] == floor, :4]
        left, right = low[low[:, 0, 0].argsort()]
        faces.append(np.array([[left[1], right[0], right[3], left[2]]]))
    parts = {
        "layers": _merged(Cell.HEXAHEDRON, blocks, layer=bottoms.searchsorted(spans[:, 1], "right") + 1),
        "ground": _merged(Cell.QUAD, np.concatenate(faces)),
    }
    if water is not None and water <= base:  # a little wider than the soil, which would hide it
        plan = reach * np.array([[-1.04, -0.04], [1.04, -0.04], [1.04, 0.54], [-1.04, 0.54]])
        parts["water"] = _merged(Cell.QUAD, np.c_[plan, np.full(4, -water)][None])
    return parts


def _merged(kind: Cell, corners: Array, **data: Array) -> Grid:
    """From each cell's own corners, with those that coincide merged."""
    points, cells = np.unique(corners.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)
    return Grid(kind, points, cells.reshape(corners.shape[:2]), cell_data=data)
