"""The units of a study of length and of the head's stiffness, for the terminal and the tables."""

from pilefe.io.display import Units

TRIAL_UNITS = {"embedment": "m", "deflection": "m", "rotation": "rad", "max_moment": "kN m"}


def stiffness_units(units: str, size: int) -> dict[str, dict[str, tuple[str, float]]]:
    """By load and by movement, the unit and the factor of each entry of a head's or a cap's matrix."""
    show = Units(units, millimetres=False)
    (y, per_y), (F, per_F) = show.of("m", "y"), show.of("kN")
    loads = {"H": (F, per_F), "V": (F, per_F), "M": (f"{F} {y}", per_F * per_y)}
    movements = {"deflection": (y, per_y), "settlement": (y, per_y), "rotation": ("rad", 1.0)}
    if size == 6:
        force, moment, length, angle = loads["H"], loads["M"], movements["deflection"], movements["rotation"]
        loads = dict.fromkeys(("H", "Hy", "V"), force) | dict.fromkeys(("Mx", "M", "T"), moment)
        movements = dict.fromkeys(("deflection", "deflection_y", "settlement"), length)
        movements |= dict.fromkeys(("rotation_x", "rotation", "twist"), angle)
    if size == 2:
        del loads["V"], movements["settlement"]
    return {
        load: {name: (f"{force}/{unit}", factor / per) for name, (unit, per) in movements.items()}
        for load, (force, factor) in loads.items()
    }
