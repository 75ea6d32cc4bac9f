"""Writes a saved result."""

import io
import json
import os
import tempfile
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from pilefe import __version__
from pilefe.arrays import Array
from pilefe.discretise.space.group import SpaceGroup
from pilefe.errors import InputError
from pilefe.fem import TimeStep
from pilefe.io.saved import FORMAT, VERSION, in_time
from pilefe.results.base import BaseResult


def save_result(result: BaseResult, path: str | os.PathLike[str]) -> None:
    try:
        with tempfile.TemporaryDirectory(prefix=".pilefe-draft-", dir=Path(path).parent) as folder:
            _pack(result, draft := Path(folder, "result"))
            draft.replace(path)
    except OSError as error:
        problem = f"It cannot be written ({error.strerror}). Choose another place, or make room."
        raise InputError(problem, file=str(path)) from None


def to_bytes(result: BaseResult) -> bytes:
    _pack(result, packed := io.BytesIO())
    return packed.getvalue()


def _pack(result: BaseResult, file: Path | io.BytesIO) -> None:
    run, steps = result._run, result._run.solution.path()
    assembler, arrays = run.solution.assembler, result._history.tables() | result._history.between_kept_steps()
    for name in ("stage", "progress", "stable", "u", "levels"):
        arrays[name] = np.concatenate([getattr(step, name) for step in steps])
    arrays |= {f"path.{name}": values for name, values in vars(result.path).items()}
    for stack, mesh in enumerate(run.model.meshes):
        arrays |= {f"nodes.{stack}": mesh.nodes, f"edges.{stack}": mesh.edges}
    arrays |= {"equations": assembler.numbering.table, "kept": np.array(result.kept_steps)}
    if isinstance(foundation := run.model.foundation, SpaceGroup):
        arrays |= {"movements": foundation.movements}
    states = {  # the unloaded step has none yet
        label: _flatten([step.states[index] for step in steps[1:]], f"state.{index}", arrays)
        for index, label in enumerate(run.model.labels)
    }
    arrays |= in_time.tables(result, steps)
    moving = [step.old_states or step.states for step in steps if isinstance(step, TimeStep)]
    before = {  # the steps before these were not kept
        label: _flatten([states[index] for states in moving], f"state_before.{index}", arrays)
        for index, label in enumerate(run.model.labels)
    }
    about = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": f"pilefe {__version__}",
        "case": result.case.plain(),
        "summary": result.summary(),
        "dofs": assembler.numbering.names,
        "loads": assembler.load_names,
        "states": states,
        **({"states_before": before} if moving else {}),
        "modal": run.model.piles[0].mesher.modal,
        "stages": [
            {"number": stage.number, "H": float(np.ravel(stage.loads.get("H", 0))[0]), "driven": bool(stage.drive)}
            for stage in run.stages
        ],
        "ending": [run.solution.ending[0].name, int(run.solution.ending_stage[0])],
        "tables": list(arrays),  # in the order of their files, since a user's field may have any name
    }
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("result.json", json.dumps(about, indent=1))
        for number, array in enumerate(arrays.values()):
            with archive.open(f"{number}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


def _flatten(states: list[Any], name: str, arrays: dict[str, Array]) -> Any:
    """Put the steps' states into `arrays`, and return their layout."""
    if not states or states[0] is None:
        return None
    if isinstance(states[0], dict):
        return {key: _flatten([each[key] for each in states], f"{name}.{i}", arrays) for i, key in enumerate(states[0])}
    if isinstance(states[0], tuple | list):
        return [_flatten(list(parts), f"{name}.{i}", arrays) for i, parts in enumerate(zip(*states, strict=True))]
    arrays[name] = np.array(states)
    return name
