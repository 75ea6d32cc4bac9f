"""What a layer is called, and its colour, in plots and reports."""

import re

from pilefe.case.ground import Layer

# By the words for each kind of soil, in the colours that borehole logs commonly give them.
COLOURS = {
    "sand": "#eedc9a",
    "gravel": "#e5b983",
    "silt|loess": "#cfd6a3",
    "clay|till": "#b3c4b4",
    "peat": "#a98f7b",
    "rock|[a-z]+stone|shale|chalk|granite|basalt": "#b6bac8",
    "fill|made ground": "#dfc6c0",
}
UNKNOWN = "#ddd3c4"


def layer_label(layer: Layer) -> str:
    """Its name, or else its model's."""
    return layer.name or layer.lateral.name


def layer_colour(layer: Layer) -> str:
    """By the first kind of soil in its name, as sand in "silty sand with gravel", or else in its curves' names."""
    for text in (layer.name, *(curve.name for curve in layer._curves)):
        found = [(at.start(), c) for words, c in COLOURS.items() if (at := re.search(rf"(?i)\b({words})s?\b", text))]
        if found:
            return min(found)[1]
    return UNKNOWN
