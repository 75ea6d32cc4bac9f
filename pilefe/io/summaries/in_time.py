"""The figures of a result's stages in time, in words."""

from collections.abc import Iterator

from pilefe.analysis.solve import AnyResult
from pilefe.formatting import percent, significant
from pilefe.io.display import Units
from pilefe.io.quantities import row_noun
from pilefe.results.time.history import Energy


def in_time(result: AnyResult, units: Units) -> Iterator[tuple[str, str]]:
    if not (most := result.extremes):
        return
    from pilefe.io.in_time import peak_along  # it brings in the studies, which a static run does without

    show, foundation = units.figure, result._run.model.foundation
    for history in result.time_histories:
        steps = f"{len(history.time) - 1:,} steps of up to {significant(history.time_step, 3)} s"
        yield f"Stage {history.stage}, in time", f"{significant(history.time[-1])} s, in {steps}"
        yield "Energy", _energy(history.energy, units)
    head, noun = foundation.head_name, row_noun(result.case)
    row = f" in {noun} {most.row}," if most.row else ""
    yield (
        "Peak deflection",
        f"{show(most.deflection, 'm', 'y')} of the {head}, at {significant(most.deflection_time)} s",
    )
    yield "Peak acceleration", f"{show(most.acceleration, 'm/s^2')} of the {head}, absolute"
    where = f"{row} at a depth of {show(most.moment_depth, 'm', digits=3)}, at {significant(most.moment_time)} s"
    yield "Peak moment", show(most.moment, "kN m") + where
    shear, depth, number = peak_along(result, "resultant_shear" if foundation.is_spatial else "shear")
    row = f" in {noun} {number}," if number else ""
    yield "Peak shear", f"{show(shear, 'kN')}{row} at a depth of {show(depth, 'm', digits=3)}"


def ends_in_motion(result: AnyResult) -> bool:
    return bool(result.time_histories and result.time_histories[-1].stage == result.path.stage[-1])


def while_moving(result: AnyResult, rows: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Without the forces of the last instant, if it ends in motion: they would pass for the greatest."""
    if not (most := result.extremes) or not ends_in_motion(result):
        return rows
    left_out = {"Largest moment", "Largest shear", "Bending stress", "Peak"}
    if not (earlier := result.earlier_moment) or result.path.stage[earlier.step] == most.moment_stage:
        left_out.add("Larger earlier")
    return [
        (name, f"{text}, at the last instant" if name in ("Head", "Ground", "Cap") else text)
        for name, text in rows
        if name not in left_out
    ]


def _energy(energy: Energy, units: Units) -> str:
    supplied, *parts = (
        (name, units.figure(values[-1].item(), "kN m", digits=3)) for name, values in vars(energy).items()
    )
    return f"input {supplied[1]}: {', '.join(map(' '.join, parts))}; {percent(energy.unbalanced)} unbalanced"
