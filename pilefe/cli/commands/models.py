"""pilefe models"""

import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from pilefe.cli.common import EXIT_CODES, complain, printable
from pilefe.errors import InputError

if TYPE_CHECKING:
    from pilefe.inputs import Named


def models(name: Annotated[str | None, typer.Argument(help="The name of one model to show.")] = None) -> None:
    """List the soil curves and your own attachments and beams, with their keys, units, ranges and sources."""
    from pilefe.case.attachment import Attachment
    from pilefe.case.beam_theory import BUILT_IN, BeamTheory
    from pilefe.inputs.named import load_installed
    from pilefe.materials import FibreLaw
    from pilefe.materials.advice import advice
    from pilefe.materials.curve import CURVES
    from pilefe.materials.hysteresis.rule import RULES

    try:
        load_installed()
    except InputError as error:
        complain(str(error))
    families = CURVES, RULES, Attachment.known, FibreLaw.known
    known: list[type[Named]] = [family[each] for family in families for each in sorted(family)]
    known += [BeamTheory.known[each] for each in sorted(BeamTheory.known.keys() - BUILT_IN.keys())]
    if not (shown := [each for each in known if name in (None, each.name)]):
        roles = {each.name: getattr(each, "roles", ()) for each in known}
        complain(f"{name!r} is not a known model. {advice(str(name), roles)}")
        raise typer.Exit(EXIT_CODES["invalid"])
    for each in shown:
        typer.echo(printable("\n".join([each.name, *_about(each), ""])))


def _about(model: type["Named"]) -> Iterator[str]:
    from pilefe.case.beam_theory import BeamTheory
    from pilefe.inputs import describe_keys
    from pilefe.materials import FibreLaw, Hysteresis

    key = "pile.beam" if issubclass(model, BeamTheory) else "material" if issubclass(model, FibreLaw) else "attach"
    facts = {
        "Formula": model.__doc__,
        "Source": model.source,
        "Range": model.valid_for,
        "Use as": "hysteresis" if issubclass(model, Hysteresis) else " or ".join(getattr(model, "roles", [key])),
    }
    keys = {key: "; ".join(filter(None, words)) for key, *words in describe_keys(model)}
    for label, text in [
        *((f"{label}:", text) for label, text in facts.items() if text),
        *((f"  {key}", text) for key, text in keys.items()),
    ]:
        yield textwrap.fill(" ".join(text.split()), 100, initial_indent=f"  {label:11} ", subsequent_indent=" " * 14)
