"""A result's main figures in words, for the terminal, the report and notebooks."""

import math
from collections.abc import Iterator
from typing import Protocol

import numpy as np

from pilefe.analysis.capacity import Capacity
from pilefe.analysis.solve import AnyResult
from pilefe.case.case import Problem
from pilefe.case.group import Group
from pilefe.case.space.scope import is_spatial
from pilefe.formatting import percent, significant
from pilefe.io.display import Units
from pilefe.io.quantities import row_noun
from pilefe.io.summaries import space
from pilefe.io.summaries.in_time import in_time, while_moving
from pilefe.results.diagnostics.messages import yielded_rows
from pilefe.results.extremes import largest_shear
from pilefe.results.group_result import GroupResult
from pilefe.results.loops import stage_ends
from pilefe.results.other_loads import in_words, other_levels
from pilefe.results.result import Result
from pilefe.results.space.records import SpaceYielding, horizontal
from pilefe.results.space.result import SpaceGroupResult

LISTED = 10  # the most rows of a group that are told apart, in words or by colour
_FIRST_LOOPS = 5  # are listed, with the last, so that a long cyclic run stays on one screen
_CLEARLY = 0.01  # of the largest axial force: an earlier one that is larger by less is not worth a line
_LAST = "at the last step"


class Place(Protocol):
    """A record of something on a pile. In a group it has a `row` too."""

    @property
    def depth(self) -> float: ...


def figures(result: AnyResult, units: Units) -> list[tuple[str, str]]:
    moment, peak, path, show = result.max_moment, result.peak, result.path, units.figure
    spatial = is_spatial(result.case)
    push, H, y = "a horizontal load of" if spatial else "H =", *horizontal(path)

    def when(H: float, deflection: float) -> str:
        return f"{push} {show(H, 'kN')} and a deflection of {show(deflection, 'm', 'y')}"

    def at(place: Place) -> str:
        return where(place, units, row_noun(result.case))

    rows = loads_at(result, -1, f"Loads on the {loaded_part(result.case)}", units)
    if others := in_words(other_levels(result._run.final)):
        rows.append(("Also acting", others))
    rows += space.movements(result, units) if spatial else _movements(result, units)
    rows = [*in_time(result, units), *rows]
    rows.append(("Largest moment", f"{show(moment.value, 'kN m')} {at(moment)}, {_LAST}"))
    if earlier := result.earlier_moment:
        then = f"at step {earlier.step}, with {when(H[earlier.step], y[earlier.step])}"
        rows.append(("Larger earlier", f"{show(earlier.value, 'kN m')} {at(earlier)}, {then}"))
    shear = largest_shear(result)
    rows.append(("Largest shear", f"{show(shear.value, 'kN')} {at(shear)}, {_LAST}"))
    if stress := result.max_stress:
        rows.append(("Bending stress", f"{show(stress.value, 'kPa', 'bending_stress')} {at(stress)}, {_LAST}"))
    for name, event in [("First yield", result.first_yield), *(("Hinge", hinge) for hinge in result.hinges)]:
        if event:
            pushed = event.H, event.deflection
            if isinstance(event, SpaceYielding):
                pushed = math.hypot(event.H, event.Hy), math.hypot(event.deflection, event.deflection_y)
            then = when(*pushed) + (event.other_loads and f", under {event.other_loads}")
            rows.append((name, f"{show(event.moment, 'kN m')} {at(event)}, at {then}"))
    if drag := result.downdrag:
        pile = f", in {row_noun(result.case)} {drag.row}" if drag.row else ""
        plane = f"the neutral plane at a depth of {show(drag.neutral_plane, 'm', digits=3)}{pile}"
        forces = f"drag load {show(drag.drag_load, 'kN')}, and axial force {show(drag.axial_force, 'kN')}"
        rows.append(("Downdrag" if drag.drag_load >= 0 else "Heave", f"{forces} at {plane}"))
    if abs(peak.H - H[-1]) > 1e-6 * abs(peak.H):
        rows.append(("Peak", f"{push} {show(peak.H, 'kN')} at a deflection of {show(peak.deflection, 'm', 'y')}"))
    if result.residual_deflection is not None:
        rows.append(("Residual", f"deflection {show(result.residual_deflection, 'm', 'y')}"))
    for number, loop in enumerate(result.loops, 1):
        if number <= _FIRST_LOOPS or number == len(result.loops):
            rows.append((f"Loop {number}", f"energy {show(loop.energy, 'kN m')}, damping {100 * loop.damping:.1f} %"))
    if isinstance(result, SpaceGroupResult):
        rows += space.carried(result, units)
    elif isinstance(result, GroupResult):
        rows += _shares(result, units)
    if isinstance(result, GroupResult) and not result.time_histories:
        rows += _earlier_axial_forces(result, units)
    left = f"{result.balance.force:.0e} of the forces, {result.balance.moment:.0e} of the moments"
    return [*while_moving(result, rows), ("Out of balance", left)]


def loads_at(result: AnyResult, step: int, label: str, units: Units) -> list[tuple[str, str]]:
    """Those on the head or the cap at a step of the path, as labelled lines."""
    path, show = result.path, units.figure
    if is_spatial(result.case):
        return space.loads({name: getattr(path, name)[step] for name in space.LOADS}, label, units)
    H, M, V = show(path.H[step], "kN"), show(path.M[step], "kN m"), show(path.V[step], "kN")
    return [(label, f"H = {H}, M = {M}, V = {V}")]


def _movements(result: AnyResult, units: Units) -> Iterator[tuple[str, str]]:
    head, show = result.head, units.figure
    points = {"Head": head, "Ground": result.ground} if result.case.pile.free_length > 0 else {"Head": head}
    for name, moved in (points if isinstance(result, Result) else {"Cap": head}).items():
        settles = f", settlement {show(head.settlement, 'm', 'y')}" if name == "Cap" else ""
        yield name, f"deflection {show(moved.deflection, 'm', 'y')}{settles}, rotation {show(moved.rotation, 'rad')}"
    if head.settlement and isinstance(result, Result):
        yield (
            "Settlement",
            f"head {show(head.settlement, 'm', 'y')}, tip {show(result.profile.settlement[-1], 'm', 'y')}",
        )


def _shares(result: GroupResult, units: Units) -> Iterator[tuple[str, str]]:
    shares, show = result.shares(), units.figure
    if any(share.yielded is not None for share in shares):
        by_row = result._run.most_yielded[0]
        which, worst = yielded_rows(by_row) or "No row has yielded.", significant(np.nanmax(by_row), 3)
        yield "Yielding", f"{which} The largest strain at any step is {worst} times that of first yield."
    if len(shares) > LISTED:
        axial = [share.axial_force for share in shares]
        yield "Axial, at a head", f"from {show(min(axial), 'kN')} to {show(max(axial), 'kN')}, {_LAST}"
        return
    for number, share in enumerate(shares, 1):
        forces = f"axial {show(share.axial_force, 'kN')}, shear {show(share.shear, 'kN')}, {show(share.M, 'kN m')}"
        yield f"Each pile, row {number}", f"{forces}; p-multiplier {share.p_multiplier:.3g}"


def _earlier_axial_forces(result: GroupResult, units: Units) -> Iterator[tuple[str, str]]:
    """At the piles' heads, if a compression or a tension was greater after some stage than any at the last step."""
    steps = np.intersect1d(ends := stage_ends(result.path.stage), result.kept_steps)
    axial = np.array([result._history.shares(step)[:, 3] for step in steps])
    kept = "" if len(steps) == len(ends) else "; only the kept stages were searched"
    for word, sizes in ("compression", axial), ("tension", -axial):
        at, row = np.unravel_index(sizes.argmax(), sizes.shape)
        if sizes[at, row] - max(sizes[-1].max(), 0) > _CLEARLY * np.abs(axial).max():
            force = f"{word} {units.figure(sizes[at, row], 'kN')} at the head of {row_noun(result.case)} {row + 1}"
            yield "Axial, earlier", f"{force}, at the end of stage {result.path.stage[steps[at]]}{kept}"


def loaded_part(case: Problem) -> str:
    return "cap" if isinstance(case, Group) else "head"


def where(place: Place, units: Units, noun: str = "row") -> str:
    row, depth = getattr(place, "row", None), f"at a depth of {units.figure(place.depth, 'm', digits=3)}"
    return f"in {noun} {row}, {depth}" if row else depth


def with_trust(
    result: AnyResult, rows: list[tuple[str, str]], units: Units, status: bool = True
) -> list[tuple[str, str]]:
    """The rows, between the status and what says how far they can be trusted."""
    error = "not known" if result.error_estimate is None else percent(result.error_estimate)
    ending = result.status if result.status == "converged" else f"{result.status.upper()}. {units.text(result.message)}"
    rows = [*rows, ("Mesh", f"{result.elements:,} elements, estimated error {error}")]
    rows += [("Warning", units.text(text)) for text in result.warnings]
    return [("Status", ending), *rows] if status else rows


def criterion(capacity: Capacity) -> str:
    """What governs a capacity, and where that is measured."""
    at = loaded_part(capacity.result.case) if capacity.at == "head" else capacity.at
    return "the peak" if capacity.governed_by == "peak" else f"the {capacity.governed_by} at the {at}"
