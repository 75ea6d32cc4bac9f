"""What a group cannot represent."""

from pilefe.case.pile import Pile
from pilefe.case.scope import beyond
from pilefe.errors import InputError
from pilefe.inputs import Input, shown
from pilefe.materials import ShaftFriction

REFUSAL = "A group cannot use {}. Remove it, or remove the rows to solve one pile."

_OF_PILE = (
    "beam=corotational",
    "tilt",
    "head_mass",
    "head_inertia",
    "slope",
    "tip_fraction",
    "Axial.depth",
    "fraction",
)
_OF_STAGES = ("line_load", "point_load", "soil_movement", "rotation")


def admit(group: Input) -> None:
    """Raise an `InputError` that names the first key that cannot be honoured."""
    for prefix, part in group.parts():
        if isinstance(part, ShaftFriction):
            raise InputError(REFUSAL.format(shown(part.name)), prefix.rstrip("."))
        if isinstance(part, Pile) and "head" in part.model_fields_set:
            raise InputError('The cap holds the heads. Give each row head = "fixed" or "pinned" instead.', "pile.head")
    for key, what in beyond(group, _OF_PILE + _OF_STAGES):
        raise InputError(REFUSAL.format(what), key)
