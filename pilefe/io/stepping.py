"""A path that is drawn or written needs more steps than the answer does."""

from pilefe.case.case import Case
from pilefe.case.group import Group
from pilefe.case.loading import Stage
from pilefe.case.space.scope import is_spatial
from pilefe.discretise.stages import AddedSteps
from pilefe.errors import InputError

STEPS = 20  # in each stage that sets none
SIDE_BY_SIDE = 10  # the same for several load cases, whose paths share one small plot
TOTAL_STEPS = 1000  # a case of very many stages shares these


def in_steps(case: Case | Group) -> Case | Group:
    """The same case, with enough steps in each stage to show its curve."""
    load_cases = case.load_cases
    steps = min(
        STEPS if len(load_cases) < 2 else SIDE_BY_SIDE,
        TOTAL_STEPS // (len(case.stages) + max((len(each.stages) for each in load_cases), default=0)),
    )

    def stepped(stages: tuple[Stage, ...]) -> list[Stage]:
        # A lone pile's path is drawn against its lateral loading, in which V alone does not show.
        # In space its settlement has a panel too.
        lateral = isinstance(case, Case) and not (is_spatial(case) and case.axial.model == "springs")
        unseen = [lateral and each.model_fields_set == {"V"} for each in stages]
        if all(unseen):
            unseen = [False] * len(stages)
        return [
            each if each.steps or each.in_time or skip else each.model_copy(update={"steps": AddedSteps(steps)})
            for each, skip in zip(stages, unseen, strict=True)
        ]

    if steps < 2 or any(layer._remembers for layer in case.layers):  # which takes enough already, and needs them
        return case
    own = {"load_cases": [each.replace(stages=stepped(each.stages)) for each in load_cases]} if load_cases else {}
    try:
        return case.replace(stages=stepped(case.stages), **own)
    except InputError:  # it is already at the limit on steps
        return case
