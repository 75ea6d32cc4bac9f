"""Warnings about answers that have left the theory."""

from collections.abc import Iterator

import numpy as np

from pilefe.materials.spring import STRAIGHT, reaction
from pilefe.discretise.soil_springs import starts_vertically
from pilefe.discretise.pile import PileModel
from pilefe.case.direction import way
from pilefe.analysis.run import Run
from pilefe.results.stiffness import stable_when_held
from pilefe.formatting import significant

LARGE_ROTATION = 0.1  # radians; here 1 - cos θ, which small-rotation theory drops, is 0.5 %


def of_run(run: Run) -> Iterator[str]:
    """For the first case of a run."""
    pile, steps = run.pile, run.solution.path()
    nodes = np.arange(pile.mesh.elements + 1)
    if (
        rotation := max(np.abs(step.displacement(nodes, "ry")[0]).max() for step in steps)
    ) > LARGE_ROTATION and not pile.large:
        yield (
            f"The pile rotates by {significant(rotation, 3)} rad, and beam theory with P-Δ holds to about {LARGE_ROTATION}. "
            + ("Only an elastic pile can go on." if pile.shaft.yields else 'Beyond that, use beam = "corotational".')
        )
    elif pile.large and rotation > 0.5:
        yield f"The pile rotates by {significant(rotation, 3)} rad, but the springs stay level and at their first depths."
    for bed in pile.beds:
        if np.isfinite(reach := bed.reach).any():
            moved = np.max([np.abs(bed.strain(step)) for step in steps], axis=0)
            if (beyond := moved / reach).max() > 1:
                at = np.unravel_index(beyond.argmax(), beyond.shape)
                depth, unit = bed.site.below[at], "rad" if bed.role == "moment" else "m"
                layer = pile.mesher.soil.layer_at(np.array([[depth]])).item() + 1
                yield (
                    f"layer.{layer}.{bed.role}: The movement reaches {significant(moved[at], 3)} {unit} at a depth of "
                    f"{significant(depth, 3)} m, beyond the curve's range of {significant(moved[at] / beyond[at], 3)} {unit}."
                )
    yield from of_curves(pile)
    if pile.shaft.yields and pile.mesher.modal:
        yield "The modes keep the section's present stiffness. It may yield well below a buckling load: try that V."
    if (
        starts_vertically(pile)
        and 0 < np.abs(run.final.nodal[..., 0]).max() < 300 * STRAIGHT * pile.shaft.sections["width"].max()
    ):
        yield "The deflection is so small that it is overstated: a curve's vertical start is made straight."
    sites = [bed.site for bed in pile.beds] + [attached.site for attached in pile.attached]
    if pile.case.ground.surcharge and not any(site.read("stress") for site in sites):
        yield "ground.surcharge: It changes nothing, since no layer's curve uses the overburden."
    for number, stage in enumerate(run.stages, 1):
        progress = np.array([0, *(step.progress[0] for step in steps if step.stage[0] == number)])
        if (np.maximum.accumulate(progress) - progress).max() > 1e-3:
            how = "snaps back" if stage.drive else "passes a peak"
            yield f"stage.{number - run.offset}: The path {how} on the way. There a real pile would jump."
    if run.solution.reached[0] and not steps[-1].stable[0]:
        if stable_when_held(run.final):
            yield "The last step is past a peak: the pile stays there only while its deflection is held."
        else:
            yield "The last step is unstable even with the head held: a real pile would buckle before it got there."


def of_curves(pile: PileModel) -> Iterator[str]:
    stages = pile.case.stages
    greatest = max(stage.V or 0 for stage in stages)
    if pile.case.ground.layering and not any(bed.site.read("equivalent") for bed in pile.beds):
        yield "ground.layering: It changes nothing, since no layer's curve uses an equivalent depth."
    for bed in (bed for bed in pile.beds if bed.role != "companion"):
        key = f"layer.{pile.mesher.soil.layer_at(bed.site.below[:, :1, 0]).item() + 1}.{bed.role}"
        yield from (f"{key}: {text}" for text in bed.curve.cautions(bed.site.under(greatest)))
        pushed, V = False, 0.0
        for number, stage in enumerate(stages if "V" in bed.block.loads else (), 1):
            pushed, before, V = pushed or bool(way(stage)), V, V if stage.V is None else stage.V
            if (pushed and max(V, 0) != max(before, 0)) or max(V, 0) < before:
                yield f"{key}: It is shown only for V put on before H and held. Stage {number} differs."
                break


def of_unloading(run: Run, swayed_back: bool) -> Iterator[str]:
    V = np.diff([0, *(stage.V for stage in run.pile.case.stages if stage.V is not None)])
    unloaded = {"lateral": swayed_back, "axial": V.max(initial=0) > 0 > V.min(initial=0)}
    for bed in (bed for bed in run.pile.beds if unloaded.get(bed.role) and not bed.curve.straight):
        first, y = int(bed.site.group.layers[0]), bed.site.width / 100 + 0 * bed.site.depth
        if not run.pile.case.layers[first].hysteresis:
            yield f'layer.{first + 1}.{bed.role}: Unloaded, it retraces its curve. Else set hysteresis = "masing".'
        elif (reaction(bed.curve, bed.site, 2 * y) > 2.05 * reaction(bed.curve, bed.site, y)).any():
            yield f"layer.{first + 1}.{bed.role}: It stiffens as it moves, so Masing's rule makes it create energy."
