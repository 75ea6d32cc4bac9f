"""Finds the keys of a case that the cross-check or an export would otherwise ignore.

Each of those names what it cannot represent. A key or a word that is not listed here is refused by all of them, so
list a new one only once each of them either handles it or names it.
"""

from collections.abc import Collection, Iterator

import numpy as np

from pilefe.case.beam_theory import BeamTheory
from pilefe.case.strength import YIELDING
from pilefe.inputs import Input, shown
from pilefe.materials import Curve, Hysteresis

STRENGTH = (*YIELDING, "hardening", "material", "fill", "bars", "hinge_length")

_SECTION = " ".join(["diameter shape height wall flange web axis E I EI EA EI_y GJ unit_weight weight", *STRENGTH])
_KEYS = {
    "Case": "title notes report limits resistance_factor pile ground axial layers springs props masses stages analysis",
    "Pile": f"{_SECTION} embedment free_length head tip beam shear_factor poisson tilt sections head_mass head_inertia "
    "added_mass damping",
    "Section": f"{_SECTION} bottom",
    "Head": "rotational_stiffness",
    "Ground": "elevation water_table surcharge slope scour layering correct_like_layers",
    "Slope": "angle crest_distance side",
    "Scour": "global_depth local_depth reduction_depth",
    "Axial": "model tip_fraction depth fraction tip",
    "Layer": "name bottom unit_weight effective_unit_weight lateral moment axial p_multiplier y_multiplier "
    "hysteresis gap dashpot",
    "Restraint": "depth lateral_stiffness rotational_stiffness",
    "Prop": "depth",
    "Stage": "V H M Hy Mx T line_load point_load soil_movement rotation deflection control steps",
    "LineLoad": "top bottom q qy",
    "PointLoad": "depth H M Hy Mx T",
    "SoilMovement": "depth y across settlement",
    "Analysis": "tolerance elements newton_tolerance max_iterations max_steps keep spatial",
}
_WORDS = {
    "head": "free fixed",
    "tip": "free pinned fixed",
    "side": "front behind",
    "model": "constant linear table friction springs",
    "beam": "euler-bernoulli timoshenko corotational",
    "shape": "circle square rectangle H",
    "axis": "strong weak",
    "layering": "georgiadis",
    "control": "load displacement arc-length",
    "hysteresis": "masing",
}


def unrepresented(case: Input, refused: Collection[str]) -> Iterator[tuple[str, str]]:
    """The key of each value that cannot be represented, and words for it.

    `refused` holds what the caller cannot represent among the keys above, as "gap", "Axial.tip" or "beam=corotational".
    """
    for prefix, part in case.parts():
        if isinstance(part, Curve) and part._remembers:
            yield prefix[:-1], f"{part.name!r}, which has memory"
        if isinstance(part, BeamTheory):
            yield prefix[:-1], f"the beam {part.name!r}"
        kind = next((each.__name__ for each in type(part).__mro__ if each.__name__ in _KEYS), None)
        if kind is None:
            continue
        for name, field in type(part).model_fields.items():
            value = getattr(part, name)
            value = value.name if isinstance(value, Hysteresis) else value
            word = value if isinstance(value, str) and name in _WORDS else ""
            if _is_represented(kind, name, word, refused):
                continue
            if isinstance(value, np.ndarray) or value != field.get_default(call_default_factory=True):
                yield f"{prefix}{field.validation_alias or name}", shown(word) if word else "this key"


def _is_represented(kind: str, name: str, word: str, refused: Collection[str]) -> bool:
    if name not in _KEYS[kind].split() or name in refused or f"{kind}.{name}" in refused:
        return False
    return not word or (word in _WORDS[name].split() and f"{name}={word}" not in refused)
