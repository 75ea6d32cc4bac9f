"""Georgiadis' (1983) equivalent depths, with the choices that LPILE makes."""

from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array, interpolate, join, ratio
from pilefe.errors import InputError
from pilefe.materials import Site

if TYPE_CHECKING:
    from pilefe.soil.layers import Soil

_SEARCHED = np.r_[0, np.geomspace(1e-5, 100, 1500)]  # times the embedment
_ALONG = (np.arange(200) + 0.5) / 200


def depth_shifts(soil: "Soil") -> Array:
    """How much deeper each layer is taken to lie than it does: (cases, layers).

    Its own soil, reaching up to the surface with the mean weight of the soil above, must resist as much as that soil.
    """
    tip, above = soil.shaft.tip, np.zeros((1, 1))
    tops, bottoms = (np.clip(ends, soil.surface, tip) for ends in (soil.tops, soil.bottoms))
    groups = {layer: group for group in soil.groups("lateral") for layer in group.layers.tolist()}
    shifts: list[Array] = []
    for layer in range(tops.shape[1]):  # each depends on all those above it
        top, thickness, index = tops[:, layer, None], (bottoms - tops)[:, layer, None], np.array([[layer]])
        shifts.append(np.zeros(above.shape))
        if not thickness.any():
            continue
        if not np.isfinite(above).all():
            problem = f"It needs the ultimate resistance of layer {layer}, whose curve has none."
            raise InputError(f"{problem} Use a curve that yields, or remove this key.", "ground.layering")
        curve, site = groups[layer].at(top[..., None], index)
        ends = (tip * _SEARCHED)[:, None]
        middles, weight = (ends[..., 1:] + ends[..., :-1]) / 2, ratio(site.stress, site.depth)
        imagined = Site(
            middles, site.width, middles * weight, EI=site.EI, embedment=site.embedment, submerged=site.submerged
        )
        resists = join(np.zeros((1, 1)), (curve.ultimate(imagined) * np.diff(ends)).cumsum(axis=-1)[:, 0])
        if (top > soil.surface).any() and np.isfinite(resists).all() and not _keeps_true_depth(soil, layer):
            equivalent = interpolate(above, resists, ends[:, 0])
            shifts[-1] = np.where(resists[:, -1:] > 0, equivalent - (top - soil.surface), 0)
        curve, site = groups[layer].at((top + thickness * _ALONG)[:, None], index)
        site = site._moving(0)  # a slope shortens the wedges of all layers, and is left out of this balance
        site.equivalent = site.shifted(shifts[-1][..., None])
        above = above + np.mean(np.broadcast_arrays(curve.ultimate(site), site.depth)[0], axis=-1) * thickness
    return join(*shifts)


def _keeps_true_depth(soil: "Soil", layer: int) -> bool:
    above, own = (type(soil.case.layers[index].lateral) for index in (layer - 1, layer))
    return own is above and not soil.case.ground.correct_like_layers
