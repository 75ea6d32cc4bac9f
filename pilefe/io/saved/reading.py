"""Reads a saved result of any format."""

import io
import json
import os
import zipfile
from dataclasses import fields
from functools import cache
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from pilefe import fem
from pilefe.analysis.run import Run
from pilefe.analysis.solve import AnyResult, foundation_of, result_of
from pilefe.analysis.uncrushed import allow_crushing
from pilefe.arrays import Array
from pilefe.discretise.foundation import FoundationModel
from pilefe.discretise.mesh import Mesh
from pilefe.discretise.stages import HEAD, LoadStage
from pilefe.elements import YieldingBeam
from pilefe.elements.yielding_beam import AVERAGED
from pilefe.errors import InputError
from pilefe.extension_errors import naming_faulty_extensions
from pilefe.io.case_file import case_from
from pilefe.io.saved import FORMAT, VERSION, in_time
from pilefe.io.saved.stored_history import CHANGED, StoredHistory
from pilefe.results import records
from pilefe.results.loops import Loop
from pilefe.results.space import records as space
from pilefe.results.space.result import renamed
from pilefe.results.time.history import Extremes

LARGEST = 4_000_000_000  # bytes, unpacked
BALANCED = 1e-5  # of the forces that act, beyond what was left over when it was saved

_DIAGNOSTICS: dict[str, Any] = {"status": str, "message": str, "warnings": list[str], "error_estimate": float | None}
_FIGURES: dict[str, Any] = {
    "head": records.HeadState,
    "ground": records.Movement,
    "max_moment": records.LargestInGroup | records.LargestMoment,
    "earlier_moment": records.EarlierMoment | None,
    "max_stress": records.LargestStress | None,
    "first_yield": records.Yielding | None,
    "hinges": list[records.Yielding],
    "peak": records.Peak,
    "balance": records.Balance,
    "residual_deflection": float | None,
    "loops": list[Loop],
    "extremes": Extremes | None,
}
_IN_SPACE = {
    "head": space.SpaceHeadState,
    "ground": space.SpaceMovement,
    "first_yield": space.SpaceYielding | None,
    "hinges": list[space.SpaceYielding],
}


def from_bytes(packed: bytes) -> AnyResult:
    return _unpack(io.BytesIO(packed))


def read_result(path: str | os.PathLike[str]) -> AnyResult:
    """A result that `save` wrote. Import any curves or elements of your own first."""
    try:
        return _unpack(path)
    except InputError as error:
        raise InputError(error.problem, error.key, str(path)) from None
    except (FileNotFoundError, IsADirectoryError, PermissionError) as error:
        raise InputError(f"It cannot be read ({error.strerror}). Check the path.", file=str(path)) from None
    except Exception:  # damage can show as almost any fault of zipfile, zlib, json or NumPy
        problem = "It is cut off, damaged, or not a saved result. Copy it again, or solve its case again."
        raise InputError(problem, file=str(path)) from None


def _unpack(file: str | os.PathLike[str] | io.BytesIO) -> AnyResult:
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
        if about["version"] == 1:
            files = {name.removesuffix(".npy"): name for name in archive.namelist() if name.endswith(".npy")}
        else:
            files = {name: f"{number}.npy" for number, name in enumerate(about["tables"])}
        arrays = {name: np.load(io.BytesIO(archive.read(each)), allow_pickle=False) for name, each in files.items()}
        result = (_of_format_1 if about["version"] == 1 else _of_format_2)(about, arrays)
        json.dumps([result.summary(), result.path.H.tolist()], allow_nan=False)  # so that any other damage shows now
        return result


def _of_format_2(about: dict[str, Any], arrays: dict[str, Array]) -> AnyResult:
    result = _result(_model(about, arrays), about, arrays)
    result._history = history = StoredHistory(result._run, arrays)
    spatial = result._run.model.foundation.is_spatial
    summary = {"residual_deflection": None, "loops": [], "extremes": None} | about["summary"]
    _set(result, _FIGURES | (_IN_SPACE if spatial else {}), renamed(summary, "pile", "row"))
    kind = space.SpaceLoadPath if spatial else records.LoadPath
    path = {field.name: arrays[f"path.{field.name}"] for field in fields(kind)}
    if any(each.shape != (history.kept[-1] + 1,) or not np.isfinite(each).all() for each in path.values()):
        raise ValueError("damaged")
    result.path, result._stored_summary = kind(**path), about["summary"]
    result.time_histories = in_time.histories(about, arrays, len(result._run.model.foundation.row_cases))
    if not history.agrees(-1):
        result.warnings.append(f"{CHANGED} The figures and profiles are those that were saved.")
    return result


def _of_format_1(about: dict[str, Any], arrays: dict[str, Array]) -> AnyResult:
    """It has one pile. Its states are in the order of the blocks that have any, and its stages have no numbers."""
    model = _model(about, arrays | {"nodes.0": arrays["nodes"], "edges.0": arrays["edges"]})
    rest = fem.Solution(model.assembler).final
    responses = zip(model.labels, model.assembler.respond(rest.u, rest.levels, rest.states), strict=True)
    stateful = [label for label, response in responses if response.state is not None]
    first = 0 if model.piles[0].shaft.has_self_weight else 1
    stages = [stage | {"number": number} for number, stage in enumerate(about["stages"], first)]
    states = dict(zip(stateful, about["states"], strict=len(arrays["u"]) > 1))
    result = _result(model, about | {"stages": stages, "states": states}, arrays)
    if max(result.balance.force, result.balance.moment) > BALANCED + 2 * max(about["summary"]["balance"].values()):
        result.warnings.append(f"{CHANGED} Solve it again.")
    return result


def _model(about: dict[str, Any], arrays: dict[str, Array]) -> FoundationModel:
    foundation = foundation_of(case_from(about["case"]), modal=about["modal"], movements=arrays.get("movements"))
    meshes = [Mesh(arrays[f"nodes.{stack}"], arrays[f"edges.{stack}"]) for stack in range(len(foundation.meshers))]
    numbers = arrays["u"], arrays["levels"], *(depths for mesh in meshes for depths in mesh)
    if not all(np.isfinite(each).all() for each in numbers) or any((np.diff(mesh.edges) < 0).any() for mesh in meshes):
        raise ValueError("damaged")
    allow_crushing(foundation, AVERAGED[0] in about["dofs"])
    return foundation.discretise(meshes)


def _result(model: FoundationModel, about: dict[str, Any], arrays: dict[str, Array]) -> AnyResult:
    """Freedoms and loads are saved by name, so that a later release may number them otherwise."""
    solution = fem.Solution(assembler := model.assembler)
    table, moved = assembler.numbering.table, solution.final.moved
    saved = arrays["equations"][:, [about["dofs"].index(name) for name in assembler.numbering.names]]
    order = saved[table >= 0][table[table >= 0].argsort()]
    u, motions = arrays["u"][:, order], in_time.motions(about, arrays, assembler, order)
    named = dict(zip(about["loads"], arrays["levels"].T, strict=True))
    levels = np.column_stack([named.get(name, np.zeros(len(u))) for name in assembler.load_names])
    responses = map(solution.final._respond, assembler.blocks)
    at_rest = [(label, response.state) for label, response in zip(model.labels, responses, strict=True)]
    kept = arrays.get("kept", np.arange(len(u)))
    after_a_skip = set(np.flatnonzero(np.diff(kept) > 1) + 1 + len(u) - len(kept))  # they began from no saved state
    for n in range(1, len(u)):
        states = _states(about["states"], at_rest, arrays, n - 1)
        stage, progress, stable = (arrays[name][n : n + 1] for name in ("stage", "progress", "stable"))
        step = fem.Step(assembler, stage, progress, moved, stable, u[n : n + 1], levels[n : n + 1], states)
        if n in motions:
            old_states = _states(about["states_before"], at_rest, arrays, list(motions).index(n))
            step = fem.TimeStep.of(step._replace(old_states=old_states), motions[n])
        elif n not in after_a_skip and n - 1 not in motions:
            step = _with_sections_replayed(step, solution.steps[-1].states)
        solution.steps.append(step)
    solution.last, (ending, solution.stages) = np.array([len(u) - 1]), about["ending"]
    solution._end(np.array([fem.Ending[ending] is not fem.Ending.REACHED]), fem.Ending[ending])
    stages = [
        LoadStage(
            {"H": each["H"]}, fem.Drive(HEAD, "ux", 0, {}) if each["driven"] else None, number=int(each["number"])
        )
        for each in about["stages"]
    ]
    result = result_of(Run(model, stages, solution=solution))
    _set(result, _DIAGNOSTICS, about["summary"])
    if result.status not in (solution.status[0], "failed"):
        raise ValueError("damaged")
    return result


def _set(result: AnyResult, kinds: dict[str, Any], summary: dict[str, Any]) -> None:
    vars(result).update({name: _adapter(kind).validate_python(summary[name]) for name, kind in kinds.items()})


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _with_sections_replayed(step: fem.Step, old_states: tuple[fem.State, ...]) -> fem.Step:
    """Release 0.1.0 gave a yielding beam's state two parts. Today's is worked out from the displacements."""
    before = step._replace(states=old_states)
    states = tuple(
        before._respond(block).state if isinstance(block, YieldingBeam) and len(state) == 2 else state
        for block, state in zip(step.assembler.blocks, step.states, strict=True)
    )
    return step._replace(states=states, old_states=old_states)


def _states(
    layouts: dict[str, Any], at_rest: list[tuple[str, fem.State]], arrays: dict[str, Array], step: int
) -> tuple[fem.State, ...]:
    """Of every block. `at_rest` has each one's label, and the state that it makes today."""
    return tuple(_named_like(like, _unflatten(layouts.get(label), arrays, step)) for label, like in at_rest)


def _named_like(like: fem.State, state: fem.State) -> fem.State:
    """A named tuple is saved as a plain one. It gets its names back from a state that today's model makes."""
    if isinstance(like, dict) and isinstance(state, dict):
        return {key: _named_like(like.get(key), part) for key, part in state.items()}
    if isinstance(like, tuple) and isinstance(state, tuple) and len(like) == len(state):
        return getattr(like, "_make", tuple)(map(_named_like, like, state))
    return state


def _unflatten(layout: Any, arrays: dict[str, Array], step: int) -> Any:
    if isinstance(layout, dict):
        return {key: _unflatten(part, arrays, step) for key, part in layout.items()}
    if isinstance(layout, list):
        return tuple(_unflatten(part, arrays, step) for part in layout)
    return None if layout is None else arrays[layout][step]
