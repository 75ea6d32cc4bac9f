"""How near each yielding section of a solved pile is to its ultimate moment."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pilefe.analysis.solve import AnyResult
from pilefe.case.shaft import Shaft
from pilefe.case.strength import YIELDING
from pilefe.errors import InputError
from pilefe.io.display import Units
from pilefe.io.outlines import JUST_ABOVE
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
        if not (shaft := Shaft(each.case.pile)).yields:
            continue
        profile = each.profile_at(np.r_[each.max_moment.depth, each.profile.depth])
        section = shaft.joints[0].searchsorted(np.minimum(profile.depth, shaft.tip.item() * JUST_ABOVE), "right")
        for number, (_, keys) in enumerate(shaft.pile._lengths()):
            if keys.keys() & set(YIELDING) and (within := section == number).any():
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
