"""Steady vibration of a pile or a group about a state: the head's impedance, and the kinematic transfer function."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pilefe.analysis.modes import about_state
from pilefe.analysis.solve import AnyResult, Solvable, foundation_of, problem_of
from pilefe.arrays import Array
from pilefe.case.case import Problem
from pilefe.case.group import Group
from pilefe.case.space.scope import refuse_if_spatial
from pilefe.errors import InputError
from pilefe.fem.dynamic.harmonic import Harmonic
from pilefe.inputs import Quantity
from pilefe.results.state import State
from pilefe.soil.shear_wave import shear_wave

USUAL_FREQUENCIES = np.linspace(0, 20, 41)  # Hz: an earthquake has little above these
MOST_FREQUENCIES = 2_000

Wave = Callable[[float, Array], tuple[Array, Array]]


@dataclass(frozen=True)
class Impedance:
    """Complex amplitudes of exp(iωt) at each `frequency` in Hz. They leave out the head's mass.

    `matrix` is (frequencies, 2, 2), or for a cap (frequencies, 3, 3), and is laid out as `head_stiffness` is.
    `deflection` and `rotation` are those of the unloaded head, for 1 m of the free field at the surface.
    """

    frequency: Array
    matrix: Array
    deflection: Array
    rotation: Array  # in rad/m
    warnings: list[str]  # with those of the result
    result: AnyResult  # the state that it is about; its error estimate covers these figures too


class _Found(NamedTuple):
    matrix: Array
    static: Array  # the diagonal of the matrix at no frequency
    transfer: Array  # the deflection and the rotation
    is_damped: bool


def impedance(
    case: Solvable,
    *,
    frequencies: Sequence[float | str] | Array | None = None,
    stage: int | None = None,
    shear_wave_velocity: float | str | Sequence[float | str] | None = None,
    soil_damping: float = 0.0,
) -> Impedance:
    """Find the steady vibration about the state after `stage`, which is by default the last. Stage 0 is unloaded.

    The `frequencies` are in Hz, by default from 0 to 20. The free field is a shear wave that travels vertically. Give
    one velocity, or one for each layer, and its damping ratio as `soil_damping`. With no velocity, the ground moves as
    a rigid body.
    """
    problem = problem_of(case)
    refuse_if_spatial(problem, "Steady vibration")
    if problem.axial.model == "friction":
        remedy = "Use another model."
        raise InputError(f"Fully mobilised friction does not describe small vibrations. {remedy}", "axial.model")
    given: Any = USUAL_FREQUENCIES if frequencies is None else frequencies
    frequency = np.array(Quantity("Hz", "list", at_least=0, at_most=1e4).argument(given, "frequencies"))
    if len(frequency) > MOST_FREQUENCIES:
        raise InputError(
            f"{len(frequency):,} frequencies are too many. Give at most {MOST_FREQUENCIES:,}.", "frequencies"
        )
    wave, foundation = _wave(problem, shear_wave_velocity, soil_damping), foundation_of(problem, modal=True)
    width = float(foundation.meshers[0].shaft.sections["width"].max())
    result, found = about_state(
        foundation, stage, lambda state: _vibrate(state, 2 * np.pi * frequency, wave), partial(_change, width=width)
    )
    warnings = list(result.warnings)
    if not found.is_damped:
        warnings.append(
            "Nothing damps the motion, so near a resonance the figures grow without bound. Give layers a dashpot."
        )
    return Impedance(frequency, found.matrix, found.transfer[:, 0], found.transfer[:, 1], warnings, result)


def _wave(case: Problem, velocity: Any, damping: float) -> Wave:
    damping = Quantity("", at_least=0, at_most=0.5).argument(damping, "soil_damping")
    if velocity is None:
        if damping:
            raise InputError(
                "This is the damping of the soil's shear wave. Give that wave's velocity too.", "soil_damping"
            )
        return lambda _, depth: (np.ones(depth.shape), np.zeros(depth.shape))
    each = velocity if isinstance(velocity, list | tuple | np.ndarray) else [velocity]
    speeds = np.array(Quantity("m/s", "list", at_least=10).argument(each, "shear_wave_velocity"))
    if len(speeds) not in (1, len(case.layers)):
        problem = (
            f"There are {len(speeds)} velocities for {len(case.layers)} layers. Give one for each, or one for all."
        )
        raise InputError(problem, "shear_wave_velocity")
    surface = case.ground.scour.global_depth if case.ground.scour else 0.0
    tops = np.maximum([0.0, *(layer.bottom for layer in case.layers)][: len(speeds)], surface)
    weights = np.array(_unit_weights(case)) if len(speeds) > 1 else np.ones(1)
    return lambda omega, depth: shear_wave(omega, depth, tops, speeds * np.sqrt(1 + 2j * damping), weights)


def _unit_weights(case: Problem) -> list[float]:
    """Total ones, which stand for the densities: only their ratios count."""
    for number, layer in enumerate(case.layers, 1):
        if layer.unit_weight is None or not np.all(layer.unit_weight):
            problem = (
                "A wave through layers needs the total unit_weight of each layer. Give those, or one velocity for all."
            )
            raise InputError(problem, f"layer.{number}.unit_weight")
    return [float(np.mean(layer.unit_weight)) for layer in case.layers]


def _vibrate(state: State, omegas: Array, wave: Wave) -> _Found:
    model, step, head = state.model, state.step, state.model.foundation.head
    numbering, is_group = step.assembler.numbering, isinstance(model.foundation.case, Group)
    masses = [
        block for block, label in zip(model.model.blocks, model.labels, strict=True) if label.endswith("head mass")
    ]
    as_held = Harmonic(step, masses)
    alone = Harmonic(step, [*masses, model.head_spring]) if model.head_spring else as_held
    dofs, signs = (("ux", "uz", "ry"), [1, -1, 1]) if is_group else (("ux", "ry"), [1, 1])
    equations = [int(numbering.of(head, dof)) for dof in dofs]
    matrices = np.array([alone.condensed(omega, equations) for omega in (0, *omegas)]) * np.outer(signs, signs)

    depth, rigid, tilt = _freedoms(state)
    translations, transfer = np.isin(np.array(numbering.names)[numbering.kinds], ("ux", "uz")), []
    for omega in omegas:
        u, gradient = wave(omega, depth)
        moved = as_held.shaken(omega, rigid * u - tilt * gradient, translations, rigid)
        transfer.append(moved[[equations[0], equations[-1]]])
    return _Found(matrices[1:], np.abs(matrices[0].diagonal()), np.array(transfer), as_held.damping.count_nonzero() > 0)


def _freedoms(state: State) -> tuple[Array, Array, Array]:
    """Of each: its depth, and its movement under a unit shift along x, and under a unit shear of the ground."""
    model, numbering = state.step.assembler.built, state.step.assembler.numbering
    shares = model._in_own_axes("ux")
    depth, rigid, tilt = np.zeros((3, numbering.size))
    for name, equations in zip(numbering.names, numbering.table.T, strict=True):
        has = equations >= 0
        depth[equations[has]] = -model.coordinates[0, has, 1]
        if name in shares:
            rigid[equations[has]] = shares[name][0, has]
        elif name == "ry":  # a battered pile feels cos² of it
            tilt[equations[has]] = shares["ux"][0, has] ** 2
    return depth, rigid, tilt


def _change(coarse: _Found, fine: _Found, width: float) -> float:
    """An entry may pass through zero, so it is measured against the diagonal, and a transfer function against 1."""
    sizes = np.sqrt(np.maximum(np.abs(fine.matrix.diagonal(axis1=1, axis2=2)), fine.static))
    of_matrix = np.abs(coarse.matrix - fine.matrix) / (sizes[:, :, None] * sizes[:, None, :])
    moved, change = (np.abs(each * [1, width]).max(axis=1) for each in (fine.transfer, coarse.transfer - fine.transfer))
    return float(max(of_matrix.max(), (change / np.maximum(moved, 1)).max()))
