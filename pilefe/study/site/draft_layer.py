"""One row of a site table: the values that the readings within a layer give."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array
from pilefe.materials.curve import CURVES
from pilefe.study.site.correlations import SAND_BELOW
from pilefe.study.site.descriptions import kind_of, without_depths
from pilefe.study.site.layering import cone_in
from pilefe.study.site.log import Stratum
from pilefe.study.site.options import AXIAL, Options
from pilefe.study.site.readings import THINNEST_GAP, Series

TRENDS = ("su", "G0", "qc")  # these vary linearly over a layer, where a cone gives them
STRONG_ROCK = 6900.0  # kPa, the least qu of that curve
MIXED = 0.2  # the share of readings of the other kind that is worth a note
SILTY = 0.15  # a layer whose Ic is this near to the limit of sand may be either kind
NAME_LENGTH = 200


class Value(NamedTuple):
    top: float
    bottom: float
    source: str


@dataclass
class DraftLayer:
    top: float
    bottom: float
    name: str
    kind: str  # sand, clay, rock, or "" if it is not known
    values: dict[str, Value] = field(default_factory=dict)
    others: dict[str, Value] = field(default_factory=dict)  # from a second source, for comparison
    models: dict[str, str] = field(default_factory=dict)  # by role
    notes: list[str] = field(default_factory=list)
    partly_tested: bool = False  # the cone gives its values, but was not read in much of it

    def keys(self, role: str) -> list[str]:
        """Those of its curve that it has a value for, or that the curve cannot do without."""
        if role not in self.models:
            return [key for key in ("phi", "su", "qu", "RQD") if key in self.values and role == "lateral"]
        fields = CURVES[self.models[role]].model_fields
        return [key for key, each in fields.items() if key in self.values or each.is_required() or key == "G0"]

    @property
    def missing(self) -> list[str]:
        """The columns that the engineer must fill in."""
        lacking = [key for key in ("unit_weight", *self.keys("lateral")) if key not in self.values]
        lacking += [f"axial_{key}" for key in self.keys("axial") if key not in self.values]
        return lacking if "lateral" in self.models else ["model", *lacking]


def draft_layer(top: float, bottom: float, strata: list[Stratum], series: list[Series]) -> DraftLayer:
    """Of several series of one quantity, the first that has a reading here gives the value."""
    names = [
        without_depths(each.description) for each in strata if min(each.bottom, bottom) - max(each.top, top) > 0.01
    ]
    kinds, name = set(map(kind_of, names)), "; ".join(dict.fromkeys(filter(None, names)))
    layer = DraftLayer(top, bottom, name[:NAME_LENGTH], kinds.pop() if len(kinds) == 1 else "")
    Ic = next((each for each in series if each.key == "Ic"), None)
    coned = Ic is not None and _is_tested(Ic.within(top, bottom).depth, bottom - top)
    if Ic is not None and coned:
        _classify(layer, Ic)
    layer.name = layer.name or ("Not described" if names else "Not tested")
    for each in series:
        if coned or not each.continuous:
            add(layer, each)
    return layer


def _is_tested(depth: Array, thickness: float) -> bool:
    """A cone that stops just inside a stratum still feels the one above, and says nothing of the rest."""
    return len(depth) > 1 and np.ptp(depth) > min(THINNEST_GAP, thickness / 4)


def add(layer: DraftLayer, series: Series) -> None:
    """A layer of unknown kind takes whatever was measured in it."""
    found = series.within(layer.top, layer.bottom)
    if not len(found.depth) or (layer.kind and series.kind not in ("", layer.kind)):
        return
    if series.continuous and series.key in TRENDS:
        value = Value(*_trend(found, layer.top, layer.bottom), series.source)
    else:
        middle, count = float(np.median(found.values)), len(found.depth)
        tests = "" if series.continuous else f", {count} test{'s' if count > 1 else ''}"
        value = Value(middle, middle, series.source + tests)
    (layer.others if series.key in layer.values else layer.values).setdefault(series.key, value)


def choose_curves(layer: DraftLayer, options: Options) -> None:
    lateral = {"sand": options.sand, "clay": options.clay}
    if "qu" in layer.values:
        lateral["rock"] = "strong-rock" if layer.values["qu"].top >= STRONG_ROCK else "weak-rock"
    by_role = {"lateral": lateral, "axial": AXIAL[options.axial] if options.axial else {}}
    layer.models = {role: models[layer.kind] for role, models in by_role.items() if layer.kind in models}


def _classify(layer: DraftLayer, Ic: Series) -> None:
    """The cone's word stands against the description's, since it is the cone that gives the values."""
    values = Ic.within(layer.top, layer.bottom).values
    sand = float(np.mean(values < SAND_BELOW))
    kind, other, share = ("sand", "clay", 1 - sand) if sand > 0.5 else ("clay", "sand", sand)
    if layer.name and layer.kind != kind:
        layer.notes.append(f"The cone's readings show {kind}, but the description does not")
    if share > MIXED:
        layer.notes.append(f"{100 * share:.0f} % of its readings are of {other}")
    if abs(np.median(values) - SAND_BELOW) < SILTY:
        layer.notes.append(f"Ic is near {SAND_BELOW}, so it may be silt: try it as {other} too")
    if (read := cone_in(Ic, layer.top, layer.bottom)) < 1 - MIXED:
        layer.notes.append(f"The cone was read in {100 * read:.0f} % of its thickness")
        layer.partly_tested = True
    layer.kind, layer.name = kind, layer.name or kind.capitalize()


def _trend(series: Series, top: float, bottom: float) -> tuple[float, float]:
    """The ends of a line through the medians of the upper and lower halves, which a thin lens does not move."""
    depth, values = series.depth, series.values
    upper, lower = np.array_split(np.arange(len(depth)), 2)
    run = np.median(depth[lower]) - np.median(depth[upper]) if len(lower) else 0
    slope = (np.median(values[lower]) - np.median(values[upper])) / run if run else 0.0
    ends = np.median(values - slope * depth) + slope * np.array([top, bottom])
    first, last = np.clip(ends, values.min() / 2, values.max())  # a steep line must not run far beyond its readings
    return float(first), float(last)
