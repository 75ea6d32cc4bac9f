"""A whole problem: pile, ground and loads."""

import re
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, PlainValidator, field_validator, model_validator

from pilefe.case import design, limits
from pilefe.case.attachment import Attachment
from pilefe.case.axial import Axial
from pilefe.case.checks.design import check_design
from pilefe.case.checks.validation import check
from pilefe.case.cycles import written_out, written_out_in_each
from pilefe.case.design import Limits, TitleBlock
from pilefe.case.elevations import as_depths
from pilefe.case.ground import Ground, Layer
from pilefe.case.loading import LoadCase, Prop, Restraint, Stage
from pilefe.case.pile import Pile
from pilefe.case.space.scope import is_spatial
from pilefe.case.time.inertia import Mass
from pilefe.errors import InputError
from pilefe.fem import Settings
from pilefe.inputs import Input, number, shown

USUAL_TOLERANCE = 1e-3
PLATEAU = 1 / 8  # of the tolerance: a load that gains less has levelled off, with an error well below the mesh's
_LONGEST = {"layers": limits.LAYERS, "stages": limits.STAGES}
_LONGEST |= dict.fromkeys(["springs", "props", "masses", "attachments", "load_cases"], limits.POINTS)


class Analysis(Input):
    """The solver's settings. The defaults should serve every case."""

    tolerance: float = number(
        "",
        "the mesh is refined until its estimated error is below this fraction",
        USUAL_TOLERANCE,
        at_least=1e-6,
        at_most=0.1,
    )
    elements: int | None = Field(
        default=None,
        ge=1,
        le=limits.ELEMENTS,
        strict=True,
        description="a fixed number of elements, in place of refining the mesh",
    )
    newton_tolerance: float = number(
        "",
        "the tolerance on Newton's last correction, relative to the displacement",
        Settings.newton_tolerance,
        at_least=1e-12,
        at_most=1e-4,
    )
    max_iterations: int = Field(
        default=Settings.max_iterations,
        ge=1,
        le=200,
        strict=True,
        description="the largest number of Newton iterations in one step",
    )
    max_steps: int = Field(
        default=Settings.max_steps,
        ge=1,
        le=limits.STEPS,
        strict=True,
        description="the largest number of extra steps to try in one stage",
    )

    keep: Literal["steps", "stages"] | tuple[int, ...] | None = Field(
        default=None,
        description="which profiles to keep: those of every step, of the end of each stage, or of the listed stages",
    )

    spatial: Literal[True] | None = Field(
        default=None, description="if true, the case is solved in three dimensions, whatever the loads"
    )

    @field_validator("keep", mode="plain")
    @classmethod
    def _read_keep(cls, keep: Any) -> Any:
        if keep is None or keep in ("steps", "stages"):
            return keep
        if isinstance(keep, list | tuple) and all(type(number) is int and number > 0 for number in keep):
            return tuple(keep)
        raise InputError(f"{shown(keep)} cannot be used. Give 'steps', 'stages', or a list of stages' numbers.")

    def _settings(self, patience: float = Settings.patience, stragglers: int = 0) -> Settings:
        return Settings(
            newton_tolerance=self.newton_tolerance,
            max_iterations=self.max_iterations,
            max_steps=self.max_steps,
            plateau=min(self.tolerance, USUAL_TOLERANCE) * PLATEAU,
            stragglers=stragglers,
            patience=patience,
        )


class PileInGround(Input):
    """A pile, its ground and what holds it, with no loads. Layers run from the ground down."""

    title: str = Field(default="", max_length=500, strict=True, description="a name for summaries and plots")
    pile: Pile = Field(description="a [pile] table")
    ground: Ground = Field(default_factory=Ground)
    axial: Axial = Field(default_factory=Axial)
    layers: tuple[Layer, ...] = Field(validation_alias="layer", description="at least one [[layer]]")
    springs: tuple[Restraint, ...] = Field(default=(), validation_alias="spring")
    props: tuple[Prop, ...] = Field(default=(), validation_alias="prop")
    masses: tuple[Mass, ...] = Field(default=(), validation_alias="mass")
    attachments: tuple[Annotated[Attachment, PlainValidator(Attachment.read)], ...] = Field(
        default=(), validation_alias="attach"
    )
    analysis: Analysis = Field(default_factory=Analysis)
    notes: tuple[str, ...] = Field(default=(), description="warnings from reading the case's tables")

    _elevations = model_validator(mode="before")(staticmethod(as_depths))

    @model_validator(mode="before")
    @classmethod
    def _within_limits(cls, values: Any) -> Any:
        for name, most in _LONGEST.items():
            if isinstance(values, dict) and name in cls.model_fields:
                key = str(cls.model_fields[name].validation_alias)
                if isinstance(items := values.get(key, values.get(name)), list | tuple) and len(items) > most:
                    raise InputError(f"{len(items):,} are too many. Give at most {most:,}.", key)
        return values

    @property
    def _soil_top(self) -> Any:
        """The depth at which a pile first meets the soil, after any scour. In a stack there is one for each case."""
        return np.maximum(-self.pile.free_length, self.ground._surface)


class Problem(PileInGround):
    """What one pile's case and a group share: the ground, and loads that act in order."""

    stages: tuple[Stage, ...] = Field(default=(), validation_alias="stage", description="the loading, in order")
    load_cases: tuple[LoadCase, ...] = Field(default=(), validation_alias="load_case")
    limits: Limits | None = Field(
        default=None, description="limits on movements and forces, which the result is checked against"
    )
    resistance_factor: float | None = design.resistance_factor()
    report: TitleBlock | None = Field(default=None, description="the report's title block")

    _cycles = field_validator("stages", mode="before")(written_out)
    _cycles_of_load_cases = field_validator("load_cases", mode="before")(written_out_in_each)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.load_cases:
            self.by_load_case()
        else:
            self._validate()
            if self._is_checked:
                check_design(self)
        return self

    def _validate(self) -> None:
        raise NotImplementedError

    @property
    def _is_checked(self) -> bool:
        """Whether it asks for design checks."""
        return bool(self.limits) or self.resistance_factor is not None

    def _with_other_stages(self, stages: list[Stage]) -> Self:
        """For an analysis that makes its own stages, to which the numbers in `analysis.keep` do not refer."""
        analysis = self.analysis.replace(keep=None) if isinstance(self.analysis.keep, tuple) else self.analysis
        analysis = analysis.replace(spatial=True) if is_spatial(self) else analysis
        return self.replace(stages=stages, **({} if analysis is self.analysis else {"analysis": analysis}))

    def by_load_case(self) -> dict[str, Self]:
        """An ordinary case for each named load case."""
        cases: dict[str, Self] = {}
        longest = len(self.stages) + max((len(each.stages) for each in self.load_cases), default=0)
        analysis = self.analysis.replace(spatial=True) if is_spatial(self) else self.analysis  # all are, if any is
        for count, load_case in enumerate(self.load_cases, 1):
            if load_case.name in cases:
                raise InputError(
                    f"{load_case.name!r} is used twice. Give each load case its own name.", f"load_case.{count}.name"
                )
            title = ": ".join(filter(None, [self.title[:390], load_case.name]))
            try:
                stages, keep = self.stages + load_case.stages, analysis.keep
                own_keys = self._own_keys(load_case) | ({} if analysis is self.analysis else {"analysis": analysis})
                if isinstance(keep, tuple) and len(stages) < longest:  # the longest must have all those named
                    own_keys["analysis"] = analysis.replace(keep=[each for each in keep if each <= len(stages)])
                cases[load_case.name] = self.replace(title=title, stages=stages, load_cases=(), **own_keys)
            except InputError as error:
                if (key := re.match(r"stage\.(\d+)(.*)", error.key)) and (own := int(key[1]) - len(self.stages)) > 0:
                    raise InputError(error.problem, f"load_case.{count}.stage.{own}{key[2]}") from None
                if own_key := _given_by(load_case, error.key):
                    raise InputError(error.problem, f"load_case.{count}.{own_key}") from None
                raise
        return cases

    def _own_keys(self, load_case: LoadCase) -> dict[str, Any]:
        own: dict[str, Any] = {}
        if load_case.scour:
            own["ground"] = self.ground.replace(
                scour=load_case.scour if any(load_case.scour.plain().values()) else None
            )
        if load_case.limits:
            own["limits"] = load_case.limits._in_place_of(self.limits)
        if load_case.resistance_factor:
            own["resistance_factor"] = load_case.resistance_factor
        return own

    def _repr_html_(self) -> str:
        from pilefe.io.reports.notebook import case_html

        return case_html(self)


class Case(Problem):
    """Everything that a case file holds. Layers run from the ground down, and stages act in order."""

    def _validate(self) -> None:
        check(self)


def _given_by(load_case: LoadCase, key: str) -> str | None:
    """The load case's own key that stands for this one of its case, if it gives one."""
    key = key.removeprefix("ground.")
    return key if key.partition(".")[0] in load_case.model_fields_set - {"name", "stages"} else None


def last_Vs(case: Problem) -> list[float]:
    """The axial load in kN after the case's stages, or after those of each of its load cases."""
    loadings = [case.stages + each.stages for each in case.load_cases] or [case.stages]
    named = [[stage._as_static.V for stage in stages] for stages in loadings]
    return [next((float(V) for V in reversed(each) if V is not None), 0.0) for each in named]
