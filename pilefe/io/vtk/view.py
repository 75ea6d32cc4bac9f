"""A result or a solution in PyVista: a window with a slider over the steps, a picture or an animation."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PIL import Image

from pilefe import fem
from pilefe.analysis.solve import AnyResult
from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.io.display import Units
from pilefe.io.folder import writing
from pilefe.io.in_time import frame_times
from pilefe.io.solution_steps import step_index
from pilefe.io.vtk import graphics
from pilefe.results.base import BaseResult
from pilefe.results.group_result import each_pile
from pilefe.results.profile import Profile
from pilefe.results.space.profile import SpaceProfile

if TYPE_CHECKING:
    from pilefe.io.vtk.canvas import Canvas

MAX_FRAMES, FRAMES_IN_TIME = 60, 200  # of an animation; as many as a stage in time keeps

File = str | os.PathLike[str] | None
Frames = tuple[list[int], list[int]]  # the steps of an animation, and for how many ms each is shown


def view(result: BaseResult, *, screenshot: File, gif: File, step: int, scale: float | None, units: str) -> None:
    """What `Result.view` does."""
    assert isinstance(result, AnyResult)
    check(screenshot, gif, scale)
    times = frame_times(result)
    step, result = result._history.index(step), result._at_kept_steps()
    show, window = Units(units), screenshot is None and gif is None
    with graphics.drawing(window):
        from pilefe.io.vtk.scene import Scene

        scene = Scene(result, scale, window, show, times)
        _present(scene, step % len(result.steps), screenshot, gif, lambda: paced(result))


def view_solution(
    solution: fem.Solution, *, screenshot: File, gif: File, step: int, scale: float | None, case: int
) -> None:
    """What `Solution.view` does."""
    step, window = step_index(solution, step, case), screenshot is None and gif is None
    check(screenshot, gif, scale)
    with graphics.drawing(window):
        from pilefe.io.vtk.model_scene import ModelScene

        scene = ModelScene(solution, case, scale, window)
        _present(scene, step, screenshot, gif, lambda: _evenly(scene.movements()))


def _present(scene: "Canvas", step: int, screenshot: File, gif: File, static: Callable[[], Frames]) -> None:
    try:
        if screenshot is None and gif is None:
            scene.interact(step)
        if screenshot is not None:
            with writing(screenshot) as draft:
                scene.picture(step).save(draft, "PNG")
        if gif is not None:
            with writing(gif) as draft:
                steps, durations = in_real_time(scene.times) if scene.times else static()
                _animate(zip(map(scene.picture, steps), durations, strict=True), draft)
    finally:
        scene.plotter.close()


def check(screenshot: File, gif: File, scale: float | None) -> None:
    """Refuse what cannot be drawn, before time is spent on it."""
    if scale is not None and not 0 < scale <= 1e9:
        raise InputError(f"{scale:g} cannot be used. Give a factor above 0, and 1 for the true size.", "scale")
    for file, suffix in ((screenshot, ".png"), (gif, ".gif")):
        if file is not None and Path(file).suffix.lower() != suffix:
            raise InputError(f"Give a name that ends in {suffix}.", file=os.fspath(file))
    graphics.require(screen=screenshot is None and gif is None)


def paced(result: AnyResult) -> Frames:
    """The steps are spread evenly along the piles' movement."""
    steps_of_piles = ([pile.profile_at(step=step) for pile in each_pile(result)] for step in range(len(result.steps)))
    return _evenly(np.array([np.hstack(list(map(_movements, piles))) for piles in steps_of_piles]))


def _evenly(movements: Array) -> Frames:
    """From (steps, directions, points)."""
    moves = np.diff(movements, axis=0)
    distance = np.r_[0, np.linalg.norm(moves, axis=1).max(axis=1, initial=0).cumsum()]
    nearest = np.abs(distance[:, None] - np.linspace(0, distance[-1], MAX_FRAMES)).argmin(axis=0)
    steps, slots = np.unique(np.r_[nearest[:-1], len(distance) - 1], return_counts=True)
    return steps.tolist(), [*(5000 // MAX_FRAMES * slots[:-1]).tolist(), 2000]  # with a pause at the end


def _movements(profile: Profile) -> Array:
    """A twist counts as the movement at a radius of 1 m."""
    further = [profile.deflection_y, profile.twist] if isinstance(profile, SpaceProfile) else []
    return np.array([profile.deflection, profile.settlement, *further])


def in_real_time(times: dict[int, float]) -> Frames:
    """Of steps at these seconds. A short motion is slowed, so that it can be followed."""
    steps, seconds = np.array(list(times)), np.array(list(times.values()))
    shown = np.linspace(0, seconds[-1], FRAMES_IN_TIME + 1)
    chosen, slots = np.unique(np.abs(seconds[:, None] - shown).argmin(axis=0), return_counts=True)
    each = max(round(100 * seconds[-1] / FRAMES_IN_TIME), 4) * 10  # a GIF counts in hundredths of a second
    return steps[chosen].tolist(), [*(each * slots[:-1]).tolist(), 2000]


def _animate(frames: Iterable[tuple[Image.Image, int]], path: Path) -> None:
    (first, *rest), durations = zip(*((picture.quantize(), ms) for picture, ms in frames), strict=True)
    first.save(path, "GIF", save_all=True, append_images=rest, duration=list(durations), loop=0)
