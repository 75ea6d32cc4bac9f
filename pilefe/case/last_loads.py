"""The loads that a case ends with."""

from pilefe.case.case import Case


def last_Vs(case: Case) -> list[float]:
    """The axial load in kN after the case's stages, or after those of each of its load cases."""
    loadings = [case.stages + each.stages for each in case.load_cases] or [case.stages]
    return [next((stage.V for stage in reversed(stages) if stage.V is not None), 0.0) for stages in loadings]
