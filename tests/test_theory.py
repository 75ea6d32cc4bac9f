"""The matrices that docs/theory/element-matrices.md prints are those of the elements."""

import re
from pathlib import Path

import numpy as np
import pytest

from pilefe import fem
from pilefe.elements import Beam, BeamColumn, LateralSpring
from pilefe.materials import Linear, Spring

PAGE = (Path(__file__).parents[1] / "docs" / "theory" / "element-matrices.md").read_text(encoding="utf-8")
h, EI, GA, N, k = 1.7, 300.0, 900.0, 40.0, 11.0


def printed(name, phi=0.0):
    factor, rows = re.search(rf"{name} = (.*) ×\n((?: +\[.*\n){{4}})", PAGE).groups()

    def value(text):
        text = text.replace("−", "-").replace("²", "**2").replace("³", "**3")
        product = re.sub(r"(?<=[\dk)]) ?(?=[h(])", "*", text)
        return eval(product, {"h": h, "EI": EI, "N": N, "k": k, "Φ": phi})

    return value(factor) * np.array([[value(cell) for cell in row.split()[1:-1]] for row in rows.splitlines()])


def tangent(element):
    return element.respond(np.zeros((1, 1, 4)), None, {"V": np.ones((1, 1))}).tangent[0, 0]


def test_the_printed_matrices_are_the_elements():
    line = fem.Line(np.array([[(0, 0), (0, -h)]]), [(0, 1)], ("ux", "ry"))
    assert tangent(Beam(line, EI)) == pytest.approx(printed("Kb"))
    assert tangent(Beam(line, EI, GA=GA)) == pytest.approx(printed("Kb", 12 * EI / (GA * h**2)))
    assert tangent(BeamColumn(line, EI, compression={"V": N})) == pytest.approx(printed("Kb") - printed("Kg"))
    assert tangent(LateralSpring(line, Spring(Linear(k=k)))) == pytest.approx(printed("Ks"))
    assert k * Beam(line, EI, density=1.0).mass()[0, 0] == pytest.approx(printed("Ks"))
