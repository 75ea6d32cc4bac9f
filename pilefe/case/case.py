"""A whole problem: pile, ground and loads."""

import re
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, field_validator, model_validator

from pilefe.case import limits
from pilefe.case.attachment import Attachment
from pilefe.case.axial import Axial
from pilefe.case.cycles import written_out
from pilefe.case.ground import Ground, Layer
from pilefe.case.loading import LoadCase, Prop, Restraint, Stage
from pilefe.case.pile import Pile
from pilefe.case.validation import check
from pilefe.errors import InputError
from pilefe.fem import Settings
from pilefe.inputs import Input, number


class Analysis(Input):
    """How hard to try. No case should need any of these."""

    tolerance: float = number(
        "", "refine the mesh until its estimated error is below this", 0.001, at_least=1e-6, at_most=0.1
    )
    elements: int | None = Field(
        default=None, ge=1, le=limits.ELEMENTS, strict=True, description="fix the mesh instead"
    )
    newton_tolerance: float = number(
        "",
        "on the last correction, relative to the displacement",
        Settings.newton_tolerance,
        at_least=1e-12,
        at_most=1e-4,
    )
    max_iterations: int = Field(default=Settings.max_iterations, ge=1, le=200, strict=True, description="in one step")
    max_steps: int = Field(
        default=Settings.max_steps, ge=1, le=limits.STEPS, strict=True, description="extra steps tried in one stage"
    )

    def _settings(self) -> Settings:
        return Settings(
            newton_tolerance=self.newton_tolerance,
            max_iterations=self.max_iterations,
            max_steps=self.max_steps,
            plateau=min(self.tolerance, 1e-3) / 8,
        )


class Case(Input):
    """Everything that a case file holds. Layers run from the ground down, and stages act in order."""

    title: str = Field(default="", max_length=500, strict=True, description="a name for summaries and plots")
    pile: Pile = Field(description="a [pile] table")
    ground: Ground = Field(default_factory=Ground)
    axial: Axial = Field(default_factory=Axial)
    layers: tuple[Layer, ...] = Field(validation_alias="layer", description="at least one [[layer]]")
    springs: tuple[Restraint, ...] = Field(default=(), validation_alias="spring")
    props: tuple[Prop, ...] = Field(default=(), validation_alias="prop")
    attachments: tuple[Annotated[Attachment, PlainValidator(Attachment.read)], ...] = Field(
        default=(), validation_alias="attach"
    )
    stages: tuple[Stage, ...] = Field(default=(), validation_alias="stage", description="the loading, in order")
    load_cases: tuple[LoadCase, ...] = Field(default=(), validation_alias="load_case")
    analysis: Analysis = Field(default_factory=Analysis)
    notes: tuple[str, ...] = Field(default=(), description="warnings from reading the case's tables")

    @model_validator(mode="before")
    @classmethod
    def _within_limits(cls, values: Any) -> Any:
        for key, most in {
            "layer": limits.LAYERS,
            "stage": limits.STAGES,
            "spring": limits.POINTS,
            "prop": limits.POINTS,
            "attach": limits.POINTS,
            "load_case": limits.POINTS,
        }.items():
            items = (
                values.get(key, values.get(key + "s", values.get(key + "ments"))) if isinstance(values, dict) else None
            )
            if isinstance(items, list | tuple) and len(items) > most:
                raise InputError(f"{len(items):,} are too many. Give at most {most:,}.", key)
        return values

    _cycles = field_validator("stages", mode="before")(written_out)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.load_cases:
            self.by_load_case()
        else:
            check(self)
        return self

    def by_load_case(self) -> dict[str, "Case"]:
        """An ordinary case for each named load case."""
        cases: dict[str, Case] = {}
        for count, load_case in enumerate(self.load_cases, 1):
            if load_case.name in cases:
                raise InputError(f"{load_case.name!r} is used twice. Give each its own.", f"load_case.{count}.name")
            title = ": ".join(filter(None, [self.title[:390], load_case.name]))
            try:
                cases[load_case.name] = self.replace(title=title, stages=self.stages + load_case.stages, load_cases=())
            except InputError as error:
                if (key := re.match(r"stage\.(\d+)(.*)", error.key)) and (own := int(key[1]) - len(self.stages)) > 0:
                    raise InputError(error.problem, f"load_case.{count}.stage.{own}{key[2]}") from None
                raise
        return cases

    def _repr_html_(self) -> str:
        from pilefe.io.reports.notebook import case_html

        return case_html(self)
