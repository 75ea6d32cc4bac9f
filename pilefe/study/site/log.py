"""What a file tells of the ground at one place, in m and kPa."""

from dataclasses import dataclass, field
from typing import NamedTuple

from pilefe.arrays import Array

SPT_DRIVE = 0.45  # m, that the sampler goes below the depth of its test


class Cone(NamedTuple):
    """Readings in any order. One that is missing is NaN."""

    depth: Array
    qc: Array
    fs: Array
    qt: Array
    u2: Array
    area_ratio: Array


class Stratum(NamedTuple):
    top: float
    bottom: float
    description: str


class Measurement(NamedTuple):
    """The result of one test in a borehole or on a sample."""

    depth: float
    key: str  # unit_weight, su, phi, qu, RQD, N60, or N for a count whose hammer's energy is not known
    value: float
    test: str


@dataclass
class Log:
    name: str
    cone: Cone | None = None
    strata: list[Stratum] = field(default_factory=list)
    measurements: list[Measurement] = field(default_factory=list)
    water_table: float | None = None  # its depth, negative for open water
    elevation: float | None = None  # of the ground
    warnings: list[str] = field(default_factory=list)
