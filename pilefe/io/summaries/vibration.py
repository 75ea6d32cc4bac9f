"""Small vibrations in words."""

from pilefe.analysis.solve import AnyResult
from pilefe.io.display import Units


def state_in_words(result: AnyResult, show: Units) -> str:
    """Which state a vibration is about. Soil that has been pushed is softer, so that matters."""
    if not (stage := int(result.path.stage[-1])):
        return "before any stage"
    head, units = result.head, {"H": "kN", "M": "kN m", "V": "kN"}
    loads = ", ".join(f"{name} = {show.figure(getattr(head, name), unit)}" for name, unit in units.items())
    return f"after stage {stage}, under {loads}, with the tangent stiffness there"
