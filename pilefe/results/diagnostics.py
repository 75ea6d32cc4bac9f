"""The status, the message and the warnings of every case of a run. A single solve and a sweep both get them here."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array
from pilefe.formatting import percent
from pilefe.results import run_warnings
from pilefe.results.hinges import Hinges
from pilefe.results.messages import REACHED, Messages

if TYPE_CHECKING:
    from pilefe.analysis.run import Run

UNTRUSTED = 0.05  # an automatic mesh that is still this uncertain has given no answer


class Diagnostics:
    """`error` gives the mesh's estimated errors when they are needed: infinity if not known, and NaN if not sought."""

    def __init__(self, run: "Run", error: Callable[[], Array]) -> None:
        self.run, self.error, self.analysis = run, error, run.model.foundation.case.analysis

    @cached_property
    def hinges(self) -> Hinges | None:
        foundation = self.run.model.foundation
        return Hinges(self.run) if foundation.yields and foundation.cases == 1 else None

    @cached_property
    def unsettled(self) -> Array:
        """Whether the solver ended well, but the automatic mesh has not converged."""
        ended = np.array(self.run.solution.status) != "failed"
        if self.analysis.elements is not None:
            return np.asarray(np.zeros_like(ended))
        return np.asarray(ended & (self.error() > max(UNTRUSTED, self.analysis.tolerance)))

    @cached_property
    def status(self) -> Array:
        return np.where(self.unsettled, "failed", self.run.solution.status)

    def messages(self, cases: Array) -> list[str]:
        said, plain = Messages(self.run, self.hinges), self.status == "converged"
        elements = self.run.model.elements
        doubt = f"The answer still changes at {elements:,} elements, as it does for a load at the very limit."
        return [
            REACHED
            if plain[case]
            else f"{doubt} On that mesh: {said.of(case)}"
            if self.unsettled[case]
            else said.of(case)
            for case in cases.tolist()
        ]

    def warnings(self) -> dict[int, list[str]]:
        """Ways in which the answer has left the theory, for each case that has any."""
        found: dict[int, list[str]] = defaultdict(list)
        for case, text in (*run_warnings.of_run(self.run), *self._of_the_mesh()):
            if text not in found[case]:
                found[case].append(text)
        return dict(found)

    def _of_the_mesh(self) -> Iterator[tuple[int, str]]:
        error, tolerance = self.error(), self.analysis.tolerance
        for case in np.flatnonzero((self.status != "failed") & (error > tolerance)).tolist():
            if np.isinf(error[case]):
                yield case, "Another mesh ends differently from this one. Leave analysis.elements out."
            else:
                yield (
                    case,
                    f"The estimated error, {percent(error[case])}, is above the tolerance, {100 * tolerance:g} %.",
                )
