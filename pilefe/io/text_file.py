"""Text and TOML files as editors save them."""

import codecs
import re
import stat
import tomllib
from pathlib import Path
from typing import Any

from pilefe.case import limits
from pilefe.errors import InputError
from pilefe.io.other_formats import refuse_other_format


def read_text(path: Path, most_bytes: int = 0) -> str:
    """A text file as editors save it: UTF-8 or UTF-16, with or without a mark, or else Windows-1252."""
    most_bytes = most_bytes or limits.FILE_BYTES
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise InputError("This is a folder. Name a file in it.")
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"It cannot be read ({getattr(error, 'strerror', error)}). Check the path.") from None
    if len(data) > most_bytes:
        raise InputError(f"It is larger than the limit of {most_bytes // 10**6} MB. Check that it is the right file.")
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ["utf-16"] if wide else ["utf-8-sig", "cp1252"]:
        try:
            if "\0" not in (text := data.decode(encoding)):
                return re.sub(r"\r\n?", "\n", text)
        except UnicodeDecodeError:
            continue
    raise InputError("It is not a text file. Save it as UTF-8 text.")


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return parse_toml(read_text(path))
    except InputError:
        refuse_other_format(path, table=False)
        raise


def parse_toml(text: str) -> dict[str, Any]:
    # The parser's time grows with the square of the number of dots in one key.
    if dotted := re.search(r"^[ \t\[]*(?:[^.=\n#,]{0,100}+\.){50}", text, re.MULTILINE):
        raise InputError(
            "This key has too many dots. Check the line.", f"line {text.count(chr(10), 0, dotted.start()) + 1}"
        )
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        lines = text.split("\n")
        place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", str(error))
        if not place:
            raise InputError(
                "This is not valid TOML: a number is too long, or lists nest too deeply. Shorten it."
            ) from None
        number = int(place[1] or len(text.rstrip().split("\n")))
        problem = f"{lines[number - 1].strip()[:80]!r} is not valid TOML ({str(error)[: place.start()][:100]})."
        remedy = 'Write key = value once for each key, with decimal points, and units in straight quotes: "2 m".'
        if "\\" in lines[number - 1]:
            remedy = 'Write a Windows path with forward slashes, as in "C:/site/layers.csv".'
        raise InputError(f"{problem} {remedy}", f"line {number}") from None
