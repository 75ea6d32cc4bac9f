"""Runs a user's own file of curves and elements. Only the command line can ask for that, never a case file."""

import hashlib
import sys
import traceback
from contextlib import redirect_stdout
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType

from pilefe.errors import InputError


def load_plugin(path: Path) -> None:
    name = f"plugin_{hashlib.sha256(bytes(path.resolve())).hexdigest()[:12]}"  # never that of another module
    module = ModuleType(name)
    module.__file__ = str(path)
    try:
        code = SourceFileLoader(name, str(path)).source_to_code(path.read_bytes(), str(path))
    except OSError as error:
        raise InputError(f"It cannot be read ({error.strerror}). Check the path.", file=str(path)) from None
    except (SyntaxError, ValueError) as error:
        raise InputError(f"It is not valid Python: {error}. Correct the line.", file=str(path)) from None
    sys.modules[name] = module
    sys.path.append(str(path.resolve().parent))  # so that it can import its neighbours
    try:
        with redirect_stdout(sys.stderr):  # standard output may be JSON
            exec(code, vars(module))
    except Exception as error:
        line = [
            line for frame, line in traceback.walk_tb(error.__traceback__) if frame.f_code.co_filename == str(path)
        ][-1]
        raise InputError(f"It raised {type(error).__name__}: {error}", f"line {line}", str(path)) from error
