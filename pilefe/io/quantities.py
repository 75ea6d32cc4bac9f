"""The unit of each quantity of a result, and its name in words. They serve one plane and three dimensions alike."""

from pilefe.case.case import Problem
from pilefe.case.space.scope import is_spatial
from pilefe.results import records
from pilefe.results.space import records as space

UNITS = records.PROFILE_UNITS | records.PATH_UNITS | space.PROFILE_UNITS | space.PATH_UNITS
UNITS |= {"time": "s", "velocity": "m/s", "acceleration": "m/s^2", "ground_acceleration": "m/s^2"}
_ALONG = "deflection", "shear", "soil_reaction", "soil_movement", "acceleration"
_ABOUT = "rotation", "moment", "shaft_moment"


def quantity_name(name: str, spatial: bool, between: str = " ") -> str:
    """In space the words name the axis too. `between` comes before it, and may be a new line."""
    stem = name.removesuffix("_y").removesuffix("_x")
    if spatial and stem in _ALONG + _ABOUT:
        in_x_z, in_y_z = ("along x", "along y") if stem in _ALONG else ("about y", "about x")
        return f"{stem.replace('_', ' ')}{between}{in_x_z if name == stem else in_y_z}"
    return name.replace("resultant_", f"resultant{between}").replace("_", " ")


def row_noun(case: Problem) -> str:
    """In space, each pile of a group counts as a row."""
    return "pile" if is_spatial(case) else "row"
