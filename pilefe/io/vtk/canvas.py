"""What every scene in PyVista shares: the window, its text and its slider, and the scale of its movements."""

import textwrap
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
import pyvista
from matplotlib.font_manager import findfont
from PIL import Image

from pilefe.arrays import Array
from pilefe.io.vtk.files import Grid

pv: Any = pyvista  # its decorated methods defeat the type checker

INK = "#222222"
DRAWN_MOVEMENT = 0.12  # of the length: magnified any more, a structure looks distorted
OBLIQUE = np.array([0.62, -1, 0.4])  # towards the camera, from far enough round that movements along y show


class Canvas(ABC):
    """The structure is on the left, and the words are on the right. Steps in time have `times` in s."""

    def __init__(self, steps: int, window: bool, times: dict[int, float]) -> None:
        self.steps, self.times = steps, times
        self.plotter = pv.Plotter(off_screen=not window, window_size=(1280, 800), title="pilefe")
        self.plotter.set_background("white")

    @abstractmethod
    def show(self, step: int) -> None: ...

    def picture(self, step: int) -> Image.Image:
        self.show(step)
        self.plotter.render()
        return Image.fromarray(self.plotter.screenshot())

    def interact(self, step: int) -> None:
        self.show(step)
        if last := self.steps - 1:
            self.plotter.add_slider_widget(
                lambda value: self.show(round(value)),
                rng=(0, last),
                value=step,
                title="Step",
                pointa=(0.67, 0.11),
                pointb=(0.96, 0.11),
                color=INK,
                fmt="%.0f",
                interaction_event="always",
                style="modern",
            )
        self.plotter.show()

    def _where(self, step: int, stable: bool, scale: float) -> tuple[str, str]:
        """The lines that name the step, and the scale of its movements."""
        state = "" if stable else ", unstable if the loads are held"
        if step in self.times:
            state = f", at t = {self.times[step]:.3f} s"
        drawn = "Movements at true size" if scale == 1 else f"Movements drawn × {scale:g}"
        return f"Step {step} of {self.steps - 1}{state}", drawn

    def _add_coloured(self, mesh: Any, title: str, **look: Any) -> None:
        """By its array "colour", with a bar."""
        self._text(title, (0.66, 0.255), 16)
        bar = {"title": "", "position_x": 0.67, "position_y": 0.185, "width": 0.29, "height": 0.07, "n_labels": 3}
        bar |= {"color": INK, "fmt": "%.6g", "label_font_size": 15, "unconstrained_font_size": True}
        self.plotter.add_mesh(mesh, scalars="colour", ambient=0.25, scalar_bar_args=bar, **look)

    def _add_ending(self, text: str) -> None:
        self._text(textwrap.fill(text, 150), (0.02, 0.01), 14, "#b00020")

    def _add_axes(self) -> None:
        self.plotter.add_axes(xlabel="x", ylabel="y", zlabel="z", color=INK, viewport=(0.53, 0.02, 0.65, 0.2))

    def _text(self, text: str, position: tuple[float, float], size: int, colour: str = INK) -> Any:
        actor = pv.Text(plain(text))
        actor.GetPositionCoordinate().SetCoordinateSystemToNormalizedViewport()
        actor.position, actor.prop.font_size, actor.prop.color = position, size, colour
        actor.prop.set_font_file(str(findfont("DejaVu Sans")))  # VTK's own has no Greek
        actor.prop.SetLineSpacing(1.35)
        self.plotter.add_actor(actor)
        return actor

    def _look(self, towards: Array, centre: Array, size: float, length: float) -> None:
        """`size` is half the picture's height, and `length` is that of the structure."""
        self.plotter.enable_parallel_projection()
        self.plotter.camera_position = [centre + 10 * length * towards, centre, (0, 0, 1)]
        self.plotter.camera.parallel_scale = size
        self.plotter.camera.SetWindowCenter(0.35, 0.02)
        self.plotter.reset_camera_clipping_range()
        self.plotter.enable_anti_aliasing("msaa")


def framed(points: Array, towards: Array) -> tuple[Array, float]:
    """The centre and half the height of a view that holds these points."""
    towards = towards / np.linalg.norm(towards)
    right = np.cross([0, 0, 1], towards) / np.hypot(*towards[:2])
    frame = np.array([right, np.cross(towards, right), towards])
    low, high = (points @ frame.T).min(axis=0), (points @ frame.T).max(axis=0)
    return (low + high) / 2 @ frame, 0.58 * max(high[:2] - low[:2])


def plain(text: str) -> str:
    """VTK would read $ as mathematics, and | as a table."""
    printable = "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)
    return printable.replace("$", r"\$").replace("|", "¦")


def mesh_of(grid: Grid, scale: float = 0.0) -> Any:
    return pv.UnstructuredGrid({grid.kind.value: grid.cells}, grid.points + scale * grid.displacement)


def magnified(share: float) -> float:
    """The factor on movements that are this share of the most that may be drawn."""
    return round_down(1 / share if 0 < share < 1 else 1)


def round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10 ** np.floor(np.log10(value))
    return float(max(each * power for each in (1, 2, 5) if each == 1 or each * power <= value))
