"""What is refused in a spatial case, and what gets a warning."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pilefe.case.direction import history_in_plan, pushes_along_x
from pilefe.case.loading import head_key
from pilefe.case.shaft import Shaft
from pilefe.case.space.layout import Layout, key_of
from pilefe.case.space.pushes import drive_directions, motion_in_plan, pushes_along_y, torques
from pilefe.case.space.scope import is_spatial
from pilefe.case.strength import can_yield
from pilefe.errors import InputError
from pilefe.materials import Hysteresis, ShaftFriction
from pilefe.soil.layers import Soil

if TYPE_CHECKING:
    from pilefe.case.case import Case, Problem
    from pilefe.case.group import Group

ACROSS = 1e-3  # of a load: a smaller part across a line of piles is the round-off of its angle
_TO_RESIST_TORQUE = 'Set [axial] model = "springs" and give the layers `axial` curves, or set tip = "fixed".'


def check_represented(case: "Case") -> None:
    for key, what in _not_represented(case):
        remedy = "Leave it out, or give a case in one plane."
        raise InputError(f"{what} is not represented in three dimensions. {remedy}", key)


def _not_represented(case: "Case") -> Iterator[tuple[str, str]]:
    pile = case.pile
    if pile.beam not in ("euler-bernoulli", "timoshenko"):
        yield "pile.beam", f"The {pile._theory.name} beam"
    if pile.tilt:
        yield "pile.tilt", "A tilt"
    if case.ground.slope and case.ground.slope.angle:
        yield "ground.slope", "A slope"
    if case.axial.model == "friction":
        yield "axial.model", "Friction that follows p"
    if case.attachments:
        yield "attach.1", "An attached element"
    for _, keys in pile._lengths():
        if "EI_y" in keys and can_yield(keys):
            yield "pile.EI_y", "A given EI_y in a section that yields"
    for count, layer in enumerate(case.layers, 1):
        if isinstance(layer.moment, ShaftFriction):
            yield f"layer.{count}.moment", "The moment from shaft friction"
        if layer.gap:
            yield f"layer.{count}.gap", "A gap, which is modelled in one direction only,"
        if isinstance(rule := layer.hysteresis, Hysteresis):
            yield (
                f"layer.{count}.hysteresis",
                f"The rule {rule.name}, which unlike Masing's acts in one direction only,",
            )
        for role in ("lateral", "moment", "axial"):
            if (law := getattr(layer, role)) and law._remembers:
                yield f"layer.{count}.{role}", f"The law {law.name}, which keeps its history in one direction only,"
    for role, layers, curve, site in Soil(case, Shaft(pile)).samples():
        if "shaft_moment_per_p" in curve.companions(site):
            yield f"layer.{layers[0] + 1}.{role}", f"The shaft moment of {curve.name}, which follows p,"


def space_warnings(case: "Case") -> Iterator[str]:
    lengths = [keys for _, keys in case.pile._lengths()]
    if not is_spatial(case):
        for key in ("EI_y", "GJ"):
            if any(key in keys for keys in lengths):
                yield f"pile.{key}: It changes nothing, since the case lies in one plane."
        return
    if not resists_twist(case) and any("GJ" in keys for keys in lengths):
        yield "pile.GJ: It changes nothing, since no t-z curve and no fixed tip resists the pile's twist."


def layout_warnings(group: "Group", layout: Layout) -> Iterator[str]:
    if not layout.batter.any() and (turned := [at for at, each in enumerate(layout.positions) if each.azimuth]):
        remedy = "Give a batter too, or turn the section with `orientation`."
        yield f"{key_of(group, turned[0])}.azimuth: It changes nothing, since no pile is battered. {remedy}"
    if not (cap := group.cap):
        return
    off = layout.heads[0] - (cap.x + 1j * cap.y)
    if (outside := (np.abs(off.real) > cap.length / 2) | (np.abs(off.imag) > cap.width / 2)).any():
        yield f"cap: Pile {outside.argmax() + 1} is outside the cap. Its length is along x, and its width is along y."
    depth = -group.pile.free_length - cap.passive_height
    for number, stage in enumerate(group.stages, 1):
        for key, above in ("soil_movement", "to be at rest"), ("free_field", "to move as at the first depth"):
            if (moved := getattr(stage, key)) and moved.depth[0] > depth:
                problem = f"It starts at {moved.depth[0]:g} m, and the cap's resistance acts at {depth:g} m."
                yield f"stage.{number}.{key}: {problem} The soil there is taken {above}."
    if group.ground._surface:
        yield "cap: Scour does not weaken the curves of the faces. Give curves for the soil that is left."


def resists_twist(case: "Problem") -> bool:
    """Whether the pile has a t-z curve or a fixed tip."""
    tops = [0.0, *(layer.bottom for layer in case.layers)]
    along = [
        layer.axial is not None and np.all((top < case.pile.embedment) & (layer.bottom > -case.pile.free_length))
        for top, layer in zip(tops, case.layers, strict=False)
    ]
    return case.pile.tip == "fixed" or any(along)


def check_torque(case: "Case", has_friction: bool, alone: bool) -> None:
    for number, stage in enumerate(case.stages, 1):
        named = [alone and stage._on_head("T").any(), *(load.T for load in stage.point_load or ())]
        if any(named) and not (has_friction or case.pile.tip == "fixed"):
            problem = "Nothing resists the torque: only the shaft's friction or a fixed tip can."
            key = f"{head_key(number, stage)}.{'T' if named[0] else 'point_load'}"
            raise InputError(f"{problem} {_TO_RESIST_TORQUE}", key)
    if resists_twist(case) and not (has_friction or case.pile.tip == "fixed"):
        raise InputError("No t-z curve has any strength, so nothing holds the twist. Remove the t-z curves.", "layer")


def check_buried(group: "Group") -> None:
    """The faces of a cap resist only where there is soil."""
    if group.cap and (depth := -group.pile.free_length - group.cap.passive_height) <= group.ground._surface:
        problem = f"The cap's resistance acts at a depth of {depth + 0:g} m, which is at or above the soil's surface."
        if depth > 0:
            raise InputError(f"{problem} Solve this scour in a case without the [cap].", "ground.scour")
        raise InputError(f"{problem} Bury the cap with a negative pile.free_length, or leave it out.", "cap")


def check_stable(group: "Group", layout: Layout, first_pile: "Case") -> None:
    """Refuse a cap that can turn freely. Pins in one line will do, if all the loads act in their plane."""
    if len(layout.positions) == 1 and not resists_twist(first_pile):
        raise InputError(f"Nothing stops one pile and its cap from twisting. {_TO_RESIST_TORQUE}", key_of(group, 0))
    if (line := layout.line_of_pins) is None:
        return
    across = _load_across(group, line)
    if across or len(layout.positions) == 1 or not layout.is_in_plane(line):
        cause = f", and {across} loads it across that line" if across else ""
        problem = f"The heads are all pinned and stand in one line, so the cap is free to turn about it{cause}."
        remedy = 'That is a mechanism. Set head = "fixed", or add a pile off the line.'
        raise InputError(f"{problem} {remedy}", f"{key_of(group, 0)}.head")


def _load_across(group: "Group", line: complex) -> str:
    for number, (stage, way) in enumerate(zip(group.stages, drive_directions(group), strict=True), 1):
        x, y = pushes_along_x(stage), pushes_along_y(stage)
        loads = [x.get(name, 0.0) + 1j * y.get(name, 0.0) for name in x.keys() | y.keys()]
        loads += [] if stage.deflection is None else [complex(way)]
        twists = any(torques(stage).values()) or stage._on_head("T").any()
        loads += [motion_in_plan(stage), *(history_in_plan(stage.history) if stage.history else ())]
        if twists or any(np.abs((each / line).imag).max() > ACROSS * np.abs(each).max() for each in loads):
            return f"stage {number}"
    return ""
