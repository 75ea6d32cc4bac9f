"""Reads a cone test or a borehole, of whichever format."""

import re
from pathlib import Path

from pilefe.errors import InputError
from pilefe.io.readers.logs.ags import read_ags
from pilefe.io.readers.logs.gef import read_bro, read_gef
from pilefe.io.readers.logs.table import read_log_table
from pilefe.io.text_file import read_text
from pilefe.study.site.log import Log

LOG_BYTES = 50_000_000  # one AGS file often holds a whole project


def read_log(path: Path, location: str | None = None) -> Log:
    """A file is known by how it starts, and not by its name. `location` picks one of several logs."""
    if re.search(r"\.(?:xls[xmb]?|ods)(?:#|$)", path.name, re.IGNORECASE):
        return read_log_table(path, location)
    text = read_text(path, LOG_BYTES).lstrip()
    if text.startswith('"**'):
        raise InputError("This is an AGS 3 file. Convert it to AGS4, or copy its readings into a table.")
    if re.search(r'^"?GROUP"?[,;\t] ?"?\w{4}\b', text[:4096], re.MULTILINE):
        return read_ags(read_text(path, LOG_BYTES), location)
    if text.startswith("#GEFID"):
        return read_gef(text, location)
    if text.startswith("<"):
        return read_bro(text, location)
    if path.suffix.lower() in (".ags", ".gef", ".xml"):
        starts = 'An AGS4 file starts with "GROUP", a GEF file with #GEFID, and an XML file with <.'
        raise InputError(f"The file's first line does not match its extension. {starts} End a table's name with .csv.")
    return read_log_table(path, location)
