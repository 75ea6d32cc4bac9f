"""Numbers in messages."""

import numpy as np


def significant(value: float, digits: int = 4) -> str:
    """A number as engineers write it: no exponent unless it is huge or tiny."""
    if value == 0 or not 1e-4 <= abs(value) < 1e12:
        return f"{value + 0:.{digits}g}"
    text = f"{value:,.{max(digits - 1 - int(np.floor(np.log10(abs(value)))), 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def percent(fraction: float, digits: int = 2) -> str:
    return f"{significant(100 * fraction, digits)} %"
