"""A draft of the layers as the rows of a site table."""

from typing import Any

from pilefe.formatting import significant
from pilefe.inputs import quantities
from pilefe.io.display import Units
from pilefe.materials.curve import CURVES
from pilefe.study.site.draft import Draft
from pilefe.study.site.draft_layer import TRENDS, DraftLayer, Value

UNITS = {"unit_weight": "kN/m^3", "phi": "deg", "RQD": "%"} | dict.fromkeys(("su", "G0", "qc", "qt", "fs", "qu"), "kPa")
_PREFIXES = {"lateral": "", "axial": "axial_"}
_READINGS = ("qt", "Ic", "N60")  # for the notes


def site_rows(draft: Draft, show: Units) -> list[dict[str, Any]]:
    """By heading. All have the same headings, and what is not known is None."""
    layers, (length, factor) = draft.layers, show.of("m")
    columns: dict[str, list[Any]] = {
        f"top [{length}]": [round(factor * each.top, 2) for each in layers],
        f"bottom [{length}]": [round(factor * each.bottom, 2) for each in layers],
        "name": [each.name for each in layers],
    }
    columns |= _columns("unit_weight", UNITS["unit_weight"], [each.values.get("unit_weight") for each in layers], show)
    for role, prefix in _PREFIXES.items():
        if role == "lateral" or any(role in each.models for each in layers):
            columns[f"{prefix}model"] = [each.models.get(role) for each in layers]
        units = {key: _unit(each, role, key) for each in layers for key in each.keys(role)}
        for key, unit in units.items():
            values = [each.values.get(key) if key in each.keys(role) else None for each in layers]
            columns |= _columns(key, unit, values, show, prefix)
    columns["basis"] = [_notes(each, show) for each in layers]
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def sources(draft: Draft) -> dict[str, list[str]]:
    """Where the values of each quantity in the table came from."""
    found: dict[str, list[str]] = {}
    for series in draft.series:
        if any(
            series.key in _used(each) and each.values[series.key].source.startswith(series.source)
            for each in draft.layers
        ):
            found.setdefault(series.key, []).append(series.source)
    return found


def _unit(layer: DraftLayer, role: str, key: str) -> str:
    declared = quantities(CURVES[layer.models[role]]).get(key) if role in layer.models else None
    return declared.unit if declared else UNITS.get(key, "")


def _columns(key: str, unit: str, values: list[Value | None], show: Units, prefix: str = "") -> dict[str, list[Any]]:
    label, factor = show.of(unit, key)
    varies = key in TRENDS and any(each and each.top != each.bottom for each in values)
    ends = {"_top": 0, "_bottom": 1} if varies else {"": 0}
    return {
        f"{prefix}{key}{suffix}" + (f" [{label}]" if label else ""): [
            float(f"{factor * (each.top, each.bottom)[end]:.3g}") if each else None for each in values
        ]
        for suffix, end in ends.items()
    }


def _used(layer: DraftLayer) -> list[str]:
    keys = dict.fromkeys(["Ic", "unit_weight", *layer.keys("lateral"), *layer.keys("axial")])
    return [key for key in keys if key in layer.values]


def _notes(layer: DraftLayer, show: Units) -> str:
    def figure(key: str, value: Value) -> str:
        return f"{key} = {show.figure(value.top, UNITS[key], key, 3) if key in UNITS else significant(value.top, 3)}"

    notes = [f"Fill in {', '.join(layer.missing)}"] if layer.missing else []
    notes += layer.notes
    if read := [figure(key, layer.values[key]) for key in _READINGS if key in layer.values]:
        notes.append(f"Median {', '.join(read)}")
    notes += [f"{key}: {layer.values[key].source}" for key in _used(layer)]
    notes += [f"Not used: {figure(key, value)} ({value.source})" for key, value in layer.others.items()]
    return ". ".join(notes) + "."
