"""The soil along lengths of pile, each gathered into one spring that is a table of force against movement."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pilefe.arrays import Array
from pilefe.discretise.mesh import Mesher
from pilefe.errors import InputError
from pilefe.extension_errors import naming_faulty_extensions
from pilefe.results.profile import Profile
from pilefe.results.result import Result
from pilefe.soil.layers import Soil
from pilefe.soil.reactions import Reactions, tip_companion

_GAUSS, _WEIGHTS = np.polynomial.legendre.leggauss(3)
SAMPLES = np.r_[0, np.geomspace(1e-9, 1, 1800)]  # of the reach, from which each table's points are chosen
IDLE = 0.05  # of its greatest force: the least that a spring is taken to work at, when its points are chosen
NEGLIGIBLE = 0.01  # of the force at a tenth of a large movement: a smaller one is matched as closely as this one
EARLY = 0.1  # of its working movement: a miss below this counts a quarter, or a vertical start would take all
EVENING_PASSES = 3  # in which each point moves to the best place between its neighbours
_SLIVER = 0.1  # of a cell: a shorter beam would spoil the conditioning
_BATCHES = 30  # of samples, which all at once would take too much memory


@dataclass(frozen=True)
class LumpedSpring:
    """One exported spring, as points joined by straight lines: kN against m, or kN m against radians.

    Depths are in m. If the points begin at the origin, they apply in both directions. Beside a slope, they run from
    negative movements to positive ones.
    """

    kind: str  # lateral or rotational
    depth: float
    top: float  # the top of the length of pile that it represents
    bottom: float
    movement: Array
    force: Array
    moved: float  # its movement at the last step
    secant: float  # its force divided by its movement at the last step, for a linear model


def lump(result: Result, depth: Array, edges: Array, tolerance: float, most: int | None = None) -> list[LumpedSpring]:
    """A spring at each `depth` for the soil between its `edges`, and any under the tip. Idle ones are left out.

    Each follows its curve within `tolerance`, unless that would take more than the `most` points on one side.
    """
    mesher, V = Mesher(result.case), result.head.V
    soil, width, profile = mesher.soil, float(mesher.shaft.sections["width"].max()), result.profile
    points, weights, starts = gauss_points(edges, mesher.cuts[0])
    springs = []
    with naming_faulty_extensions():
        _refuse_coupled(soil, points)
        reactions, tip = Reactions(soil, points[None], V), float(edges[-1])
        for kind, respond, base, scale in (
            ("lateral", reactions.lateral, "base_shear", width),
            ("rotational", reactions.moment, "base_moment", 0.5),
        ):
            movement = max(scale, 2 * np.abs(_moved(profile, kind)).max()) * SAMPLES
            if most:
                working = np.abs(_moved(result.profile_at(depth), kind))
                movement = np.union1d(movement, working[working > movement[1]])
            two_sided = kind == "lateral" and reactions.is_two_sided
            ways = (1, -1) if two_sided else (1,)
            sides = np.array([spring_forces(respond, way * movement, weights, starts) for way in ways])
            rows = list(
                zip(depth.tolist(), edges[:-1].tolist(), edges[1:].tolist(), sides.transpose(2, 0, 1), strict=True)
            )
            if spring := tip_companion(soil, "lateral", base, V):
                force = spring(movement[:, None, None])[0].reshape(1, -1).repeat(len(sides), axis=0)
                if depth[-1] == tip:
                    rows[-1] = (*rows[-1][:3], rows[-1][3] + force)
                else:
                    rows.append((tip, tip, tip, force))
            for z, top, bottom, forces in (row for row in rows if row[3].any()):
                moved = _moved(result.profile_at(z), kind).item()
                y, force = _table(movement, forces, scale, tolerance, most, abs(moved))
                # Within the first chord, the secant is that chord's slope.
                size = min(moved, y[y < 0][-1]) if two_sided and moved < 0 else max(abs(moved), y[y > 0][0])
                secant = float(np.interp(size, y, force) / size)
                springs.append(LumpedSpring(kind, z, top, bottom, y, force, moved, secant))
    return springs


def cell_edges(mesher: Mesher, refinement: int, bounds: tuple[int, int]) -> Array:
    """The nodes of a mesh so much finer than our first, and each boundary that makes no sliver between them."""
    nodes, cuts = (each[0] for each in mesher.of(int(np.clip(refinement * mesher.counts().item(), *bounds))))
    edges: Array = nodes
    for cut in np.setdiff1d(cuts, nodes):
        if np.abs(edges - cut).min() > _SLIVER * np.diff(nodes)[nodes.searchsorted(cut) - 1]:
            edges = np.union1d(edges, cut)
    return edges


def gauss_points(edges: Array, jumps: Array) -> tuple[Array, Array, Array]:
    """Their depths, their weights, and the first of each spring's."""
    # Pieces within which no curve jumps, and short enough for Gauss's rule however wide the spacing is.
    cuts = np.unique(np.r_[edges, jumps, np.linspace(edges[0], edges[-1], 101)].clip(edges[0], edges[-1]))
    half = np.diff(cuts)[:, None] / 2
    points, weights = (cuts[:-1, None] + half * (1 + _GAUSS)).ravel(), (half * _WEIGHTS).ravel()
    return points, weights, len(_GAUSS) * cuts.searchsorted(edges[:-1])


def spring_forces(
    respond: Callable[[Array], tuple[Array, ...]], movement: Array, weights: Array, starts: Array
) -> Array:
    """The force of each spring against a movement one way: (movements, springs)."""
    batches = np.array_split(np.broadcast_to(movement[:, None], (len(movement), len(weights))), _BATCHES)
    forces = np.vstack([np.add.reduceat(respond(y)[0] * weights, starts, axis=1) for y in batches])
    return np.asarray(np.sign(movement[-1]) * forces)


def _table(
    movement: Array, forces: Array, scale: float, tolerance: float, most: int | None, moved: float
) -> tuple[Array, Array]:
    """A spring's points, from its forces forward and, if they are given, backward."""
    sides = []
    for force in forces:
        kept = corners(movement, force, scale, tolerance)
        if most and len(kept) > most:
            kept = _that_matter(movement, force, moved, most)
        sides.append(np.array([movement[kept], force[kept]]))
    y, force = np.hstack([*(-side[:, :0:-1] for side in sides[1:]), sides[0]])
    return y, force


def _moved(profile: Profile, kind: str) -> Array:
    return profile.deflection - profile.soil_movement if kind == "lateral" else profile.rotation


def corners(movement: Array, force: Array, scale: float, tolerance: float) -> Array:
    """Few samples whose chords miss the force by less than `tolerance` of it. `scale` is a large movement."""
    floor = NEGLIGIBLE * np.abs(force[movement <= 0.1 * scale]).max()
    kept, allowed = np.array([0, len(force) - 1]), tolerance * np.maximum(np.abs(force), floor) + 1e-300
    while (miss := np.abs(np.interp(movement, movement[kept], force[kept]) - force) / allowed).max() > 1:
        # The furthest point from each chord that misses, which is the corner if there is one.
        gap, chord = miss * allowed, kept.searchsorted(np.arange(len(force)), "right").clip(1, len(kept) - 1) - 1
        worst, furthest = (np.maximum.reduceat(each, kept[:-1])[chord] for each in (miss, gap))
        kept = np.union1d(kept, np.flatnonzero((worst > 1) & (gap == furthest)))
    return kept


def _that_matter(movement: Array, force: Array, moved: float, count: int) -> Array:
    """So many samples: the ends, that nearest to where the pile is, and then those that its chords miss most."""
    at = int(np.abs(movement - moved).argmin())
    working = max(abs(force[at]), IDLE * np.abs(force).max())
    kept, size = np.unique([0, at, len(force) - 1]), np.maximum(np.abs(force), working)
    size[movement < EARLY * movement[at]] *= 4

    def corner(first: int, last: int) -> int:
        y, f = movement[first : last + 1], force[first : last + 1]
        return first + int(
            (np.abs(np.interp(y, y[[0, -1]], f[[0, -1]]) - f) / np.sqrt(size[first : last + 1])).argmax()
        )

    for _ in range(count - len(kept)):
        miss = np.abs(np.interp(movement, movement[kept], force[kept]) - force) / size
        end = kept.searchsorted(miss.argmax()).clip(1)
        kept = np.insert(kept, end, corner(kept[end - 1], kept[end]))
    for index in np.tile(np.flatnonzero(kept[1:-1] != at) + 1, EVENING_PASSES):
        kept[index] = corner(kept[index - 1], kept[index + 1])
    return np.unique(kept)


def _refuse_coupled(soil: Soil, depth: Array) -> None:
    for rows, _, curve, site in soil.curves("lateral", depth[None, :, None]):
        for name in sorted(curve.companions(site).keys() - {"shaft_moment", "base_shear", "base_moment"}):
            what = "shaft moment, which depends on p" if name == "shaft_moment_per_p" else name
            problem = f"A table of force against movement cannot represent {curve.name}'s {what}."
            layer = soil.layer_at(depth[None, rows[:1]]).item() + 1
            raise InputError(f"{problem} Switch it off to export the rest of the case.", f"layer.{layer}.lateral")
