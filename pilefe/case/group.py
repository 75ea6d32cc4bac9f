"""A whole problem with several piles."""

from pydantic import Field, field_validator

from pilefe.case import group_layout, limits
from pilefe.case.case import Case, Problem
from pilefe.case.checks.validation import check, check_kept_steps
from pilefe.case.depths import propped_at
from pilefe.case.pile import Pile, is_pinned
from pilefe.case.row import Row
from pilefe.case.space import layout
from pilefe.case.space.cap import Cap
from pilefe.case.space.checks import check_buried, check_stable
from pilefe.case.space.position import Position, written_out
from pilefe.case.space.scope import is_spatial
from pilefe.case.space.shadowing import Shadowing
from pilefe.errors import InputError


class Group(Problem):
    """A case with piles under a rigid cap. The stages load the cap at x = y = 0, level with the heads."""

    rows: tuple[Row, ...] = Field(default=(), validation_alias="row", description="at least one [[row]], or positions")
    positions: tuple[Position, ...] = Field(default=(), validation_alias="position", description="one for each pile")
    cap: Cap | None = Field(default=None, description="a buried cap, whose faces the soil resists")

    _patterns = field_validator("positions", mode="before")(written_out)

    def _validate(self) -> None:
        self._check_count()
        check_held_at_head(self)
        for number, stage in enumerate(self.stages, 1):
            if stage.rotation is not None:
                problem = "The cap is free to turn, and a rotation can be imposed only on a held head."
                raise InputError(f"{problem} Give M instead.", f"stage.{number}.rotation")
        spatial = is_spatial(self)
        if len(self.rows) == 1 and is_pinned(self.rows[0].head) and not spatial:
            remedy = 'Use "fixed": a cap that is free to turn then leaves the heads free too.'
            raise InputError(f"One pinned row cannot stop the cap from turning. {remedy}", "row.1.head")
        cases = row_cases(self)
        most = (limits.SPACE_ELEMENTS if spatial else limits.GROUP_ELEMENTS) // 4 // len(cases)
        if (self.analysis.elements or 0) > most:
            raise InputError(f"{self.analysis.elements:,} are too many. Give at most {most:,}.", "analysis.elements")
        checked: list[Case] = []
        for number, case in enumerate(cases):
            if case not in checked:
                checked.append(case)
                self._check_pile(layout.key_of(self, number) if spatial else f"row.{number + 1}", case, len(cases))
        if self.rows:
            group_layout.check(self)
        if spatial:
            plan = layout.Layout(self)
            plan.check_clear()
            check_buried(self)
            check_stable(self, plan, cases[0])
            Shadowing(plan)

    def _check_count(self) -> None:
        if self.rows and self.positions:
            raise InputError("It is given with [[row]]. Give every pile in one of the two ways.", "position")
        if self.cap and not (self.rows or self.positions):
            raise InputError("It is for a group. Give the piles as [[position]] or [[row]] tables.", "cap")
        if not self.positions and not 1 <= len(self.rows) <= limits.ROWS:
            raise InputError(f"There are {len(self.rows):,} rows. Give from 1 to {limits.ROWS}.", "row")
        if pile_count(self) > limits.POSITIONS and is_spatial(self):
            problem = f"{pile_count(self):,} piles are too many for three dimensions."
            raise InputError(f"{problem} Give at most {limits.POSITIONS:,}.", "row")

    def _check_pile(self, key: str, case: Case, count: int) -> None:
        table, number = key.split(".")
        if case.ground.slope and case.ground.slope.crest_distance < 0:
            problem = f"Row {number} stands beyond the crest, and no curve applies to a pile on the slope itself."
            raise InputError(f"{problem} Give the crest's distance from x = 0.", "ground.slope.crest_distance")
        own = (self.positions or self.rows)[int(number) - 1].pile
        try:
            try:
                pile = Pile(**case.pile.plain())  # so that it is checked again
            except InputError as error:
                raise error.under("pile") from None
            check(checked := case.model_copy(update={"pile": pile}), alone=False)
        except InputError as error:
            if own and error.key.startswith("pile"):
                raise error.under(table, number) from None
            raise InputError(error.problem + (f" ({table.capitalize()} {number}.)" if own else ""), error.key) from None
        check_kept_steps(checked, count, finest=4)  # the error is estimated on a mesh halved twice


def check_held_at_head(case: Problem) -> None:
    """Refuse what a pile cannot be when a cap or a structure holds its head."""
    pile = case.pile
    if case.axial.model != "springs":
        remedy = 'Set [axial] model = "springs". Then either give the layers `axial` curves or hold the tip.'
        raise InputError(
            f"The piles have no axial support, so nothing holds up what they carry. {remedy}", "axial.model"
        )
    if "head" in pile.model_fields_set:
        raise InputError(
            "In a group, the cap or the structure holds the piles' heads. Give each row its `head` instead.",
            "pile.head",
        )
    if pile.beam == "corotational":
        problem = "The joint with the cap holds only for small rotations, and a corotational beam is for large ones."
        raise InputError(f"{problem} Use another beam.", "pile.beam")
    if pile.tilt:
        raise InputError(
            "This key is for a single pile, whose V stays vertical. Give the piles a `batter` instead.", "pile.tilt"
        )
    if propped_at(case, -pile.free_length):
        raise InputError("A prop holds the head, which moves with the cap. Lower it, or give a [[spring]].", "prop")


def row_cases(group: Group) -> list[Case]:
    """For each row, unchecked: one of its piles, upright and alone in the same ground, under all the loads.

    In space every pile moves in its own way, so each counts as a row.
    """
    shared = {name: getattr(group, name) for name in group.model_fields_set - {"rows", "positions", "cap"}}
    if spatial := is_spatial(group):
        shared["analysis"] = group.analysis.model_copy(update={"spatial": True})
    like, piles = Case.model_construct(**shared), group_layout.piles(group)
    cases = [like if pile is group.pile else like.model_copy(update={"pile": pile}) for pile in piles]
    if spatial:
        return cases if group.positions else [cases[row] for row in layout.row_of_each(group)]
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
    return len(group.positions) or sum(row.piles for row in group.rows)


def row_index(problem: object, row: int) -> int:
    """From 0, for a row that the user counts from 1."""
    if not isinstance(problem, Group):
        raise InputError("A single pile has no rows. Leave this out.", "row")
    noun, count = ("pile", pile_count(problem)) if is_spatial(problem) else ("row", len(problem.rows))
    if row not in range(1, count + 1):
        raise InputError(f"{row} does not exist. Give a {noun} from 1 to {count}.", "row")
    return int(row) - 1
