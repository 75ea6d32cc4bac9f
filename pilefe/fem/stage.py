"""What a stage of loading asks for, and the solver's settings."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field

from pilefe.arrays import Array, Values


@dataclass(frozen=True)
class Drive:
    """Take one freedom `to` a value. The loads named in `by` follow, growing in those proportions.

    To drive a sum of freedoms, give nodes (cases, k), several `dof`, and `weights` ordered as an element's u.
    """

    node: int | Array
    dof: str | tuple[str, ...]
    to: Values
    by: Mapping[str, Values]
    weights: Values = 1.0


@dataclass(frozen=True)
class Stage:
    """Move the named loads to these levels together, and hold the rest.

    With `drive`, they get there as the driven freedom gets to its target. `steps` is the least
    number of steps. Without `arc_length`, a load that is reached only after a snap is not reached.
    Each level is a number or an array over cases. A `guess` at the final displacements may save iterations.
    """

    loads: Mapping[str, Values] = field(default_factory=dict)
    drive: Drive | None = None
    _: KW_ONLY
    steps: int | None = None
    arc_length: bool = False
    guess: Array | None = None


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The solver's settings. No model should need them changed."""

    newton_tolerance: float = 1e-6  # on the last correction, relative to the displacement
    max_iterations: int = 30  # in one step
    max_steps: int = 3000  # tried in one stage, besides those that it asks for
    plateau: float = 1e-4  # a path has levelled off when it gains less than this fraction of its load
    stragglers: int = 0  # a stack leaves so many slow cases behind, for the caller to solve apart
    patience: float = 1000  # a path that gains nothing is followed until it is so many times longer
