"""The folder that `pilefe section` writes."""

from pathlib import Path

from pilefe.analysis.moment_curvature import SectionCurves
from pilefe.io.display import Units
from pilefe.io.figures.drawing import save
from pilefe.io.figures.sheets import section_figure
from pilefe.io.folder import writing_into
from pilefe.io.tables import write_table


def write_section(curves: SectionCurves, title: str, folder: Path, units: str) -> None:
    show = Units(units, millimetres=False)
    (bend, per_bend), (moment, per_moment), (force, per_force) = map(show.of, ("1/m", "kN m", "kN"))
    table = {f"curvature [{bend}]": per_bend * curves.curvature}
    for N, M in zip(curves.N, curves.moment, strict=True):
        table[f"moment at N = {per_force * N:.6g} {force} [{moment}]"] = per_moment * M
    with writing_into(folder, "section") as draft:
        write_table(draft / "moment-curvature.csv", table)
        if curves.interaction:
            N, M = per_force * curves.interaction[0], per_moment * curves.interaction[1]
            write_table(draft / "interaction.csv", {f"N [{force}]": N, f"ultimate moment [{moment}]": M})
        save(section_figure(curves, units, title), draft / "moment-curvature.png")
