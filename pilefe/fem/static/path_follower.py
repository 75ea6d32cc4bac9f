"""Follows the equilibrium path through one stage. Every case has its own step, control and ending."""

import logging
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array, Values, all_of, column
from pilefe.fem.element import commit_where
from pilefe.fem.newton import Newton, Trial
from pilefe.fem.norm import extent_of, weights_of
from pilefe.fem.solution import Ending, Solution, Step
from pilefe.fem.stage import Settings, Stage
from pilefe.fem.static.control import Control
from pilefe.fem.static.equations import Equations
from pilefe.fem.static.limit_detector import LimitDetector
from pilefe.fem.static.own_constraint import OwnConstraint
from pilefe.fem.static.step_control import (
    EASY,
    LEAST_STEPS,
    Increment,
    extrapolated,
    output_steps,
    softens,
    tangent_beyond_kink,
    with_first_states,
)

log = logging.getLogger("pilefe.path")

# Step lengths, as fractions of the length of the path so far.
KINK = 1e-3  # short enough to cross a kink
LOCATED = 1e-5  # a peak or a loss of stability is bracketed this closely
SHORTEST = 1e-7  # a step that fails at this length is stuck
FIRST = 1e-4  # of the stage's predicted length, which stands for the path so far at the origin
PROBES = 1e-4, 1e-2  # how far ahead a stiffer tangent is looked for

CUT = 0.4  # of a step that fails; not a half, so that it does not end on the same kink again
STRETCH = 1.05  # a step may be so much longer to end on an output step, which leaves no sliver
LOAD_WEIGHT = 0.01  # of λ² against the displacements' square: it must count only where they stand still
ON_A_PLATEAU = 1e-3  # of the load that acts already, is the least scale of λ: there λ itself is round-off
UNLOADS = 1.2  # times the stiffness for going on, above which a tangent is that of unloading
RISING = 10  # negligible gains over the path's length: an unstable path that is steeper is a bifurcation, not a peak
LAG_SHOWS = 4  # times the lag: a step that is shorter is bent by it, and no cut would straighten it
LONGEST_LAG = 0.125  # of the path so far: near a peak the matrix is singular, and would give any length

LOAD = -1  # the column of x that holds λ


class Plan(NamedTuple):
    size: Array
    ends_on_output_step: Array
    next_output: Array  # the progress at the next of the stage's equal steps


class PathFollower:
    """Steps are held to the goal (load or displacement control) until that fails twice; then to arc length.

    A step that passes a peak, or loses stability under load control, is taken back and halved
    until the event is located. `bracket` is the distance ahead within which it lies.
    """

    def __init__(
        self, solution: Solution, stage: Stage, equations: Equations, settings: Settings, x: Array, active: Array
    ) -> None:
        self.solution, self.stage, self.equations, self.settings = solution, stage, equations, settings
        self.step, self.x, self.progress, cases = solution.final, x, equations.progress(x), len(x)
        self.output_steps, self.number = output_steps(stage), np.full(cases, solution.stages)
        equations.near_limits = True
        self._initial_tangent()
        self.arc, whole = np.full(cases, stage.arc_length), 1 / self._rate(self.tangent)
        self.size, self.load_scale = whole / max(self.output_steps, LEAST_STEPS), np.abs(x[:, LOAD])
        self.travelled = np.atleast_1d(np.sqrt(self.newton.square(equations.beyond_round_off(x))))
        self.length = np.where(self.travelled > 0, self.travelled, FIRST * whole)
        self.bracket, self.cuts = np.full(cases, np.inf), np.zeros(cases, int)
        self.turned_at_kink, self.softened = np.zeros(cases, bool), np.zeros(cases, bool)
        self._easy_step: tuple[Array, Array] | None = None  # its predictor and its chord
        self._on_output_step, self._was_cut = True, stage.arc_length
        held = ~(equations.driven | (self.arc & self.step.stable))
        self.limits = LimitDetector(solution, equations, settings, active & (equations.per_goal != 0), held)
        self._least_scale = ON_A_PLATEAU * self.limits.earlier_load * equations.driven
        self.limits.begin(self.progress, self.length + whole * (self.progress == 0), self.step.stable)
        self.limits.end(~np.isfinite(whole), Ending.STUCK)

    @property
    def active(self) -> Array:
        return self.limits.active

    def _initial_tangent(self) -> None:
        """Choose the measure of length, and point the tangent at the goal."""
        equations = self.equations
        within_stage, states = self.progress > 0, self.step.states
        if self.step.old_states and any(within_stage):  # it goes on as the last step did
            states = commit_where(within_stage, self.step.old_states, states)
        at = equations.linearise(self.x, states)
        self.step = with_first_states(self.step, at)
        tangent = equations.solve(at)[1]
        weights = weights_of(equations.assembler, at.matrix, extent_of(equations.assembler))
        if not equations.driven:  # λ must count where the loads move nothing, as V on a straight pile
            x = equations.beyond_round_off(self.x)
            displaced, moves = np.vecdot(x * weights, x), tangent[:, :LOAD].any(axis=1)
            if equations.follow.readers:  # or where they may come to move nothing, as soil that flows past a pile
                displaced = np.where(displaced > 0, displaced, np.vecdot(tangent * weights, tangent))
            weights[:, LOAD] = np.where(displaced > 0, LOAD_WEIGHT * displaced, ~moves)
        self.newton = Newton(weights, equations.typical, self.settings)
        self.control = Control(equations, self.newton)
        self.may_lag = at.has_state and not all_of(self.control.balanced(at))
        self.tangent = self._towards_goal(tangent)
        if not (at.has_state and self.x.any()):
            return
        if not equations.driven and any(past_a_peak := ~self.step.stable & ~within_stage):
            self._turn_to_unloading(past_a_peak)
        onward = self.tangent
        # What has yielded may now unload. Then the tangent from a little way ahead is the one to use.
        for way in PROBES:
            ahead = self.x + way * column(np.sqrt(self.newton.square(self.x))) * self.tangent
            tangent = self._towards_goal(equations.solve(at := equations.linearise(ahead, self.step.states))[1])
            slope, before = np.abs(tangent[:, LOAD]), np.abs(onward[:, LOAD])
            better = slope > UNLOADS * before
            if way == PROBES[0]:  # even a slight error would cut the first step until it was as short as a kink
                better |= equations.stable(at, ~within_stage) & (UNLOADS * slope > before)
            self.tangent = np.where((better & ~within_stage)[:, None], tangent, self.tangent)

    def _turn_to_unloading(self, past_a_peak: Array) -> None:
        """Less load has two paths there: down the falling branch, and back. The way back is taken if it is stable."""
        back = self.x - PROBES[0] * column(np.sqrt(self.newton.square(self.x))) * self.tangent
        back[:, LOAD] = self.x[:, LOAD]
        at = self.equations.linearise(back, self.step.states)
        tangent = self._towards_goal(self.equations.solve(at)[1])
        goes_back = np.vecdot(tangent * self.newton.weights, back - self.x) > 0
        unloads = self.equations.stable(at, past_a_peak) & goes_back
        self.tangent = np.where(unloads[:, None], tangent, self.tangent)
        self.step = self.step._replace(stable=self.step.stable | unloads)

    def _towards_goal(self, tangent: Array) -> Array:
        unit: Array = tangent * np.copysign(self.newton.square(tangent) ** -0.5, self._rate(tangent))[:, None]
        return unit

    def run(self, callback: Callable[[Step], object] | None) -> None:
        left = round(self.output_steps * (1 - min(self.progress[self.active], default=1)))
        for _ in range(self.settings.max_steps + left):
            if not any(self.active):
                return
            if self._attempt() and callback:
                callback(self.step)
            if self._was_cut and self.active.sum() <= self.settings.stragglers:
                self.limits.leave_behind()
        self.limits.end(self.active, Ending.TOO_LONG)

    def _rate(self, tangent: Array) -> Array:
        """Of progress, per unit of length."""
        rate: Array = np.vecdot(tangent, self.equations.goal) * self.equations.per_goal
        return rate

    def _plan(self) -> Plan:
        rate, size = self._rate(self.tangent), self.size
        next_output = np.minimum((np.floor(self.progress * self.output_steps + 1e-6) + 1) / self.output_steps, 1)
        if self.stage.arc_length:
            next_output, size = np.ones(len(next_output)), np.minimum(size, 0.9 / np.abs(self.output_steps * rate))
        if any(self.bracket < np.inf):
            size = np.minimum(size, np.where(self._located(), self.bracket, self.bracket / 2))
        distance = (next_output - self.progress) / rate
        ends_on_output_step = (rate > 0) & (distance <= STRETCH * size)
        return Plan(np.where(ends_on_output_step, distance, size), ends_on_output_step, next_output)

    def _located(self, size: Array | None = None) -> Array:
        scale = self.length
        if not self.equations.driven:
            scale = np.minimum(scale, (self.load_scale + self.limits.offset + 1e-9) / np.abs(self.tangent[:, LOAD]))
        return (self.bracket if size is None else size) <= LOCATED * scale

    def _predict(self, ahead: Array, plan: Plan) -> Array:
        """Along the tangent; or, after an easy step between output steps, along the cubic through that step."""
        if self._easy_step is None or not all(plan.ends_on_output_step):
            return self.x + ahead
        cubic, goal = extrapolated(*self._easy_step, ahead), self.equations.goal
        predicted: Array = (
            self.x + cubic * np.where(self.active, np.vecdot(goal, ahead) / np.vecdot(goal, cubic), 0)[:, None]
        )
        return predicted

    def _attempt(self) -> bool:
        equations, plan = self.equations, self._plan()
        free_arc = self.arc & ~plan.ends_on_output_step
        ahead = np.where(self.active[:, None], plan.size[:, None] * self.tangent, 0.0)
        guess, normal = self._predict(ahead, plan), equations.goal
        if any(free_arc):
            normal = np.where(free_arc[:, None], self.tangent * self.newton.weights, normal)
        # Load control needs the tangent only at the step's end. It is costly where blocks read the loads.
        tangent_at_end = equations.follow.readers and not (equations.driven or any(free_arc))
        control = self.control
        control.normal = None if tangent_at_end else normal
        if self.stage.constraint and any(free_arc):
            control = OwnConstraint(equations, self.newton, self.stage.constraint, self.x, guess, free_arc)
        lag = LAG_SHOWS * self._lag() if self.may_lag else 0.0
        at = equations.linearise(guess, self.step.states)
        trial = self.newton.iterate(control, at, self.active, 2 * plan.size + lag)
        if tangent_at_end:
            control.tangent = equations.solve(trial.at)[1]
        increment = Increment.between(self.x, control.end_of(trial), self.tangent, control.tangent, self.newton)
        stable = equations.stable(trial.at, trial.converged)

        sound = trial.converged if equations.driven else trial.converged & (stable | free_arc)
        sound = sound & self._smooth(plan, trial, increment, lag)
        accepted = sound & ~self._bracket_critical_point(sound, plan, increment, stable)
        if log.isEnabledFor(logging.INFO):
            counts = accepted.sum(), self.active.sum(), trial.iterations
            log.info("stage %d: step taken in %d of %d cases after %d iterations", self.solution.stages, *counts)
        if any(failed := self.active & ~sound):
            self.may_lag |= at.has_state and any(failed & (self.cuts == 0))
            self._cut(failed, plan.size, lag)
        was_on_output_step, self._on_output_step = self._on_output_step, all(accepted & plan.ends_on_output_step)
        self._easy_step = (
            (ahead, increment.chord)
            if was_on_output_step and self._on_output_step and trial.iterations <= EASY
            else None
        )
        if not any(accepted):
            return False
        self._accept(accepted, plan, trial, increment, stable)
        return True

    def _lag(self) -> Array:
        """How far the last step's states move its equilibrium, as a law does that is updated explicitly."""
        at = self.equations.linearise(self.x, self.step.states)
        lags = ~np.atleast_1d(self.control.balanced(at))
        self.may_lag = any(lags)  # else it is asked again after the next failure
        if not self.may_lag:
            return np.zeros(len(lags))
        return np.where(
            lags, np.minimum(np.sqrt(self.newton.square(self.control.solve(at))), LONGEST_LAG * self.length), 0
        )

    def _smooth(self, plan: Plan, trial: Trial, increment: Increment, lag: Values) -> Array:
        """Whether the step stayed on its branch, skipped no peak and stopped short of the next output step."""
        load_scale = np.maximum(self.load_scale, np.maximum(self._least_scale, np.abs(increment.end[:, LOAD])))
        rough = increment.bends(self.newton) | increment.may_hide_a_peak(load_scale, self.equations.assembler.concave)
        if not self.equations.assembler.concave and not self.equations.driven:
            # One long step can pass all softening.
            self.softened = self.softened | (softens(trial.at) & trial.converged)
            rough |= self.softened & increment.may_hide_a_snap(self.newton, self.length)
        at_kink = (increment.length <= KINK * self.length) & (increment.length <= 4 * plan.size)
        overshot = ~plan.ends_on_output_step & (self.equations.progress(increment.end) > plan.next_output)
        return (~rough | at_kink | (plan.size <= lag)) & ~overshot

    def _bracket_critical_point(self, sound: Array, plan: Plan, increment: Increment, stable: Array) -> Array:
        """Bracket any event within the step, and end the cases that it stops. Return those that stay."""
        equations = self.equations
        event = folds = increment.folds(increment.before[:, LOAD], increment.after[:, LOAD], self.load_scale)
        if equations.driven:
            event = folds | increment.folds(self._rate(increment.before), self._rate(increment.after), 1.0)
            stops = rising = np.zeros_like(sound)
        else:
            rising = increment.after[:, LOAD] * self.length > RISING * self.limits.negligible(self.progress)
            branches = self.step.stable & ~stable & ~folds
            # Past a peak, a path that is held to its load must be stable again before it rises.
            stops = np.where(self.limits.held, branches | (~stable & (increment.after[:, LOAD] > 0)), branches & rising)
            event = folds | stops
        event, located = event & sound, self._located(plan.size * 0.9)
        passed = np.where(event | (self.bracket <= plan.size), np.inf, self.bracket - plan.size)
        self.bracket = np.where(sound, np.where(event & ~located, plan.size, passed), self.bracket)
        if any(stopped := event & located & stops):
            self.limits.end(stopped & rising, Ending.UNSTABLE)
            self.limits.end(stopped, Ending.PEAK)
        return event & (~located | stops)

    def _cut(self, failed: Array, size: Array, lag: Values) -> None:
        self.cuts, self._was_cut = self.cuts + failed, True
        self.size = np.where(failed, CUT * size, self.size)
        # Along an arc the lag would show as a fall of the load, so shorter steps are tried first.
        self.arc = self.arc | ((self.cuts >= 2) & ((lag == 0) | (size <= lag)))
        if any(stuck := failed & ~(size > SHORTEST * self.length)):
            flat = np.abs(self._rate(self.tangent)) * self.length < self.limits.negligible(self.progress)
            self.limits.end(stuck & flat & self.limits.held, Ending.PLATEAU)
            self.limits.end(stuck & self.turned_at_kink, Ending.STUCK)
            self._turn_at_kink(stuck & self.active)

    def _turn_at_kink(self, stuck: Array) -> None:
        nudge = LOCATED * self.length[:, None] * self.tangent
        self.tangent = tangent_beyond_kink(
            self.equations, self.newton, self.x, nudge, self.tangent, self.step.states, stuck
        )
        self.size = np.where(stuck, KINK / 4 * self.length, self.size)
        self.bracket = np.where(stuck, np.inf, self.bracket)
        self.turned_at_kink = self.turned_at_kink | stuck

    def _accept(self, accepted: Array, plan: Plan, trial: Trial, increment: Increment, stable: Array) -> None:
        equations, x = self.equations, increment.end
        arrived = accepted & plan.ends_on_output_step & (plan.next_output == 1)
        x, levels = equations.arrived(x, arrived) if any(arrived) else (x, equations.levels(x))
        grown = np.maximum(np.where(self.cuts, 1, 2) * increment.length, self.size)
        length = self.travelled + increment.length
        size = np.minimum(grown, length / 2)
        progress, states = equations.progress(x), (trial.at.states, self.step.states)
        step = Step(equations.assembler, self.number, progress, accepted, stable, x[:, :LOAD], levels, *states)
        new = x, increment.after, size, length, np.maximum(self.load_scale, np.abs(x[:, LOAD])), progress
        if not all(accepted):
            new = commit_where(
                accepted, new, (self.x, self.tangent, self.size, self.length, self.load_scale, self.progress)
            )
        self.x, self.tangent, self.size, self.length, self.load_scale, self.progress = new
        self.travelled = np.where(accepted, length, self.travelled)
        self.cuts, self.turned_at_kink = self.cuts * ~accepted, self.turned_at_kink & ~accepted
        self.step, self.limits.active = self.solution._record(step, self.step), self.active & ~arrived
        if (self._was_cut or not equations.driven) and any(self.active):
            rate = np.where(accepted, self._rate(increment.chord) / increment.length, np.inf)
            self.limits.watch(self.step, rate, self.length)
