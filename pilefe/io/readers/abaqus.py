"""The nodes and two-node lines of an Abaqus input file. meshio keeps only its last block of nodes."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.inputs import shown

_TWO_NODES = re.compile(r"(B[23][13](OS)?|PIPE[23]1|T[23]D2)H?|FRAME[23]D")
_SURFACES_AND_SOLIDS = re.compile(r"(S\d|STRI|C3D|CP[SE]|CAX|[RM]3D).*")
_MOVING_OR_MAKING = ("SYSTEM", "NMAP", "NGEN", "NFILL", "NCOPY", "ELGEN", "ELCOPY")
_FLAT = "Write the file without parts and assemblies, and with every node and element listed."
_NESTING = 5  # of included files, which stops one that includes itself


def read_abaqus(path: Path) -> tuple[Array, Array]:
    """The points, (nodes, 3), and the members, which count them from 0."""
    nodes: dict[int, list[float]] = {}
    members: list[list[int]] = []
    seen: set[str] = set()
    keyword = kind = ""
    for place, line in _lines(path):
        words = [word.strip() for word in line.upper().rstrip(", ").split(",")]
        try:
            if line.startswith("*"):
                keyword = words[0].lstrip("* ")
                options = dict(word.replace(" ", "").partition("=")[::2] for word in words[1:])
                kind = options.get("TYPE", "")
                _check(keyword, options, seen)
                seen.add(keyword)
            elif keyword == "INSTANCE" and any(map(float, words)):
                raise InputError(f"An instance that is moved or turned cannot be read. {_FLAT}")
            elif keyword == "NODE":
                if int(words[0]) in nodes:
                    raise InputError(f"Node {words[0]} is given twice. Number each node once.")
                nodes[int(words[0])] = [float(word or 0) for word in [*words, "", "", ""][1:4]]
            elif keyword == "ELEMENT" and _TWO_NODES.fullmatch(kind):
                members.append([int(words[1]), int(words[2])])  # a third node only orients the section
        except InputError as error:
            raise InputError(error.problem, place) from None
        except (ValueError, IndexError):
            raise InputError(f"{shown(line)} cannot be read. Export the mesh again.", place) from None
    if not members:
        raise InputError("It holds no lines. Mesh every member with two-node beams, such as B21.")
    order = {number: at for at, number in enumerate(nodes)}
    return np.array(list(nodes.values())), np.array([[order.get(end, -1) for end in ends] for ends in members])


def _check(keyword: str, options: dict[str, str], seen: set[str]) -> None:
    if keyword in ("PART", "INSTANCE") and keyword in seen:
        raise InputError(f"A file with several {keyword.lower()}s cannot be read. {_FLAT}")
    if keyword in _MOVING_OR_MAKING:
        raise InputError(f"*{keyword} cannot be read. {_FLAT}")
    if keyword in ("NODE", "ELEMENT") and ("INPUT" in options or options.get("SYSTEM", "R") != "R"):
        raise InputError(f"Its INPUT or SYSTEM cannot be read. {_FLAT}")
    kind = options.get("TYPE", "")
    if keyword == "ELEMENT" and not (_TWO_NODES.fullmatch(kind) or _SURFACES_AND_SOLIDS.fullmatch(kind)):
        raise InputError(f"{shown(kind)} is not a two-node line. Mesh every member with beams such as B21 or B31.")


def _lines(path: Path, depth: int = 0) -> Iterator[tuple[str, str]]:
    """Each line that is no comment, with its place, and with included files written out."""
    try:
        text = path.read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise InputError(f"{path.name} cannot be read ({error.strerror}). Check the path.") from None
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        place = f"line {number} of {path.name}" if depth else f"line {number}"
        if included := re.fullmatch(r"\*include\s*,\s*input\s*=\s*(.+)", line, re.IGNORECASE):
            if depth == _NESTING:
                raise InputError("Files include one another too deeply. Put the mesh in one file.", place)
            yield from _lines(path.parent / included[1].strip('"'), depth + 1)
        elif line and not line.startswith("**"):
            yield place, line
