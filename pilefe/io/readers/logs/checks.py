"""What the readers of boreholes share: blow counts as they are logged, and results that cannot be right."""

import math
import re
from collections.abc import Iterable, Iterator

from pilefe.inputs import shown
from pilefe.study.site.log import Measurement

# Beyond these a result is in another unit than it says, or marks a missing one.
_POSSIBLE = {
    "unit_weight": (9.81, 30, "kN/m^3"),
    "su": (0.1, 5000, "kPa"),
    "phi": (5, 59, "degrees"),
    "qu": (50, 500_000, "kPa"),
    "RQD": (0, 100, "%"),
    "N": (0, 300, "blows"),
    "N60": (0, 300, "blows"),
}


def checked(measurements: Iterable[Measurement], warnings: list[str]) -> list[Measurement]:
    kept = []
    for each in measurements:
        least, most, unit = _POSSIBLE[each.key]
        if not each.depth >= 0:
            warnings.append(f"A result for {each.key} has no depth below the ground, and was left out.")
        elif not least <= each.value <= most:
            warnings.append(
                f"{each.key} at {each.depth:g} m is {each.value:g} {unit}, which is impossible. It was left out."
            )
        else:
            kept.append(each)
    return kept


def blow_count(depth: float, text: str, energy_ratio: float, place: str, warnings: list[str]) -> Iterator[Measurement]:
    """Nothing, if the text gives no count. `energy_ratio` is in %, or NaN."""
    text = text.strip().removeprefix("N=")
    if re.fullmatch(r"\d+(?:[.,]\d{1,2})?|\d+\.\d+", text):
        count = float(text.replace(",", "."))
    elif re.fullmatch(r"(?i)W\.?O?\.?[HR]\.?", text):  # the weight of the hammer or the rods drove it
        count = 0.0
    elif found := re.fullmatch(r"(?:>=?|≥) ?(\d+)|(\d+) ?\+|([5-9]\d|1\d\d) ?(?:/|for) ?[\d.]+ ?(?:\"|[a-z.]*)", text):
        count = float(found[1] or found[2] or found[3])
        warnings.append(f"{place}: The test met refusal. N was taken as the {count:g} blows that were given.")
    else:
        warnings.append(f"{place}: The blow count is {shown(text)}, which is not a valid N. It was left out.")
        return
    if 20 <= energy_ratio <= 100:
        yield Measurement(depth, "N60", count * energy_ratio / 60, "SPT")
        return
    if not math.isnan(energy_ratio):
        warnings.append(f"{place}: An energy ratio of {energy_ratio:g} % is impossible. It was left out.")
    yield Measurement(depth, "N", count, "SPT")
