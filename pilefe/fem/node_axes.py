"""The axes of nodes: an angle in the plane, and in space a rotation matrix whose columns are a node's x, y and z."""

import numpy as np

from pilefe.arrays import Array
from pilefe.fem.space_line import SPACE

ROUND_OFF = 1e-15  # in a direction cosine, such as cos 90°: it must not join freedoms that are square to each other
_CROSS = np.cross(np.eye(3), np.eye(3)[:, None])  # for each axis, the matrix of the cross product with it


def turned(angle: Array, azimuth: Array, roll: Array) -> Array:
    """A `roll` about z, and then a tilt by `angle` that swings -z towards `azimuth`, which runs from x towards y."""
    axes: Array = _about(2, azimuth) @ _about(1, -angle) @ _about(2, roll - azimuth)
    return _cleaned(axes)


def _about(axis: int, angle: Array) -> Array:
    """Rodrigues' formula."""
    cross, angle = _CROSS[axis], np.asarray(angle)[..., None, None]
    rotation: Array = np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * (cross @ cross)
    return rotation


def _cleaned(cosines: Array) -> Array:
    return np.where(np.abs(cosines) < ROUND_OFF, 0.0, cosines)


def plane_link(retained: Array, dependent: Array, arm: Array) -> dict[str, dict[str, Array]]:
    """The movements of a node on a rigid `arm`, for a unit of each freedom of the retained node. Each has its axes."""
    turn = np.exp(1j * (retained - dependent))
    movements = {"ux": turn, "uz": 1j * turn, "ry": -1j * (arm @ np.array([1, 1j])) * np.exp(-1j * dependent)}
    return {
        "ux": {name: each.real for name, each in movements.items()},
        "uz": {name: each.imag for name, each in movements.items()},
    }


def space_link(retained: Array, dependent: Array, arm: Array) -> dict[str, dict[str, Array]]:
    """The same in space, with the rotations."""
    turn = _cleaned(dependent.mT @ retained)
    swing = dependent.mT @ np.cross(arm[..., None, :], np.eye(3)) @ retained
    turn, swing = np.broadcast_arrays(turn, swing)
    link = np.block([[turn, swing], [np.zeros(turn.shape), turn]])
    return {
        dof: {name: link[..., row, column] for column, name in enumerate(SPACE) if link[..., row, column].any()}
        for row, dof in enumerate(SPACE)
    }
