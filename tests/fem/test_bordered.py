"""The bordered band against NumPy's dense algebra."""

import numpy as np
import pytest

from pilefe.fem.linalg.bordered import Bordered

SIZE, INNER, HALF = 12, 9, 2
ROWS, COLUMNS = np.indices((SIZE, SIZE))
KEPT = (np.abs(ROWS - COLUMNS) <= HALF) | (np.maximum(ROWS, COLUMNS) >= INNER)


def stored(dense):
    storage = Bordered(SIZE, INNER, HALF, symmetric=False)
    matrices = np.zeros((len(dense), storage.length))
    matrices[:, storage.places(ROWS[KEPT], COLUMNS[KEPT])] = dense[:, KEPT]
    return storage, matrices


def nearly_symmetric(cases):
    noise = np.random.default_rng(1).uniform(-1, 1, (cases, SIZE, SIZE))
    return (noise + 0.98 * noise.mT) * KEPT


@pytest.mark.parametrize("margins", [(0.1, 0.1, 0.1), (0.1, -0.1, 0.1), (0.1, 0.1, -0.1), (-3, 0.1, 0.1)])
def test_a_case_is_stable_if_its_leading_minors_are_positive(margins):
    dense = nearly_symmetric(3)
    dense += (margins - np.linalg.eigvals(dense).real.min(axis=1))[:, None, None] * np.eye(SIZE)
    expected = np.all([np.linalg.det(dense[:, :n, :n]) > 0 for n in range(1, SIZE + 1)], axis=0)
    assert expected.tolist() == [margin > 0 for margin in margins]
    storage, matrices = stored(dense)
    assert storage.stable(matrices, False, np.ones(3, bool)).tolist() == expected.tolist()


def test_a_singular_case_spoils_no_other():
    dense, sides = nearly_symmetric(2) + 9 * np.eye(SIZE), np.ones((1, 2, SIZE))
    dense[0, -1] = dense[0, :, -1] = 0
    storage, matrices = stored(dense)
    solution = storage.solve(matrices, sides)[0]
    assert np.isnan(solution[0]).all()
    assert solution[1] == pytest.approx(np.linalg.solve(dense[1], sides[0, 1]))
