"""The remedy for a model's name that is not known. The nearest spelling may be another soil, so words decide."""

import re
from collections.abc import Mapping
from difflib import SequenceMatcher

_NONE = "There is no built-in curve for this soil: give its points with 'table' or 'depth-table'."
# Patterns of the words in a name, in the order in which they are tried.
_BY_WORDS = {
    r"\b(c phi|cemented|piedmont|massive|cpt|cone)\b(?!.*\baxial\b)": _NONE,
    r"\bloess\b": "Loess is 'loess'.",
    r"\b(silt|peat|gravel|fill|chalk|calcareous|carbonate)\b": _NONE,
    r"rock\b|stone\b|shale": "Rock is 'weak-rock' or 'strong-rock', and its t-z curve is 'rock-socket-axial'.",
    r"^liquefied|hybrid": "Liquefied sand is 'liquefied-sand', or with its residual strength 'hybrid-liquefied-sand'.",
    r"(?=.*\bsand\b).*\bapi\b": "The API's sand is 'api-sand'.",
    r"(?=.*\bsand\b).*\breese\b": "Reese's sand is 'reese-sand'.",
    r"\bsoft\b.*\bclay\b|\bclay\b.*\bsoft\b|matlock": "Soft clay is 'matlock-clay', or the API's 'api-clay'.",
    r"^(?!.*\bsand\b).*(stiff|water|welch)": (
        "Stiff clay is 'stiff-clay-free-water' with free water, and 'welch-reese-clay' without."
    ),
}


def advice(unknown: str, roles: Mapping[str, tuple[str, ...]]) -> str:
    """`roles` are those of each known model, by its name."""
    words = _words(unknown[:100])
    for name in sorted(roles, key=lambda name: -SequenceMatcher(None, " ".join(words), name).ratio()):
        known = _words(name)
        same = "".join(words) == "".join(known) or sorted(words) == sorted(known)
        if same or (len(words) == len(known) and all(map(_is_slip, words, known))):
            return f"Did you mean {name!r}?"
    for pattern, remedy in _BY_WORDS.items():
        if re.search(pattern, " ".join(words)):
            return remedy
    for soil in ("sand", "clay"):
        if soil in words:
            names = [name for name in roles if soil in _words(name) and "lateral" in roles[name]]
            return f"The p-y curves for {soil} are: {', '.join(sorted(names))}."
    return f"Use one of: {', '.join(roles)}."


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.lower())


def _is_slip(typed: str, meant: str) -> bool:
    """Whether a word is the other but for about one letter. Three quarters passes sant, and not soft for slope."""
    return abs(len(typed) - len(meant)) <= 1 and SequenceMatcher(None, typed, meant).ratio() >= 0.75
