"""Warnings about input that is allowed but suspect."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from pilefe.arrays import Array
from pilefe.case import group_layout
from pilefe.case.case import Case, Problem
from pilefe.case.checks.curve_ranges import downdrag_warnings, range_warnings
from pilefe.case.checks.design import unchecked_lengths, unchecked_weak_axis
from pilefe.case.checks.dynamics import dynamic_warnings
from pilefe.case.checks.inherited import inherited_keys
from pilefe.case.checks.slopes import slope_warnings
from pilefe.case.checks.validation import first_stage_that_changes_V
from pilefe.case.depths import SAME_DEPTH, is_same_depth, propped_at
from pilefe.case.direction import has_uplift, push_signs
from pilefe.case.group import Group, distinct_piles, pile_count
from pilefe.case.loading import head_key
from pilefe.case.shaft import Shaft
from pilefe.case.space.checks import layout_warnings, space_warnings
from pilefe.case.space.layout import Layout
from pilefe.case.space.pushes import drive_directions
from pilefe.case.space.scope import is_spatial
from pilefe.case.space.shadowing import Shadowing
from pilefe.formatting import significant
from pilefe.inputs import Named, quantities
from pilefe.inputs.quantity import ZERO_IS_NO_DEFAULT, first_few
from pilefe.inputs.unit_warnings import ambiguous_units
from pilefe.materials import Curve, ShaftFriction, Spring
from pilefe.soil.layers import Soil
from pilefe.soil.site import SiteInGround

MODULI = ("k", "n_h", "m", "G0", "E50")  # the keys that set a curve's initial stiffness
LEAST_MODULUS = 1e4  # kPa: an EI that a solid round section would have with less is in the wrong unit
INERTIA_RATIOS = 1e-3, 50  # of I to that of a solid round section: no real shape lies outside them
WIDEST_FLANGES = 1.15  # over an H section's depth: rolled bearing piles are a little wider than they are deep


def of_case(case: Problem) -> list[str]:
    return [*case.notes, *unusual_values(case), *of_piles(case)]


def of_piles(problem: Problem) -> list[str]:
    """All but the unusual values. What holds for several rows of a group is said once."""
    found = list(_of_the_group(problem)) if isinstance(problem, Group) else []
    cases = distinct_piles(problem)
    found += [*_idle_section_keys(cases), *inherited_keys(problem), *_zeros_in_a_ratio(problem)]
    found += _movement_left_out(problem)
    found += [*unchecked_lengths(problem), *unchecked_weak_axis(problem)]
    for case in cases:
        for check in (
            _odd_sections,
            _swapped_sizes,
            _loads_on_supports,
            _unused,
            _of_the_tip,
            slope_warnings,
            _of_curves,
            range_warnings,
            downdrag_warnings,
            space_warnings,
            dynamic_warnings,
        ):
            found += check(case)
    return list(dict.fromkeys(found))


def _movement_left_out(problem: Problem) -> Iterator[str]:
    """A soil movement replaces the whole of the last one."""
    moving = [(number, stage.soil_movement) for number, stage in enumerate(problem.stages, 1) if stage.soil_movement]
    for (first, earlier), (number, later) in pairwise(moving):
        if later.settlement is None and any(map(np.any, earlier.settlement or ())):
            effect = f"It is left out, so the soil rises again by its settlement in stage {first}."
            yield f"stage.{number}.soil_movement.settlement: {effect} To keep that settlement, give it here too."
        if later.settlement and not any(map(np.any, later.y)) and any(map(np.any, earlier.y)):
            effect = f"It is zero or left out, so the soil moves back by its y in stage {first}."
            yield f"stage.{number}.soil_movement.y: {effect} To keep that movement, give it here too."


def _zeros_in_a_ratio(problem: Problem) -> Iterator[str]:
    """Beside a deflection, a load of 0 does not take that load off."""
    acting: set[str] = set()
    for number, (stage, way) in enumerate(zip(problem.stages, drive_directions(problem), strict=True), 1):
        zero = {name for name, value in stage._pushes.items() if not np.any(value)}
        if not stage._ratio:
            acting -= zero
        elif left := sorted(acting & zero):
            text = f"With a deflection, 0 means that {left[0]} does not change. It is left from an earlier stage."
            yield f"stage.{number}.{left[0]}: {text} To take it off, add a stage with {left[0]} = 0 before this one."
            return
        acting |= stage._pushes.keys() - zero
        if stage.deflection is not None:
            acting |= {name for name, part in (("H", way.real), ("Hy", way.imag)) if np.any(part)}


def _of_the_group(group: Group) -> Iterator[str]:
    if is_spatial(group):
        yield from Shadowing(layout := Layout(group)).warnings()
        yield from layout_warnings(group, layout)
    else:
        yield from group_layout.warnings(group)
    if (count := pile_count(group)) > 1 and group.pile.head_mass:
        total = significant(count * group.pile.head_mass)
        yield f"pile.head_mass: This mass is on each of the {count:,} piles, so the cap carries {total} t."


def _of_curves(case: Case) -> Iterator[str]:
    greatest = max((float(stage._on_head("V").max(initial=0)) for stage in case.stages), default=0)
    for role, layers, curve, site in Soil(case, Shaft(case.pile)).samples():
        key = f"layer.{layers[0] + 1}.{role}"
        for text in curve.cautions(site.under(greatest)):
            yield f"layer.{_first_with(text, layers, site, greatest) + 1}.{role}: {text}"
        if greatest and Spring(curve, site).loads and (number := first_stage_that_changes_V(case)):
            yield (
                f"{key}: This curve has been shown to hold only when V is "
                f"applied before H and then held. Stage {number} differs."
            )


def _first_with(caution: str, layers: Array, site: SiteInGround, V: float) -> int:
    """Of layers that share a kind of curve, the first that gives this caution by itself."""
    for at, layer in enumerate(layers.tolist() if len(layers) > 1 else ()):
        curve, own = site.group.at(site.below[:, [at]], np.array([[layer]]))
        if caution in curve.cautions(own.under(V)):
            return int(layer)
    return int(layers[0])


def unusual_values(case: Problem) -> Iterator[str]:
    found = defaultdict(list)  # thousands of layers get one warning between them
    for prefix, part in case.parts():
        for name, quantity in quantities(type(part)).items():
            if quantity.usual and (value := getattr(part, name)) is not None:
                low, high = quantity.usual
                values = value if isinstance(value, tuple) else [value]
                if odd := [each for each in values if each != 0 and not low <= each <= high]:
                    found[type(part), name].append((prefix + name, odd[0]))
    for (kind, name), ((key, value), *others) in found.items():
        quantity = quantities(kind)[name]
        low, high = quantity.usual or (0, 0)
        whose = f"the range of {kind.name}" if issubclass(kind, Named) else "the usual range"
        span = f"{significant(low)} to {significant(high)} {quantity.unit}".strip()
        also = f" So {'are' if others[1:] else 'is'} {len(others):,} more like it." if others else ""
        yield f"{key}: {significant(value)} is outside {whose}, {span}. Check the value and its unit.{also}"
    yield from _zero_moduli(case)
    yield from ambiguous_units(case)


def _zero_moduli(case: Problem) -> Iterator[str]:
    """A linear curve is left out, since k = 0 there is the way to say that a layer gives no support."""
    keys, has_default = [], False
    for number, layer in enumerate(case.layers, 1):
        for name, quantity in quantities(type(layer.lateral)).items():
            value = getattr(layer.lateral, name)
            if name in MODULI and not layer.lateral.straight and value is not None and not np.any(value):
                keys.append(f"layer.{number}.lateral.{name}")
                has_default |= quantity.optional
    if keys:
        remedy = ZERO_IS_NO_DEFAULT if has_default else "Check that this is meant."
        yield f"{first_few(keys, 8)}: It is zero, so the layer has no stiffness and gives no resistance. {remedy}"


def _swapped_sizes(case: Case) -> Iterator[str]:
    """`diameter` faces the soil, so about the weak axis it is the section's depth, and not the flanges' width."""
    for _, keys in case.pile._lengths():
        axis = keys.get("axis", "strong")
        flanges, depth = ("height", "diameter") if axis == "weak" else ("diameter", "height")
        if keys.get("shape") == "H" and np.any(np.divide(keys[flanges], keys[depth]) > WIDEST_FLANGES):
            roles = f"About the {axis} axis, {flanges} is the flanges' width and {depth} is the section's depth"
            yield f"pile.{flanges}: The flanges are wider than the section is deep. {roles}. Are the two swapped?"


def _odd_sections(case: Case) -> Iterator[str]:
    pile, sections = case.pile, Shaft(case.pile).sections
    lengths = [keys for _, keys in pile._lengths()]
    modulus = sections["EI"] / (np.pi / 64 * sections["width"] ** 4)
    for keys, E in zip(lengths, modulus[0], strict=True):
        odd_I = "I" in keys and not INERTIA_RATIOS[0] < E / keys.get("E", E) < INERTIA_RATIOS[1]
        if odd_I or ("EI" in keys and E < LEAST_MODULUS):
            name = "EI" if "EI" in keys else "I"
            value, width = significant(keys[name]), significant(np.max(keys["diameter"]))
            yield f"pile.{name}: {value} is far from that of any pile {width} m wide. Check its unit."
            break
    for count, section in enumerate(pile.sections[:-1], 2):
        if section.bottom >= pile.embedment:
            yield f"pile.section.{count}: It lies below the tip, and is not used."
            break


def _idle_section_keys(cases: list[Case]) -> Iterator[str]:
    """A value that a section or a row inherits and has no use for is no fault, so long as another uses it."""
    axial = cases[0].pile.beam != "euler-bernoulli" or cases[0].axial.model == "springs"
    lengths = [keys for case in cases for _, keys in case.pile._lengths()]
    for name, rivals in (("E", ("EI",)), ("wall", ("moment_curvature", "EI", "I"))):
        used, idle = [], []
        for keys in (keys for keys in lengths if name in keys):
            rival = next((each for each in rivals if each in keys), None)
            weighs = name == "wall" and "unit_weight" in keys
            if rival is None or weighs or (axial and "EA" not in keys):
                used.append(keys[name])
            else:
                idle.append((keys[name], rival))
        for value, rival in idle:
            if not any(np.array_equal(value, each) for each in used):
                yield f"pile.{name}: It does not change the stiffness where {rival} is given."


def _loads_on_supports(case: Case) -> Iterator[str]:
    pile, names, after_Hy = case.pile, ("M", "Mx", "H", "Hy"), False
    for number, stage in enumerate(case.stages, 1):
        loads = [(head_key(number, stage), -pile.free_length, [name for name in names if stage._on_head(name).any()])]
        for count, point in enumerate(stage.point_load or (), 1):
            given = [name for name in names if getattr(point, name)]
            loads.append((f"stage.{number}.point_load.{count}", point.depth, given))
        for key, depth, given in loads:
            for name in given:
                if support := _support_at(case, depth, of_moment=name.startswith("M")):
                    yield f"{key}.{name}: The {support} takes all of it, so the pile carries none of this load."
        after_Hy = after_Hy or stage.Hy is not None
        gives_direction = after_Hy or stage._spatial_key
        if stage.deflection is not None and stage.H is not None and stage.M is None and not gives_direction:
            yield f"stage.{number}.H: It is not used. When a deflection is given, H is solved for."


def _support_at(case: Case, depth: float, of_moment: bool) -> str:
    """The name of what takes a force or a moment at this depth, or nothing."""
    pile = case.pile
    at_tip = is_same_depth(pile, depth, pile.embedment)
    if not of_moment:
        return "support at that depth" if propped_at(case, depth) or (at_tip and pile.tip != "free") else ""
    if pile.head == "fixed" and is_same_depth(pile, depth, -pile.free_length):
        return "fixed head"
    return "fixed tip" if at_tip and pile.tip == "fixed" else ""


def _unused(case: Case) -> Iterator[str]:
    if (
        case.ground.water_table is not None
        and not np.any(case.pile.added_mass)
        and not any(layer.unit_weight is not None or layer.lateral.defaults_used() for layer in case.layers)
    ):
        yield "ground.water_table: It changes nothing, since no layer gives a total unit_weight."
    loaded = Shaft(case.pile).has_self_weight or any(stage._on_head("V").any() for stage in case.stages)
    if has_uplift(case) and any(isinstance(layer.moment, ShaftFriction) for layer in case.layers):
        yield (
            "shaft-friction: The friction is taken to resist H. "
            "Under uplift it adds to the effect of H, so the answer is unsafe."
        )
    if case.axial.model == "friction" and len(push_signs(case)) > 1:
        yield "axial.model: The stages push both ways, and the friction's sign is right only for the last push."
    if case.axial.model in ("linear", "table") and not loaded:
        yield "axial: It changes nothing, since there is no V and the pile is weightless."
    top = max(-case.pile.free_length, 0)
    if any(z <= top and share != 1 for z, share in zip(case.axial.depth or (), case.axial.fraction or (), strict=True)):
        yield f"axial.fraction: It is not 1 at or above {top + 0:g} m, so the axial force jumps where the soil begins."
    if case.pile.tilt and not loaded and case.axial.model != "friction" and case.pile.beam != "corotational":
        yield "pile.tilt: It changes nothing, since there is no V and the pile is weightless."


def _of_the_tip(case: Case) -> Iterator[str]:
    attached = any("uz" in each.dofs and each.depth is not None for each in case.attachments)
    if case.axial.model == "springs" and case.pile.tip == "free" and not case.axial.tip and not attached:
        tip = case.pile.embedment
        number = next(n for n, each in enumerate(case.layers, 1) if each.bottom >= tip * (1 - SAME_DEPTH))
        layer = case.layers[number - 1]
        if not layer.axial or type(layer.axial).companions is Curve.companions:
            yield f"axial.tip: Layer {number} has no Q-z curve, so the tip carries nothing."
        elif getattr(layer.axial, "tip_w50", 0) is None:
            yield f"layer.{number}.axial.tip_w50: This key is not given, so the tip carries nothing."
        elif layer.bottom <= tip * (1 + SAME_DEPTH) and number < len(case.layers):
            yield (
                "axial.tip: The tip is on a boundary between layers, "
                f"and takes its bearing from layer {number}, the one above it."
            )
    for count, attachment in enumerate(case.attachments, 1):
        if not attachment.is_soil and any(stage.soil_movement or stage.free_field for stage in case.stages):
            yield (
                f"attach.{count}: The soil's movement does not move this element. "
                "If it should, give its class is_soil = True."
            )
