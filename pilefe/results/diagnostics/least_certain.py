"""How far several results can be trusted together, as the points of an envelope are."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import TypeVar

from pilefe.results.base import BaseResult

AnyResult = TypeVar("AnyResult", bound=BaseResult)

_FIGURE = re.compile(r"(?<![\w.])\d[\d,]*(?:\.\d+)?(?:e[+-]?\d+)?")  # but not the number in a key, as in layer.2


def least_certain(results: Sequence[AnyResult]) -> AnyResult:
    """A copy of the one with the largest error. It has each kind of warning that any has, with the largest figures."""
    kinds = defaultdict(list)
    for text in (text for result in results for text in result.warnings):
        figures = [float(each.replace(",", "")) for each in _FIGURE.findall(text)]
        kinds[_FIGURE.sub("", text)].append((figures, text))
    worst = max(results, key=lambda result: math.inf if result.error_estimate is None else result.error_estimate)
    found = object.__new__(type(worst))
    vars(found).update(vars(worst), warnings=[max(each)[1] for each in kinds.values()])
    return found
