"""The report's last chapter: how the answer was found, and where its models come from."""

from collections.abc import Iterator

from pilefe.case.group import Group
from pilefe.case.space.scope import is_spatial
from pilefe.formatting import percent
from pilefe.inputs import Named
from pilefe.io.reports.blocks import Block, Calculation, Table, Words

_SIGNS = "Depths run down from the ground. Positive V compresses. Positive H and M give positive movements."
_OF_A_GROUP = "The loads act on the cap at x = 0, level with the heads. Profiles are in each pile's own axes."
_IN_SPACE = (
    "x is along +H, y is along +Hy, and z is up. Mx, M and T are right-handed about these, so a positive Mx moves the "
    "head towards −y. A resultant has no sign."
)
_RESULTANTS = (
    " The p-y curves act against the resultant movement. Twist and settlement share the shaft's friction, and torsion "
    "is elastic."
)
_OF_ONE_HELD = (
    "The figures are in the pile's own axes. The loads on its head are those that the cap or the structure puts "
    "there, so no stages are listed. The verdict and the warnings are those of the whole."
)
_IN_TIME = (
    "The motion is integrated by the generalised-α method. The estimated error covers the time step and the mesh. "
    "There is no damping but that of the inputs above, and of any hysteresis or yielding."
)
_AASHTO = [
    "p-multipliers",
    "By row and spacing, interpolated linearly between 3 and 5 widths",
    "AASHTO LRFD Table 10.7.2.4-1",
    "vertical piles",
]
_IN_PLAN = [
    "p-multipliers in plan",
    "√(βx² cos²ω + βy² sin²ω), for a pile that moves at an angle ω to the layout's axes",
    "Reese and Van Impe, at second hand; not checked against load tests",
    "a regular grid",
]
_SLOPE = [
    "slope",
    "Towards the slope, the wedge's length is multiplied by W = min(1, (1 + b tan θ / z) / (1 + tan θ tan β))",
    "pilefe's own derivation from Reese's wedges; not checked against load tests",
    "a stable slope, which in sand is no steeper than φ",
]


def method(calculation: Calculation) -> Iterator[Block]:
    case = calculation.case
    model = "Each pile is a beam of finite elements on the springs of its layers. The moment of the axial force on the "
    model += "deflected pile is included."
    signs = [_SIGNS, _OF_A_GROUP if isinstance(case, Group) else "", _OF_ONE_HELD if calculation.held else ""]
    if is_spatial(case):
        model, signs = model + _RESULTANTS, [_SIGNS, _IN_SPACE, signs[1].replace("x = 0", "x = y = 0"), signs[2]]
    rows = [("Model", model), ("Signs", " ".join(filter(None, signs)))]
    if any(stage.in_time for stage in case.stages):
        rows.append(("Time", _IN_TIME))
    for name, result in calculation.detailed.items():
        error = "not known" if result.error_estimate is None else percent(result.error_estimate)
        left = f"{result.balance.force:.0e} of the forces and {result.balance.moment:.0e} of the moments"
        rows.append((name or "Mesh", f"{result.elements:,} elements, estimated error {error}. Out of balance: {left}."))
    yield Words("", rows)


def sources(calculation: Calculation) -> Iterator[Block]:
    case, rows = calculation.case, [["Model", "Formula", "Source", "Meant for"]]
    for kind in dict.fromkeys(type(part) for _, part in case.parts() if isinstance(part, Named)):
        rows.append(
            [
                kind.name,
                " ".join((kind.__doc__ or "").split()),
                kind.source or "not given",
                kind.valid_for or "not given",
            ]
        )
    if isinstance(case, Group) and any(row.p_multiplier is None for row in case.rows or case.positions):
        rows += [_AASHTO, _IN_PLAN] if is_spatial(case) else [_AASHTO]
    if case.ground.slope and any(layer.lateral.slope_side == "either" for layer in case.layers):
        rows.append(_SLOPE)
    yield Table("Sources of the models", rows, text=range(4))
