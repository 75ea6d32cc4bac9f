"""Follows the equilibrium path through one stage. Every case has its own step, control and ending."""

import logging
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array
from pilefe.fem.element import commit_where
from pilefe.fem.newton import Newton, Trial
from pilefe.fem.norm import extent_of, weights_of
from pilefe.fem.solution import Ending, Solution, Step
from pilefe.fem.stage import Settings, Stage
from pilefe.fem.static.equations import Equations
from pilefe.fem.static.limit_detector import LimitDetector
from pilefe.fem.static.step_control import Stride, extrapolated, round_the_corner, softens

log = logging.getLogger("pilefe.path")

# Step lengths, as fractions of the length of the path so far.
CORNER = 1e-3  # short enough to cross a kink
LOCATED = 1e-5  # a peak or a loss of stability is bracketed this closely
SHORTEST = 1e-7

LOAD = -1  # the column of x that holds λ


class Plan(NamedTuple):
    size: Array
    landing: Array  # the step ends on `mark`, a whole number of the stage's steps
    mark: Array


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
        self.marks, self.number = stage.steps or (20 if equations.driven else 1), np.full(cases, solution.stages)
        equations.near_limits = True
        self._face_the_goal()
        self.arc, whole = np.full(cases, stage.arc_length), 1 / self._rate(self.tangent)
        self.size, self.load_scale = whole / max(self.marks, 8), np.abs(x[:, LOAD])
        self.travelled = np.sqrt(self.newton.square(x))
        self.length = np.where(self.travelled > 0, self.travelled, 1e-4 * whole)  # a scale even at the origin
        self.bracket, self.cuts, self.cornered = np.full(cases, np.inf), np.zeros(cases, int), np.zeros(cases, bool)
        self.softened = np.zeros(cases, bool)
        self._easy_step: tuple[Array, Array] | None = None  # its predictor and its chord
        self._on_mark, self._troubled = True, stage.arc_length
        held = ~(equations.driven | (self.arc & self.step.stable))
        self.limits = LimitDetector(solution, equations, settings, active & (equations.per_goal != 0), held)
        self.limits.begin(self.progress, self.length + whole * (self.progress == 0))
        self.limits.end(~np.isfinite(whole), Ending.STUCK)

    @property
    def active(self) -> Array:
        return self.limits.active

    def _face_the_goal(self) -> None:
        """Choose the measure of length, and point the tangent at the goal."""
        equations = self.equations
        at = equations.linearise(self.x, self.step.states)
        self.step = self.step._replace(states=tuple(response.state for response in at.responses))
        tangent = equations.solve(at)[1]
        weights = weights_of(equations.assembler, at.matrix, extent_of(equations.assembler))
        if not equations.driven:  # λ must count where the loads move nothing, as V on a straight pile
            displaced, moves = np.vecdot(self.x * weights, self.x), tangent[:, :LOAD].any(axis=1)
            if equations.follow.readers:  # or where they may come to move nothing, as soil that flows past a pile
                displaced = np.where(displaced > 0, displaced, np.vecdot(tangent * weights, tangent))
            weights[:, LOAD] = np.where(displaced > 0, 0.01 * displaced, ~moves)
        self.newton = Newton(equations, weights, self.settings)
        self.tangent = onward = self._towards_goal(tangent)
        # What has yielded may now unload. Then the tangent from a little way ahead is stiffer, and the one to use.
        for way in (1e-4, 1e-2) if self.x.any() and any(state is not None for state in self.step.states) else ():
            ahead = self.x + way * np.sqrt(self.newton.square(self.x))[:, None] * self.tangent
            tangent = self._towards_goal(equations.solve(equations.linearise(ahead, self.step.states))[1])
            stiffer = np.abs(tangent[:, LOAD:]) > 1.2 * np.abs(onward[:, LOAD:])
            self.tangent = np.where(stiffer, tangent, self.tangent)

    def _towards_goal(self, tangent: Array) -> Array:
        return tangent * np.copysign(self.newton.square(tangent) ** -0.5, self._rate(tangent))[:, None]

    def run(self, callback: Callable[[Step], object] | None) -> None:
        for _ in range(self.settings.max_steps + self.marks):
            if not np.count_nonzero(self.active):
                return
            if self._attempt() and callback:
                callback(self.step)
            if self._troubled and np.count_nonzero(self.active) <= self.settings.stragglers:
                self.limits.leave_behind()
        self.limits.end(self.active, Ending.TOO_LONG)

    def _rate(self, tangent: Array) -> Array:
        """Of progress, per unit of length."""
        return np.vecdot(tangent, self.equations.goal) * self.equations.per_goal

    def _plan(self) -> Plan:
        rate, size = self._rate(self.tangent), self.size
        mark = np.minimum((np.floor(self.progress * self.marks + 1e-6) + 1) / self.marks, 1)
        if self.stage.arc_length:
            mark, size = np.ones(len(mark)), np.minimum(size, 0.9 / np.abs(self.marks * rate))
        if np.count_nonzero(self.bracket < np.inf):
            size = np.minimum(size, np.where(self._located(), self.bracket, self.bracket / 2))
        distance = (mark - self.progress) / rate
        landing = (rate > 0) & (distance <= 1.05 * size)
        return Plan(np.where(landing, distance, size), landing, mark)

    def _located(self, size: Array = None) -> Array:
        scale = self.length
        if not self.equations.driven:
            scale = np.minimum(scale, (self.load_scale + self.limits.offset + 1e-9) / np.abs(self.tangent[:, LOAD]))
        return (self.bracket if size is None else size) <= LOCATED * scale

    def _predict(self, ahead: Array, plan: Plan) -> Array:
        """Along the tangent; or, after an easy step from mark to mark, along the cubic through that step."""
        if self._easy_step is None or not plan.landing.all():
            return self.x + ahead
        cubic, goal = extrapolated(*self._easy_step, ahead), self.equations.goal
        return self.x + cubic * np.where(self.active, np.vecdot(goal, ahead) / np.vecdot(goal, cubic), 0)[:, None]

    def _attempt(self) -> bool:
        equations, plan = self.equations, self._plan()
        free_arc = self.arc & ~plan.landing
        ahead = np.where(self.active[:, None], plan.size[:, None] * self.tangent, 0.0)
        guess, normal = self._predict(ahead, plan), equations.goal
        if np.count_nonzero(free_arc):
            normal = np.where(free_arc[:, None], self.tangent * self.newton.weights, normal)
        trial = self.newton.correct(equations.linearise(guess, self.step.states), normal, self.active, 2 * plan.size)
        stride = Stride.between(self.x, self.tangent, trial, self.newton)
        stable = equations.assembler.storage.stable(trial.at.matrix, equations.assembler.symmetric, trial.converged)

        sound = trial.converged if equations.driven else trial.converged & (stable | free_arc)
        sound = sound & self._smooth(plan, trial, stride)
        accepted = sound & ~self._holds_back(sound, plan, trial, stride, stable)
        if log.isEnabledFor(logging.INFO):
            counts = np.count_nonzero(accepted), np.count_nonzero(self.active), trial.iterations
            log.info("stage %d: step taken in %d of %d cases after %d iterations", self.solution.stages, *counts)
        if np.count_nonzero(failed := self.active & ~sound):
            self._cut(failed, plan.size)
        was_on_mark, self._on_mark = self._on_mark, np.count_nonzero(accepted & plan.landing) == len(accepted)
        self._easy_step = (ahead, stride.chord) if was_on_mark and self._on_mark and trial.iterations <= 2 else None
        if not np.count_nonzero(accepted):
            return False
        self._accept(accepted, plan, trial, stride, stable)
        return True

    def _smooth(self, plan: Plan, trial: Trial, stride: Stride) -> Array:
        """Whether the step stayed on its branch, skipped no peak and stopped short of its mark."""
        load_scale = np.maximum(self.load_scale, np.abs(trial.x[:, LOAD]))
        rough = stride.bends(self.newton) | stride.may_hide_a_peak(load_scale, self.equations.assembler.concave)
        if not self.equations.assembler.concave and not self.equations.driven:
            self.softened = self.softened | (softens(trial) & trial.converged)  # one long step can pass all softening
            rough |= self.softened & stride.may_hide_a_snap(self.newton, self.length)
        at_corner = (stride.length <= CORNER * self.length) & (stride.length <= 4 * plan.size)
        overshot = ~plan.landing & (self.equations.progress(trial.x) > plan.mark)
        return (~rough | at_corner) & ~overshot

    def _holds_back(self, sound: Array, plan: Plan, trial: Trial, stride: Stride, stable: Array) -> Array:
        """Bracket any event within the step, and end the cases that it stops. Return those that stay."""
        equations = self.equations
        event = folds = stride.folds(stride.before[:, LOAD], stride.after[:, LOAD], self.load_scale)
        if equations.driven:
            event, stops = (folds | stride.folds(self._rate(stride.before), self._rate(stride.after), 1.0), False)
        else:
            rising = stride.after[:, LOAD] * self.length > 10 * self.limits.negligible(self.progress)
            branches = self.step.stable & ~stable & ~folds
            # Past a peak, a path that is held to its load must be stable again before it rises.
            stops = np.where(self.limits.held, branches | (~stable & (stride.after[:, LOAD] > 0)), branches & rising)
            event = folds | stops
        event, located = event & sound, self._located(plan.size * 0.9)
        passed = np.where(event | (self.bracket <= plan.size), np.inf, self.bracket - plan.size)
        self.bracket = np.where(sound, np.where(event & ~located, plan.size, passed), self.bracket)
        if np.count_nonzero(stopped := event & located & stops):
            self.limits.end(stopped & rising, Ending.UNSTABLE)
            self.limits.end(stopped, Ending.PEAK)
        return event & (~located | stops)

    def _cut(self, failed: Array, size: Array) -> None:
        self.cuts, self._troubled = self.cuts + failed, True
        self.size = np.where(failed, 0.4 * size, self.size)
        self.arc = self.arc | (self.cuts >= 2)
        if np.count_nonzero(stuck := failed & ~(size > SHORTEST * self.length)):
            flat = np.abs(self._rate(self.tangent)) * self.length < self.limits.negligible(self.progress)
            self.limits.end(stuck & flat & self.limits.held, Ending.PLATEAU)
            self.limits.end(stuck & self.cornered, Ending.STUCK)
            self._turn_corner(stuck & self.active)

    def _turn_corner(self, stuck: Array) -> None:
        nudge = LOCATED * self.length[:, None] * self.tangent
        self.tangent = round_the_corner(self.newton, self.x, nudge, self.tangent, self.step.states, stuck)
        self.size = np.where(stuck, CORNER / 4 * self.length, self.size)
        self.bracket = np.where(stuck, np.inf, self.bracket)
        self.cornered = self.cornered | stuck

    def _accept(self, accepted: Array, plan: Plan, trial: Trial, stride: Stride, stable: Array) -> None:
        equations, x = self.equations, trial.x
        arrived = accepted & plan.landing & (plan.mark == 1)
        if any_arrived := np.count_nonzero(arrived):
            x = np.where(arrived[:, None], equations.on_target(x), x)
        levels, states = equations.levels(x), tuple(response.state for response in trial.at.responses)
        if any_arrived and not equations.driven:
            levels = np.where(arrived[:, None], equations.end_levels, levels)
        grown = np.maximum(np.where(self.cuts, 1, 2) * stride.length, self.size)
        length = self.travelled + stride.length
        size = np.minimum(grown, length / 2)
        progress, before = equations.progress(x), self.step.states
        step = Step(equations.assembler, self.number, progress, accepted, stable, x[:, :LOAD], levels, states, before)
        new = x, stride.after, size, length, np.maximum(self.load_scale, np.abs(x[:, LOAD])), progress
        if np.count_nonzero(accepted) < len(accepted):
            new = commit_where(
                accepted, new, (self.x, self.tangent, self.size, self.length, self.load_scale, self.progress)
            )
        self.x, self.tangent, self.size, self.length, self.load_scale, self.progress = new
        self.travelled = np.where(accepted, length, self.travelled)
        self.cuts, self.cornered = self.cuts * ~accepted, self.cornered & ~accepted
        self.step, self.limits.active = self.solution._record(step, self.step), self.active & ~arrived
        if (self._troubled or not equations.driven) and np.count_nonzero(self.active):
            rate = np.where(accepted, self._rate(stride.chord) / stride.length, np.inf)
            self.limits.watch(self.step, rate, self.length)
