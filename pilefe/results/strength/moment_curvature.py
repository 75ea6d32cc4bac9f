"""One cross-section on its own: its moment against curvature, and its strength against axial force."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.case import group_layout
from pilefe.case.case import Problem, last_Vs
from pilefe.case.group import Group, pile_count, row_index
from pilefe.case.pile import Pile
from pilefe.case.shaft import Shaft
from pilefe.case.strength import can_yield
from pilefe.discretise.fibres import Sections
from pilefe.errors import InputError
from pilefe.inputs.quantity import Quantity
from pilefe.materials.sections.fibre_section import FibreSection
from pilefe.results.strength.stress_block import along, nominal_diagram

if TYPE_CHECKING:
    from pilefe.results.group_result import GroupResult
    from pilefe.results.result import Result

PLOTTED_DUCTILITY = 15  # curves run to this many times the curvature of first yield
CURVE_POINTS, DIAGRAM_POINTS = 121, 41  # enough to draw a curve, and an N-M diagram
SOFTENING_PASSES, SOFTENING_TOLERANCE = 60, 1e-5  # of a fixed-point iteration, which is slow only as a section fails


@dataclass(frozen=True)
class SectionCurves:
    """A section's moment-curvature curves, in kN and m. The moments and EI have a row for each axial force `N`.

    A moment is NaN where the section can no longer carry N.
    """

    depth: float
    N: Array
    curvature: Array
    moment: Array
    EI: Array  # the secant at first yield
    yield_moment: Array
    ultimate_moment: Array  # the greatest, leaving out any hardening
    interaction: tuple[Array, Array] | None  # the N-M diagram, as N and the ultimate moment; a table has none
    row: int | None = None  # of a group, counted from 1
    nominal_moment: Array | None = None  # of concrete, by the rectangular stress block
    nominal_interaction: tuple[Array, Array] | None = None  # the N-M diagram of the nominal moment


def moment_curvature(
    case: "Problem | Result | GroupResult | Pile",
    *,
    N: Sequence[float | str] | None = None,
    depth: float | str | None = None,
    row: int | None = None,
) -> SectionCurves:
    """Find the moment-curvature curves of a section under each axial force N, in kN.

    The section is the one just below `depth` in m, or by default the first that yields. By default, N is 0 and the last
    V of the case, or of each of its load cases. You can also give a `Pile` without a case.

    For a group, `row` is by default the first that yields. V is then the force on that pile's head in a result, or the
    mean for all the piles in a case.
    """
    pile, loads, row = _pile_and_loads(case, row)
    N, shaft = list(dict.fromkeys([0.0, *loads])) if N is None else N, Shaft(pile)
    at, keys = _place(shaft, depth)
    forces = np.array(Quantity("kN", "list").argument(N if np.ndim(N) else [N], "N"))[:, None]
    real, ideal = (Sections(shaft, np.full((1, 1, 1), at), hardened) for hardened in (True, False))
    interaction = None
    if "moment_curvature" not in keys:
        least, most = (each.item() for each in axial_strength(ideal.law))
        if (beyond := (forces <= least) | (forces >= most)).any():
            remedy = f"Give a force between {least:,.0f} and {most:,.0f} kN."
            raise InputError(f"{forces[beyond][0]:g} is more than the section can carry. {remedy}", "N")
        spread = np.linspace(least, most, DIAGRAM_POINTS)
        interaction = spread, np.r_[0, ultimate_moment(ideal.law, spread[1:-1, None]), 0]
    first = _first_yield(real, forces)
    yields = bend_uniformly(real.law, forces, first)[0][0, :, 0]
    if "moment_curvature" in keys and not keys["moment_curvature"].material:
        knots = keys["moment_curvature"].points()[0]
        curvature = np.r_[0, knots, 1.2 * knots[-1]]
    else:
        curvature = (
            PLOTTED_DUCTILITY * _first_yield(real, np.zeros((1, 1))).item() * np.linspace(0, 1, CURVE_POINTS) ** 2
        )
    moment, strength = bend_uniformly(real.law, forces, curvature)[0][0], ultimate_moment(ideal.law, forces)
    moment[np.logical_or.accumulate(~(moment >= 0), axis=1)] = np.nan
    block = nominal_diagram(keys, float(along(shaft, np.array(at)))) if "concrete" in keys else None
    nominal = np.interp(forces[:, 0], *block) if block else None
    EI = ratio(yields, first[0, :, 0])
    return SectionCurves(at, forces[:, 0], curvature, moment, EI, yields, strength, interaction, row, nominal, block)


def _pile_and_loads(
    source: "Problem | Result | GroupResult | Pile", row: int | None
) -> tuple[Pile, list[float], int | None]:
    from pilefe.results.base import BaseResult  # which finds its hinges with this module

    case = source.case if isinstance(source, BaseResult) else source
    if not isinstance(case, Pile | Problem):
        raise InputError(f"A {type(case).__name__} has no section. Give a case, a group, a result or a Pile.", "case")
    piles = group_layout.piles(case) if isinstance(case, Group) else [case if isinstance(case, Pile) else case.pile]
    index = int(np.argmax([Shaft(pile).yields for pile in piles])) if row is None else row_index(case, row)
    row = index + 1 if isinstance(case, Group) else None
    if isinstance(source, BaseResult) and (row or source._row is not None):
        return piles[index], [float(source._run.final.head(source._rows[index])[4][0])], row
    count = pile_count(case) if isinstance(case, Group) else 1
    return piles[index], [V / count for V in last_Vs(case)] if isinstance(case, Problem) else [], row


def bend_uniformly(law: FibreSection, N: Array, curvature: Array) -> tuple[Array, Array]:
    """M and ε of a length that is bent uniformly, so that its averaged strains are its own: (1, forces, curvatures)."""
    bent = law.bend(N, curvature)
    moment, strain = np.array(bent.moment), np.array(bent.strain)
    N, curvature, height = (np.broadcast_to(each, moment.shape) for each in (N, curvature, law.height))
    going = np.isfinite(moment) & law.softens
    for _ in range(SOFTENING_PASSES):
        if not going.any():
            break
        # A few points are slow to settle. Of one section, only those are bent again.
        at = going if np.size(law.height) == 1 else np.ones(moment.shape, bool)
        shape = (1, -1, 1) if at is going else moment.shape
        force, bend, last = (each[at].reshape(shape) for each in (N, curvature, strain))
        bent = law.bend(force, bend, None, np.stack([last, bend], axis=-1))
        moves = np.abs(bent.strain - last).ravel() > SOFTENING_TOLERANCE * np.abs(curvature[at]) * height[at] + 1e-12
        moment[at], strain[at] = bent.moment.ravel(), np.where(np.isnan(bent.moment), np.nan, bent.strain).ravel()
        going[at.copy()] = moves
    return np.where(going, np.nan, moment), strain


def ultimate_moment(law: FibreSection, N: Array) -> Array:
    """The greatest moment under each N (forces, 1), found by closing in on it."""
    curvature, spread = np.full(N.shape, 1e-2) / law.height, 200.0  # κ × height from 5e-5 to 2
    for _ in range(4):
        tried = curvature * spread ** np.linspace(-1, 1, 13)
        moment = np.nan_to_num(bend_uniformly(law, N, tried)[0])
        curvature, spread = np.take_along_axis(tried, moment.argmax(axis=-1, keepdims=True), -1), spread ** (1 / 6)
    return np.asarray(moment.max(axis=-1)[0])


def axial_strength(law: FibreSection) -> tuple[Array, Array]:
    """The greatest tension, which is negative, and the greatest compression of a section at one point."""
    strains = np.r_[-1, np.geomspace(1e-4, 0.05, 600)]
    N = law(np.stack([strains, np.zeros_like(strains)], axis=-1)[None, None])[0][..., 0]
    return N.min(), N.max()


def _first_yield(sections: Sections, N: Array) -> Array:
    """The curvature, by bisection."""
    low, high = (np.full((1, *N.shape), end) / sections.law.height for end in (1e-9, 1.0))
    for _ in range(30):
        middle = np.sqrt(low * high)
        past = sections.yielded(sections.law.bend(N, middle).strain, middle) > 1
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return np.asarray(low)


def _place(shaft: Shaft, depth: float | str | None) -> tuple[float, dict[str, Any]]:
    keys, head, tip = [keys for _, keys in shaft.pile._lengths()], shaft.head.item(), shaft.tip.item()
    tops = [head, *shaft.joints[0]]
    yielding = [top for top, each in zip(tops, keys, strict=True) if can_yield(each)]
    if not yielding:
        raise InputError("The pile is elastic. Give it a yield_stress, concrete or a moment_curvature table.", "pile")
    at = float(yielding[0] if depth is None else Quantity("m").argument(depth, "depth"))
    if not head <= at <= tip:
        raise InputError(f"{at:g} is not on the pile. Give a depth from {head:g} to {tip:g} m.", "depth")
    if tops[index := int(shaft.joints[0].searchsorted(at, "right"))] not in yielding:
        raise InputError(f"The pile is elastic at {at:g} m. Give a depth where it yields: {yielding[0]:g} m.", "depth")
    return at, keys[index]
