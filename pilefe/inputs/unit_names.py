"""The names of units as engineers type them, and what can be told from a name alone."""

import re

_SI = "N kN MN GN Nm kNm MNm Nmm kNmm Pa kPa MPa GPa bar m mm cm kg t ton tons tonne tonnes tf kgf"
_US = "ft foot feet in inch inches lb lbs lbf lbm kip kips psf ksf tsf psi ksi pcf kcf pci kci plf klf"
_EITHER = "s Hz deg degree degrees rad mrad microstrain µε με"
_SPELLINGS = {name.lower(): name for name in f"{_SI} {_US} {_EITHER}".split()}
FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # as Chinese and Japanese keyboards type ASCII
_NAME = re.compile(r"[^\W\d_¹²³⁴⁵]+")
_FORCE, _LENGTH = "[kMG]?N|lb[fs]?|kips?|tf|kgf", "[mc]?m|ft|in"
_JOINED = re.compile(rf"\b(?!lbm)(?:({_FORCE})({_LENGTH})|(ft|in)(lb[fs]?|kips?))(\^-?\d)?(?![a-zA-Z])")
_SYMBOLS = str.maketrans("¹²³⁴⁵⁻·⋅∙•×−–\xa0º˚", "12345-*****-- °°")
_MARKS = {"'": "ft", "’": "ft", "′": "ft", '"': "in", "”": "in", "″": "in", "''": "in"}
# Below ground level, ground surface, mudline, seabed or seafloor. A level such as mOD is no depth, and is refused.
_BELOW = re.compile(r" ?(?:b\.?(?:e?g\.?[ls]|m\.?l|s\.?[bf])\.?|below (?:ground|grade|mudline|seabed).*)$", re.I)
_TWO_MEANINGS = {
    r"(?i)(?:force_)?tons?(?:_force)?": "US short tons of 2,000 lb. For metric tonnes write t, or tf for their weight",
    "m[tT]|MT": "thousandths of a tonne. For metric tonnes write t",
    "Mt": "millions of tonnes. For metric tonnes write t",
    "Mm": "millions of metres. For millimetres write mm",
    "mN(?:m)?": "thousandths of a newton. For meganewtons write MN",
    "mPa": "thousandths of a pascal. For megapascals write MPa",
    "grad": "gradians, of which 100 make a right angle. For degrees write deg",
}


def for_pint(unit: str) -> str:
    """With every product and power written out."""
    text = _MARKS.get(unit, _BELOW.sub("", unit)).translate(_SYMBOLS).replace("**", "^")
    text = re.sub(r"(?<=[a-zA-Z])\.(?![a-zA-Z])", "", text)  # lb/in.
    text = re.sub(r"(?<=[a-zA-Z]) ?[-.] ?(?=[a-zA-Z])", "*", text)  # kip-ft, kN.m
    text = re.sub(r"(?<=[a-zA-Z])(?=-?\d)", "^", text)  # m3
    text = re.sub(r"\bk(?=[*/](?:ft|in)\b)|(?<=ft\*)k\b", "kip", text)  # k-ft
    text = _JOINED.sub(r"(\1\3*\2\4\5)", text)  # in kNm2, the power is the metre's alone
    text = re.sub(r"\blbs?\b", "lbf", text)  # in geotechnics a pound is a force
    return re.sub(r"^1? ?/", "dimensionless/", text).replace("°", "deg")  # 1/in


def in_usual_case(unit: str) -> str:
    """kN for KN, and GPa for Gpa."""
    return _NAME.sub(lambda name: _SPELLINGS.get(name[0].lower(), name[0]), unit)


def is_unit(text: str) -> bool:
    """Whether a part of a heading is made of the usual units alone."""
    names = _NAME.findall(_BELOW.sub("", text))
    if not names:
        return text in ("%", "°", "º", "˚", "-")
    label = re.fullmatch(r"[A-Z]-?\d+|\d+ .*", text)  # such as borehole S1
    return not label and all(name.lower() in _SPELLINGS for name in names)


def is_customary(unit: str) -> bool:
    """Whether a unit is a US customary one."""
    return not set(_NAME.findall(for_pint(unit.lower()))).isdisjoint(_US.split())


def mentions_customary(prose: str) -> bool:
    """Whether a title or a note speaks of US units, as in "All depths are in feet"."""
    return bool(
        re.search(r"(?i)\b(ft|feet|inches|kips|lb[fs]?|[pkt]s[fi]|pc[fi]|(US|imperial|English) units)\b", prose)
    )


def other_meaning(unit: str) -> str:
    """The warning for a unit that people use in two senses, or else nothing."""
    for name in re.findall(r"[a-zA-Z_]+", unit):
        for pattern, meaning in _TWO_MEANINGS.items():
            if re.fullmatch(pattern, name):
                return f"{name!r} was read as {meaning}."
    return ""
