"""Tables of a group's results, with units in their headings."""

from dataclasses import fields
from types import SimpleNamespace

import numpy as np

from pilefe.arrays import Array
from pilefe.io.display import Units
from pilefe.io.tables import MOVEMENTS, headed
from pilefe.results.group_result import GroupResult
from pilefe.results.records import PATH_UNITS, PROFILE_UNITS, RowProfile

_SHARES = {"p_multiplier": "-", "H": "kN", "V": "kN", "M": "kN m", "axial_force": "kN", "shear": "kN"}


def path_table(result: GroupResult, units: Units) -> dict[str, Array]:
    names = {name: unit for name, unit in PATH_UNITS.items() if not name.startswith("ground")}
    return {"step [-]": np.arange(len(result.steps))} | headed(result.path, names, units)


def shares_table(result: GroupResult, units: Units) -> dict[str, Array]:
    shares, rows = result.shares(), result.case.rows
    columns = SimpleNamespace(**{name: np.array([getattr(share, name) for share in shares]) for name in _SHARES})
    columns.max_moment, columns.at_depth = np.array([(s.max_moment.value, s.max_moment.depth) for s in shares]).T
    columns.row, columns.piles = np.arange(1, len(rows) + 1), np.array([row.piles for row in rows])
    return headed(columns, {"row": "-", "piles": "-"} | _SHARES | {"max_moment": "kN m", "at_depth": "m"}, units)


def profiles_table(result: GroupResult, units: Units) -> dict[str, Array]:
    names = {field.name: (PROFILE_UNITS | MOVEMENTS)[field.name] for field in fields(RowProfile)}
    profiles = [result.profile(number) for number in range(1, len(result.case.rows) + 1)]
    tables = [{"row [-]": n + 0 * each.depth} | headed(each, names, units) for n, each in enumerate(profiles, 1)]
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
