"""Interprets a log as layers, and says what was assumed."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pilefe.case import limits
from pilefe.errors import InputError
from pilefe.inputs.quantity import first_few
from pilefe.study.site import readings
from pilefe.study.site.draft_layer import DraftLayer, Value, add, choose_curves, draft_layer
from pilefe.study.site.layering import layer_ends
from pilefe.study.site.log import Log
from pilefe.study.site.options import Options
from pilefe.study.site.readings import THINNEST_GAP, Series

NKT = 15.0  # within the usual 12 to 17
ASSUMED_WEIGHT = 19.0  # kN/m³, for the overburden of a correlation alone. It is never put in the table
STEEPEST = 40.0  # degrees, where the range of the API's sand ends


@dataclass(frozen=True)
class Draft:
    log: Log
    layers: list[DraftLayer]
    series: list[Series]
    water_table: float | None
    warnings: list[str]


def draft_site(log: Log, options: Options) -> Draft:
    warnings = [*log.warnings, *_about_options(log, options)]
    water_table = log.water_table if options.water_table is None else options.water_table
    series = readings.of_measurements(log.measurements, options.energy_ratio or 60)
    if log.cone:
        cone = readings.usable(log.cone, options.area_ratio, warnings)
        above = _weight_above(cone.depth[0], log, series, options) if cone.depth[0] > THINNEST_GAP else None
        series = readings.of_cone(cone, water_table or 0, options.nkt or NKT, above) + series
    by_key = {each.key: each for each in series}
    ends = layer_ends(log, by_key, options.thinnest, options.boundary or ())
    if len(ends) > limits.LAYERS:
        raise InputError(f"It gives {len(ends):,} layers, which are too many. Choose them with --boundary.")
    layers = [draft_layer(top, bottom, log.strata, series) for top, bottom in pairwise(ends)]
    if options.unit_weight:
        for layer in layers:
            layer.values.setdefault("unit_weight", Value(options.unit_weight, options.unit_weight, "--unit-weight"))
    if "N60" in by_key:
        series.append(_friction_from_blows(by_key["N60"], layers, water_table or 0))
        for layer in layers:
            add(layer, series[-1])
    for layer in layers:
        choose_curves(layer, options)
    warnings += _about_stress(layers, series, water_table) + _about_values(layers)
    return Draft(log, layers, series, water_table, warnings)


def _weight_above(depth: float, log: Log, measured: list[Series], options: Options) -> float:
    """The mean unit weight of the ground above the cone's first reading."""
    ends = sorted({0.0, depth, *(end for stratum in log.strata for end in stratum[:2] if end < depth)})
    layers = [draft_layer(top, bottom, log.strata, measured) for top, bottom in pairwise(ends)]
    return float(np.average(_unit_weights(layers, options.unit_weight or ASSUMED_WEIGHT), weights=np.diff(ends)))


def _unit_weights(layers: list[DraftLayer], otherwise: float) -> list[float]:
    return [each.values["unit_weight"].top if "unit_weight" in each.values else otherwise for each in layers]


def _friction_from_blows(N60: Series, layers: list[DraftLayer], water_table: float) -> Series:
    weights = _unit_weights(layers, ASSUMED_WEIGHT)
    ends = np.array([0, *(each.bottom for each in layers)])
    total = np.interp(N60.depth, ends, np.r_[0, np.cumsum(np.diff(ends) * weights)])
    phi = readings.of_blows(N60, readings.effective_stress(N60.depth, total, water_table))
    kinds = np.array([each.kind for each in layers])[np.searchsorted(ends[1:-1], N60.depth, side="right")]
    return phi.where(np.isin(kinds, ("sand", "")))


def _about_options(log: Log, options: Options) -> list[str]:
    uncorrected = any(each.key == "N" for each in log.measurements)
    lacks_ratio = log.cone is not None and bool(np.isnan(log.cone.qt + log.cone.area_ratio).any())
    needed = {"nkt": log.cone is not None, "area_ratio": lacks_ratio, "energy_ratio": uncorrected}
    idle = [key.replace("_", "-") for key, used in needed.items() if getattr(options, key) and not used]
    found = [f"--{flag} was not used, since no reading needs it." for flag in idle]
    if uncorrected and not options.energy_ratio:
        found.append("The hammer's energy is not known, so N was taken as N60. Give --energy-ratio to correct it.")
    if None not in (log.water_table, options.water_table) and log.water_table != options.water_table:
        found.append(f"--water-table was used in place of the file's depth of {log.water_table:g} m.")
    return found


def _about_stress(layers: list[DraftLayer], series: list[Series], water_table: float | None) -> list[str]:
    """What was assumed for the overburden, if any correlation took it."""
    correlated = [each.depth[-1] for each in series if each.key in ("Ic", "N60")]
    found = []
    if water_table is None:
        effect = " It was assumed at the surface. If it is deeper, phi and Dr are too high." if correlated else ""
        found.append(f"The file gives no water table.{effect} Give --water-table DEPTH.")
        for layer in layers:
            if layer.kind != "clay" and layer.values.keys() & {"Ic", "N60"}:
                layer.notes.append("The water table was assumed at the surface")
    if any("unit_weight" not in each.values and each.top < max(correlated, default=0) for each in layers):
        assumed = f"the correlations assumed {ASSUMED_WEIGHT:g} kN/m^3 for the overburden"
        found.append(f"Where the table has no unit weight, {assumed}. Give --unit-weight to change that.")
    return found


def _about_values(layers: list[DraftLayer]) -> list[str]:
    steep = [n for n, each in enumerate(layers, 1) if "phi" in each.keys("lateral") and _phi(each) > STEEPEST]
    beyond = f"phi is above {STEEPEST:g}°, where the range of the API's sand curve ends"
    found = [f"In {numbered(steep)}, {beyond}. Choose a design value."] if steep else []
    if held := [n for n, each in enumerate(layers, 1) if _has_limited_density(each)]:
        limits = (
            f"Dr was held between {readings.LOOSEST:g} and 1, because its correlation gave a value outside that range"
        )
        found.append(f"In {numbered(held)}, {limits}. Choose a design value.")
    if partly := [n for n, each in enumerate(layers, 1) if each.partly_tested]:
        found.append(f"In {numbered(partly)}, the cone was read in only part of the thickness. Check the rest.")
    for column in dict.fromkeys(column for each in layers for column in each.missing):
        where = numbered([n for n, each in enumerate(layers, 1) if column in each.missing])
        found.append(f"Fill in {column} for {where}. The file does not give it.")
    return found


def _has_limited_density(layer: DraftLayer) -> bool:
    return "Dr" in layer.keys("lateral") and "Dr" in layer.values and layer.values["Dr"].top in (readings.LOOSEST, 1)


def _phi(layer: DraftLayer) -> float:
    return round(layer.values["phi"].top, 1) if "phi" in layer.values else 0


def numbered(layers: list[int]) -> str:
    return f"layer{'s' if len(layers) > 1 else ''} {first_few(list(map(str, layers)))}"
