"""A whole problem with several piles."""

from typing import Any

from pydantic import Field

from pilefe.case import group_layout, limits
from pilefe.case.case import Case, Problem
from pilefe.case.checks.validation import check_history
from pilefe.case.depths import propped_at
from pilefe.case.row import Row
from pilefe.errors import InputError


class Group(Problem):
    """A case with rows of piles under a rigid cap. The stages load the cap at x = 0, level with the heads."""

    rows: tuple[Row, ...] = Field(validation_alias="row", description="at least one [[row]]")

    def _validate(self) -> None:
        if not 1 <= len(self.rows) <= limits.ROWS:
            raise InputError(f"There are {len(self.rows):,}. Give from 1 to {limits.ROWS}.", "row")
        check_held_at_head(self)
        for number, stage in enumerate(self.stages, 1):
            if stage.rotation is not None:
                problem = "The cap is free to turn, and only a held head can be turned."
                raise InputError(f"{problem} Give M instead.", f"stage.{number}.rotation")
        if len(self.rows) == 1 and self.rows[0].head == "pinned":
            remedy = 'Use "fixed": a cap that is free to turn then leaves the heads free too.'
            raise InputError(f"One pinned row cannot stop the cap from turning. {remedy}", "row.1.head")
        if (self.analysis.elements or 0) > (most := limits.GROUP_ELEMENTS // 4 // len(self.rows)):
            raise InputError(f"{self.analysis.elements:,} are too many. Give at most {most:,}.", "analysis.elements")
        checked: list[Case] = []
        for number, case in enumerate(row_cases(self), 1):
            if case not in checked:
                checked.append(case)
                self._check_row(number, case)
        group_layout.check(self)

    def _check_row(self, number: int, case: Case) -> None:
        if case.ground.slope and case.ground.slope.crest_distance < 0:
            problem = f"Row {number} stands beyond the crest, and no curve is for a pile on the slope itself."
            raise InputError(f"{problem} Give the distance from x = 0.", "ground.slope.crest_distance")
        own = self.rows[number - 1].pile
        try:
            parts: dict[str, Any] = {name: getattr(case, name) for name in case.model_fields_set}
            parts["pile"] = case.pile.plain()  # so that it is checked again
            checked = Case(**parts)
        except InputError as error:
            if own and error.key.startswith("pile"):
                raise error.under("row", number) from None
            raise InputError(error.problem + (f" (Row {number}.)" if own else ""), error.key) from None
        check_history(checked, len(self.rows), finest=4)  # the error is estimated on a mesh halved twice


def check_held_at_head(case: Problem) -> None:
    """Refuse what a pile cannot be when a cap or a structure holds its head."""
    pile = case.pile
    if case.axial.model != "springs":
        remedy = 'Set [axial] model = "springs". Then either give the layers `axial` curves or hold the tip.'
        raise InputError(
            f"The piles have no axial support, so nothing holds up what they carry. {remedy}", "axial.model"
        )
    if "head" in pile.model_fields_set:
        raise InputError("What the piles carry holds their heads. Give each row its `head` instead.", "pile.head")
    if pile.beam == "corotational":
        problem = "The joint with the cap holds only for small rotations, and a corotational beam is for large ones."
        raise InputError(f"{problem} Use another beam.", "pile.beam")
    if pile.tilt:
        raise InputError("It leans a pile whose V stays vertical. Give the piles a `batter` instead.", "pile.tilt")
    if propped_at(case, -pile.free_length):
        raise InputError("A prop holds the head, which moves with the cap. Lower it, or give a [[spring]].", "prop")


def row_cases(group: Group) -> list[Case]:
    """For each row, unchecked: one of its piles, upright and alone in the same ground, under all the loads."""
    shared = {name: getattr(group, name) for name in group.model_fields_set - {"rows"}}
    like, piles = Case.model_construct(**shared), group_layout.piles(group)
    cases = [like if pile is group.pile else like.model_copy(update={"pile": pile}) for pile in piles]
    if not (slope := group.ground.slope):
        return cases
    towards_crest = group_layout.at_ground(group).T * (1 if slope.side == "front" else -1)
    distances = [slope.crest_distance - (x if len(x) > 1 else x.item()) for x in towards_crest]
    slopes = [slope.model_copy(update={"crest_distance": each}) for each in distances]
    grounds = [group.ground.model_copy(update={"slope": each}) for each in slopes]
    return [case.model_copy(update={"ground": ground}) for case, ground in zip(cases, grounds, strict=True)]


def distinct_piles(problem: Problem) -> list[Case]:
    """The case of each different pile."""
    found: list[Case] = []
    for case in row_cases(problem) if isinstance(problem, Group) else [problem]:
        if isinstance(case, Case) and case not in found:
            found.append(case)
    return found


def pile_count(group: Group) -> int:
    return sum(row.piles for row in group.rows)


def row_index(problem: object, row: int) -> int:
    """From 0, for a row that the user counts from 1."""
    if not isinstance(problem, Group):
        raise InputError("One pile has no rows. Leave this out.", "row")
    if row not in range(1, len(problem.rows) + 1):
        raise InputError(f"{row} does not exist. Give a row from 1 to {len(problem.rows)}.", "row")
    return int(row) - 1
