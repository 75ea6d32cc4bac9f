"""How cases and results show in a notebook."""

from io import BytesIO

from matplotlib.figure import Figure

from pilefe.analysis.solve import AnyResult
from pilefe.case.case import Problem
from pilefe.io.display import Units
from pilefe.io.figures import sheets
from pilefe.io.figures.drawing import save
from pilefe.io.reports.page import ROWS, input_blocks, render
from pilefe.io.summaries.pile import figures, with_trust


def case_html(case: Problem, units: str = "si") -> str:
    """The sketch and the inputs. Long tables are cut short."""
    blocks = input_blocks(case, Units(units, millimetres=False))
    picture = _png(sheets.sketch_figure(case, units))
    return render("notebook.html", title=case.title, summary=[], picture=picture, blocks=blocks, most=ROWS // 2)


def result_html(result: AnyResult, units: str = "si") -> str:
    """The status, the main figures, the warnings and the profiles."""
    show, picture = Units(units), _png(sheets.profiles_figure(result, units))
    summary = with_trust(result, figures(result, show), show)
    return render("notebook.html", title=result.case.title, summary=summary, picture=picture, blocks=[])


def _png(sheet: Figure) -> bytes:
    save(sheet, file := BytesIO())
    return file.getvalue()
