"""Springs at a chosen spacing and the head's stiffness, for a structural program."""

from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from pilefe.analysis.solve import AnyResult, Solvable, case_of, solve
from pilefe.arrays import Array
from pilefe.case.case import Analysis
from pilefe.case.ground import Ground, Layer
from pilefe.case.shaft import Shaft
from pilefe.errors import InputError
from pilefe.formatting import percent
from pilefe.inputs import Quantity, number
from pilefe.materials import Backbone, Linear, Site, Table
from pilefe.results.result import Result
from pilefe.study.arguments import whole
from pilefe.study.export.lumping import LumpedSpring, lump
from pilefe.study.export.scope import NO_GROUP, admit
from pilefe.study.load_cases import ending

MAX_SPRINGS = 1000  # since the pile is solved again on them
POINTS = 10  # as many as a structural program takes readily
TOLERANCE = 0.003  # of a table's chords
ALLOWED_DIFFERENCE = 0.02  # a pile on the springs that misses our answer by more gets a warning


@dataclass(frozen=True)
class LumpedSprings:
    """The springs for a structural program. `stiffness` holds the head's matrices at the last step.

    `difference` compares a pile on these springs with `result`, in deflection or largest moment. It is None if that
    pile reached no answer.
    """

    result: Result
    springs: list[LumpedSpring]  # lateral and then rotational, from the top down
    stiffness: dict[str, Array]  # tangent, and any secant, in kN, m and radians
    difference: float | None  # a fraction

    @property
    def warnings(self) -> list[str]:
        """The warnings of `result`, and notes on what your own model must add."""
        found, case = list(self.result.warnings), self.result.case
        if self.difference is None:
            found.append("A pile on these springs does not carry the load, or was not solved. Use a closer spacing.")
        elif self.difference > ALLOWED_DIFFERENCE:
            found.append(
                f"A pile on these springs is {percent(self.difference)} off the full model. "
                "Use a closer spacing, or more points."
            )
        if Shaft(case.pile).yields:
            found.append(
                "The pile cracks or yields, so its secant EI and the head's stiffness hold only under these loads. "
                "Give your model that EI (secant-EI.csv), not the gross section's."
            )
        if case.springs or case.props or case.pile.tip != "free":
            found.append("The tables hold only the soil. Add the case's springs, props and held tip to your model.")
        if any(each.movement[0] < 0 for each in self.springs):
            found.append("ground.slope: The lateral springs differ between the two directions, so use both halves.")
        if any(stage.soil_movement for stage in case.stages):
            found.append("soil_movement: It is not in the tables. Move the springs' far ends by it in your model.")
        return found

    def summary(self) -> dict[str, Any]:
        """The springs and the matrices as plain values, in kN, m and radians."""
        points = [{"movement": each.movement.tolist(), "force": each.force.tolist()} for each in self.springs]
        profile = self.result.profile
        return {
            "warnings": self.warnings,
            "difference": self.difference,
            "stiffness": {kind: matrix.tolist() for kind, matrix in self.stiffness.items()},
            "secant_EI": {"depth": profile.depth.tolist(), "value": profile.secant_EI.tolist()},
            "springs": [asdict(spring) | each for spring, each in zip(self.springs, points, strict=True)],
        }


def lumped_springs(case: Solvable, spacing: float | str, *, points: int = POINTS) -> LumpedSprings:
    """Solve the case, and lump its soil into springs at `spacing` in m, from the ground or a buried head to the tip.

    Each spring has at most `points` points, including the origin. One of them is at the pile's movement.
    """
    points = whole(points, "points", 4, 1000)
    admit(case := case_of(case, "A table of springs", NO_GROUP), "A table of springs", yielding=True)
    top, tip = max(-case.pile.free_length, 0.0) + 0.0, case.pile.embedment
    step = Quantity("m", at_least=(tip - top) / MAX_SPRINGS, at_most=tip - top).argument(spacing, "spacing")
    depth = np.r_[np.arange(top, tip - 0.1 * step, step), tip]  # no sliver at the end
    result = solve(case)
    springs = lump(result, depth, np.r_[top, (depth[1:] + depth[:-1]) / 2, tip], TOLERANCE, points)
    return LumpedSprings(result, springs, head_matrices(result), _difference(result, springs, depth))


def head_matrices(result: AnyResult, step: int = -1) -> dict[str, Array]:
    """The head's tangent stiffness, and its secant one if every element has that."""
    matrices = {"tangent": result.head_stiffness(step=step)}
    with suppress(InputError):  # any other fault has shown in the tangent
        matrices["secant"] = result.head_stiffness(secant=True, step=step)
    return matrices


class _TwoTables(Table):
    """A table with other reactions against a negative movement."""

    back: Any = number("kN/m", "their sizes", shape="list", at_least=0)

    def backbone(self, site: Site) -> Backbone:
        return Table.backbone(self if site._way > 0 else self.model_copy(update={"p": self.back}), site)

    def _is_two_sided(self, site: Site) -> bool:
        return True


def _difference(result: Result, springs: list[LumpedSpring], depth: Array) -> float | None:
    """Solve the pile again, with each spring as a very thin layer."""
    thin, most = 1e-4 * np.diff(depth).min(), max((len(each.force) for each in springs), default=0)
    curves: dict[float, dict[str, Any]] = {}
    for each in springs:  # tables of one length are evaluated together
        y = np.unique(np.abs(each.movement))
        y = np.r_[y, y[-1] * (2 + np.arange(most - len(y)))]
        p, back = (way * np.interp(way * y, each.movement, each.force) / thin for way in (1, -1))
        points = {"y": y, "p": np.where(p > 1e-20, p, 0)}
        table = _TwoTables(**points, back=np.where(back > 1e-20, back, 0)) if each.movement[0] < 0 else Table(**points)
        curves.setdefault(each.depth, {})["lateral" if each.kind == "lateral" else "moment"] = table
    nothing: dict[str, Any] = {"lateral": Linear(k=0)}
    layers, tip = [], float(depth[-1])
    for z, keys in sorted(curves.items()):
        top = min(z, tip - thin)
        if top:
            layers.append(Layer(bottom=top, **nothing))
        layers.append(Layer(bottom=top + thin, **nothing | keys))
    layers.append(Layer(bottom=2 * tip, **nothing))
    try:
        again = ending(lumped := result.case.replace(layers=layers, ground=Ground(), analysis=Analysis()))
        if again.status == "failed":  # point springs can keep a mesh from settling, which says nothing about them
            again = ending(lumped.replace(analysis=Analysis(elements=result.elements)))
    except InputError:  # so few springs that nothing holds it
        return None
    if again.status != "converged":
        return None
    ours, theirs = result.profile.deflection, again.profile_at(result.profile.depth).deflection
    moments = abs(result.max_moment.value), abs(again.max_moment.value)
    misses = (np.abs(theirs - ours).max(), np.abs(ours).max()), (abs(moments[1] - moments[0]), moments[0])
    return max(float(miss / size) if size > 1e-9 else 0.0 for miss, size in misses)
