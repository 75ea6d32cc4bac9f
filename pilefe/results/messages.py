"""Says, in an engineer's words, why a run ended where it did."""

import numpy as np

from pilefe.extension_errors import is_users
from pilefe.formatting import significant
from pilefe.fem import Ending
from pilefe.inputs import Named
from pilefe.results.hinges import Hinges
from pilefe.analysis.run import Run
from pilefe.results.state import PileState

_UNITS = {"V": "kN", "H": "kN", "M": "kN m", "rotation": "deg"}
_GO_ON = 'To follow the pile past this point, give the stage a deflection, or control = "arc-length".'


def verdict(run: Run, hinges: Hinges | None = None) -> str:
    """For the first case of a run."""
    ending, number = run.solution.ending[0], int(run.solution.ending_stage[0])
    if ending is Ending.REACHED:
        return "Every stage reached its target."
    final, stage = run.final, run.stages[number - 1]
    if number == run.offset:
        share = f"{final.level('weight').item():.1%} of its own weight"
        fails = "sinks or buckles" if final.pile.settles else "buckles"
        return f"The pile {fails} under {share}." if ending.status == "limit" else f"The solver stopped at {share}."
    start, name = run.end_of(number - 1), f"Stage {number - run.offset}"
    moving = {
        load: float(np.ravel(value)[0]) for load, value in stage.loads.items() if np.any(value != start.level(load))
    }
    deflection = f"a head deflection of {significant(final.nodal[0, 0, 0])} m"
    if stage.drive:
        asked, carried = (
            f"a deflection of {significant(np.ravel(stage.drive.to)[0])} m",
            f"{deflection}, with H = {significant(final.level('H').item())} kN",
        )
    else:
        asked, carried = _loads(moving, 6), _loads({load: final.level(load).item() for load in moving})
    if ending is Ending.INTERRUPTED:
        return f"{name} was interrupted at {carried or deflection}. The figures are those of the last step solved."
    if hinges and (depth := hinges.squashed) is not None:
        why = f"the axial force exhausts the section at a depth of {significant(depth, 3)} m"
        return f"{name} asks for {asked}, but the pile stops at {carried}: {why}."
    if ending.status == "failed":
        remedy = (
            "Raise analysis.max_steps."
            if ending is Ending.TOO_LONG
            else "Look for a jump in a curve, or a pile that is barely held."
        )
        if own := {part.name for _, part in run.pile.case.parts() if isinstance(part, Named) and is_users(part)}:
            remedy += f" Try {', '.join(map(repr, sorted(own)))} with the checks of pilefe.testing."
        proof = "That does not show that the pile fails, and the figures are those of the last good step."
        return f"{name} asks for {asked}, but the solver {ending} at {carried}. {proof} {remedy}"
    hinged = _hinged(hinges, ending)
    if stage.drive and final.pile.settles and "V" in moving and _slides(final):
        return f"{name} asks for {asked}, but at {carried} the axial springs give way under V."
    if ending is Ending.TURNED_BACK:
        causes = ["the soil softens"] * _softens(final) + ["it gives way lower down (P-Δ instability)"] * _compressed(
            final
        )
        why = ", and ".join(hinged + causes) or "these loads turn the pile, so that its head moves back"
        return f"{name} asks for {asked}, but the path turns back for good at {carried}: {why}."
    if stage.drive:
        why = hinged[0] if hinged else "the pile gives way lower down"
        return f"{name} asks for {asked}, but the path levels off at {carried}: {why}."
    unloading = all(abs(level) < abs(start.level(load).item()) for load, level in moving.items())
    if not start.step.stable[0] or (unloading and "V" not in moving):
        return (
            f"{name} asks for {asked}, but starts past a peak, where loads cannot hold the pile. Give it a deflection."
        )
    cause = _cause(final, ending, moving, deflection, stage.arc_length, hinged)
    return f"{name} asks for {asked}, but the pile carries at most {carried}: {cause}"


def _loads(levels: dict[str, float], digits: int = 4) -> str:
    named = [f"{name} = {significant(level, digits)} {_UNITS[name]}" for name, level in levels.items() if name in _UNITS]
    spread = [
        f"{level:.1%} of the {name.split()[0]} loads of stage {name.split()[1]}"
        for name, level in levels.items()
        if name not in _UNITS and (level or len(levels) == 1)
    ]
    return " and ".join(named + spread).replace("100.0% of ", "")


def _hinged(hinges: Hinges | None, ending: Ending) -> list[str]:
    """The cause of a limit, if that is the pile's own strength."""
    if not hinges or not hinges.first_yield:
        return []
    depths = [significant(hinge.depth, 3) for hinge in hinges.formed]
    if not depths and ending is not Ending.PLATEAU:  # under an axial load the peak can come before a full hinge
        return [f"a plastic hinge starts to form at a depth of {significant(hinges.first_yield.depth, 3)} m"]
    if len(depths) > 1:
        return [f"plastic hinges form at depths of {' m and '.join(depths)} m"]
    return [f"a plastic hinge forms at a depth of {depth} m" for depth in depths]


def _cause(
    final: PileState, ending: Ending, moving: dict[str, float], deflection: str, passed: bool, hinged: list[str]
) -> str:
    compressed = _compressed(final)
    go_on = "The path was followed far beyond that peak, and did not recover." if passed else _GO_ON
    if final.pile.settles and "V" in moving and ending is not Ending.UNSTABLE and _slides(final):
        return f"the shaft's friction{' and the bearing of the tip are' if moving['V'] > 0 else ' is'} exhausted."
    if hinged and final.nodal.any():
        tipping = ["the axial load overturns the deflected pile (P-Δ)"] * compressed
        if ending is Ending.PLATEAU:
            return f"{hinged[0]}, and the pile turns as a mechanism. The figures are for {deflection}."
        return f"{', and '.join(hinged + tipping)}, at {deflection}. {go_on}"
    if compressed and (ending is not Ending.PEAK or not final.nodal.any()) and "V" in moving:
        return "it buckles under V."
    if compressed and ending is Ending.UNSTABLE:
        what = "the soil or the section" if final.pile.shaft.yields else "the soil"
        return f"{what} has yielded so far that the pile buckles under V, at {deflection}."
    causes = ["the soil softens past its peak"] * _softens(final)
    if compressed and ending is Ending.PEAK:
        causes.append("the axial load overturns the deflected pile faster than the soil resists (P-Δ instability)")
    if causes and ending is not Ending.PLATEAU:
        return f"{', and '.join(causes)}, at {deflection}. {go_on}"
    if "V" in moving and len(moving) == 1:
        return "the soil is exhausted once the tension no longer holds the pile upright."
    if abs(final.nodal[0, 0, 0]) > (final.pile.shaft.tip - final.pile.shaft.head).item():
        return "the soil is exhausted. The load levels off, so slowly that the deflection there means nothing."
    return f"the soil is exhausted. The load levels off, and the figures are for {deflection}."


def _slides(state: PileState) -> bool:
    """Whether more V would move the pile along its axis more than sideways."""
    step = state.step
    assembler, nodes = step.assembler, np.arange(state.pile.mesh.elements + 1)
    push = (assembler.forces(np.array([[name == "V" for name in assembler.load_names]], float)) * assembler.free)[None]
    moved = step._replace(u=np.abs(assembler.storage.solve(step.matrix(), push)[0]))
    return not moved.displacement(nodes, "ux").max() > moved.displacement(nodes, "uz").max()


def _compressed(state: PileState) -> bool:
    return bool(state.axial_force(state.pile.mesh.nodes).max() > 0)


def _softens(state: PileState) -> bool:
    step = state.step
    for bed in state.pile.beds:
        u, _, loads = step._arguments(bed.block)
        if (bed.block.material_under(loads)(1.001 * bed.block.strain(u, loads), None)[1] < 0).any():
            return True
    return False
