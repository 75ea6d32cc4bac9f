"""A result and its case in one file: a zip of JSON and NumPy arrays, with no pickle."""

import io
import json
import os
import tempfile
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from pilefe import __version__, fem
from pilefe.analysis.run import Run
from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.discretise.mesh import Mesh, Mesher
from pilefe.discretise.pile import PileModel
from pilefe.elements import YieldingBeam
from pilefe.errors import InputError
from pilefe.extension_errors import naming_faulty_extensions
from pilefe.results.result import Result

FORMAT, VERSION = "pilefe result", 1
LARGEST = 4_000_000_000  # bytes, unpacked


def save_result(result: Result, path: str | os.PathLike[str]) -> None:
    try:
        with tempfile.TemporaryDirectory(prefix=".pilefe-draft-", dir=Path(path).parent) as folder:
            _pack(result, draft := Path(folder, "result"))
            draft.replace(path)
    except OSError as error:
        problem = f"It cannot be written ({error.strerror}). Choose another place, or make room."
        raise InputError(problem, file=str(path)) from None


def to_bytes(result: Result) -> bytes:
    _pack(result, packed := io.BytesIO())
    return packed.getvalue()


def from_bytes(packed: bytes) -> Result:
    return _unpack(io.BytesIO(packed))


def _pack(result: Result, file: Path | io.BytesIO) -> None:
    run, steps, arrays = result._run, result._run.solution.path(), {}
    assembler, mesh = run.solution.assembler, run.pile.mesh
    for name in ("stage", "progress", "stable", "u", "levels"):
        arrays[name] = np.concatenate([getattr(step, name) for step in steps])
    # The unloaded step has no state yet. Numberings are saved by name, so that a later release may choose others.
    states = [
        _flatten([step.states[i] for step in steps[1:]], f"state.{i}", arrays) for i in range(len(assembler.blocks))
    ]
    arrays |= {"nodes": mesh.nodes, "edges": mesh.edges, "equations": assembler.numbering.table}
    about = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": f"pilefe {__version__}",
        "case": result.case.plain(),
        "summary": result.summary(),
        "dofs": assembler.numbering.names,
        "loads": assembler.load_names,
        "states": [state for state in states if state is not None],
        "modal": run.pile.mesher.modal,
        "stages": [
            {"H": float(np.ravel(stage.loads.get("H", 0))[0]), "driven": bool(stage.drive)} for stage in run.stages
        ],
        "ending": [run.solution.ending[0].name, int(run.solution.ending_stage[0])],
    }
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("result.json", json.dumps(about, indent=1))
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


def read_result(path: str | os.PathLike[str]) -> Result:
    """A result that `Result.save` wrote. Import any curves or elements of your own first."""
    try:
        return _unpack(path)
    except InputError as error:
        raise InputError(error.problem, error.key, str(path)) from None
    except (FileNotFoundError, IsADirectoryError, PermissionError) as error:
        raise InputError(f"It cannot be read ({error.strerror}). Check the path.", file=str(path)) from None
    except Exception:  # damage can show as almost any fault of zipfile, zlib, json or NumPy
        problem = "It is cut off, damaged, or not a saved result. Copy it again, or solve its case again."
        raise InputError(problem, file=str(path)) from None


def _unpack(file: str | os.PathLike[str] | io.BytesIO) -> Result:
    with zipfile.ZipFile(file) as archive, naming_faulty_extensions():
        if sum(member.file_size for member in archive.infolist()) > LARGEST:
            raise InputError("It unpacks to more than any result could. Check that it is the right file.")
        about = json.loads(archive.read("result.json"))
        if about["format"] != FORMAT:
            raise KeyError("format")
        if about["version"] > VERSION:
            raise InputError(
                f"It has format {about['version']}, and this pilefe reads up to {VERSION}. Upgrade pilefe."
            )
        names = [name.removesuffix(".npy") for name in archive.namelist() if name.endswith(".npy")]
        arrays = {name: np.load(io.BytesIO(archive.read(f"{name}.npy")), allow_pickle=False) for name in names}
        return _restore(about, arrays)


def _restore(about: dict[str, Any], arrays: dict[str, Array]) -> Result:
    numbers = (arrays[name] for name in ("u", "levels", "nodes", "edges"))
    if not all(np.isfinite(each).all() for each in numbers) or (np.diff(arrays["edges"]) < 0).any():
        raise ValueError("damaged")
    pile = PileModel(Mesher(Case(**about["case"]), about["modal"]), Mesh(arrays["nodes"], arrays["edges"]))
    solution = fem.Solution(assembler := pile.assembler)
    table = assembler.numbering.table
    saved = arrays["equations"][:, [about["dofs"].index(name) for name in assembler.numbering.names]]
    u = np.empty((len(arrays["u"]), assembler.size))
    u[:, table[table >= 0]] = arrays["u"][:, saved[table >= 0]]
    levels = arrays["levels"][:, [about["loads"].index(name) for name in assembler.load_names]]
    first = solution.steps[0]
    stateful = [response.state is not None for response in assembler.respond(first.u, first.levels, first.states)]
    for n in range(1, len(u)):
        layouts = iter(about["states"])
        states = tuple(_unflatten(next(layouts), arrays, n - 1) if has else None for has in stateful)
        stage, progress, stable = (arrays[name][n : n + 1] for name in ("stage", "progress", "stable"))
        step = fem.Step(assembler, stage, progress, first.moved, stable, u[n : n + 1], levels[n : n + 1], states)
        solution.steps.append(_with_sections_replayed(step, solution.steps[-1].states))
    solution.last, (ending, solution.stages) = np.array([len(u) - 1]), about["ending"]
    solution._end(np.array([fem.Ending[ending] is not fem.Ending.REACHED]), fem.Ending[ending])
    stages = [
        fem.Stage({"H": stage["H"]}, fem.Drive(0, "ux", 0, {}) if stage["driven"] else None)
        for stage in about["stages"]
    ]
    summary = about["summary"]
    result = Result(Run(pile, stages, solution=solution), lambda: [np.inf])
    result.status, result.message = summary["status"], str(summary["message"])
    result.error_estimate = None if summary["error_estimate"] is None else float(summary["error_estimate"])
    result.warnings = list(map(str, summary["warnings"]))
    if result.status not in (solution.status[0], "failed"):
        raise ValueError("damaged")
    json.dumps([result.summary(), result.path.H.tolist()], allow_nan=False)  # so that any other damage shows now
    if max(result.balance.force, result.balance.moment) > 1e-5 + 2 * max(summary["balance"].values()):
        result.warnings.append(
            "It is no longer in equilibrium: a curve or an element has changed since it was saved. Solve it again."
        )
    return result


def _with_sections_replayed(step: fem.Step, old_states: tuple[fem.State, ...]) -> fem.Step:
    """Release 0.1.0 gave a yielding beam's state two parts. Today's is worked out from the displacements."""
    before = step._replace(states=old_states)
    states = tuple(
        before.response(block).state if isinstance(block, YieldingBeam) and len(state) == 2 else state
        for block, state in zip(step.assembler.blocks, step.states, strict=True)
    )
    return step._replace(states=states, old_states=old_states)


def _flatten(states: list[Any], name: str, arrays: dict[str, Array]) -> Any:
    """Put the steps' states into `arrays`, and return their layout."""
    if not states or states[0] is None:
        return None
    if isinstance(states[0], dict):
        return {
            key: _flatten([state[key] for state in states], f"{name}.{i}", arrays) for i, key in enumerate(states[0])
        }
    if isinstance(states[0], tuple | list):
        return [_flatten(list(parts), f"{name}.{i}", arrays) for i, parts in enumerate(zip(*states, strict=True))]
    arrays[name] = np.array(states)
    return name


def _unflatten(layout: Any, arrays: dict[str, Array], step: int) -> Any:
    if isinstance(layout, dict):
        return {key: _unflatten(part, arrays, step) for key, part in layout.items()}
    if isinstance(layout, list):
        return tuple(_unflatten(part, arrays, step) for part in layout)
    return None if layout is None else arrays[layout][step]
