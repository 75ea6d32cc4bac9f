"""Whether a case is spatial, and the refusal of one where only a plane case will do."""

from typing import TYPE_CHECKING

from pilefe.errors import InputError

if TYPE_CHECKING:
    from pilefe.case.case import Problem


def spatial_key(case: "Problem") -> str:
    """The first key that takes a case out of the x-z plane, or nothing."""
    keys = vars(case)
    if keys.get("positions"):
        return "position"
    for number, stage in enumerate(case.stages, 1):
        if key := stage._spatial_key:
            return f"stage.{number}.{key}"
    for count, load_case in enumerate(case.load_cases, 1):
        for number, stage in enumerate(load_case.stages, 1):
            if key := stage._spatial_key:
                return f"load_case.{count}.stage.{number}.{key}"
    return "cap" if keys.get("cap") else "analysis.spatial" if case.analysis.spatial else ""


def is_spatial(case: "Problem") -> bool:
    return bool(spatial_key(case))


def refuse_if_spatial(case: "Problem", what: str, remedy: str = "Give it a case in one plane.") -> None:
    """`what` is the subject of the sentence, such as "The cross-check"."""
    if key := spatial_key(case):
        raise InputError(f"This key makes the case three-dimensional. {what} works in one plane only. {remedy}", key)
