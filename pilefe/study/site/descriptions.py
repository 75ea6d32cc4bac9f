"""The kind of soil that a logger's description names."""

import re

_NOUNS = {
    "sand": r"sands?|gravels?",
    "clay": r"clays?",
    "rock": r"\w{3,}stone|(?:bed)?rock|shale|slate|granite|basalt|gneiss|schist|dolomite|dolerite|conglomerate",
    "": r"silts?|peat|loam|loess|chalk|marl|till|cobbles|boulders",  # no one curve suits these
}
_SYMBOLS = {"sand": r"[SG][WPMC]", "clay": r"C[LIH]", "": r"M[LIH]|O[LH]|P[Tt]"}  # of the Unified classification
_ARTIFICIAL = re.compile(r"\b(?:made ground|\w*fill|topsoil|concrete|asphalt|no recovery)\b", re.IGNORECASE)
# After the details, these words name the stratum only if they stand by themselves, as in "SAND with brick (fill)".
_ARTIFICIAL_AT_THE_END = re.compile(r"(?:[(\[,;]|\.\s)\s*(?:made ground|fill)\s*(?:[)\].]|$)", re.IGNORECASE)
_DETAILS = re.compile(r"\b(?:with|trace|traces|some|little|occasional|containing)\b|[;(]|\.\s", re.IGNORECASE)


def kind_of(description: str) -> str:
    """It is "sand", "clay" or "rock", or "" if the words name none of them, or several.

    A logger writes the main soil in capitals. Otherwise it is named before the details, as in "sandy clay with gravel".
    """
    text = without_depths(description)
    main = _DETAILS.split(text)[0]
    if _ARTIFICIAL.search(main) or _ARTIFICIAL_AT_THE_END.search(text) or "MADE GROUND" in text:
        return ""
    capitals = "" if text.isupper() else " ".join(re.findall(r"\b[A-Z]{3,}\b", main))
    for words, names in ((capitals.lower(), _NOUNS), (main.lower(), _NOUNS), (text, _SYMBOLS)):
        if kinds := [kind for kind, pattern in names.items() if re.search(rf"\b(?:{pattern})\b", words)]:
            return kinds[0] if len(kinds) == 1 else ""
    return ""


def without_depths(description: str) -> str:
    """Some logs start each description with its depths, as in "0.00 m to 6.10 m - dense SAND"."""
    return re.sub(r"^[\d.]+ ?m? to [\d.]+ ?m[ :-]*", "", " ".join(description.split()))
