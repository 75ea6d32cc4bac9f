"""What a structural model needs in place of the pile: its stiffness below any depth, or a depth of fixity."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from pilefe.analysis.solve import Callback, Solvable, case_of, solve
from pilefe.arrays import Array
from pilefe.case.loading import Restraint
from pilefe.case.shaft import Shaft
from pilefe.case.space.scope import refuse_if_spatial
from pilefe.errors import InputError
from pilefe.fem.line import LATERAL
from pilefe.inputs import Quantity
from pilefe.results.result import Result
from pilefe.results.stiffness import condensed

_NO_GROUP = "A group's piles act together. Use the cap's matrix, from `pilefe stiffness` or head_stiffness()."
RELEASED = 1e-6  # of the stiffness with a fixed head: a pile that keeps a deflection under no load has no more
SMALL = 1e-3  # of k L, below which a series replaces tan k L - k L


@dataclass(frozen=True)
class StiffnessBelow:
    """The stiffness of the pile and the soil below `depth`, as 2 × 2 matrices from (deflection, rotation) to (H, M)."""

    result: Result
    depth: float  # m
    matrices: dict[str, Array]  # tangent, and any secant, in kN, m and radians


@dataclass(frozen=True)
class Fixity:
    """The equivalent depths of fixity. A column of this `EI`, fixed there with no soil, sways like the pile's head.

    The depths are in m below the ground. A depth is None if the pile has no stiffness with that condition at its head.
    """

    EI: float  # kN m², the gross section's at the top of the buried pile
    free_head: float | None
    fixed_head: float | None


def stiffness_below(
    case: Solvable, *, depth: float | str = 0.0, step: int = -1, callback: Callback | None = None
) -> StiffnessBelow:
    """Solve the case, and find the stiffness of the pile below `depth` in m, such as the ground for a tower's model.

    The matrices are those at a `step` of the path. They include the P-Δ of the part below, and any spring at that
    depth.
    """
    case = case_of(case, "The stiffness below a depth", _NO_GROUP)
    head, tip = -case.pile.free_length, case.pile.embedment
    at = float(Quantity("m").argument(depth, "depth"))
    if not head <= at < tip:
        raise InputError(f"{at:g} is not on the pile. Give a depth from {head + 0:g} m to above {tip:g} m.", "depth")
    result = solve(case.replace(springs=[*case.springs, Restraint(depth=at, lateral_stiffness=0)]), callback=callback)
    nodes = result._run.model.piles[0].mesh.nodes[0]  # the idle spring has put one at the depth, or all but
    if (node := int(np.abs(nodes - at).argmin())) == len(nodes) - 1:
        raise InputError(f"{at:g} is too close to the tip. Give a smaller depth.", "depth")

    def matrix(secant: bool) -> Array:
        state = result._history.for_stiffness(step, secant)
        return np.asarray(condensed(state.piles[0].step, node, LATERAL, secant, state.model.head_spring)[0])

    matrices = {"tangent": matrix(False)}
    with suppress(InputError):  # any other fault has shown in the tangent
        matrices["secant"] = matrix(True)
    return StiffnessBelow(result, float(nodes[node]), matrices)


def depth_of_fixity(result: Result, *, step: int = -1) -> Fixity:
    """Find the depths of fixity from the head's secant stiffness at a `step`. They are valid only for those loads.

    The equivalent column carries the same V.
    """
    if not isinstance(result, Result) or result._row is not None:
        raise InputError("It is for one pile on its own. Give what pf.solve returns for a Case.", "result")
    refuse_if_spatial(result.case, "A depth of fixity")
    (sway, coupling), (back, turn) = result.head_stiffness(secant=True, step=step)
    shaft, V = Shaft(result.case.pile), float(result.path.V[step])
    EI, free = shaft("EI", shaft.top).item(), sway - coupling * back / turn
    if abs(free) <= RELEASED * abs(sway):
        free = 0.0
    # A column with a fixed head is two cantilevers, each of half its length.
    depths = [
        parts * _cantilever(parts * stiffness, EI, V) - result.case.pile.free_length if stiffness > 0 else None
        for stiffness, parts in ((free if turn > 0 else 0, 1), (sway, 2))
    ]
    return Fixity(EI, *depths)


def _cantilever(stiffness: float, EI: float, V: float) -> float:
    """The length that has this stiffness under V. Its flexibility is (tan k L - k L) / (V k), with k² = V / EI."""
    from scipy.optimize import brentq

    plain, k = float(np.cbrt(3 * EI / stiffness)), float(np.sqrt(abs(V) / EI))
    if k * plain < SMALL:
        return plain
    wanted = abs(V) * k / stiffness
    if V > 0:
        return float(brentq(lambda x: np.sin(x) - (x + wanted) * np.cos(x), SMALL / 2, np.pi / 2) / k)
    return float(brentq(lambda x: x - np.tanh(x) - wanted, 0, wanted + 1) / k)
