"""check_material"""

import copy
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pilefe.arrays import Array
from pilefe.fem import Material, State
from pilefe.inputs import Named, quantities
from pilefe.materials import Backbone, Curve, FibreLaw, Hyperbolic, Hysteresis, ShaftFriction, Site, Spring
from pilefe.materials.curve import COMPANIONS
from pilefe.materials.law import Law
from pilefe.materials.spring import reaction
from pilefe.testing.probes import CASES, FACTORS, STEP, CheckFailed, Probe, first, leaves, same

_SIZES = np.r_[0, np.geomspace(1.03e-6, 1.7, 47)]  # not round, so that none lies on a table's corner
_STEEL = np.reshape([2e8, 3e5], (2, 1, 1, 1))  # the modulus and the strength with which a section's material is tried


def check_material(material: Curve | Hysteresis | FibreLaw | Material, *, scale: float = 1.0) -> None:
    """Check a soil curve or law, a rule of hysteresis, a section's material, or a function (strain, state) ->
    (stress, tangent, state), at strains up to `scale`."""
    if isinstance(material, Hysteresis):
        _check_rule(material, scale)
        return
    if isinstance(material, Curve):
        _check_curve(material, scale)
        return
    name = getattr(material, "__name__", type(material).__name__)
    if isinstance(material, FibreLaw):
        name, material = material.name, as_arrays(material).material(*np.full((2, CASES, 1, 1), _STEEL))
    probe = Probe(name, material, lambda at, strain: f"at a strain of {strain[at]:.3g}")
    strain, state = scale * _SIZES * np.ones((CASES, 2, 1)), None
    for factor in FACTORS:
        state = _check_step(probe, factor * strain, state)


def _check_step(probe: Probe, strain: Array, state: State) -> State:
    _, slope, new = probe(strain, state)
    if slope is not None:
        if np.shape(slope) != strain.shape:
            raise probe.fail(f"its tangent has the shape {np.shape(slope)}, and must have its input's, {strain.shape}.")
        if np.isnan(slope).any():
            raise probe.fail(f"its tangent is NaN {probe.where(first(np.isnan(slope)), strain)}.")
        step = STEP * np.abs(strain)
        probe.check_slope(strain, state, step, np.where(step > 0, slope, 0) * step)
    probe.check_independence(strain, state)
    return new


def as_arrays(named: Any) -> Any:
    """A copy whose parameters are arrays over cases, as they are in a run."""
    names = [name for name, quantity in quantities(named.__class__).items() if quantity.shape != "list"]
    given = {name: value for name in names if (value := getattr(named, name)) is not None}
    return named.model_copy(update={name: np.full((CASES, 1, 1), np.mean(value)) for name, value in given.items()})


def numbers(named: Named, site: Site) -> list[Array]:
    return [value for value in (*vars(named).values(), *vars(site).values()) if isinstance(value, np.ndarray)]


def _site() -> Site:
    depth = np.array([0, 0.4, 2.3, 5.1, 19.0])[:, None] * np.ones((CASES, 1, 1))
    return Site(depth, width=np.ones_like(depth), stress=9 * depth)


def _where(site: Site) -> Callable[[Any, Array], str]:
    return lambda at, y: f"at a depth of {np.asarray(site.depth)[at[:2]].item():g} m and y = {y[at]:.3g} m"


def _check_rule(rule: Hysteresis, scale: float) -> None:
    """On a hyperbola whose strength grows from nothing at the surface."""
    rule, site = as_arrays(rule), _site()
    curve = Hyperbolic.model_construct(k=1e4 / scale, pu=30 * site.depth)
    for role in rule.roles:
        spring = Spring(curve, site, role=role)
        _check_law(rule, site, scale, partial(rule.material, spring))


def _check_law(model: Curve | Hysteresis, site: Site, scale: float, make: Callable[[], Law]) -> Probe:
    """At rest, and through a cycle. It is first made within a probe, so that a fault in making it is reported too."""
    before, y = copy.deepcopy(numbers(model, site)), scale * _SIZES * np.ones_like(site.depth)
    probe = Probe(model.name, lambda y, state: _answer(model, make(), y, state), _where(site))
    p, slope, state = probe(np.zeros(y.shape), None)
    if p.any():
        raise probe.fail(f"p is not zero at rest, {probe.where(first(p != 0), np.zeros(y.shape))}.")
    if slope is not None and not np.isfinite(slope).all():
        raise probe.fail("its slope at rest is not finite. Give it a stiff, straight start.")
    if not same(numbers(model, site), before):
        raise probe.fail("it changed its parameters or its site in place. Write `k = k * 2`, not `k *= 2`.")
    probe, shapes = Probe(model.name, partial(_answer, model, make()), _where(site)), list(map(np.shape, leaves(state)))
    if model.concave:
        _check_concave(probe, y, probe(y, None)[0])
    for loading in y, -y:
        if (pulls := probe(loading, None)[0] * loading < 0).any():
            raise probe.fail(
                f"p must have the sign of y on first loading, and has not {probe.where(first(pulls), loading)}."
            )
    for factor in FACTORS:
        state = _check_step(probe, factor * y, state)
        if list(map(np.shape, leaves(state))) != shapes:
            raise probe.fail("its state must keep its parts and their shapes from step to step.")
    return probe


def _answer(model: Named, law: Law, y: Array, state: State) -> tuple[Array, Array | None, State]:
    answer = law(y, state)
    if not isinstance(answer, tuple) or len(answer) != 3:
        raise CheckFailed(f"{model.name}: its law must return three things: p, the slope or None, and the new state.")
    p, slope, new = answer
    return p, None if slope is None else np.broadcast_to(slope, np.broadcast_shapes(np.shape(slope), y.shape)), new


def _check_curve(curve: Curve, scale: float) -> None:
    curve, site = as_arrays(curve), _site()
    if isinstance(curve, ShaftFriction):
        _check_reaction(curve, site, scale, curve.name, lambda y: curve.arm(site) * y)
        return
    if curve._remembers:
        probe = _check_law(curve, site, scale, lambda: curve.material(site))
    else:
        probe, y, p = _check_reaction(curve, site, scale, curve.name, lambda y: curve.backbone(site)(y))
    with np.errstate(all="ignore"):
        _check_cases_apart(curve, site, scale * _SIZES * np.ones_like(site.depth))
        if not curve._remembers and (beyond := ~(p <= 1.01 * curve.ultimate(site))).any():
            raise probe.fail(f"p is above its `ultimate` {probe.where(first(beyond), y)}.")
        companions = curve.companions(site)
    known = [name for role in curve.roles for name in COMPANIONS.get(role, ())]
    for name, backbone in companions.items():
        if name not in known:
            raise probe.fail(f"nothing uses its companion {name!r}. Its roles allow: {', '.join(known) or 'none'}.")
        _check_reaction(curve, site, scale, f"{curve.name}'s {name}", backbone)


def _check_cases_apart(curve: Curve, site: Site, y: Array) -> None:
    """The first case's parameters and site must not reach the others, or a sweep would be wrong."""
    before = reaction(curve, site, y)
    for change in (-0.01, 0.01):
        factor = 1 + change * (np.arange(CASES) == 0)[:, None, None]
        other = curve.model_copy(update={key: factor * each for key, each in curve if isinstance(each, np.ndarray)})
        elsewhere = Site(factor * site.depth, factor * site.width, factor * site.stress)
        if not np.allclose(reaction(other, elsewhere, y)[1:], before[1:], rtol=1e-8, atol=1e-10 * np.abs(before).max()):
            remedy = "Look for a max, sum or mean of a parameter or of the site, with no axis."
            raise CheckFailed(f"{curve.name}: one case of a stack changed another's answer. {remedy}")


def _check_reaction(
    curve: Curve, site: Site, scale: float, name: str, backbone: Backbone
) -> tuple[Probe, Array, Array]:
    """The curve's own reaction or a companion. Returns the probe, the movements tried and the reactions."""
    depth, before = np.asarray(site.depth), copy.deepcopy(numbers(curve, site))

    def function(y: Array, state: State) -> tuple[Array, Array | None, State]:
        answer = backbone(y)
        p, slope = answer if isinstance(answer, tuple) else (answer, None)
        return p, slope, None

    probe = Probe(name, function, _where(site))
    y = scale * _SIZES * np.ones_like(depth)
    p = probe(y, None)[0]
    if not same(numbers(curve, site), before):
        raise probe.fail("it changed its parameters or its site in place. Write `k = k * 2`, not `k *= 2`.")
    _check_step(probe, y, None)
    if p[..., 0].any():
        raise probe.fail(f"p is not zero {probe.where((*first(p[..., 0] != 0), 0), y)}.")
    if curve.concave:
        _check_concave(probe, y, p)
    return probe, y, p


def _check_concave(probe: Probe, y: Array, p: Array) -> None:
    slopes = np.diff(p) / np.diff(y)
    if (rises := np.diff(slopes) > 1e-6 * np.abs(slopes).max(axis=-1, keepdims=True)).any():
        raise probe.fail(f"it says that it is concave, but its slope rises {probe.where(first(rises), y)}.")
