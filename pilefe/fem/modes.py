"""Buckling and free vibration about an equilibrium."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.fem.solution import Step
from pilefe.fem.stage import Stage
from pilefe.fem.static.equations import Equations


class Modes(NamedTuple):
    """Eigenvalues in rising order. Each shape is a step whose largest translation is 1."""

    values: Array
    shapes: list[Step]


def buckling(step: Step, loads: Mapping[str, float], count: int = 3, case: int = 0) -> Modes:
    """Find the multiples of `loads` that, added to those of `step`, buckle it. The materials keep their tangents."""
    assembler = step.assembler
    totals = {name: value + (step.level(name) if name in assembler.load_names else 0) for name, value in loads.items()}
    equations = Equations(assembler, Stage(totals), step.u, step.levels)
    du = equations.solve(equations.linearise(equations.start, step.states))[1][:, :-1]
    changes = [
        block.stress_stiffness(
            assembler.gather(i, step.u), assembler.gather(i, du), assembler.loads(i, equations.follow.levels)
        )
        for i, block in enumerate(assembler.blocks)
    ]
    return _modes(step, -_assemble(step, changes, case), count, case, "These loads compress nothing that can buckle.")


def vibration(step: Step, count: int = 3, case: int = 0) -> Modes:
    """Natural frequencies, in cycles per unit of time, of small undamped vibrations about `step`."""
    mass = _assemble(step, [block.mass() for block in step.assembler.blocks], case)
    squares, shapes = _modes(step, mass, count, case, "Nothing that can move has mass.")
    return Modes(np.sqrt(squares) / (2 * np.pi), shapes)


def _assemble(step: Step, matrices: list[Array | None], case: int) -> Any:
    assembler = step.assembler
    shapes = [(1, *each.shape[1:], each.shape[-1]) for each in assembler.numbering.blocks]
    filled = [
        np.zeros(shape) + (0 if matrix is None else matrix) for matrix, shape in zip(matrices, shapes, strict=True)
    ]
    return assembler.storage.sparse(assembler.matrix(filled, at_supports=0)[case])


def _modes(step: Step, other: Any, count: int, case: int, if_none: str) -> Modes:
    """The least positive μ of (K - μ other) φ = 0, as the largest eigenvalues 1/μ of K⁻¹ other."""
    from scipy.sparse.linalg import LinearOperator, eigs, splu

    if count < 1:
        raise InputError(f"{count} is too few. Ask for at least 1 mode.", "count")
    assembler = step.assembler
    matrix, wanted = assembler.matrix(step._stiffnesses()), step.stable & (np.arange(len(step.u)) == case)
    if not assembler.storage.stable(matrix, assembler.symmetric, wanted)[case]:
        raise InputError("This state is unstable, so it has no modes. Choose one before the peak.", "stage")
    factors, size = splu(assembler.storage.sparse(matrix[case])), assembler.size
    if size <= max(200, 3 * count) or not other.count_nonzero():
        inverses, vectors = (
            np.linalg.eig(factors.solve(other.toarray())) if other.count_nonzero() else (np.zeros(1), None)
        )
    else:  # two more than asked for, since a long pile's modes come in close pairs
        operator = LinearOperator((size, size), lambda v: factors.solve(other @ v), dtype=float)
        inverses, vectors = eigs(operator, count + 2, which="LR", v0=np.random.default_rng(0).random(size), tol=1e-10)
    real = (inverses.real > 1e-10 * np.abs(inverses).max()) & (np.abs(inverses.imag) <= 1e-3 * inverses.real)
    chosen = [i for i in np.argsort(-inverses.real) if real[i]][:count]
    if not chosen:
        raise InputError(if_none)
    # Round-off may turn two equal modes, as of a round pile in space, into a conjugate pair. Its two parts span them.
    shapes = np.where(inverses.imag < 0, np.imag(np.asarray(vectors)), np.real(np.asarray(vectors)))
    return Modes(1 / inverses.real[chosen], [_shape(step, shapes[:, i], case) for i in chosen])


def _shape(step: Step, vector: Array, case: int) -> Step:
    numbering = step.assembler.numbering
    vector = step.assembler.expand(np.broadcast_to(vector, step.u.shape))[case]
    translations = numbering.table[:, [name in ("ux", "uy", "uz") for name in numbering.names]]
    moved = vector[translations[translations >= 0]]
    moved = moved if np.abs(moved).max(initial=0) > 1e-9 * np.abs(vector).max() else vector
    return step._replace(u=np.broadcast_to(vector / moved[np.abs(moved).argmax()], step.u.shape))
