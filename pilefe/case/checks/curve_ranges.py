"""Warnings about curves that are used beyond what they were calibrated for, where that shows only in a whole case."""

from collections.abc import Iterator

import numpy as np

from pilefe import materials as m
from pilefe.case.case import Case
from pilefe.case.depths import SAME_DEPTH, layer_depths
from pilefe.case.direction import has_uplift
from pilefe.case.ground import Layer
from pilefe.case.shaft import Shaft
from pilefe.formatting import significant

STUBBY = 6  # L/D: up to here PISA found the curves for slender piles wanting, and calibrated its own
WIDEST = 20  # m: a wider pile is a slip of units, which has its own warning
UNIFORM = 0.05  # of relative density: sands that differ by less are one soil
_ROUND_OFF = 1e-9
_FOR_SLENDER_PILES = m.APISand, m.ReeseSand, m.APIClay, m.MatlockClay, m.WelchReeseClay, m.StiffClayFreeWater


def range_warnings(case: Case) -> Iterator[str]:
    shaft = Shaft(case.pile)
    top, tip = max(shaft.top.item(), case.ground._surface), case.pile.embedment
    curves = {number: layer.lateral for number, layer in _beside_the_pile(case).items()}
    standard = [number for number, curve in curves.items() if isinstance(curve, _FOR_SLENDER_PILES)]
    width = shaft("width", np.array([[top]])).item()
    if standard and width <= WIDEST and (ratio := (tip - top) / width) <= STUBBY + _ROUND_OFF:
        limit = f"{curves[standard[0]].name} is for slender piles, with L/D above {STUBBY}"
        risk = (
            "The curve leaves out the shaft's moment and the resistance of "
            "the base, so the error may be large. Compare with the PISA curves."
        )
        yield f"layer.{standard[0]}.lateral: L/D is {significant(ratio, 3)}, and {limit}. {risk}"
    if pisa := [number for number, curve in curves.items() if isinstance(curve, m.PISASand | m.PISAClay)]:
        densities = np.hstack([getattr(curve, "Dr", 0.0) for curve in curves.values()])
        if len({curve.name for curve in curves.values()}) > 1 or np.ptp(densities) > UNIFORM + _ROUND_OFF:
            yield f"layer.{pisa[0]}.lateral: PISA was calibrated in uniform soil, and this soil is layered."
    if case.axial.model == "springs" and has_uplift(case):
        yield from pulled_shaft_warnings(case)


def pulled_shaft_warnings(case: Case) -> Iterator[str]:
    """For a pile that is known to be pulled up."""
    for number, layer in _beside_the_pile(case).items():
        if isinstance(layer.axial, m.DrilledSandAxial | m.DrilledClayAxial):
            risk = "The loads pull a pile up, and it meets the same friction, which may be too much."
            yield f"layer.{number}.axial: The curves for drilled shafts are for compression. {risk}"
            return


def _beside_the_pile(case: Case) -> dict[int, Layer]:
    top, tip = case._soil_top, case.pile.embedment * (1 - SAME_DEPTH)
    layers = enumerate(case.layers, 1)
    return {n: layer for n, layer in layers if np.any((layer.bottom > top) & (layer_depths(case, n)[0] < tip))}


def downdrag_warnings(case: Case) -> Iterator[str]:
    for number, stage in enumerate(case.stages, 1):
        if not ((moved := stage.soil_movement) and moved.settlement and any(moved.settlement)):
            continue
        key = f"stage.{number}.soil_movement.settlement"
        if case.pile.tip != "free" and np.interp(case.pile.embedment, moved.depth, moved.settlement, 0, 0):
            yield f"{key}: The soil moves at the tip, but a {case.pile.tip} tip does not move with it."
        if max(moved.settlement) > 0 and any(isinstance(layer.axial, m.CPTSandAxial) for layer in case.layers):
            yield (
                f"{key}: For downdrag, cpt-sand-axial uses its friction "
                "for tension, which is 0.75 of that for compression."
            )
