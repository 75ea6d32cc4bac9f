"""What PyVista draws: the piles in their ground, the soil's push, and the load path."""

import textwrap
from typing import Any

import numpy as np

from pilefe.analysis.solve import AnyResult
from pilefe.arrays import Array, ratio
from pilefe.io.display import Units
from pilefe.io.drivers import along_path, driver
from pilefe.io.figures.drawing import gaps
from pilefe.io.quantities import UNITS, quantity_name
from pilefe.io.soil_kinds import layer_colour
from pilefe.io.summaries.pile import loaded_part, loads_at
from pilefe.io.vtk.canvas import DRAWN_MOVEMENT, INK, OBLIQUE, Canvas, framed, magnified, mesh_of, pv, round_down
from pilefe.io.vtk.files import Grid
from pilefe.io.vtk.foundation import FoundationGrids
from pilefe.io.vtk.pile import PileGrids
from pilefe.results.group_result import GroupResult

WATER, ARROW = "#2b83d0", "#1d5c3a"
ARROWS = 36
DRAWN_ROTATION = 0.35  # rad: magnified any more, the pile looks distorted


class Scene(Canvas):
    """Colours and arrows have one scale for all steps, so that steps compare."""

    def __init__(
        self, result: AnyResult, scale: float | None, window: bool, units: Units, times: dict[int, float] | None = None
    ) -> None:
        super().__init__(len(result.steps), window, times or {})
        self.result, self.grids, self.units = result, FoundationGrids(result), units
        self.spatial, self.pushed = self.grids.is_spatial, self.grids.piles
        if self.spatial and isinstance(result, GroupResult):  # arrows on every pile would hide one another
            self.pushed = [self.grids.piles[((result.extremes or result.max_moment).row or 1) - 1]]
        self.field, self.unit, title = _colouring((last := self.grids.step(-1))["solid"], units)
        sizes = [self._sizes(step) for step in range(len(result.steps))]
        fibre, moved, turned, self.reaction = np.max(sizes, axis=0)
        self.length = max(np.ptp(pile.axis[:, 2]) for pile in self.grids.piles)
        drawn = max(moved / (DRAWN_MOVEMENT * self.length), turned / DRAWN_ROTATION)
        self.scale = scale or magnified(drawn)

        plotter = self.plotter
        self._add_ground()
        for pile in self.grids.piles:
            plotter.add_mesh(pv.Line(*pile.axis[[0, -1]]), color="#555555", line_width=1)  # where it stood
        self.solid, self.arrows, self.cap = self._solid(last["solid"]), pv.Arrow(), None
        if "cap" in last:
            self.cap = mesh_of(last["cap"])
            plotter.add_mesh(self.cap, color="#b5b5b5", ambient=0.3)
        limit = float(f"{fibre / self.unit:.3g}") or 1.0
        self._add_coloured(self.solid, title, cmap="coolwarm", clim=(-limit, limit))
        plotter.add_mesh(self.arrows, color=ARROW, ambient=0.3)
        self.hinges = pv.PolyData(self.grids.piles[0].axis[:1])
        self.hinge_marks = plotter.add_mesh(self.hinges, color=INK, lighting=False)
        heading = textwrap.shorten(result.case.title, 90, placeholder="...")
        self._text(heading, (0.02, 0.94), 22)
        if result.status != "converged":
            self._add_ending(f"{result.status.upper()}: {units.text(result.message)}")
        self.caption = self._text("", (0.66, 0.3 if self.spatial else 0.33), 14 if self.spatial else 16)
        self._add_chart()
        self._set_camera()

    def show(self, step: int) -> None:
        parts, path = self.grids.step(step), self.result.path
        self.solid.copy_from(self._solid(parts["solid"]))
        if self.cap is not None:
            self.cap.copy_from(mesh_of(parts["cap"], self.scale))
        fronts = {pile: pile.line(step) for pile in self.grids.piles}
        self.arrows.copy_from(pv.merge([self._arrows(pile, fronts[pile]) for pile in self.pushed], merge_points=False))
        self.marker.update(self.curve[0][[step]], self.curve[1][[step]])
        reaction = max(_largest(fronts[pile].point_data["soil_force"]) for pile in self.pushed)
        whose = f" on pile {self.grids.piles.index(self.pushed[0]) + 1}" if len(self.pushed) < len(fronts) else ""
        where, drawn = self._where(step, path.stable[step], self.scale)
        lines = [
            where,
            *(text.replace(", ", ",  ") for _, text in loads_at(self.result, step, "", self.units)),
            drawn,
            f"Arrows: soil reaction{whose}, up to {self.units.figure(reaction, 'kN/m', digits=3)}",
        ]
        hinges = [(pile, line, depth) for pile, line in fronts.items() for depth in pile.sections.hinge_depths(step)]
        if hinges:
            self.hinges.copy_from(pv.merge([self._ring(*each) for each in hinges]))
            depths = f", at {', '.join(self.units.figure(depth, 'm', digits=3) for *_, depth in hinges)}"
            lines.append(f"Rings: hinges{depths if len(fronts) == 1 else ''}")
        self.hinge_marks.visibility = bool(hinges)
        self.caption.input = "\n".join(lines)

    def _sizes(self, step: int) -> list[float]:
        line, solid, *_ = self.grids.step(step).values()
        data = line.point_data
        turns = [data[name] for name in ("rotation", "rotation_x", "twist") if name in data]
        values = solid.point_data[self.field], line.displacement, np.array(turns)
        return [*(np.abs(each).max() for each in values), _largest(data["soil_force"])]

    def _solid(self, grid: Grid) -> Any:
        solid = mesh_of(grid, self.scale)
        solid["colour"] = grid.point_data[self.field] / self.unit
        return solid

    def _arrows(self, pile: PileGrids, line: Grid) -> Any:
        """Evenly spaced, with their heads on the face that the soil pushes."""
        depth, rings = line.point_data["depth"], pile.rings
        at = np.linspace(max(depth[0], 0), depth[-1], ARROWS)
        x, front, z = (np.interp(at, depth, each) for each in (line.points + self.scale * line.displacement).T)
        longest = 0.22 * self.length / len(self.pushed)
        if self.spatial:
            force = np.column_stack([np.interp(at, depth, each) for each in line.point_data["soil_force"].T])
            return self._solid_arrows(
                np.column_stack([x, front, z]), longest * ratio(force, self.reaction), pile.x.max()
            )
        push = -np.interp(at, depth, line.point_data["soil_reaction"])
        size, side = longest * ratio(np.abs(push), self.reaction), np.sign(push)
        tip = x - side * np.interp(at, depth[rings], pile.x.max(axis=1))
        # One outline for all, flat and just in front of the cut: its head keeps its size, and only its shaft grows.
        head = np.minimum(size, 0.017 * self.length)[:, None]
        back = head * [0, 1, 1, 0, 0, 1, 1] + size[:, None] * [0, 0, 0, 1, 1, 0, 0]
        up = head * [0, 0.45, 0.14, 0.14, -0.14, -0.14, -0.45]
        y = np.full_like(up, front[0] - 0.003 * self.length)
        points = np.stack([tip[:, None] - side[:, None] * back, y, z[:, None] + up], axis=-1)
        triangles = 7 * np.arange(ARROWS)[:, None, None] + [[0, 1, 6], [2, 3, 4], [2, 4, 5]]
        return pv.PolyData.from_regular_faces(points.reshape(-1, 3), triangles.reshape(-1, 3))

    def _solid_arrows(self, axis: Array, lengths: Array, radius: float) -> Any:
        """They point any way, so each is a rod and a cone."""
        size = np.linalg.norm(lengths, axis=1, keepdims=True)
        way, head = ratio(lengths, size), np.minimum(size, 0.02 * self.length)
        side = np.cross(way, [0, 0, 1])
        side = ratio(side, np.linalg.norm(side, axis=1, keepdims=True))
        angle = np.linspace(0, 2 * np.pi, 9)[:, None, None]
        around = np.cos(angle) * side + np.sin(angle) * np.cross(way, side)
        outline = (0 * head, 0.0), (head, 0.35), (head, 0.12), (size, 0.12), (size, 0.0)  # back from the point, and out
        points = np.array([axis - (radius + back) * way + out * head * around for back, out in outline])
        corner = np.arange(points[..., 0].size).reshape(points.shape[:3])
        quads = np.stack([corner[:-1, :-1], corner[:-1, 1:], corner[1:, 1:], corner[1:, :-1]], axis=-1)
        return pv.PolyData.from_regular_faces(points.reshape(-1, 3), quads.reshape(-1, 4))

    def _ring(self, pile: PileGrids, line: Grid, depth: float) -> Any:
        """Round a hinge."""
        moved, radius = line.points + self.scale * line.displacement, max(1.5 * pile.x.max(), 0.02 * self.length)
        x, y, z = (np.interp(depth, line.point_data["depth"], each) for each in moved.T)
        if self.spatial:  # a collar, which is seen from any side
            size = pile.x.max()
            return pv.Cylinder(center=(x, y, z), direction=pile.place.slant, radius=1.5 * size, height=0.6 * size)
        centre = x, y - 0.005 * self.length, z  # just in front of the cut
        return pv.Disc(center=centre, inner=radius, outer=1.2 * radius, normal=(0, 1, 0), c_res=40)

    def _add_ground(self) -> None:
        parts = self.grids.ground
        layers, ground = mesh_of(parts["layers"]), mesh_of(parts["ground"])
        palette = np.array([pv.Color(layer_colour(layer)).int_rgb for layer in self.result.case.layers], np.uint8)
        shade = palette.take(parts["layers"].cell_data["layer"] - 1, axis=0, mode="clip")
        colours = {"scalars": shade, "preference": "cell", "rgb": True}
        self.plotter.add_mesh(layers, **colours, show_scalar_bar=False, ambient=0.6, diffuse=0.5)
        self.plotter.add_mesh(ground, style="wireframe", color="#6b5a3a", line_width=1, lighting=False)
        if "water" in parts:
            water = mesh_of(parts["water"])
            self.plotter.add_mesh(water, color=WATER, opacity=0.3, lighting=False)
            self.plotter.add_mesh(water, style="wireframe", color=WATER, line_width=1, lighting=False)
        self.extent = reach, _, base = np.abs(parts["layers"].points).max(axis=0)
        (unit, factor), cut = self.units.of("m"), parts["layers"].points[:, 1].min()
        if self.spatial:  # the surface goes on in front of the cut, to show where the piles enter it
            self._add_axes()
            front = min(pile.axis[0, 1] for pile in self.grids.piles) - 0.12 * self.length
            level = parts["ground"].points[:, 2].max()
            corners = (-reach, cut), (-reach, front), (reach, front), (reach, cut)
            self.surface = np.array([(x, y, level) for x, y in corners])
            surface = pv.PolyData.from_regular_faces(self.surface, [[0, 1, 2, 3]])
            self.plotter.add_mesh(surface, color="#6b5a3a", opacity=0.12, lighting=False)
            self.plotter.add_mesh(surface, style="wireframe", color="#6b5a3a", line_width=1, lighting=False)
        for depth in np.arange(0, factor * base, round_down(factor * base / 4)):
            label = pv.Label(f"{depth:g} {unit}", (-1.08 * reach, cut, -depth / factor), size=14)
            label.prop.color, label.prop.justification_horizontal = INK, "right"
            label.prop.justification_vertical = "center"
            self.plotter.add_actor(label)

    def _add_chart(self) -> None:
        chart = pv.Chart2D(size=(0.34, 0.44), loc=(0.64, 0.48))
        chart.border_style, chart.background_color = None, (1.0, 1.0, 1.0, 0.8)
        self.curve = self._draw_history(chart) if self.times else self._draw_path(chart)
        self.marker = chart.scatter(self.curve[0][-1:], self.curve[1][-1:], color="#d62728", size=12)
        for axis in (chart.x_axis, chart.y_axis):
            axis.label_size, axis.tick_label_size = 15, 14
        self.plotter.add_chart(chart)

    def _draw_history(self, chart: Any) -> tuple[Array, Array]:
        """Returns the place of each step on the chart. A static one stands at the time of its neighbour."""
        (unit, factor), start, path = self.units.of("m", "y"), 0.0, self.result.path
        name = max(["deflection", "deflection_y"][: 1 + self.spatial], key=lambda each: np.ptp(getattr(path, each)))
        chart.x_label, chart.y_label = "Time [s]", f"{self._movement(name)} [{unit}]"
        for history in self.result.time_histories:
            chart.line(start + history.time, factor * getattr(history, name), color="#1f77b4", width=1.5)
            start += history.time[-1]
        times = np.maximum.accumulate([self.times.get(at, 0.0) for at in range(len(path.H))])
        return times, factor * getattr(path, name)

    def _draw_path(self, chart: Any) -> tuple[Array, Array]:
        path = self.result.path
        name, movement = next((name for name in ("H", "M", "V") if getattr(path, name).any()), "stage"), "deflection"
        if self.spatial:
            name, movement = driver(self.result)
        sizes, unit = along_path(self.result, name, movement)
        (across, along), (unit, factor) = self.units.of(UNITS[movement], movement), self.units.of(unit, name)
        curve = along * getattr(path, movement), factor * sizes
        chart.x_label, chart.y_label = f"{self._movement(movement)} [{across}]", f"{name.replace('_', ' ')} [{unit}]"
        for run in np.split(np.array(curve), gaps(*curve, path.stage), axis=1):
            chart.line(*run, color="#1f77b4", width=2.5)
        chart.scatter(*curve, color="#1f77b4", size=5)
        return curve

    def _movement(self, name: str) -> str:
        return f"{loaded_part(self.result.case).title()} {quantity_name(name, self.spatial)}"

    def _set_camera(self) -> None:
        """From the front, a little above and to the side, with the ground in the left of the picture."""
        reach, _, base = self.extent
        top = max(self.grids.piles[0].axis[0, 2] + (0 if self.cap is None else 0.08 * self.length), 0.08 * reach)
        towards, centre = np.array([0.22, -1, 0.3]), np.array([0, reach / 4, (top - base) / 2])
        size = max(0.6 * (top + base) + 0.06 * reach, 1.2 * reach)
        if self.spatial:
            parts = [*self.grids.ground.values(), *self.grids.step(-1).values()]
            drawn = np.vstack([self.surface, *(each.points + self.scale * each.displacement for each in parts)])
            towards, (centre, size) = OBLIQUE, framed(drawn, OBLIQUE)
        self._look(towards, centre, size, self.length)


def _largest(vectors: Array) -> float:
    return float(np.linalg.norm(vectors, axis=1).max())


def _colouring(solid: Grid, units: Units) -> tuple[str, float, str]:
    """The field, its unit and its title. A hinge's strain has no bound, and would use up the whole scale."""
    yields = "hinge" in solid.point_data
    if np.isfinite(solid.point_data["bending_stress"]).all():
        unit, factor = ("MPa", 1e-3) if units.system == "si" else units.of("kPa", "bending_stress")
        return "bending_stress", 1 / factor, f"{'Stress' if yields else 'Bending stress'} [{unit}], tension positive"
    if yields:
        unit, factor = units.of("kN m")
        name = "resultant_moment" if "resultant_moment" in solid.point_data else "moment"
        return name, 1 / factor, f"Bending moment [{unit}]"
    return "bending_strain", 1e-6, "Bending strain × 10⁶ (EI gives no stress)"
