"""What a stage of loading asks for, and the solver's settings."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, TypeAlias

from pilefe.arrays import Array, Values
from pilefe.errors import InputError

if TYPE_CHECKING:
    from pilefe.fem.solution import Step

# (start, predicted increment, increment) -> (a value that must be zero, its gradient by the increment).
# Each argument is (cases, n + 1): the displacements, and then the load factor.
PathConstraint: TypeAlias = Callable[[Array, Array, Array], tuple[Array, Array]]
# (u, the next correction, residual), each (cases, n) -> whether each case has converged.
ConvergenceTest: TypeAlias = Callable[[Array, Array, Array], Array]


@dataclass(frozen=True)
class Drive:
    """Displacement control, which moves one freedom `to` a value. The loads in `by` grow in those proportions.

    To drive a weighted sum of freedoms, give nodes (cases, k), several `dof`, and `weights` in the order of an
    element's u.
    """

    node: int | Array
    dof: str | tuple[str, ...]
    to: Values
    by: Mapping[str, Values]
    weights: Values = 1.0


@dataclass(frozen=True)
class Stage:
    """A static stage. The named loads change together to these levels, and the others stay constant.

    Each level is a number or an array over cases. With `drive`, the loads reach their levels when the driven freedom
    reaches its target. `steps` is the least number of steps. Without `arc_length`, the stage stops at the first peak,
    and does not pass through a snap. A `guess` at the final displacements may save iterations. Your own `constraint`
    decides where each arc-length step ends.
    """

    loads: Mapping[str, Values] = field(default_factory=dict)
    drive: Drive | None = None
    _: KW_ONLY
    steps: int | None = None
    arc_length: bool = False
    guess: Array | None = None
    constraint: PathConstraint | None = None

    @property
    def _step_tolerance(self) -> float | None:
        """Newton's tolerance in the equal steps before the last, if only the stage's end is wanted."""
        return None

    def _starting_from(self, start: "Step") -> "Stage":
        """Itself, unless its targets depend on where it starts."""
        return self

    def __post_init__(self) -> None:
        if self.constraint and not self.arc_length:
            raise InputError("It is for steps of arc length. Give arc_length=True too.", "constraint")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The solver's settings. You do not usually need to change them."""

    newton_tolerance: float = 1e-6  # the largest last correction, relative to the displacement
    max_iterations: int = 30  # in one step
    max_steps: int = 3000  # the most extra steps that are tried in one stage
    plateau: float = 1e-4  # a path has levelled off when it gains less than this fraction of its load
    stragglers: int = 0  # a stack stops when only this many slow cases remain, for the caller to solve
    patience: float = 1000  # a level path is followed until it is this many times longer
    converged: ConvergenceTest | None = None  # your own test, instead of those on the correction and the residual
