"""The properties of a cross-section, from its keys."""

from typing import Any

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError

DIMENSIONS = ("diameter", "height", "wall", "flange", "web")


def properties(keys: dict[str, Any], along: float = 0.0) -> dict[str, Array]:
    """At a fraction `along` its length, if it tapers. `width` faces the soil, and `height` lies along the load."""
    size = {
        name: v[0] + (v[1] - v[0]) * along if isinstance(v, tuple) else v
        for name, v in keys.items()
        if name in DIMENSIONS
    }
    shape, width = keys.get("shape", "circle"), size["diameter"]
    height = size.get("height", width)
    wall = size["wall"] if "wall" in size else np.minimum(width, height) / 2
    flange, web, bore = size.get("flange", 0.0), size.get("web", 0.0), width - 2 * wall
    perimeter, tip_area = 2 * (width + height), width * height
    if shape == "circle":
        area, perimeter, tip_area = np.pi * wall * (width - wall), np.pi * width, np.pi * width**2 / 4
        I = area * (width**2 + bore**2) / 16
    elif shape != "H":
        clear = height - 2 * wall
        area, I = width * height - bore * clear, (width * height**3 - bore * clear**3) / 12
    elif keys.get("axis", "strong") == "strong":
        clear = height - 2 * flange
        area, I = 2 * width * flange + web * clear, (width * height**3 - (width - web) * clear**3) / 12
    else:
        clear = width - 2 * flange
        area, I = 2 * height * flange + web * clear, (2 * flange * height**3 + clear * web**3) / 12
    E = keys.get("E", np.nan)
    fill = keys["fill"].E if "fill" in keys else 0.0
    core = tip_area - area if "fill" in keys else 0.0
    core_I = core * (bore**2 / 16 if shape == "circle" else (height - 2 * wall) ** 2 / 12)
    return {
        "width": width,
        "height": height,
        "bore": bore,
        "wall": wall,
        "flange": flange,
        "web": web,
        "perimeter": perimeter,
        "tip_area": tip_area,
        "round": float(shape == "circle"),
        "EI": keys.get("EI", E * keys.get("I", I) + fill * core_I),
        "EA": keys.get("EA", E * area + fill * core),
        "E": np.nan if "EI" in keys else E,
        "weight": keys.get("weight", keys.get("unit_weight", 0.0) * area),
    }


def properties_along_y(keys: dict[str, Any], along: float = 0.0) -> dict[str, Array]:
    """The same for a movement along y, with `J`, which is 2 (1 + ν) GJ, and `GJ` as given, or else NaN.

    A given EI or I scales both other stiffnesses, as the shape relates them.
    """
    shape = {name: value for name, value in keys.items() if name not in ("EI", "I", "EA")} | {"E": keys.get("E", 1.0)}
    turned = shape | {"axis": "strong" if keys.get("axis") == "weak" else "weak"}
    if "height" in keys:
        turned |= {"diameter": keys["height"], "height": keys["diameter"]}
    own, plain, across = (properties(each, along) for each in (keys, shape, turned))
    scale = own["EI"] / plain["EI"]
    J = shape["E"] * _torsion_constant(keys, own)
    if "fill" in keys:
        core = {"width": own["bore"], "height": own["height"] - 2 * own["wall"]}
        J = J + keys["fill"].E * _torsion_constant({"shape": keys.get("shape", "circle")}, core)
    changed = {name: across[name] for name in ("width", "height", "bore")}
    changed["gyration"] = (plain["EI"] + across["EI"]) / plain["EA"]  # the square of the polar radius
    return own | changed | {"EI": keys.get("EI_y", scale * across["EI"]), "J": scale * J, "GJ": keys.get("GJ", np.nan)}


def _torsion_constant(keys: dict[str, Any], size: dict[str, Any]) -> Any:
    """Saint-Venant's, with no restraint of warping."""
    shape, width, height = keys.get("shape", "circle"), size["width"], size["height"]
    if shape == "circle":
        return np.pi / 32 * (width**4 - size.get("bore", 0.0) ** 4)
    if shape == "H":
        flanges, depth = (height, width) if keys.get("axis") == "weak" else (width, height)
        return (2 * flanges * size["flange"] ** 3 + (depth - 2 * size["flange"]) * size["web"] ** 3) / 3
    solid = _of_a_rectangle(width, height)
    if "wall" not in keys:
        return solid
    wall, a, b = size["wall"], width - size["wall"], height - size["wall"]
    # Bredt's formula, and what the walls have as open strips. A very thick box is as stiff as a solid section.
    return np.minimum(2 * wall * (a * b) ** 2 / (a + b) + 2 * (a + b) * wall**3 / 3, solid)


def _of_a_rectangle(width: Any, height: Any) -> Any:
    long, short = np.maximum(width, height), np.maximum(np.minimum(width, height), 1e-30)
    series = sum(np.tanh(n * np.pi * long / (2 * short)) / n**5 for n in range(1, 20, 2))
    return short**3 * (long - 192 / np.pi**5 * short * series) / 3


def shear_factor(bore_ratio: Array, poisson: Array) -> Array:
    """Of a round tube (Cowper 1966)."""
    square = (1 + bore_ratio**2) ** 2
    return np.asarray(6 * (1 + poisson) * square / ((7 + 6 * poisson) * square + (20 + 12 * poisson) * bore_ratio**2))


def check_dimensions(keys: dict[str, Any]) -> None:
    shape = keys.get("shape", "circle")
    uses = {"rectangle": {"height", "wall"}, "H": {"height", "flange", "web", "axis"}}.get(shape, {"wall"})
    for key in ("height", "wall", "flange", "web", "axis"):
        if key in keys and key not in uses:
            raise InputError(f"A section of the shape {shape!r} does not use it. Remove it, or set the shape.", key)
        if key in uses - {"wall", "axis"} and key not in keys:
            raise InputError(f"This key is missing. A section of the shape {shape!r} needs it, in m.", key)
    for size in (properties(keys, 0), properties(keys, 1)):
        width, height = size["width"], size["height"]
        if size["wall"] > (half := min(width, height) / 2):
            what = "the radius" if shape == "circle" else "half the section"
            remedy = "Give it in m, or leave it out for a solid pile."
            raise InputError(f"{size['wall']:g} is thicker than {what}, {half:g} m. {remedy}", "wall")
        flanges, depth = (height, width) if keys.get("axis") == "weak" else (width, height)
        for key, most in (("flange", depth / 2), ("web", flanges)):
            if size[key] > most:
                raise InputError(f"{size[key]:g} does not fit within the section. Give at most {most:g} m.", key)
