"""A sweep over records. While it is solved each is a number, and in the table it has its name again."""

import os
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from pilefe.arrays import Array
from pilefe.case.time.histories import SCALING, GroundMotion
from pilefe.case.time.suite import RecordSuite
from pilefe.errors import InputError
from pilefe.inputs import shown
from pilefe.study.keys import Varied, is_record, locate, put

MOST_RECORDS = 1_000


def with_suites(case: Varied, values: Mapping[str, Any]) -> tuple[Varied, Mapping[str, Any], dict[str, Array]]:
    """The case with the records in it, the values with their numbers, and for each such key their names."""
    names = {}
    for key in filter(is_record, values):
        steps = locate(case, key.removesuffix("record") + "scale")[0][:-1]
        motion = case.stages[int(steps[1])].ground_motion
        assert motion
        one = isinstance(values[key], str | os.PathLike | GroundMotion)
        if not one and not (isinstance(values[key], list | tuple | np.ndarray) and len(values[key])):
            raise InputError(f"{shown(values[key])} cannot be used. Give a list of files, or of motions.", key)
        given = [_hashable(each, key) for each in ([values[key]] if one else values[key])]
        numbers = {each: count for count, each in enumerate(dict.fromkeys(given), 1)}
        if len(numbers) > MOST_RECORDS:
            raise InputError(f"{len(numbers):,} records are too many. Give at most {MOST_RECORDS:,}.", key)
        records = [_unscaled(each) if isinstance(each, GroundMotion) else GroundMotion(record=each) for each in numbers]
        names[key] = _names(records)
        for name, record in zip(names[key], records, strict=True):
            if record._is_spatial != motion._is_spatial:
                has = "a part along y, and the case's motion has none"
                has = has if record._is_spatial else "no part along y, and the case's motion has one"
                raise InputError(
                    f"{shown(name)} has {has}. Give a part along y to all of the records, or to none.", key
                )
        case = put(case, steps, RecordSuite.of(motion, records))
        values = {**values, key: 1 if one else [numbers[each] for each in given]}
    return case, values, names


def _hashable(record: object, key: str) -> str | GroundMotion:
    if isinstance(record, str | os.PathLike):
        return str(os.fspath(record))
    if not isinstance(record, GroundMotion):
        raise InputError(f"{shown(record)} is not a record. Give a file's name, or a GroundMotion.", key)
    return record


def _unscaled(record: GroundMotion) -> GroundMotion:
    """With any scaling of its own in its values, so that the case's comes on top."""
    keys = {key: getattr(record, key) for key in record.model_fields_set - SCALING}
    keys |= {key: record._factor() * values for key, values in record._given().items()}
    return GroundMotion(**keys)


def _names(records: list[GroundMotion]) -> Array:
    """Each has one of its own."""
    names = [record.name or "record" for record in records]
    uses = Counter(names)
    return np.array([f"{name} {at}" if uses[name] > 1 else name for at, name in enumerate(names, 1)], dtype=object)
