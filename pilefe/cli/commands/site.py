"""pilefe site"""

import json
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pilefe.cli.common import invalid, printable
from pilefe.cli.options import InUnits, System, refuse_bare
from pilefe.errors import InputError

if TYPE_CHECKING:
    from pilefe.io.display import Units
    from pilefe.study.site.draft import Draft
    from pilefe.study.site.options import Options

MOST_WARNINGS = 30


class Installation(StrEnum):
    driven = "driven"
    drilled = "drilled"


def _option(metavar: str, words: str) -> Any:
    return typer.Option(metavar=metavar, help=words)


def site(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="The site data: GEF, BRO XML, AGS4, or a table of readings.", readable=False
        ),
    ],
    out: Annotated[Path | None, _option("TABLE", "Write this CSV table, and a PNG plot beside it.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the table and the plot if they exist.")] = False,
    location: Annotated[str | None, _option("NAME", "The borehole or test to use, if the file has several.")] = None,
    water_table: Annotated[
        str | None, _option("DEPTH", "The depth of the water table; negative for open water.")
    ] = None,
    unit_weight: Annotated[str | None, _option("WEIGHT", "The total unit weight where the file gives none.")] = None,
    nkt: Annotated[float | None, _option("NUMBER", "The cone factor for su, usually 12 to 17.  [default: 15]")] = None,
    area_ratio: Annotated[float | None, _option("NUMBER", "The cone's net area ratio, if the file lacks it.")] = None,
    energy_ratio: Annotated[
        str | None, _option("PERCENT", "The SPT hammer's energy ratio, if the file lacks it.")
    ] = None,
    thinnest: Annotated[str | None, _option("LENGTH", "The smallest thickness of a layer.  [default: 0.5 m]")] = None,
    boundary: Annotated[
        list[str] | None,
        _option(
            "DEPTH", "The depth of a boundary, to choose the layers yourself. Repeat the option for each boundary."
        ),
    ] = None,
    sand: Annotated[str, _option("MODEL", "The p-y curve for sand.")] = "api-sand",
    clay: Annotated[str, _option("MODEL", "The p-y curve for clay.")] = "api-clay",
    axial: Annotated[Installation | None, typer.Option(help="Add t-z curves for this kind of pile.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one line of JSON, in kN and m.")] = False,
    units: InUnits = System.si,
) -> None:
    """Turn a cone test, a borehole or SPT counts into a site table for you to review."""
    from pilefe.io.display import Units
    from pilefe.io.readers.logs import read_log
    from pilefe.study.site.draft import draft_site

    show = Units(units.value, millimetres=False)
    try:
        lengths = {"water_table": water_table, "thinnest": thinnest, "boundary": boundary or None}
        others = {"nkt": nkt, "area_ratio": area_ratio, "energy_ratio": energy_ratio, "sand": sand, "clay": clay}
        options = _options(lengths, unit_weight, others | {"axial": axial and axial.value}, units.value)
        draft = draft_site(read_log(file, location), options)
        title = ", ".join(filter(None, [file.name, draft.log.name[:100]]))
        if out:
            from pilefe.io.writers.site import site_files, write_site

            table, plot = site_files(out, file, force)
            write_site(draft, title, table, plot, show)
    except InputError as error:
        raise invalid(error, file, as_json) from None
    typer.echo(json.dumps(_summary(file, draft)) if as_json else printable(f"{title}\n{_describe(draft, out, show)}\n"))
    done = f"Wrote {table} and {plot}" if out else "Nothing was written. Give --out site.csv for the table and a plot."
    typer.echo(printable(done), err=True)


def _options(lengths: dict[str, Any], unit_weight: str | None, others: dict[str, Any], units: str) -> "Options":
    from pilefe.study.site.options import Options

    try:
        for key, texts in lengths.items():
            refuse_bare(units, key, "m", *texts if isinstance(texts, list) else [texts])
        refuse_bare(units, "unit_weight", "kN/m^3", unit_weight)
        given: dict[str, Any] = lengths | others | {"unit_weight": unit_weight}
        return Options(**{key: value for key, value in given.items() if value is not None})
    except InputError as error:
        raise InputError(error.problem, "--" + error.key.replace("_", "-")) from None


def _summary(file: Path, draft: "Draft") -> dict[str, Any]:
    from pilefe.io.display import Units
    from pilefe.io.summaries.site import site_rows, sources

    rows = site_rows(draft, Units(millimetres=False))
    return {
        "file": str(file),
        "status": "converged",
        "message": "Review the layers before you use them.",
        "warnings": draft.warnings,
        "location": draft.log.name,
        "water_table": draft.water_table,
        "elevation": draft.log.elevation,
        "sources": sources(draft),
        "layers": [{heading.partition(" [")[0]: cell for heading, cell in row.items()} for row in rows],
    }


def _describe(draft: "Draft", out: Path | None, show: "Units") -> str:
    import textwrap

    from pilefe.cli.text import columns, labelled
    from pilefe.io.summaries.site import site_rows, sources

    def shown(cell: Any) -> str:
        if cell is None:
            return "-"
        return f"{cell:,g}" if isinstance(cell, float) else textwrap.shorten(cell, 30, placeholder="...")

    rows = site_rows(draft, show)
    headings = [each for each in rows[0] if not each.startswith(("basis", "axial_"))]
    table = [["layer", *headings], *([str(n), *(shown(row[h]) for h in headings)] for n, row in enumerate(rows, 1))]
    ground = {"water_table": draft.water_table, "elevation": draft.log.elevation}
    keys = [f'{key} = "{show.figure(value, "m", digits=6)}"' for key, value in ground.items() if value is not None]
    case = f"Put layers = {json.dumps((out or Path('site.csv')).as_posix(), ensure_ascii=False)} at its top."
    case += f" Under [ground], put {' and '.join(keys)}." if keys else ""
    case += " Give the water table too, or the ground is taken as dry." if draft.water_table is None else ""
    warnings = list(dict.fromkeys(draft.warnings))
    if len(warnings) > MOST_WARNINGS:  # the last ones are about the table as a whole
        warnings[MOST_WARNINGS // 2 : -MOST_WARNINGS // 2] = ["There are more warnings. --json lists them all."]
    notes = [
        *((key, "; ".join(names)) for key, names in sources(draft).items()),
        (
            "Review",
            "These values are medians and trends, and not design values. Other correlations differ by up to 9° in phi.",
        ),
        ("In the case", case),
        *(("Warning", show.text(text)) for text in warnings),
    ]
    return "\n".join([*columns(table), "", *labelled(notes)])
