"""How near each yielding section of a solved pile is to its ultimate moment."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pilefe.analysis.solve import AnyResult
from pilefe.case.strength import YIELDING
from pilefe.errors import InputError
from pilefe.io.display import Units
from pilefe.io.outlines import section_ends
from pilefe.io.summaries.pile import where
from pilefe.results.group_result import each_pile
from pilefe.results.moment_curvature import SectionCurves, moment_curvature

MAX_SECTIONS = 8  # sections, since each takes a while


class Strength(NamedTuple):
    """A section where its moment is largest at the last step, under the axial force there."""

    curves: SectionCurves
    utilisation: float  # that moment over the ultimate


def strengths(result: AnyResult) -> list[Strength]:
    """Row by row, from the head down. Of many yielding sections, those with the largest moments."""
    piles, points, found = each_pile(result), [], []
    for row, each in enumerate(piles):
        for (_, keys), (top, bottom) in zip(each.case.pile._lengths(), section_ends(each.case.pile), strict=False):
            if not keys.keys() & set(YIELDING):
                continue
            profile = each.profile_at(np.r_[each.max_moment.depth, each.profile.depth])
            if (within := (profile.depth >= top) & (profile.depth < bottom)).any():
                at = np.where(within, np.abs(profile.moment), -1).argmax()
                points.append((row, profile.depth[at], profile.axial_force[at], abs(profile.moment[at])))
    for row, depth, N, moment in sorted(sorted(points, key=lambda point: -point[-1])[:MAX_SECTIONS]):
        with suppress(InputError):  # the axial force alone exhausts it, as the result's message says
            curves = moment_curvature(piles[row].case.pile, N=[N], depth=depth)
            if (most := curves.ultimate_moment[0]) > 0:
                found.append(Strength(replace(curves, row=result._row_number(row)), float(moment / most)))
    return found


def strength_rows(found: list[Strength], units: Units) -> list[tuple[str, str]]:
    rows, show = [], units.figure
    for curves, utilisation in found:
        text = f"{show(curves.ultimate_moment[0], 'kN m')} {where(curves, units)}, under N = "
        text += f"{show(curves.N[0], 'kN')}, with no factor; the last step uses {100 * utilisation:.0f} %"
        rows.append(("Moment capacity", text))
    return rows
