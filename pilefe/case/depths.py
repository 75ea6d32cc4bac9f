"""Where a case's supports, attachments and loads stand on the pile."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pilefe.case.attachment import Attachment
from pilefe.case.pile import Head, Pile

if TYPE_CHECKING:
    from pilefe.case.case import PileInGround, Problem

SAME_DEPTH = 1e-9  # of the pile's length: depths this close are the same, as "45 ft" and "540 in" are


def restraints(case: "PileInGround") -> int:
    """How many of the pile's two rigid movements its supports and springs prevent."""
    pile = case.pile
    depths = [prop.depth for prop in case.props] + [s.depth for s in case.springs if np.any(s.lateral_stiffness)]
    if pile.tip != "free":
        depths.append(pile.embedment)
    head = pile.head.rotational_stiffness if isinstance(pile.head, Head) else pile.head == "fixed"
    turning = np.any(head) or pile.tip == "fixed" or any(np.any(s.rotational_stiffness) for s in case.springs)
    return min(len({float(np.max(depth)) for depth in depths}) + bool(turning), 2)


def placed(case: "Problem") -> Iterator[tuple[str, float]]:
    """The key and the depth of everything that acts on the pile below its head."""
    yield from ((f"spring.{count}.depth", spring.depth) for count, spring in enumerate(case.springs, 1))
    yield from ((f"prop.{count}.depth", prop.depth) for count, prop in enumerate(case.props, 1))
    yield from ((f"mass.{count}.depth", mass.depth) for count, mass in enumerate(case.masses, 1))
    yield from (("pile.beam", depth) for depth in case.pile._theory.joints())
    for count, attachment in enumerate(case.attachments, 1):
        keys = ("top", "bottom") if attachment.depth is None else ("depth", "depth")
        yield from ((f"attach.{count}.{key}", end) for key, end in zip(keys, extent(case, attachment), strict=True))
    for number, stage in enumerate(case.stages, 1):
        for count, point in enumerate(stage.point_load or (), 1):
            yield f"stage.{number}.point_load.{count}.depth", point.depth
        for count, line in enumerate(stage.line_load or (), 1):
            yield from ((f"stage.{number}.line_load.{count}.{end}", getattr(line, end)) for end in ("top", "bottom"))


def layer_depths(case: "PileInGround", number: int) -> tuple[float, float]:
    """The top and the bottom of a layer, counted from 1."""
    return case.layers[number - 2].bottom if number > 1 else 0, case.layers[number - 1].bottom


def extent(case: "PileInGround", attachment: Attachment) -> tuple[float, float]:
    """The depths between which an attachment acts."""
    if attachment.depth is not None:
        return attachment.depth, attachment.depth
    top, bottom = case._soil_top, case.pile.embedment
    if attachment.layer is not None:
        above, below = layer_depths(case, attachment.layer)
        return np.maximum(top, above), np.minimum(bottom, below)
    return top if attachment.top is None else attachment.top, bottom if attachment.bottom is None else attachment.bottom


def point_supports(case: "PileInGround") -> list[float]:
    """The depths of the beam's joints, and of whatever holds the pile at a point, other than props."""
    attached = [each.depth for each in case.attachments if each.depth is not None]
    return [*case.pile._theory.joints(), *(spring.depth for spring in case.springs), *attached]


def point_forces(case: "Problem") -> list[float]:
    """The depths of its masses and point loads, at which the shear or the moment jumps."""
    loads = [load for stage in case.stages for load in stage.point_load or ()]
    return [*(mass.depth for mass in case.masses), *(load.depth for load in loads)]


def point_moments(case: "Problem") -> list[float]:
    """The depths of the point loads that have a moment, at which the curvature jumps."""
    loads = [load for stage in case.stages for load in stage.point_load or ()]
    return [load.depth for load in loads if np.any(load.M) or np.any(load.Mx)]


def is_same_depth(pile: Pile, one: float, other: float) -> bool:
    return abs(one - other) <= SAME_DEPTH * (pile.embedment + pile.free_length)


def propped_at(case: "PileInGround", depth: float) -> bool:
    return any(is_same_depth(case.pile, prop.depth, depth) for prop in case.props)
