"""What a saved result holds of its stages in time: the motion at each kept step, and the histories."""

import json
from typing import Any

import numpy as np

from pilefe import fem
from pilefe.arrays import Array
from pilefe.fem.dynamic.step import Motion
from pilefe.results.base import BaseResult
from pilefe.results.time.history import TimeHistory


def tables(result: BaseResult, steps: list[fem.Step]) -> dict[str, Array]:
    moving = {at: step for at, step in enumerate(steps) if isinstance(step, fem.TimeStep)}
    found = {
        f"time.{each.stage}.{name}": table for each in result.time_histories for name, table in each._tables.items()
    }
    if moving:
        found["motion.steps"] = np.array(list(moving))
        for name in Motion._fields:
            found[f"motion.{name}"] = np.concatenate([getattr(step.motion, name) for step in moving.values()])
    return found


def motions(about: dict[str, Any], arrays: dict[str, Array], assembler: Any, order: Array) -> dict[int, Motion]:
    """By the step that has each. `order` has the saved number of each of today's equations."""
    if "motion.steps" not in arrays:
        return {}
    time, velocity, acceleration, rates = (arrays[f"motion.{name}"] for name in Motion._fields)
    rates = rates[:, [about["loads"].index(name) for name in assembler.load_names]]
    parts = time, velocity[:, order], acceleration[:, order], rates
    if not all(np.isfinite(each).all() and len(each) == len(arrays["motion.steps"]) for each in parts):
        raise ValueError("damaged")
    return {
        step: Motion(*(each[at : at + 1] for each in parts)) for at, step in enumerate(arrays["motion.steps"].tolist())
    }


def histories(about: dict[str, Any], arrays: dict[str, Array], rows: int) -> list[TimeHistory]:
    """Each is read once, so that any damage shows now."""
    found = []
    for stage in (int(each["stage"]) for each in about["summary"].get("time_histories", ())):
        start = f"time.{stage}."
        own = {name.removeprefix(start): table for name, table in arrays.items() if name.startswith(start)}
        found.append(history := TimeHistory(stage, own, rows))
        if any(getattr(history, name).shape != history.time.shape for name in history.names):
            raise ValueError("damaged")
        json.dumps([history._summary(), history.residual_deflection, history.kept_times], allow_nan=False)
        for row in range(1, rows + 1):
            history.at(history.envelope(row).depth[0], row)
    return found
