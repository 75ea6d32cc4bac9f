"""A case's p-y curves at a few depths, sampled for plots and tables."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pilefe.analysis.solve import Solvable, problem_of
from pilefe.arrays import Array
from pilefe.case import group_layout
from pilefe.case.case import Case, last_Vs
from pilefe.case.direction import direction
from pilefe.case.group import Group, pile_count, row_cases, row_index
from pilefe.case.shaft import Shaft
from pilefe.case.space.layout import Layout
from pilefe.case.space.scope import is_spatial
from pilefe.case.space.shadowing import Shadowing
from pilefe.errors import InputError
from pilefe.inputs import Quantity
from pilefe.results.group_result import GroupResult, each_pile, worst_pile
from pilefe.results.result import Result
from pilefe.results.space.profile import SpaceProfile
from pilefe.soil.layers import Soil
from pilefe.soil.reactions import Reactions
from pilefe.soil.site import JUST_ABOVE

_SPACING = np.linspace(0, 1, 81) ** 2  # closest where curves bend most
_LEVELLED = 0.98  # of the ultimate resistance, which a smooth curve never quite reaches
_LABELS = {"tip": "Q-z under the tip", "shaft_moment_per_p": "shaft moment"}


@dataclass(frozen=True)
class Springs:
    """`p` is (depths, y). A result's `mobilised` holds y and p at each depth.

    y is positive, and `mobilised` is turned to suit, unless a curve differs between the two directions.
    """

    case: Case
    V: float
    depth: Array
    layer: Array  # counted from 1
    ultimate: Array
    y: Array
    p: Array
    mobilised: tuple[Array, Array] | None
    row: int | None  # of a group, counted from 1
    p_multiplier: float  # that row's, which `p` and `ultimate` include
    ultimate_backward: Array  # against a movement along -H
    is_solved: bool

    @property
    def ultimates(self) -> dict[str, Array]:
        """By their keys in the summary. The second is left out if it is the same."""
        differs = not np.allclose(self.ultimate, self.ultimate_backward)
        return {"ultimate": self.ultimate} | ({"ultimate_backward": self.ultimate_backward} if differs else {})

    @property
    def of_row(self) -> str:
        noun = "Pile" if is_spatial(self.case) else "Row"
        way = " for a movement along +x" if is_spatial(self.case) and not self.is_solved else ""
        return f"{noun} {self.row}, with its p-multiplier of {self.p_multiplier:.3g}{way}" if self.row else ""

    @property
    def models(self) -> list[str]:
        return [self.case.layers[number - 1].lateral.name for number in self.layer]

    @property
    def others(self) -> str:
        """A sentence that names the soil's other reactions, or nothing."""
        soil, found = Soil(self.case, Shaft(self.case.pile)), [_LABELS["tip"]] if self.case.axial.tip else []
        top, tip = np.maximum(soil.tops, np.maximum(soil.shaft.top, soil.surface)), soil.shaft.tip * JUST_ABOVE
        bottom = np.minimum(soil.bottoms, tip)
        depths = np.r_[bottom[bottom > top] * JUST_ABOVE, tip[0]][None, :, None]
        for role, label in {"lateral": "", "moment": "shaft moment", "axial": "t-z"}.items():
            for _, _, curve, site in soil.curves(role, depths):
                at_tip = site.below.max() >= tip.item()
                names = [name for name in curve.companions(site) if at_tip or name.startswith("shaft")]
                found += [label, *(_LABELS.get(name, name.replace("_", " ")) for name in names)]
        if is_spatial(self.case) and self.case.pile._differs_along_y:
            found.append("p-y along y")
        listed = ", ".join(dict.fromkeys(filter(None, found)))
        return f"Also acting, and not shown: {listed}." if listed else ""

    def summary(self) -> list[dict[str, Any]]:
        return [
            {"depth": depth, "layer": layer, "model": model}
            | {key: None if np.isinf(pu[at]) else float(pu[at]) for key, pu in self.ultimates.items()}
            | {"y": self.y.tolist(), "p": p.tolist()}
            | ({"row": self.row, "p_multiplier": self.p_multiplier} if self.row else {})
            for at, (depth, layer, model, p) in enumerate(
                zip(self.depth.tolist(), self.layer.tolist(), self.models, self.p, strict=True)
            )
        ]


def sample_springs(
    source: Solvable, depths: Any = None, up_to: Any = None, step: int = -1, row: int | None = None
) -> Springs:
    """The curves of a case under its last V, or those of a result at one step.

    Load cases must share their curves, and V is then the greatest of theirs. A group's are those of one `row`: left
    out, the first, or in a result that with the largest moment.
    """
    if isinstance(source, Result | GroupResult):
        pile = chosen_pile(source, row)
        case, loadings = pile.case, [(float(pile._history.state(step).head(pile._row)[4][0]), 1.0)]
        if pile._row is not None and isinstance(pile._run.model.foundation.case, Group):
            row, loadings = pile._row + 1, [(loadings[0][0], float(pile._history.shares(step)[pile._row, 5]))]
    else:
        whole = source if isinstance(source, Case | Group) else problem_of(source)
        row = 1 if row is None and isinstance(whole, Group) else row
        if any(each.scour for each in whole.load_cases):
            remedy = "Pick one, with --load-case NAME or case.by_load_case()."
            raise InputError(f"The curves depend on the scour, and a load case has its own. {remedy}", "load_case")
        pile, (case, loadings) = None, _unsolved(whole, 0 if row is None else row_index(whole, row))
    soil, mobilised = Soil(case, Shaft(case.pile)), None
    depth = _default_depths(soil) if depths is None else _checked(depths, soil)
    (V, multiplier), *others = sorted(set(loadings), reverse=True)
    if pile:
        profile = pile.profile_at(depth, step=step)
        moved = profile.deflection - profile.soil_movement
        mobilised = moved, profile.soil_reaction
        if isinstance(profile, SpaceProfile):  # only a section that is alike both ways has one curve for the resultant
            moved = np.hypot(moved, profile.deflection_y - profile.soil_movement_y)
            mobilised = None if case.pile._differs_along_y else (moved, profile.resultant_reaction)

    def reaction(y: Array, V: float = V, multiplier: float = multiplier) -> Array:
        reactions = Reactions(soil, depth.repeat(len(y))[None], np.array(V))
        return np.asarray(multiplier * reactions.first_loading(np.tile(y, len(depth))[None]).reshape(len(depth), -1))

    at_depths = Reactions(soil, depth[None], np.array(V))
    ultimate, backward = multiplier * at_depths.ultimate[0], multiplier * at_depths.ultimate_backward[0]
    if up_to is None:  # far enough to show the curves level off, and near enough to show where the pile is on them
        width = float(soil.shaft.sections["width"].max())
        trial = width * np.geomspace(1e-3, 0.4, 60)
        level = reaction(trial) >= _LEVELLED * ultimate[:, None]
        if at_depths.is_two_sided:
            level &= -reaction(-trial) >= _LEVELLED * backward[:, None]
        up_to = np.where(level.any(axis=1), trial[level.argmax(axis=1)], 0.1 * width).max()
        up_to = float(f"{1.4 * up_to:.0e}")
        if mobilised and (most := np.abs(mobilised[0]).max()) > 0:
            up_to = np.clip(up_to, 1.25 * most, 4 * most)
    else:
        up_to = Quantity("m", above=0, at_most=1e3).argument(up_to, "up_to")
    p = reaction(y := up_to * np.r_[-_SPACING[:0:-1], _SPACING])
    if np.allclose(p, -p[:, ::-1]):
        y, p = y[-len(_SPACING) :], p[:, -len(_SPACING) :]
        mobilised = mobilised and (np.abs(mobilised[0]), np.where(mobilised[0] < 0, -1, 1) * mobilised[1])
    if not all(np.allclose(p, reaction(y, *other), rtol=1e-12, atol=0) for other in others):
        problem = "The curves depend on V, which differs between the load cases."
        problem = "Which row leads differs between the load cases." if row else problem
        raise InputError(f"{problem} Pick one, with --load-case NAME or case.by_load_case().", "load_case")
    layer = _layer_at(soil, depth) + 1
    return Springs(case, V, depth, layer, ultimate, y, p, mobilised, row, multiplier, backward, pile is not None)


def spring_histories(pile: Result, depths: Any = None) -> tuple[Array, Array, Array]:
    """The depths, and y against the soil and p at each, (depths, kept steps). Left out, three near the top.

    y and p are complex, and their imaginary parts are along the pile's own y.
    """
    soil = Soil(pile.case, Shaft(pile.case.pile))
    depth = _default_depths(soil)[:3] if depths is None else _checked(depths, soil)
    y, p = np.zeros((2, len(depth), len(pile.kept_steps)), complex)
    for at, step in enumerate(
        pile.kept_steps
    ):  # the usual profiles are those that are saved, and they share their work
        profile = pile.profile_at(step=step)
        moved, reaction = profile.deflection - profile.soil_movement, profile.soil_reaction
        if isinstance(profile, SpaceProfile):
            moved = moved + 1j * (profile.deflection_y - profile.soil_movement_y)
            reaction = reaction + 1j * profile.soil_reaction_y
        y[:, at], p[:, at] = (np.interp(depth, profile.depth, each) for each in (moved, reaction))
    return depth, y, p


def chosen_pile(result: Result | GroupResult, row: int | None) -> Result:
    """That of a row, counted from 1, or else that with the largest moment."""
    return worst_pile(result) if row is None else each_pile(result)[row_index(result.case, row)]


def _unsolved(whole: Case | Group, row: int) -> tuple[Case, list[tuple[float, float]]]:
    """One pile's case, with the mean V on a pile and the p-multiplier that each loading ends with.

    In space that is known only once it is solved, so it is the one for a movement along +x.
    """
    if isinstance(whole, Case):
        return whole, [(V, 1.0) for V in last_Vs(whole)]
    if is_spatial(whole):
        multiplier = float(Shadowing(Layout(whole)).towards(np.ones((1, 1), complex))[0, row])
        return row_cases(whole)[row], [(V / pile_count(whole), multiplier) for V in last_Vs(whole)]
    ways = [int(direction(each)) for each in whole.by_load_case().values() or [whole]]
    multipliers = [float(group_layout.multipliers(whole, way)[0, row]) for way in ways]
    return row_cases(whole)[row], [(V / pile_count(whole), p) for V, p in zip(last_Vs(whole), multipliers, strict=True)]


def _default_depths(soil: Soil) -> Array:
    """Four near the top, where the soil does most, and the middle of up to four layers that those miss."""
    top, tip = max(soil.shaft.top.item(), soil.surface.item()), soil.shaft.tip.item()
    near = top + min(soil.shaft.sections["width"].max(), (tip - top) / 10) * np.array([1, 2, 3, 5])
    tops, bottoms = soil.tops[0].clip(top, tip), soil.bottoms[0].clip(top, tip)
    missed = np.setdiff1d(np.flatnonzero(bottoms - tops > 1e-6 * tip), _layer_at(soil, near))
    chosen = missed[np.linspace(0, len(missed) - 1, min(len(missed), 4)).round().astype(int)]
    return np.union1d(near, (tops + bottoms)[chosen] / 2)


def _layer_at(soil: Soil, depth: Array) -> Array:
    return soil.layer_at(np.minimum(depth, soil.shaft.tip * JUST_ABOVE)).ravel()


def _checked(depths: Any, soil: Soil) -> Array:
    many = isinstance(depths, list | tuple) or np.ndim(depths)
    depth = np.array(Quantity("m", "list").argument(depths if many else [depths], "depth"))
    top, tip = soil.shaft.top.item(), soil.shaft.tip.item()
    if (outside := (depth < top - 1e-9) | (depth > tip + 1e-9)).any():
        problem = f"{depth[outside][0]:g} m is not on the buried pile. Give depths from {top:g} to {tip:g} m."
        raise InputError(problem, "depth")
    return depth.clip(top, tip)
