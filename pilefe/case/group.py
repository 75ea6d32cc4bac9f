"""A whole problem with several piles."""

from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from pilefe.case import group_layout, group_scope
from pilefe.case.axial import Axial
from pilefe.case.case import Analysis, Case
from pilefe.case.cycles import written_out
from pilefe.case.ground import Ground, Layer
from pilefe.case.loading import Stage
from pilefe.case.pile import Pile
from pilefe.case.row import Row
from pilefe.case.validation import check_history
from pilefe.errors import InputError
from pilefe.inputs import Input

ROWS = 500


class Group(Input):
    """A case with rows. Every pile is `pile`, and the stages load the cap at x = 0, level with the heads."""

    title: str = Field(default="", max_length=500, strict=True, description="a name for summaries and plots")
    pile: Pile = Field(description="a [pile] table")
    rows: tuple[Row, ...] = Field(validation_alias="row", description="at least one [[row]]")
    ground: Ground = Field(default_factory=Ground)
    axial: Axial = Field(default_factory=Axial)
    layers: tuple[Layer, ...] = Field(validation_alias="layer", description="at least one [[layer]]")
    stages: tuple[Stage, ...] = Field(validation_alias="stage", description="at least one [[stage]]")
    analysis: Analysis = Field(default_factory=Analysis)
    notes: tuple[str, ...] = Field(default=(), description="warnings from reading the case's tables")

    _cycles = field_validator("stages", mode="before")(written_out)

    @model_validator(mode="before")
    @classmethod
    def _refuse_tables(cls, values: Any) -> Any:
        for name, field in Case.model_fields.items() if isinstance(values, dict) else ():
            if name not in cls.model_fields and values.keys() & {name, field.validation_alias}:
                raise InputError(group_scope.REFUSAL.format("this key"), str(field.validation_alias or name))
        return values

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 1 <= len(self.rows) <= ROWS:
            raise InputError(f"There are {len(self.rows):,}. Give from 1 to {ROWS}.", "row")
        group_scope.admit(self)
        if self.axial.model != "springs":
            remedy = 'Set [axial] model = "springs", and give the layers `axial` curves, or hold the tip.'
            raise InputError(f"The group has no axial support, so nothing holds its cap up. {remedy}", "axial.model")
        if len(self.rows) == 1 and self.rows[0].head == "pinned":
            remedy = 'Use "fixed": a cap that is free to turn then leaves the heads free too.'
            raise InputError(f"One pinned row cannot stop the cap from turning. {remedy}", "row.1.head")
        single = one_pile(self)
        group_layout.refuse_overlaps(single.pile, self.rows)
        check_history(single, len(self.rows), finest=4)  # its error is estimated on a mesh halved twice
        group_layout.multipliers(self.pile, self.rows)
        return self


def one_pile(group: Group) -> Case:
    """One upright pile in the same ground, under the whole of the loads."""
    return Case(**{name: getattr(group, name) for name in group.model_fields_set - {"rows"}})


def pile_count(group: Group) -> int:
    return sum(row.piles for row in group.rows)
