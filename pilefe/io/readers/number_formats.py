"""What a workbook's number format makes of a number. The codes are those of ECMA-376, part 1, 18.8.31."""

import operator
import re
from functools import lru_cache
from typing import NamedTuple

_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]|[\\_*].|General|E[-+]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *([-+]?\d*\.?\d+(?:[eE][-+]?\d+)?)\]")
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq, "<>": operator.ne}


class Look(NamedTuple):
    """One section of a format."""

    before: str  # the text that is shown before the digits
    after: str
    factor: float  # the number that is shown, over the one that is held
    digits: bool  # whether any are shown


def look_of(value: float, code: str) -> Look:
    """Sections are for positive numbers, negative numbers and zero, unless they have conditions."""
    sections = _sections(code)
    if any(condition for condition, _ in sections):
        for condition, look in sections:
            if not condition or _TESTS[condition[1]](value, float(condition[2])):
                return look
    elif value < 0 and len(sections) > 1:
        look = sections[1][1]
        return look._replace(before=look.before.strip("-−( "), after=look.after.strip("-) "))
    elif value == 0 and len(sections) > 2:
        return sections[2][1]
    return sections[0][1]


@lru_cache(maxsize=256)
def _sections(code: str) -> list[tuple[re.Match[str] | None, Look]]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code or "General"):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    if len(sections) > 1 and "@" in sections[-1]:  # the section for text
        sections.pop()
    return [(next(filter(None, map(_CONDITION.fullmatch, tokens)), None), _look(tokens)) for tokens in sections]


def _look(tokens: list[str]) -> Look:
    digits = [at for at, token in enumerate(tokens) if token.lower() in ("0", "#", "?", "general", "@")]
    if "/" in tokens and "?" in tokens:  # a fraction, whose denominator may be written out
        digits += [at for at, token in enumerate(tokens) if token.isdigit() and at > digits[-1]]
    elif all(tokens[at] == "?" for at in digits):  # which only pads, as beside the dash that accountants write for zero
        return Look("".join(map(_text, tokens)).strip("? "), "", 1.0, False)
    end, factor = digits[-1] + 1, 100.0 ** tokens.count("%")
    while end < len(tokens) and tokens[end] in ".,":
        if tokens[end] == ",":  # a comma after the digits shows thousands
            factor /= 1000
        end += 1
    before, after = ("".join(map(_text, part)).strip() for part in (tokens[: digits[0]], tokens[end:]))
    if before == "%":  # as it is written in Turkish
        before, after = after, before
    return Look(before.strip("+. "), after, factor, True)


def _text(token: str) -> str:
    """What a token shows. Padding, colours, conditions and locales show nothing."""
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if token[0] in "_*[":
        return ""
    return token[1:] if token[0] == "\\" else token.strip('"')
