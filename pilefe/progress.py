"""A progress bar on a terminal's standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

DELAY = 0.5  # s: a shorter run shows no bar, and does not pay for loading Rich


@contextmanager
def delayed_bar() -> Iterator[Callable[[str, float, float], None]]:
    """A function of a description, how much is done, and how much there is in all."""
    start = time.monotonic()
    bars: list[Any] = []

    def show(description: str, done: float, total: float) -> None:
        if not bars and done < total and time.monotonic() - start >= DELAY and sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import Progress

            bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
            bars.append(stack.enter_context(bar))
            bar.add_task("", total=total, completed=int(done))
        for bar in bars:
            bar.update(bar.task_ids[0], description=description, completed=done)

    with ExitStack() as stack:
        yield show
