"""What the exports cannot represent."""

from pilefe.case.case import Case
from pilefe.case.checks.scope import unrepresented
from pilefe.case.space.scope import is_spatial
from pilefe.case.strength import YIELDING
from pilefe.errors import InputError
from pilefe.materials import ShaftFriction

NO_GROUP = (
    "An export has no axial springs, and a cap carries V and M by the piles' axial forces. "
    "Use the cap's matrix, from `pilefe stiffness` or head_stiffness()."
)
_NEVER = ("model=friction", "hysteresis", "gap")
_AXIAL_SPRINGS = ("model=springs", "Axial.tip", "Layer.axial")


def admit(
    case: Case, export: str, but: tuple[str, ...] = (), yielding: bool = False, axial_springs: bool = False
) -> None:
    """Raise an `InputError` that names the first key that `export` cannot represent. `but` are keys and their values.

    With `yielding`, it takes a section of any strength.
    """
    refused = [*_NEVER, *but]
    if not yielding:
        refused += YIELDING
    if not axial_springs:
        refused += _AXIAL_SPRINGS
    for key, what in unrepresented(case, refused):
        if key.rpartition(".")[2] in YIELDING:
            remedy = "An elastic one would be too stiff. Export the springs, which come with the pile's secant EI."
            if is_spatial(case):
                remedy = "An elastic one would be too stiff. Export it with a secant EI in its place."
            raise InputError(f"{export} cannot represent a section that cracks or yields. {remedy}", key)
        raise refusal(export, what, key)
    for prefix, part in case.parts():
        if isinstance(part, ShaftFriction):
            raise refusal(export, "a shaft moment that depends on p", prefix[:-1])


def refusal(export: str, what: str, key: str) -> InputError:
    return InputError(f"{export} cannot represent {what}. Leave it out to export the rest of the case.", key)
