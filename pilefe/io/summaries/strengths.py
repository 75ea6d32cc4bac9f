"""How near each yielding section of a solved pile is to its ultimate moment."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from pilefe.case.strength import YIELDING
from pilefe.errors import InputError
from pilefe.io.display import Units
from pilefe.io.outlines import section_ends
from pilefe.io.summaries.rows import where
from pilefe.results.moment_curvature import SectionCurves, moment_curvature
from pilefe.results.result import Result

MAX_SECTIONS = 8  # sections, since each takes a while


class Strength(NamedTuple):
    """A section where its moment is largest at the last step, under the axial force there."""

    curves: SectionCurves
    utilisation: float  # that moment over the ultimate


def strengths(result: Result) -> list[Strength]:
    """From the head down. Of many yielding sections, those with the largest moments."""
    pile, found = result.case.pile, []
    profile = result.profile_at(np.r_[result.max_moment.depth, result.profile.depth])
    moment, points = np.abs(profile.moment), []
    for (_, keys), (top, bottom) in zip(pile._lengths(), section_ends(pile), strict=False):
        if keys.keys() & set(YIELDING) and (within := (profile.depth >= top) & (profile.depth < bottom)).any():
            points.append(int(np.where(within, moment, -1).argmax()))
    for at in sorted(sorted(points, key=lambda at: -moment[at])[:MAX_SECTIONS], key=lambda at: profile.depth[at]):
        with suppress(InputError):  # the axial force alone exhausts it, as the result's message says
            curves = moment_curvature(pile, N=[profile.axial_force[at]], depth=profile.depth[at])
            if curves.ultimate_moment[0] > 0:
                found.append(Strength(curves, float(moment[at] / curves.ultimate_moment[0])))
    return found


def strength_rows(found: list[Strength], units: Units) -> list[tuple[str, str]]:
    rows, show = [], units.figure
    for curves, utilisation in found:
        text = f"{show(curves.ultimate_moment[0], 'kN m')} {where(curves.depth, units)}, under N = "
        text += f"{show(curves.N[0], 'kN')}, with no factor; the last step uses {100 * utilisation:.0f} %"
        rows.append(("Moment capacity", text))
    return rows
