"""Turns each reading of a log into soil parameters, before there are any layers."""

from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.soil.layers import WATER
from pilefe.study.site import correlations
from pilefe.study.site.correlations import SAND_BELOW
from pilefe.study.site.log import Cone, Measurement

# The correlations for φ and Dr grow without limit towards the surface. This σ′v, in kPa, holds (N1)60 to 2 N60.
LEAST_STRESS = 25.0
LIGHTEST = 11.0  # kN/m³. With almost no friction the correlation gives a soil that floats
LOOSEST = 0.01  # Dr. In loose or silty sand the correlation falls below zero, which no curve takes
THINNEST_GAP = 0.3  # m. A shorter length with no readings is taken as tested
SEATING = 0.2  # m. A push from the bottom of a borehole starts in soil that the drilling has loosened
SOFT = 2000.0  # kPa. Where qc is less, the pore pressure is a large part of qt
# No cone reads beyond these, in kPa. Loggers mark a missing reading by a number such as -999 or 9999.
RANGES = {"qc": (0, 200_000), "qt": (0, 200_000), "fs": (0, 5000), "u2": (-900, 9000)}

FRICTION_RATIOS = 0.02, 20  # in %: outside these, qc and fs are in other units than they say
_MEASURED_IN = {"phi": "sand", "su": "clay", "qu": "rock", "RQD": "rock"}


class Series(NamedTuple):
    """One quantity against depth, from one source."""

    key: str
    depth: Array
    values: Array
    source: str
    kind: str = ""  # the soil that it holds for, if not for all
    continuous: bool = False  # from a cone

    def within(self, top: float, bottom: float) -> "Series":
        return self.where((self.depth >= top) & (self.depth < bottom))

    def where(self, chosen: Array) -> "Series":
        return self._replace(depth=self.depth[chosen], values=self.values[chosen])


def usable(cone: Cone, area_ratio: float | None, warnings: list[str]) -> Cone:
    """The readings that have a depth, qc and fs, from the top down, each with its qt."""
    given = cone._asdict()
    cone = cone._replace(
        **{key: np.where((given[key] > a) & (given[key] < b), given[key], np.nan) for key, (a, b) in RANGES.items()}
    )
    qc = np.where(np.isnan(cone.qc), cone.qt, cone.qc)
    ratio = np.where((cone.area_ratio > 0) & (cone.area_ratio <= 1), cone.area_ratio, area_ratio or np.nan)
    qt = np.where(np.isnan(cone.qt), qc + (1 - ratio) * cone.u2, cone.qt)
    kept = np.flatnonzero((cone.depth > 0) & np.isfinite(qc) & np.isfinite(cone.fs))
    if len(kept) < max(2, len(qc) / 10):
        problem = (
            f"Only {len(kept):,} of the {len(qc):,} readings have a depth, a cone resistance and a sleeve friction"
        )
        raise InputError(f"{problem} that a cone can give. All three are needed. Check the columns and their units.")
    if not FRICTION_RATIOS[0] < (friction := np.median(100 * cone.fs[kept] / qc[kept])) < FRICTION_RATIOS[1]:
        raise InputError(
            f"The friction ratio is about {friction:.2g} %, which no soil has. Check the units of qc and fs."
        )
    if left_out := len(qc) - len(kept):
        warnings.append(f"{left_out:,} of {len(qc):,} readings were left out: qc or fs is missing, zero or impossible.")
    soft = kept[qc[kept] < SOFT]
    if np.isnan(qt[kept]).mean() > 0.5 or np.isnan(qt[soft]).sum() > max(len(soft) / 5, len(kept) / 50):
        remedy = " Give --area-ratio to correct it." if np.isfinite(cone.u2).any() and not area_ratio else ""
        warnings.append(f"qc was not corrected for pore pressure, so su is too low in soft clay.{remedy}")
    order = kept[np.argsort(cone.depth[kept], kind="stable")]
    depth = cone.depth[order]
    starts = np.r_[False, np.diff(depth) > max(THINNEST_GAP, 5 * np.median(np.diff(depth)))]
    if starts.any() and np.median(np.diff(depth)) < SEATING / 2:
        order = order[depth >= np.maximum.accumulate(np.where(starts, depth + SEATING, 0))]
        warnings.append(f"After each gap in the readings, the first {SEATING:g} m was left out as disturbed.")
    elif starts.any():
        warnings.append(f"There are gaps in the readings, the first above {depth[starts][0]:g} m.")
    return Cone(*(column[order] for column in cone._replace(qc=qc, qt=np.where(qt > 0, qt, qc))))


def effective_stress(depth: Array, total: Array, water_table: float) -> Array:
    """Water above the ground is in neither stress, since a cone is set to zero on the bed."""
    return total - WATER * np.maximum(depth - max(water_table, 0), 0)


def of_cone(cone: Cone, water_table: float, Nkt: float, weight_above: float | None) -> list[Series]:
    """`weight_above` is that of the ground above the first reading, if it is not the same soil."""
    depth, qc, qt = cone.depth, cone.qc, cone.qt
    weight = np.maximum(correlations.unit_weight(qt, cone.fs), LIGHTEST)
    steps = np.diff(depth) * (weight[1:] + weight[:-1]) / 2
    total = np.cumsum(np.r_[(weight_above or weight[0]) * depth[0], steps])
    effective = effective_stress(depth, total, water_table)
    # Mud may resist less than its overburden. It is then clay with next to no strength.
    Ic = correlations.behaviour_index(np.maximum(qt, total + 1), cone.fs, total, effective)
    su = np.maximum(correlations.undrained_strength(qt, total, Nkt), 0)
    confined = np.maximum(effective, LEAST_STRESS)
    found = [
        ("qt", qt, "cone", ""),
        ("fs", cone.fs, "cone", ""),
        ("Ic", Ic, "Robertson 2009", ""),
        ("unit_weight", weight, "Robertson 2010", ""),
        ("qc", qc, "cone", ""),
        ("phi", correlations.cone_friction_angle(qt, confined), "Kulhawy and Mayne 1990", "sand"),
        ("Dr", np.clip(correlations.relative_density(qc, confined), LOOSEST, 1), "Baldi 1986", "sand"),
        ("G0", correlations.sand_shear_modulus(qc, effective), "Rix and Stokoe 1991", "sand"),
        ("su", su, f"net cone resistance over Nkt = {Nkt:g}", "clay"),
        ("G0", correlations.clay_shear_modulus(qc), "Mayne and Rix 1993", "clay"),
    ]
    of_kind = {"": np.isfinite(Ic), "sand": Ic < SAND_BELOW, "clay": Ic >= SAND_BELOW}
    return [Series(key, depth, values, source, kind, True).where(of_kind[kind]) for key, values, source, kind in found]


def of_measurements(measurements: list[Measurement], energy_ratio: float) -> list[Series]:
    """One series for each quantity. `energy_ratio`, in %, is for the counts that lack their own."""
    corrected = [m._replace(key="N60", value=m.value * energy_ratio / 60) if m.key == "N" else m for m in measurements]
    found = []
    for key in dict.fromkeys(each.key for each in corrected):
        depth, _, values, tests = zip(*sorted(each for each in corrected if each.key == key), strict=True)
        source = " and ".join(dict.fromkeys(tests))
        found.append(Series(key, np.array(depth), np.array(values), source, _MEASURED_IN.get(key, "")))
    return found


def of_blows(N60: Series, effective: Array) -> Series:
    N1 = correlations.normalised_blows(N60.values, np.maximum(effective, LEAST_STRESS))
    source = "Wolff 1989, with (N1)60 by Liao and Whitman 1986"
    return Series("phi", N60.depth, correlations.spt_friction_angle(N1), source, "sand")
