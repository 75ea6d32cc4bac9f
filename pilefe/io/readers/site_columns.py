"""The columns that a site table may have. They come from the inputs themselves, so a new curve needs nothing here."""

import re
from contextlib import suppress
from dataclasses import replace

from pilefe.case.ground import Layer
from pilefe.errors import InputError
from pilefe.inputs import Input, quantities
from pilefe.inputs.named import load_installed
from pilefe.io.readers.headings import Column, plain
from pilefe.io.readers.model_names import OTHER_NAMES
from pilefe.io.readers.numbers import scale
from pilefe.materials.curve import CURVES, Curve

ROLES = {"lateral": "", "moment": "moment_", "axial": "axial_"}  # and what their columns' names begin with
_APART = {(Layer, key) for key in (*ROLES, "name")}  # keys of a layer that are read in their own way
ENDS = {"top": ("top", "from", "at top", "upper"), "bottom": ("bottom", "to", "at bottom", "base", "bot", "lower")}
STRAIN_FACTOR = "e50orkrm"  # LPILE's one column for the eps50 of a clay and the k_rm of a rock
_ALIASES = {
    "top": "depth from, from, from depth, top depth, depth top, z top, layer top, top of layer, depth to top, "
    "top of stratum, top depth of soil layer, top of layer below ground surface",
    "bottom": "depth to, to, to depth, bottom depth, depth bottom, z bottom, layer bottom, bottom of layer, base, "
    "base depth, depth to base, depth to bottom, depth base, base of layer, layer base, base of stratum, "
    "bottom depth of soil layer, bottom of layer below ground surface",
    "model": "lateral, lateral model, soil model, p-y model, p-y curve, p-y, curve, p-y curve type, p-y curve model, "
    "p-y type, soil type name, soil type name p-y curve type",
    "unit_weight": "total unit weight, bulk unit weight, unit wt, total unit wt, gamma, γ, gamma total, γ total, γt, "
    "γ bulk, bulk unit wt",
    "effective_unit_weight": "submerged unit weight, buoyant unit weight, gamma', γ', gamma eff, γ eff, γ sub, "
    "gamma sub, submerged unit wt, buoyant unit wt, eff unit weight, eff unit wt, effective unit wt",
    "p_multiplier": "p-mult, p-factor, p-modifier",
    "y_multiplier": "y-mult, y-factor, y-modifier",
    "phi": "friction angle, angle of friction, phi', φ, φ', effective friction angle, eff friction angle, "
    "effective angle of friction, angle of internal friction, internal friction angle, angle of shearing resistance",
    "su": "cu, undrained shear strength, undrained strength, c, cohesion, undrained cohesion",
    "eps50": "epsilon50, ε50, strain factor, strain factor E50, strain factor eps50",
    "k": "subgrade modulus, initial subgrade modulus, modulus of subgrade reaction, kpy, k value, "
    "p-y modulus, initial modulus of subgrade reaction",
    "Dr": "relative density",
    "qu": "UCS, uniaxial qu, uniaxial compressive strength, unconfined compressive strength",
    "E_ir": "rock mass modulus, initial modulus of rock mass",
    "RQD": "rock quality designation",
    "cyclic": "cyclic loading",
    "qc": "cone resistance, cone tip resistance",
    "N60": "SPT N60",
}
BASIS = "basis"  # the column in which `pilefe site` says where its values came from
# The first of these that is filled names the layer. They are separate columns, since a table may have several.
NAMES = ("name", "layer name", "stratum", "description", "soil description")
ELEVATIONS = {"top": "top elevation", "bottom": "bottom elevation"}


def cell_keys(kind: type[Input]) -> dict[str, bool]:
    """The keys that fit in a cell, and whether each may be a pair."""
    shapes = {name: each.shape for name, each in quantities(kind).items()}
    names = [name for name in kind.model_fields if shapes.get(name) != "list" and (kind, name) not in _APART]
    return {name: shapes.get(name) == "pair" for name in names}


def site_columns() -> list[Column]:
    """All but the models, the files and `bottom` go by their plain names, since two curves may differ only in case."""
    load_installed()
    kinds: list[tuple[str, type[Input]]] = [("", Layer)]
    kinds += [(start, kind) for role, start in ROLES.items() for kind in CURVES.values() if role in kind.roles]
    spellings: dict[str, list[str]] = {"top": _aliases("top"), STRAIN_FACTOR: ["eps50 or krm"]}
    for start, kind in kinds:
        for key, pair in cell_keys(kind).items():
            names = [start + name for name in (key, *_aliases(key))]
            spellings.setdefault(plain(start + key), []).extend(names)
            if not pair:
                continue
            for end, words in ENDS.items():
                ends = [name + word for name in names for word in words]
                ends += [word + name for name in names for word in words if name != "m"]  # Top m is a depth in metres
                spellings.setdefault(plain(start + key + end), []).extend(ends)
    columns = []
    for role, start in ROLES.items():
        models, aliases = tuple(name for name, kind in CURVES.items() if role in kind.roles), _aliases(start + "model")
        model = Column(start + "model", None, tuple(aliases), choices=models, advise=Curve.advise)
        if role == "lateral":
            columns.append(replace(model, required=True, synonyms=tuple(OTHER_NAMES.items())))
        else:
            columns.append(replace(model, gaps=True))
        columns.append(Column(start + "file", None, gaps=True))
        spellings.pop(plain(start + "file"), None)
    for name, others in spellings.items():  # a curve's own key comes before another's alias
        aliases = [other for other in dict.fromkeys(others) if plain(other) not in spellings]
        columns.append(Column(name, "", tuple(aliases), name == "bottom", mixed=True, instead=ELEVATIONS.get(name, "")))
    columns += [Column(name, None, mixed=True) for name in (*NAMES, BASIS) if plain(name) not in spellings]
    for end, name in ELEVATIONS.items():
        pairs = [(word, level) for word in ENDS[end] for level in ("elevation", "elev", "el", "level")]
        aliases = [f"{a} {b}" for pair in pairs for a, b in (pair, pair[::-1])]
        aliases += [f"{level} of {word}" for word, level in pairs] + [f"layer {word} {level}" for word, level in pairs]
        columns.append(Column(name, "", tuple(aliases), mixed=True))
    return columns


def respell(name: str, unit: str) -> str:
    """e50 is the strain and E50 the modulus, unless the heading's unit shows which is meant."""
    if not (found := re.search(r"(?<![^\W_])[eE]_? ?50", name)) or "strain" in name.lower():
        return name
    strain = bool(unit) or found[0].startswith("e")
    with suppress(InputError):
        strain = strain and not (unit and scale(unit, "kPa"))
    return name.replace(found[0], "eps50") if strain else name


def _aliases(key: str) -> list[str]:
    return _ALIASES[key].split(", ") if key in _ALIASES else []
