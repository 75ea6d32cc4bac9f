"""Faults that show only when the parts of a case are seen together."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array
from pilefe.case import limits
from pilefe.case.checks.dynamics import check_dynamics
from pilefe.case.checks.slopes import check_slope
from pilefe.case.depths import SAME_DEPTH, extent, placed, propped_at, restraints
from pilefe.case.direction import has_uplift
from pilefe.case.loading import LEAST_STEPS
from pilefe.case.shaft import Shaft
from pilefe.case.space.checks import check_represented, check_torque
from pilefe.case.space.pushes import is_pushed
from pilefe.case.space.scope import is_spatial
from pilefe.case.strength import can_yield
from pilefe.errors import InputError, suggest
from pilefe.extension_errors import naming_faulty_extensions
from pilefe.materials import Boulanger, Curve, ShaftFriction, Site, Spring
from pilefe.materials.curve import COMPANIONS
from pilefe.soil.layers import REDUCTION_DEPTH, WATER, Soil

if TYPE_CHECKING:
    from pilefe.case.case import Case

_TRIED = 1e-4, 1e-2, 1.0, 100.0  # movements, in widths, at which each curve must be finite


def check(case: "Case", alone: bool = True) -> None:
    """Raise the first fault found. A pile that is not `alone` has a cap to carry the loads on its head."""
    _check_sizes(case)
    _check_layers(case)
    check_kept_steps(case)
    _check_depths(case)
    check_slope(case)
    _check_scour(case)
    check_dynamics(case)
    _check_axial_springs(case)
    _check_tilt(case)
    if case.axial.model == "friction" and not any(isinstance(layer.moment, ShaftFriction) for layer in case.layers):
        remedy = 'Give the layers moment = { model = "shaft-friction", delta = ... }.'
        raise InputError(
            f"The model 'friction' needs a friction angle, and no layer gives one. {remedy}", "axial.model"
        )
    with naming_faulty_extensions():
        resists = _roles_that_resist(case)
        if is_spatial(case):
            check_represented(case)
            check_torque(case, "axial" in resists, alone)
        elif case.pile.poisson is not None and case.pile.beam in ("euler-bernoulli", "corotational"):
            problem = "In one plane, only a Timoshenko beam uses it."
            raise InputError(f'{problem} Remove it, or set beam = "timoshenko".', "pile.poisson")
    held_up = "axial" in resists or case.axial.tip or case.pile.tip != "free" or _attached_axially(case)
    if case.axial.model == "springs" and not held_up:
        problem = "The pile has no axial support: no t-z or Q-z curve above the tip has any strength."
        raise InputError(f"{problem} Give one of these curves some strength, or hold the tip.", "axial.model")
    if "lateral" not in resists and not case.attachments and restraints(case) < 2:
        remedy = "Give a layer some stiffness and strength, fix the tip, or add props."
        raise InputError(f"Nothing holds the pile: the soil along it has no resistance. {remedy}", "layer")


def _check_sizes(case: "Case") -> None:
    for key, items in (("layer", case.layers), ("stage", case.stages)):
        if not items:
            raise InputError(f"The case has no {key}. Give at least one.", key)
    steps = sum(stage.steps or (1 if stage.deflection is None else LEAST_STEPS) for stage in case.stages)
    loads = sum(len(stage.point_load or ()) + len(stage.line_load or ()) for stage in case.stages)
    depths = sum(len(stage.free_field.depth) for stage in case.stages if stage.free_field)
    for key, count, most, what in (
        ("pile.section", len(case.pile.sections), limits.SECTIONS, "sections"),
        ("stage", loads, limits.POINTS, "point and line loads"),
        ("stage", steps, limits.ALL_STEPS, "steps"),
        ("stage", sum(stage.in_time for stage in case.stages), limits.STAGES_IN_TIME, "stages in time"),
        ("stage", sum(bool(stage.soil_movement) for stage in case.stages), limits.SOIL_MOVEMENTS, "soil movements"),
        ("stage", depths, limits.FREE_FIELD_DEPTHS, "depths of the free field, in all stages,"),
    ):
        if count > most:
            raise InputError(f"{count:,} {what} are too many. Give at most {most:,}.", key)
    if case.props and (case.analysis.elements or limits.ELEMENTS) <= len(case.props):
        problem = (
            f"{case.analysis.elements} elements cannot put a node on every prop. Give at least {len(case.props) + 1}."
        )
        raise InputError(problem, "analysis.elements")


def check_kept_steps(case: "Case", piles: int = 1, finest: int = 1) -> None:
    """Every step of a stage is kept while it is solved, for all the `piles`. A fixed mesh is refined `finest` times."""
    remembers = any(layer._remembers for layer in case.layers)
    yields = any(can_yield(keys) for _, keys in case.pile._lengths())
    least = LEAST_STEPS if remembers else 1
    each = [max(stage.steps or least, 1 if stage.deflection is None else LEAST_STEPS) for stage in case.stages]
    steps = sum(each) if case.analysis.keep == "steps" else max(each)
    if isinstance(keep := case.analysis.keep, tuple) and max(keep, default=0) > len(case.stages):
        raise InputError(f"Stage {max(keep)} does not exist. Give 1 to {len(case.stages):,}.", "analysis.keep")
    if isinstance(keep, tuple):
        steps += len(keep)
    elements = piles * (case.analysis.elements or 0)
    layers = 1 + sum(layer.bottom < case.pile.embedment for layer in case.layers[:-1])
    cells = elements + piles * (layers + len(case.pile.sections))
    for applies, count, most, what in (
        (True, elements, limits.ELEMENT_STEPS // finest, "elements times steps"),
        (remembers, cells, limits.HYSTERESIS_STEPS, "elements, layers and sections times steps, with hysteresis,"),
        (yields, cells, limits.YIELDING_STEPS, "elements, layers and sections times steps, in a pile that yields,"),
    ):
        if applies and count * steps > most:
            key = "analysis.elements" if elements else "stage"
            raise InputError(f"{count * steps:,} {what} are too many. Give at most {most:,}.", key)


def _check_layers(case: "Case") -> None:
    top, water = 0.0, case.ground.water_table
    for count, layer in enumerate(case.layers, 1):
        if layer.bottom <= top:
            remedy = "List layers from the ground down, each with the depth of its base."
            raise InputError(
                f"{layer.bottom:g} is not below the layer above ({top:g} m). {remedy}", f"layer.{count}.bottom"
            )
        if (
            water is not None
            and layer.unit_weight is not None
            and layer.bottom > water
            and np.min(layer.unit_weight) < WATER
        ):
            problem = f"{np.min(layer.unit_weight):g} is lighter than the water that it lies in."
            raise InputError(
                f"{problem} Give the total weight, or use effective_unit_weight.", f"layer.{count}.unit_weight"
            )
        top = layer.bottom
    if top < case.pile.embedment * (1 - SAME_DEPTH):
        problem = f"{top:g} stops above the tip. Take the layers down to at least {case.pile.embedment:g} m."
        raise InputError(problem, f"layer.{len(case.layers)}.bottom")


def _check_depths(case: "Case") -> None:
    head, tip = -case.pile.free_length, case.pile.embedment
    tolerance = SAME_DEPTH * (tip - head)
    for count, attachment in enumerate(case.attachments, 1):
        if (attachment.layer or 0) > len(case.layers):
            raise InputError(
                f"{attachment.layer} does not exist. Give 1 to {len(case.layers)}.", f"attach.{count}.layer"
            )
        top, bottom = extent(case, attachment)
        if attachment.depth is None and bottom <= top + tolerance:
            raise InputError(f"{top:g} to {bottom:g} m covers none of the pile. Give a range on it.", f"attach.{count}")
    for depth in _joints(case):
        if np.ndim(depth) or not head + tolerance < depth < tip - tolerance:
            remedy = f"Give one depth between its ends, which are at {head + 0:g} and {tip:g} m."
            raise InputError(f"A joint at {depth} is not within the pile. {remedy}", "pile.beam")
    for key, depth in placed(case):
        if not head - tolerance <= depth <= tip + tolerance:
            remedy = f"Give a depth from {head + 0:g} to {tip:g} m; it is negative above the ground."
            raise InputError(f"{depth:g} is not on the pile. {remedy}", key)
    for number, stage in enumerate(case.stages, 1):
        if stage.rotation is not None and case.pile.head != "fixed":
            raise InputError(
                'A rotation can be imposed only on a held head. Set head = "fixed".', f"stage.{number}.rotation"
            )
        if stage.deflection is not None and propped_at(case, head):
            raise InputError("A prop holds the head. Remove the prop, or give loads.", f"stage.{number}.deflection")
        if stage.deflection is not None and stage.H == 0 and not stage.Hy and case.pile.head == "fixed":
            raise InputError("H = 0 leaves only M, which cannot move a fixed head. Remove H.", f"stage.{number}.H")


def _joints(case: "Case") -> Sequence[float]:
    if isinstance(case.pile.beam, str):
        return ()
    with naming_faulty_extensions():
        return case.pile.beam.joints()


def _check_scour(case: "Case") -> None:
    if not (scour := case.ground.scour):
        return
    if (depth := case.ground._surface) >= case.pile.embedment:
        raise InputError(f"{depth:g} m of scour leaves no soil above the tip. Give a smaller depth.", "ground.scour")
    width = Shaft(case.pile)("width", np.array([[scour.global_depth]])).item()
    restored = scour.reduction_depth or REDUCTION_DEPTH * width
    if restored <= scour.local_depth or (scour.reduction_depth and not scour.local_depth):
        problem = f"{restored:g} must lie below a local_depth that is above 0, and that is {scour.local_depth:g} m."
        raise InputError(f"{problem} Change one of them.", "ground.scour.reduction_depth")
    if case.ground.surcharge:
        raise InputError(
            "It is given with scour, which would wash the surcharge away. Give only one.", "ground.surcharge"
        )


def _check_tilt(case: "Case") -> None:
    """A tilt only leans the axial force, so soil that settles would not press across the pile."""
    if case.pile.tilt and any(each.soil_movement and each.soil_movement.settlement for each in case.stages):
        remedy = "Solve it as a group of one row, with a `batter`."
        raise InputError(f"Soil that settles bends a leaning pile, and a tilt leaves that out. {remedy}", "pile.tilt")


def _attached_axially(case: "Case") -> bool:
    return any("uz" in attachment.dofs for attachment in case.attachments)


def _check_axial_springs(case: "Case") -> None:
    curves = [count for count, layer in enumerate(case.layers, 1) if layer.axial]
    only_the_tip = not (curves or case.pile.tip != "free" or _attached_axially(case))
    if case.axial.model != "springs":
        if curves:
            raise InputError('It is not used. Remove it, or set [axial] model = "springs".', f"layer.{curves[0]}.axial")
        for number, stage in enumerate(case.stages, 1):
            if stage.soil_movement and stage.soil_movement.settlement:
                remedy = 'Give the layers `axial` curves, and set [axial] model = "springs".'
                key = f"stage.{number}.soil_movement.settlement"
                raise InputError(f"The soil's settlement drags the pile only through t-z curves. {remedy}", key)
    elif only_the_tip and not case.axial.tip:
        raise InputError("Nothing holds the pile up. Give the layers `axial` curves, or give `tip`.", "axial.model")
    elif only_the_tip and has_uplift(case):
        raise InputError(
            "The tip takes no tension, so nothing resists uplift. Give the layers `axial` curves.", "axial"
        )
    elif case.axial.tip and case.pile.tip != "free":
        raise InputError(f"A {case.pile.tip} tip cannot settle. Remove this curve, or free the tip.", "axial.tip")
    elif np.isnan(Shaft(case.pile).sections["EA"]).any():
        raise InputError("This key is missing. Axial springs need it, or E.", "pile.EA")


def _check_companions(case: "Case", role: str, layers: Array, curve: Curve, site: Site) -> None:
    known = COMPANIONS.get(role, ())
    key, companions = f"layer.{layers[0] + 1}.{role}", curve.companions(site)
    if name := next((name for name in companions if name not in known), None):
        raise InputError(f"The companion {name!r} of {curve.name} is not known. {suggest(name, known)}", key)
    if companions and site.reads_V:
        raise InputError(f"The {curve.name} curve has companions, and those cannot follow V. Do not read site.V.", key)
    for layer in layers:
        if "shaft_moment_per_p" in companions and isinstance(case.layers[layer].moment, ShaftFriction):
            raise InputError(
                f"{curve.name} has a shaft moment of its own. Remove this one.", f"layer.{layer + 1}.moment"
            )


def _check_rule(case: "Case", role: str, layers: Array, curve: Curve, site: Site) -> None:
    """Boulanger's springs remember their movements as multiples of y50, which must therefore not change."""
    numbers = [layer + 1 for layer in layers.tolist() if isinstance(case.layers[layer].hysteresis, Boulanger)]
    if numbers and site.reads_V and role != "moment" and (stage := first_stage_that_changes_V(case)):
        problem = f"Boulanger's rule cannot follow the {curve.name} curve as it changes with V in stage {stage}."
        raise InputError(
            f"{problem} Apply V first and hold it, or use Masing's rule.", f"layer.{numbers[0]}.hysteresis"
        )


def first_stage_that_changes_V(case: "Case") -> int | None:
    """Once the pile has been pushed, or by taking compression off."""
    pushed, V = False, 0.0
    for number, stage in enumerate(case.stages, 1):
        pushed, values = pushed or stage.in_time or bool(is_pushed(stage)), stage._on_head("V").clip(0)
        if (values < V).any() or (pushed and (values > V).any()):
            return number
        V = values.max(initial=V)
    return None


def _roles_that_resist(case: "Case") -> set[str]:
    """Try every curve near the top, middle and base of its layers."""
    resists = set()
    unweighed = [layer._lacks_weight for layer in case.layers]
    for role, layers, curve, site in Soil(case, Shaft(case.pile)).samples():
        with np.errstate(all="ignore"):
            spring, width = Spring(curve, site), np.broadcast_to(site.width, np.shape(site.depth))
            ways = (1, -1) if spring.law else (1,)
            p = np.array([spring(way * size * width)[0] for size in _TRIED for way in ways])
        _check_companions(case, role, layers, curve, site)
        _check_rule(case, role, layers, curve, site)
        if site.read("stress") and any(unweighed[: layers[-1] + 1]):
            missing = unweighed.index(True)
            need = f"The {curve.name} curve of layer {layers[layers >= missing][0] + 1} needs the overburden."
            remedy = "Give it, or effective_unit_weight, in kN/m^3."
            raise InputError(f"This key is missing. {need} {remedy}", f"layer.{missing + 1}.unit_weight")
        if not (finite := np.isfinite(p).all(axis=(0, 1, 3))).all():
            problem = f"The {curve.name} curve is not finite with these values. Check them against its range."
            raise InputError(problem, f"layer.{layers[finite.argmin()] + 1}.{role}")
        if p.any() or any(np.any(each(width)) for each in curve.companions(site).values()):
            resists.add(role)
    return resists
