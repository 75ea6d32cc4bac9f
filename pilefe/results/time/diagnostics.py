"""The messages and the warnings of stages in time."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.fem import Ending
from pilefe.formatting import percent, significant
from pilefe.results.pile_state import level_of

if TYPE_CHECKING:
    from pilefe.analysis.run import Run

MOVING = 0.1  # of the greatest speed of a swing that has the head's peak deflection and peak acceleration
AT_REST = 1e-6  # m/s
BEYOND_STRENGTH = 0.02  # of the soil's greatest force: any dashpot passes pu at a surface where that is zero


def why_it_ended(run: "Run", case: int, number: int, compressed: bool, causes: list[str], remedy: str) -> str:
    """`causes` are those that lie in the piles' own strength."""
    recorder, foundation, ending = run.in_time[number], run.model.foundation, run.solution.ending[case]
    end = float(np.broadcast_to(recorder.stage.duration, foundation.cases)[case])
    time = max(float(np.broadcast_to(recorder.last.value, foundation.cases)[case]), 0.0)
    when = f"at t = {significant(time)} s" if time < end else "as it comes to rest after that"
    moved = f"a {foundation.head_name} deflection of {significant(run.final.deflection[case])} m"
    if ending is Ending.INTERRUPTED:
        return f"Stage {number} was interrupted {when}. The figures are those of the last step solved."
    if ending.status == "failed":
        proof = f"That does not show that the {foundation.noun} fails, and the figures are those of the last good step."
        outcome = f"the solver {ending} {when}. {proof} {remedy}"
    else:
        if compressed:
            causes = [*causes, "the axial load overturns the deflected pile (P-Δ)"]
        why = _along_the_axis(run, case) or ", and ".join(causes) or "the soil is exhausted"
        outcome = f"the {foundation.noun} collapses {when}: {why}. The figures stop there, at {moved}."
    return f"Stage {number} runs for {significant(end)} s, but {outcome}"


def _along_the_axis(run: "Run", case: int) -> str:
    """The cause of a collapse in which the head has settled, risen or twisted more than it has swayed."""
    final, foundation = run.final, run.model.foundation
    sway, sinks = abs(final.deflection[case]), final.head()[5][case]
    twist = abs(final.step.displacement(foundation.head, "rz")[case]) if final.level("T")[case] else 0
    slip = twist * run.model.piles[0].shaft.sections["width"].max() / 2
    if slip > max(sway, abs(sinks)) and foundation.noun == "pile":
        return "the shaft's friction is exhausted, and the pile turns about its axis"
    if abs(sinks) > sway and foundation.case.pile.tip == "free":
        return f"the shaft's {'friction and the bearing of the tip are' if sinks > 0 else 'friction is'} exhausted"
    return ""


def _buckled(run: "Run", number: int) -> Iterator[tuple[int, float]]:
    """The cases that are unstable at the kept step with the greatest V, and that V. A straight pile stays straight."""
    within = (run.stage_of >= 0) & (run.numbers[run.stage_of] == number)
    V = np.where(within, [level_of(step, "V") for step in run.solution.steps], -np.inf)
    step, assembler = run.solution.at(V.argmax(axis=0)), run.solution.assembler
    standing = run.solution.reached & (V.max(axis=0) > 0)
    unstable = standing & ~assembler.storage.stable(step.matrix(), assembler.symmetric, standing)
    return ((case, V[:, case].max()) for case in np.flatnonzero(unstable).tolist())


def warnings(run: "Run") -> Iterator[tuple[int, str]]:
    foundation, pile = run.model.foundation, run.model.foundation.case.pile
    everyone = range(foundation.cases)
    for number, recorder in run.in_time.items():
        given, texts = foundation.case.stages[number - 1], []
        if not recorder.piles:
            continue
        shares = foundation.by_row([ratio(each.beyond_strength, each.of_soil) for each in recorder.piles]).max(axis=1)
        for case in np.flatnonzero(shares > BEYOND_STRENGTH).tolist():
            more = f"{percent(shares[case])} of the soil's greatest force"
            yield case, f"stage.{number}: The dashpots carry force past the soil's strength, pu: up to {more}."
        if number == run.stages[-1].number:
            for case in np.flatnonzero(run.solution.reached & ~recorder.at_rest[1]).tolist():
                problem = (
                    f"The {foundation.noun} finds no static equilibrium "
                    "from where the stage ends, so it may still collapse."
                )
                yield case, f"stage.{number}.duration: {problem} Give a longer duration."
        if number + 1 not in run.in_time:
            for case in np.flatnonzero(run.solution.reached & _is_cut_short(run, number)).tolist():
                problem = f"The stage ends while the {foundation.head_name} is still moving out to its peak deflection."
                yield case, f"stage.{number}.duration: {problem} The true peaks may be larger. Give a longer duration."
        if foundation.has_leading_piles:
            problem = (
                "The p-multipliers are those for one direction, and do not change when the group moves the other way."
            )
            remedy = f"give each {'pile' if foundation.is_spatial else 'row'} its p_multiplier"
            texts.append(f"{problem} For shaking, {remedy}, such as the mean of both directions.")
        if given._on_head("V").max(initial=0) > 0:
            for case, V in _buckled(run, number):
                problem = f"Under V = {significant(V)} kN the {foundation.noun} is unstable, and a real one may buckle."
                yield case, f"stage.{number}.history.V: {problem} Find the load that it carries with a static stage."
        if given.free_field and (pile.tip != "free" or foundation.case.props or foundation.case.springs):
            texts.append("A held tip, a prop or a spring stays where it is while the free field moves past it.")
        yield from ((case, f"stage.{number}: {text}") for case in everyone for text in texts)
        cause = "A load acts on" if given.history else "The corners of the free field's table jolt"
        problem = f"{cause} a head that has no head_mass, so its acceleration depends on the time step."
        for case in np.flatnonzero(~acceleration_settles(run, number)).tolist():
            yield case, f"stage.{number}: {problem} The estimated error does not cover that acceleration."


def _is_cut_short(run: "Run", number: int) -> Array:
    """Whether the head is at its furthest at the last instant, and has not nearly stopped."""
    recorder, head = run.in_time[number], run.model.foundation.head
    if not (last := recorder.last.step):
        return np.zeros(1, dtype=bool)
    dofs = [dof for dof in ("ux", "uy") if dof in last.assembler.numbering.names]
    moved, speed = (np.array([of(head, dof) for dof in dofs]) for of in (last.displacement, last.velocity))
    peak, size = recorder.deflection.value, np.linalg.norm(moved, axis=0)
    outwards = ratio((moved * speed).sum(axis=0), size)
    return np.asarray((size >= 0.999 * peak) & (outwards > MOVING * np.sqrt(recorder.acceleration * peak) + AT_REST))


def acceleration_settles(run: "Run", number: int) -> Array:
    """The head's in each case, as the steps shorten.

    A corner of a load or of the free field sends ever shorter waves along the beam, and only a head mass smooths them.
    """
    foundation = run.model.foundation
    given, has_mass = foundation.case.stages[number - 1], np.ravel(foundation.case.pile.head_mass) > 0
    return np.broadcast_to(has_mass | (given.history is None and given.free_field is None), foundation.cases)
