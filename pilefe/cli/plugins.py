"""The --plugin option, which every command takes."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from pilefe.cli.common import EXIT_CODES, complain
from pilefe.errors import InputError

Plugins = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Load a Python file that defines your own curves and elements."),
]


def with_plugins(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def wrapped(plugin: list[Path] | None, **options: Any) -> None:
        for path in plugin or ():
            from pilefe.io.plugins import load_plugin

            try:
                load_plugin(path)
            except InputError as error:
                complain(str(error))
                raise typer.Exit(EXIT_CODES["invalid"]) from None
        command(**options)

    signature = inspect.signature(command)
    option = inspect.Parameter("plugin", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Plugins)
    wrapped.__signature__ = signature.replace(parameters=[*signature.parameters.values(), option])  # type: ignore[attr-defined]
    wrapped.__annotations__ = command.__annotations__ | {"plugin": Plugins}
    return wrapped
