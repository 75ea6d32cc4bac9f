"""Words for the loads that do not act on the head: line loads, point loads and the soil's movement."""

import re
from collections.abc import Mapping

from pilefe.case.case import Problem
from pilefe.results.state import State

PATTERN = re.compile(r"(line|point|soil) (\d+)")
_NOUNS = {"line": "line loads", "point": "point loads", "soil": "soil movement"}


def share_of(name: str, level: float) -> str:
    kind, stage = name.split()
    return f"{level:.1%} of the {_NOUNS[kind]} of stage {stage}".removeprefix("100.0% of ")


def other_levels(state: State, case: int = 0) -> dict[str, float]:
    return {name: float(state.level(name)[case]) for name in state.step.assembler.load_names if PATTERN.fullmatch(name)}


def in_words(levels: Mapping[str, float]) -> str:
    return " and ".join(share_of(name, level) for name, level in levels.items() if level)


def stages_that_change_them(case: Problem) -> set[int]:
    """Or that change V or a prescribed rotation, whose work is not known from the path either."""
    found, acting = set(), {"V": "0.0", "rotation": "0.0", "line_load": "()", "point_load": "()", "soil_movement": ""}
    for number, stage in enumerate(case.stages, 1):
        for key, before in acting.items():
            if (value := getattr(stage, key)) is not None and repr(value) != before:  # it may hold arrays
                found.add(number)
                acting[key] = repr(value)
    return found
