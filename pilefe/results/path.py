"""The head's loads and movements, at one step or at all."""

import numpy as np

from pilefe import fem
from pilefe.results.records import HeadState, LoadPath
from pilefe.analysis.run import Run
from pilefe.results.state import PileState


def head_of(state: PileState) -> HeadState:
    settlement, (deflection, rotation) = state.settlement(state.pile.shaft.head).item() + 0, state.nodal[0, 0].tolist()
    loads = dict(zip(state.step.assembler.load_names, state.step.levels[0].tolist(), strict=True))
    return HeadState(deflection, rotation, loads["H"], loads["M"], loads.get("V", 0.0), settlement)


def path_of(run: Run, steps: list[fem.Step]) -> LoadPath:
    u, levels = (np.concatenate([getattr(step, name) for step in steps]) for name in ("u", "levels"))
    every, shaft = PileState(run.pile, steps[0]._replace(u=u, levels=levels)), run.pile.shaft  # steps, as if cases
    stage = np.array([max(step.stage[0] - run.offset, 0) for step in steps])
    columns = [*(every.level(name) for name in ("H", "M", "V")), *every.movement(shaft.head)]
    columns += [*every.movement(shaft.top), every.settlement(shaft.head)]
    H, M, V, y, turn, ground_y, ground_turn, sunk = (column[:, 0] for column in columns)
    return LoadPath(stage, H, M, V, y, turn, ground_y, ground_turn, sunk, np.array([step.stable[0] for step in steps]))
