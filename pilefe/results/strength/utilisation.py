"""A result against the user's limits, and against the strength of its sections."""

from collections.abc import Iterator

import numpy as np

from pilefe.results.extremes import largest_at_ground, largest_shear, overall
from pilefe.results.group_result import GroupResult, each_pile
from pilefe.results.records import Check
from pilefe.results.result import Result
from pilefe.results.space.records import size_along


def checks(result: Result | GroupResult) -> list[Check]:
    """There are none unless the loads were carried, since the last step of any other run is no answer."""
    return [*_of_limits(result), *_of_strength(result)] if result.status == "converged" else []


def _of_limits(result: Result | GroupResult) -> Iterator[Check]:
    if not (limits := result.case.limits):
        return
    path, head = result.path, "cap" if isinstance(result, GroupResult) else "head"
    if result._row is None:  # the limits on a cap's movement are not for one of its piles
        turn = limits.rotation and np.radians(limits.rotation)
        for name, limit in ("deflection", limits.deflection), ("rotation", turn), ("settlement", limits.settlement):
            if limit and limits.at == "ground" and name != "settlement":
                sizes = largest_at_ground(result, name)
                row = result._row_number(int(sizes.argmax()))
                yield Check(name, float(sizes.max()), float(limit), "limit", at="ground", row=row)
            elif limit:
                yield Check(name, float(size_along(path, name).max()), float(limit), "limit", at=head)
    if limits.moment:
        most = result.earlier_moment or result.max_moment
        yield Check("moment", abs(most.value), limits.moment, "limit", depth=most.depth, row=getattr(most, "row", None))
    if limits.shear:
        yield max(_shears(result, limits.shear), key=lambda check: check.value)


def _shears(result: Result | GroupResult, limit: float) -> Iterator[Check]:
    last = largest_shear(result)
    yield Check("shear", abs(last.value), limit, "limit", depth=last.depth, row=last.row)
    piles = each_pile(result)
    for step in result.kept_steps[:-1]:
        for row, pile in enumerate(piles):
            profile = pile.profile_at(step=step)
            at = (sizes := np.abs(overall(profile, "shear"))).argmax()
            value, depth = sizes[at].item(), profile.depth[at].item()
            yield Check("shear", value, limit, "limit", depth=depth, row=result._row_number(row))


def _of_strength(result: Result | GroupResult) -> Iterator[Check]:
    """The worst section in bending, and the worst in axial force if that uses more."""
    bending, axial = [], []
    for each in result._demands:
        if each.resistance > 0:
            bending.append(Check("moment", each.moment, each.resistance, each.method, depth=each.depth, row=each.row))
        force, most = abs(each.N), abs(each.axial_resistance)
        axial.append(Check("axial_force", force, most, each.method, depth=each.depth, row=each.row))
    worst = [max(kind, key=lambda check: check.utilisation) for kind in (bending, axial) if kind]
    yield from worst[:1]
    yield from (check for check in worst[1:] if check.utilisation > worst[0].utilisation)
