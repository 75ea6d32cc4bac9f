"""The records of a sweep, held where the case has one, so that a stack of cases can differ in its record."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from pilefe.arrays import Array, Values, per_case
from pilefe.case.time.histories import SCALING, GroundMotion
from pilefe.inputs import number


class RecordSuite(GroundMotion):
    """It is scaled as the case's motion is. Its `record` is a number, and so may be an array over cases."""

    record: Any = number("", "which of the records, counted from 1")
    records: tuple[GroundMotion, ...]

    @classmethod
    def of(cls, motion: GroundMotion, records: Sequence[GroundMotion]) -> Self:
        scaling = {key: getattr(motion, key) for key in motion.model_fields_set & SCALING}
        own = {key: getattr(records[0], key) for key in records[0].model_fields_set}
        return cls.model_construct(**own | scaling, record=1.0, records=tuple(records))

    def picked(self, record: float) -> GroundMotion:
        """One record, as an ordinary motion."""
        scaling = {key: getattr(self, key) for key in self.model_fields_set & SCALING}
        return self.records[int(record) - 1].model_copy(update=scaling)

    def times(self) -> Array:
        return np.unique(np.concatenate([self.picked(each).times() for each in np.unique(self.record)]))

    @property
    def end(self) -> Values:
        ends = np.array([record.end for record in self.records])[np.asarray(self.record, int) - 1]
        return ends if np.ptp(ends) else float(ends.flat[0])

    def at(self, time: Array, axis: str = "x") -> Array:
        found = np.zeros((1, len(time)))
        for each in np.unique(self.record):
            found = np.where(per_case(self.record) == each, self.picked(each).at(time, axis), found)
        return found
