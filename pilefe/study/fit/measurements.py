"""What was measured, and how to read the same thing from a solved case."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pilefe.analysis.run import Run
from pilefe.arrays import Array
from pilefe.case import limits
from pilefe.case.case import Case
from pilefe.case.group import Group
from pilefe.case.loading import Stage
from pilefe.errors import InputError, suggest
from pilefe.inputs import Quantity

UNITS = {"H": "kN", "deflection": "m", "ground_deflection": "m", "depth": "m", "moment": "kN*m"}
NOISES = ("absolute", "relative")


@dataclass(frozen=True)
class Measured:
    """`values` of the `quantity` are noisy. The loads or depths `at` which they were read are exact."""

    against: str  # H or depth
    quantity: str  # deflection, ground_deflection or moment
    at: Array  # kN or m
    values: Array  # m or kN m
    noise: str  # absolute or relative
    notes: tuple[str, ...] = ()  # warnings from reading them


def read_measured(noise: str | None, **columns: Any) -> Measured:
    given = {name: _numbers(name, values) for name, values in columns.items() if values is not None}
    if list(given) not in (["H", "deflection"], ["H", "ground_deflection"], ["depth", "moment"]):
        problem = f"The readings given are: {', '.join(given) or 'none'}."
        remedy = "Give either H and deflection, H and ground_deflection, or depth and moment."
        raise InputError(f"{problem} {remedy}", next(iter(given), ""))
    (against, at), (quantity, values) = given.items()
    if len(at) != len(values):
        raise InputError(f"There are {len(values)} for {len(at)} of {against}. Give one for each.", quantity)
    if not values.any():
        raise InputError("Every reading is zero. Give readings taken under load.", quantity)
    noise = ("relative" if against == "H" else "absolute") if noise is None else noise
    if noise not in NOISES:
        raise InputError(f"{noise!r} is not known. {suggest(noise, NOISES)}", "noise")
    notes = []
    if against == "H" and at[0] == values[0] == 0:
        at, values, notes = at[1:], values[1:], ["The first point, (0, 0), is the datum and was not counted."]
    if noise == "relative" and not ((values > 0).all() or (values < 0).all()):
        raise InputError("Readings that reach or cross zero have no relative error. Use 'absolute'.", "noise")
    return Measured(against, quantity, at, values, noise, tuple(notes))


def as_tested(measured: Measured, case: Case | Group) -> Case | Group:
    """The case as it was tested. A curve's loads replace the last stage, if that pushes the head."""
    if measured.against == "depth":
        return case
    stages, arm = list(case.stages), None
    if stages and (stages[-1].H is not None or stages[-1].deflection is not None):
        last, key = stages.pop(), f"stage.{len(case.stages)}"
        for name in sorted(Stage.model_fields.keys() - {"H", "M", "deflection", "control", "steps"}):
            if getattr(last, name) is not None:
                raise InputError("The measured H replace this stage. Move it to an earlier one.", f"{key}.{name}")
        if last.M and not last.H:
            raise InputError("The measured H need M in a ratio. Give H too, or move M earlier.", f"{key}.M")
        arm = last.M / last.H if last.M is not None and last.H else last.M
    if len(measured.at) > (most := limits.FITTED_STAGES - len(stages)):
        raise InputError(f"{len(measured.at):,} points are too many. Give at most {most:,}.", "H")
    return case.replace(stages=[*stages, *(Stage(H=H, M=None if arm is None else arm * H) for H in measured.at)])


def readings_of(measured: Measured, run: Run) -> Array:
    """What the same instruments would read on a solved case."""
    if measured.against == "H":
        last = run.stages[-1].number
        states = [run.end_of(stage) for stage in range(last - len(measured.at) + 1, last + 1)]
        if measured.quantity == "ground_deflection":
            return np.array([state.at_ground[0, run.final.furthest_row[0], 0] for state in states])
        return np.array([state.deflection[0] for state in states])
    if run.model.parts:
        raise InputError("Moments belong to one pile. For a group, give the cap's H and deflection.", "moment")
    pile = run.final.piles[0]
    head, tip = pile.pile.shaft.head.item(), pile.pile.shaft.tip.item()
    if (off := (measured.at < head - 1e-9) | (measured.at > tip + 1e-9)).any():
        raise InputError(
            f"{measured.at[off][0]:g} is not on the pile. Give depths from {head:g} to {tip:g} m.", "depth"
        )
    return np.asarray(pile.forces.moment.at(measured.at.clip(head, tip)[None])[0])


def noise_scale(measured: Measured, expected: Array) -> Array:
    """What each reading's noise is proportional to."""
    if measured.noise == "absolute":
        return np.full(len(expected), np.abs(measured.values).max())
    return np.maximum(np.abs(expected), 1e-3 * np.abs(measured.values))


def _numbers(name: str, values: Any) -> Array:
    return np.array(
        Quantity(UNITS[name], "list").argument(values.tolist() if hasattr(values, "tolist") else values, name)
    )
