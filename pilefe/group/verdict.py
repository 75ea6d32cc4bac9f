"""Says why a group's run ended where it did, and what is suspect about it."""

from collections.abc import Iterator, Sequence

import numpy as np

from pilefe import fem
from pilefe.analysis.run import Run
from pilefe.arrays import Array
from pilefe.case import group_layout, input_warnings
from pilefe.case.group import one_pile
from pilefe.fem import Ending
from pilefe.formatting import significant
from pilefe.group.run import GroupRun
from pilefe.group.state import GroupState
from pilefe.results import diagnostics
from pilefe.results.state import PileState

_UNITS = {"V": "kN", "H": "kN", "M": "kN m"}
_GO_ON = 'To follow the group past this point, give the stage a deflection, or control = "arc-length".'


def verdict(run: GroupRun) -> str:
    if run.ending is Ending.REACHED:
        return "Every stage reached its target."
    return f"{_why(run)} {yielding(run.final.yielded)}".strip()


def yielding(yielded: Sequence[float | None]) -> str:
    """Which rows have yielded, if any."""
    rows = [str(count) for count, each in enumerate(yielded, 1) if (each or 0) >= 1]
    if len(rows) < 2:
        return "".join(f"Row {row} has yielded." for row in rows)
    return (
        f"Rows {', '.join(rows[:-1])} and {rows[-1]} have yielded."
        if len(rows) < 9
        else f"{len(rows)} rows have yielded."
    )


def _why(run: GroupRun) -> str:
    cap, at, ending = run.final.cap, int(run.solution.ending_stage[0]), run.ending
    if not (number := run.legs[at - 1].number):
        if ending.status == "failed":
            return "The solver stopped before the first stage. Look for piles that are barely held."
        return f"The piles sink or buckle under {run.final.step.level('weight').item():.1%} of their own weight."
    stage = run.model.group.stages[number - 1]
    named = {name: value for name in _UNITS if (value := getattr(stage, name)) is not None}
    driven = stage.deflection is not None
    asked = f"a deflection of {significant(stage.deflection or 0)} m" if driven else _loads(named)
    carried = _loads({name: getattr(cap, name) for name in (["H"] if driven else named)})
    moved = f"a deflection of {significant(cap.deflection)} m and a settlement of {significant(cap.settlement)} m"
    start = f"Stage {number} asks for {asked}, but"
    if ending is Ending.INTERRUPTED:
        return f"Stage {number} was interrupted at {carried}. The figures are those of the last step solved."
    if ending.status == "failed":
        remedy = "Raise analysis.max_steps." if ending is Ending.TOO_LONG else "Look for piles that are barely held."
        proof = "That does not show that the group fails, and the figures are those of the last good step."
        return f"{start} the solver {ending} at {carried}. {proof} {remedy}"
    if driven:
        how = "turns back for good" if ending is Ending.TURNED_BACK else "levels off"
        return f"{start} the path {how} at {carried}, with {moved}: the group gives way in another manner."
    if not run.end_of(at - 1).step.stable[0]:
        return f"{start} starts past a peak, where loads cannot hold the group. Give it a deflection."
    how = {
        Ending.PLATEAU: f"the load levels off, and the figures are for {moved}.",
        Ending.UNSTABLE: f"it loses stability at {moved}.",
    }.get(ending, f"the load peaks at {moved}." + f" {_GO_ON}" * (stage.control != "arc-length"))
    return f"{start} the group carries at most {carried}: {how}"


def _loads(levels: dict[str, float]) -> str:
    return " and ".join(f"{name} = {significant(level)} {_UNITS[name]}" for name, level in levels.items())


def warnings(run: GroupRun, unloads: bool) -> Iterator[str]:
    group, final = run.model.group, run.final
    yield from input_warnings.of_case(one_pile(group))
    yield from group_layout.cautions(group.pile, group.rows)
    for count, row in enumerate(group.rows, 1):
        if max(row.p_multiplier or 0, row.reversed_p_multiplier or 0) > 1:
            yield f"row.{count}: A p-multiplier above 1 makes its soil stronger than a lone pile's. Check the value."
    yield from _of_piles(run, unloads)
    way = run.legs[final.step.stage[0] - 1].way
    if run.shadows_swap and way * final.cap.deflection < -1e-3 * run.model.piles[0].shaft.sections["width"].min():
        yield (
            f"row: The p-multipliers are those for a push along {'+' if way > 0 else '-'}H, but the cap ends up on "
            "the other side. If it is pushed that way, give each row its p_multiplier."
        )
    for at, leg in enumerate(run.legs, 1):
        progress = np.array([0, *(step.progress[0] for step in run.steps if step.stage[0] == at)])
        if (np.maximum.accumulate(progress) - progress).max() > 1e-3:
            how = "snaps back" if leg.stage.drive else "passes a peak"
            yield f"stage.{leg.number}: The path {how} on the way. There a real group would jump."
    if run.ending is Ending.REACHED and not final.step.stable[0]:
        yield "The last step is unstable: the group would not stay there with its loads held."


def _of_piles(run: GroupRun, unloads: bool) -> Iterator[str]:
    """What a lone pile would be warned of, for the rows that move furthest across and along their axes."""
    states, said = [GroupState(run.model, step) for step in run.steps], set()
    reach = np.max([state.by_row([_reach(stack) for stack in state.stacks]) for state in states], axis=0)
    for row in dict.fromkeys(reach.argmax(axis=0).tolist()):
        piles = [state.pile(row) for state in states]
        solution = fem.Solution(piles[0].step.assembler)
        solution.steps, solution.last = [pile.step for pile in piles], np.array([len(piles) - 1])
        alone = Run(piles[0].pile, [], solution=solution)
        yield from diagnostics.of_unloading(alone, swayed_back=unloads)
        for text in diagnostics.of_run(alone):
            if (gist := "".join(letter for letter in text if letter.isalpha()) + text.split(":")[0][:9]) not in said:
                said.add(gist)
                yield text.replace(' Beyond that, use beam = "corotational".', "") + f" (Row {row + 1}.)"


def _reach(stack: PileState) -> Array:
    moved = [*stack.nodal.transpose(2, 0, 1), stack.settlement(stack.pile.mesh.nodes)]
    return np.abs(moved).max(axis=2).T
