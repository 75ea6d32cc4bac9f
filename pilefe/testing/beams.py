"""check_beam"""

import numpy as np

from pilefe import fem
from pilefe.arrays import Array
from pilefe.case.beam_theory import BeamTheory
from pilefe.case.case import Case
from pilefe.case.pile import Pile
from pilefe.discretise.foundation import LonePile
from pilefe.discretise.pile import PileModel
from pilefe.errors import InputError, NotReached
from pilefe.extension_errors import naming_faulty_extensions
from pilefe.materials import Linear
from pilefe.results.pile_state import PileState
from pilefe.testing.elements import check_element
from pilefe.testing.probes import CASES, CheckFailed

ELEMENTS = 64  # so many that a smooth deflection is all but straight in each
MISFIT = 1e-3  # of the largest slope: shape functions that are out by less do no harm
SMALL = 1e-6  # of the length: a deflection at which the beam is still elastic


def check_beam(beam: BeamTheory | Pile, *, scale: float = 0.01) -> None:
    """Check a beam theory as `check_element` does, and check that its shape functions match its deflections.

    It is tested as a short concrete cantilever. To choose the section, give a pile that has it as its `beam`.
    """
    if isinstance(beam, BeamTheory):
        length = max([10.0, *(2 * float(depth) for depth in beam.joints())])
        beam = Pile(embedment=length, diameter=length / 5, E=30e6, head="free", beam=beam)
    name, pile = beam._theory.name, beam.replace(head="free", tip="fixed")
    try:
        with naming_faulty_extensions():
            few = _cantilever(pile, 2 * len(pile._theory.joints()) + 4, CASES)
            check_element(few.model.blocks[0], few.model, rigid=["ux", "ry"], scale=scale)
            coarse, fine = (_misfit(_cantilever(pile, count, 1)) for count in (ELEMENTS, 2 * ELEMENTS))
    except InputError as error:
        raise CheckFailed(str(error).removesuffix(" Try it with pilefe.testing.check_beam.")) from error
    except NotReached as error:
        raise CheckFailed(f"{name}: as a cantilever it carries no load. Give each freedom some stiffness.") from error
    if fine.max() > max(MISFIT, coarse.max() / 2):
        problem = f"its axis slopes by {fine.max():.2%} more or less than the line's shape functions say"
        remedy = "Give it `shear_flexibility`, the freedom `shear_angle`, or `joints`."
        raise CheckFailed(f"{name}: {problem}, so the deflections between the nodes are wrong. {remedy}")


def _cantilever(pile: Pile, elements: int, cases: int) -> PileModel:
    layers, stages = [{"bottom": pile.embedment, "lateral": Linear(k=0)}], [{"H": 1.0}]
    foundation = LonePile(Case.model_validate({"pile": pile, "layers": layers, "stages": stages}), cases)
    return foundation.discretise([foundation.meshers[0].of(elements)]).piles[0]


def _misfit(pile: PileModel) -> Array:
    """The slope at each element's middle less its chord's, over the largest. With right shapes it falls as h²."""
    nodes = pile.mesh.nodes
    drive = fem.Drive(0, "ux", SMALL * float(np.ptp(nodes)), {"H": 1.0})
    state = PileState(pile, fem.solve(pile.model, [fem.Stage(drive=drive)]).final)
    middles, chords = pile.at((nodes[:, 1:] + nodes[:, :-1]) / 2), -np.diff(state.nodal[..., 0]) / np.diff(nodes)
    misfit: Array = np.abs(np.matvec(middles.slope, state._under(middles))[..., 0] - chords) / np.abs(chords).max()
    return misfit
