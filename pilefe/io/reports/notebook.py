"""How cases and results show in a notebook."""

from io import BytesIO

from matplotlib.figure import Figure

from pilefe.analysis.solve import AnyResult
from pilefe.case.case import Problem
from pilefe.case.group import Group
from pilefe.case.space.scope import is_spatial
from pilefe.io.display import Units
from pilefe.io.figures import sheets
from pilefe.io.figures.drawing import save
from pilefe.io.figures.plan import plan_figure
from pilefe.io.reports import inputs
from pilefe.io.reports.blocks import Picture, Words
from pilefe.io.reports.page import render
from pilefe.io.summaries.pile import figures, with_trust


def case_html(case: Problem, units: str = "si") -> str:
    """The sketch and the inputs. Long tables are folded."""
    plain = Units(units, millimetres=False)
    pictures = [Picture(_png(sheets.sketch_figure(case, units)), "")]
    if isinstance(case, Group) and is_spatial(case):
        pictures.append(Picture(_png(plan_figure(case, units)), ""))
    tables = [inputs.pile_and_ground(case, plain), *inputs.position_tables(case, plain)]
    tables += [inputs.soil_table(case, plain), *inputs.loading_table(case, plain)]
    return render("notebook.html", title=case.title, parts=[*pictures, *tables])


def result_html(result: AnyResult, units: str = "si") -> str:
    """The status, the main figures, the warnings and the profiles."""
    show = Units(units)
    picture = Picture(_png(sheets.profiles_figure(result, units)), "")
    summary = Words("", with_trust(result, figures(result, show), show))
    return render("notebook.html", title=result.case.title, parts=[summary, picture])


def _png(sheet: Figure) -> bytes:
    save(sheet, file := BytesIO())
    return file.getvalue()
