"""The units of a study of length and of the head's stiffness, for the terminal and the tables."""

from pilefe.io.display import Units

TRIAL_UNITS = {"embedment": "m", "deflection": "m", "rotation": "rad", "max_moment": "kN m"}


def stiffness_units(units: str) -> dict[str, tuple[str, float]]:
    """The unit and the factor of each entry of the head's matrix, row by row."""
    show = Units(units, millimetres=False)
    (y, per_y), (F, per_F) = show.of("m", "y"), show.of("kN")
    return {
        "H/deflection": (f"{F}/{y}", per_F / per_y),
        "H/rotation": (f"{F}/rad", per_F),
        "M/deflection": (f"{F} {y}/{y}", per_F),
        "M/rotation": (f"{F} {y}/rad", per_F * per_y),
    }
