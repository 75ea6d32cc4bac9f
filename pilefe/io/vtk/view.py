"""A result in PyVista: a window with a slider over the steps, a picture or an animation."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from pilefe.analysis.solve import AnyResult
from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.io.display import Units
from pilefe.io.folder import writing
from pilefe.io.in_time import frame_times
from pilefe.io.vtk import graphics
from pilefe.results.base import BaseResult
from pilefe.results.group_result import each_pile
from pilefe.results.profile import Profile
from pilefe.results.space.profile import SpaceProfile

if TYPE_CHECKING:
    from pilefe.io.vtk.scene import Scene

MAX_FRAMES, FRAMES_IN_TIME = 60, 200  # of an animation; as many as a stage in time keeps

File = str | os.PathLike[str] | None


def view(result: BaseResult, *, screenshot: File, gif: File, step: int, scale: float | None, units: str) -> None:
    """What `Result.view` does."""
    assert isinstance(result, AnyResult)
    check(screenshot, gif, scale)
    times = frame_times(result)
    step, result = result._history.index(step), result._at_kept_steps()
    count, show, window = len(result.steps), Units(units), screenshot is None and gif is None
    with graphics.drawing(window):
        from pilefe.io.vtk.scene import Scene

        scene = Scene(result, scale, window, show, times)
        try:
            if window:
                scene.interact(step % count)
            if screenshot is not None:
                with writing(screenshot) as draft:
                    scene.picture(step % count).save(draft, "PNG")
            if gif is not None:
                with writing(gif) as draft:
                    _animate(scene, draft)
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


def paced(result: AnyResult) -> tuple[list[int], list[int]]:
    """The steps to show, spread evenly along the pile's movement, and for how many ms to show each."""
    steps_of_piles = ([pile.profile_at(step=step) for pile in each_pile(result)] for step in range(len(result.steps)))
    moves = np.diff([np.hstack(list(map(_movements, piles))) for piles in steps_of_piles], axis=0)
    distance = np.r_[0, np.linalg.norm(moves, axis=1).max(axis=1, initial=0).cumsum()]
    nearest = np.abs(distance[:, None] - np.linspace(0, distance[-1], MAX_FRAMES)).argmin(axis=0)
    steps, slots = np.unique(np.r_[nearest[:-1], len(distance) - 1], return_counts=True)
    return steps.tolist(), [*(5000 // MAX_FRAMES * slots[:-1]).tolist(), 2000]  # with a pause at the end


def _movements(profile: Profile) -> Array:
    """A twist counts as the movement at a radius of 1 m."""
    further = [profile.deflection_y, profile.twist] if isinstance(profile, SpaceProfile) else []
    return np.array([profile.deflection, profile.settlement, *further])


def in_real_time(times: dict[int, float]) -> tuple[list[int], list[int]]:
    """The same for steps at these seconds. A short motion is slowed, so that it can be followed."""
    steps, seconds = np.array(list(times)), np.array(list(times.values()))
    shown = np.linspace(0, seconds[-1], FRAMES_IN_TIME + 1)
    chosen, slots = np.unique(np.abs(seconds[:, None] - shown).argmin(axis=0), return_counts=True)
    each = max(round(100 * seconds[-1] / FRAMES_IN_TIME), 4) * 10  # a GIF counts in hundredths of a second
    return steps[chosen].tolist(), [*(each * slots[:-1]).tolist(), 2000]


def _animate(scene: "Scene", path: Path) -> None:
    steps, times = in_real_time(scene.times) if scene.times else paced(scene.result)
    first, *rest = (scene.picture(step).quantize() for step in steps)
    first.save(path, "GIF", save_all=True, append_images=rest, duration=times, loop=0)
