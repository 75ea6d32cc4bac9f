"""Chooses the steps of a stage in time, and makes the stage ready for one model."""

from dataclasses import replace

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, ratio
from pilefe.case.loading import Stage
from pilefe.case.time.histories import FreeField, GroundMotion, LoadHistory, TimeSeries
from pilefe.discretise.foundation import FoundationModel
from pilefe.discretise.stages import StageInTime
from pilefe.fem.dynamic.inertia import Inertia
from pilefe.fem.dynamic.stage import distinct
from pilefe.fem.element import size_of
from pilefe.results.time.recorder import TimeRecorder
from pilefe.soil.free_field import load_names

IN_A_PERIOD = 20  # steps at first, which leave an error of about 1 % in the period
FEWEST, MOST_FOR_THE_PERIOD = 40, 4000  # steps at first; an input that needs more gets them
STRAIGHT_ENOUGH = 0.02  # of an input's range: a sample that is nearer to the line between others needs no step at first
NUDGE = 1e-4  # of the width: so far from rest, a curve that starts vertically has a stiffness that means something
ITERATIONS = 4  # towards the first mode
LOOSER = 100  # times Newton's tolerance, since the last correction is made too and no path is to be predicted
KEPT, KEPT_IN_A_STACK, KEPT_MEMORY = 200, 4, 20_000_000  # steps with profiles, and the bytes that they may take
COLLAPSED = 2  # times the rotation to which the beam's theory holds


def prepared(model: FoundationModel, stage: StageInTime) -> tuple[StageInTime, TimeRecorder]:
    """With its times, its loads at those, and a recorder."""
    foundation, given, pile = model.foundation, stage.given, model.piles[0]
    times, settings = step_times(model, stage), foundation.case.analysis._settings()
    is_a_first_try = given.time_step is None and not model.time_halvings
    recorder, rest = TimeRecorder(model, len(times), settings, not is_a_first_try), fem.Solution(model.assembler).final
    states = [each.state for each in model.assembler.respond(rest.u, rest.levels, rest.states)]
    size = size_of(states) + 3 * rest.u.nbytes  # of a kept step, with its velocity and acceleration
    turn, length = COLLAPSED * pile.beam.valid_rotation, (pile.shaft.tip - pile.shaft.head).max()
    sizes = dict.fromkeys(("rx", "ry", "rz"), turn) | dict.fromkeys(("ux", "uy", "uz"), turn * length)
    histories, ground = _series(given, stage.number)
    recorder.stage = stage = replace(
        stage,
        times=times,
        histories=histories,
        ground=ground,
        keep=min(KEPT, KEPT_MEMORY // size) if recorder.has_histories else KEPT_IN_A_STACK,
        recorders=[recorder],
        collapse_at={dof: size for dof, size in sizes.items() if dof in model.assembler.numbering.names},
        newton_tolerance=min(LOOSER * settings.newton_tolerance, foundation.case.analysis.tolerance / 10),
    )
    return stage, recorder


def _series(given: Stage, number: int) -> tuple[dict[str, tuple[Array, Array]], dict[str, tuple[Array, Array]]]:
    """Of the load levels, and of the ground's acceleration."""
    histories, ground = {}, {}
    if history := given.history:
        histories = {name: (history.times(), values) for name, values in history.at(history.times()).items()}
    if motion := given.ground_motion:
        ground = {f"u{axis}": (motion.times(), motion.at(motion.times(), axis)) for axis in _axes(motion)}
    if field := given.free_field:
        for axis, names in load_names(field, number).items():
            moved = np.moveaxis(field.at(field.times(), axis), -1, 0)
            histories |= {name: (field.times(), values) for name, values in zip(names, moved, strict=True)}
    return histories, ground


def _axes(series: GroundMotion | FreeField) -> str:
    return "xy" if series._is_spatial else "x"


def step_times(model: FoundationModel, stage: StageInTime) -> Array:
    """The case's own steps, or else those that are chosen; halved as often as the model says."""
    given, halvings, end = stage.given, model.time_halvings, float(np.max(stage.duration))
    if given.time_step is not None:
        step = float(np.min(given.time_step)) / (2 if model.halves_own_steps else 1)
        times = step * np.arange(end // step + 1)
        # A run that checks the case's own steps must not miss a pulse that they do.
        return distinct(np.concatenate([times, _corners(given, end) if model.halves_own_steps else [end]]))
    chosen = model.foundation.first_times
    if stage.number not in chosen:  # once for all meshes, so that they differ in nothing else
        period = min(first_period(model, dof) for dof in _excited(given) if dof in model.assembler.numbering.names)
        step = np.clip(period / IN_A_PERIOD, end / MOST_FOR_THE_PERIOD, end / FEWEST)
        corners = _corners(given, end)
        chosen[stage.number] = _divided(corners, np.ceil(np.diff(corners) / step - 1e-6).astype(int).clip(1))
    return _divided(chosen[stage.number], np.full(len(chosen[stage.number]) - 1, 2**halvings))


def _divided(times: Array, counts: Array) -> Array:
    """With each interval cut into so many equal steps."""
    before = np.append(0, counts.cumsum())
    return np.asarray(np.interp(np.arange(before[-1] + 1), before, times))


def _corners(given: Stage, end: float) -> Array:
    """The times at which the inputs turn. Of one that is sampled more finely than it needs, every so many."""
    found = [np.array([0, end])]
    for series in given._series:
        times = series.times()
        times = times[: times.searchsorted(end) + 1]
        values, every = _values(series, times), 1
        allowed = STRAIGHT_ENOUGH * np.ptp(values, axis=1)
        while 2 * every * FEWEST < len(times):
            kept = np.append(np.arange(0, len(times) - 1, 2 * every), len(times) - 1)
            misses = [np.abs(np.interp(times, times[kept], each[kept]) - each).max() for each in values]
            if (misses > allowed).any():
                break
            every *= 2
        found.append(np.append(times[::every], times[-1]))
    corners = distinct(np.concatenate(found))
    return np.append(corners[corners < end * (1 - 1e-9)], end)


def _values(series: TimeSeries, times: Array) -> Array:
    """(inputs, times)"""
    if isinstance(series, LoadHistory):
        return np.array(list(series.at(times).values()))
    assert isinstance(series, GroundMotion | FreeField)
    return np.concatenate(
        [np.moveaxis(series.at(times, axis), 1, -1).reshape(-1, len(times)) for axis in _axes(series)]
    )


def _excited(given: Stage) -> list[str]:
    """The freedoms whose first modes the steps must follow."""
    return ["ux", *(dof for dof, load in (("uz", "V"), ("rz", "T")) if given._on_head(load).any())]


def first_period(model: FoundationModel, dof: str) -> float:
    """Roughly, of the mode that moves most mass along a freedom, unloaded: the shortest of any case, or infinity."""
    assembler, width = model.assembler, model.piles[0].shaft.sections["width"].min()
    inertia, numbering = Inertia(assembler), assembler.numbering
    shape = assembler.expand(assembler.free * (numbering.kinds == numbering.names.index(dof)))
    stiffness, squares = fem.Solution(assembler).final._replace(u=NUDGE * width * shape).matrix(), np.zeros(1)
    with np.errstate(all="ignore"):
        for _ in range(ITERATIONS):
            forces = assembler.condense(inertia.of_acceleration(shape))
            moved = assembler.solve(stiffness, forces[None])[0]
            squares, shape = ratio(np.vecdot(forces, moved), np.vecdot(forces, shape)), moved  # of 1 / ω
    return float(2 * np.pi * np.sqrt(squares[squares > 0].min(initial=np.inf)))
