"""The base of every rule of hysteresis that a layer can name, beside Masing's."""

from typing import Any, ClassVar

from pilefe.errors import suggest
from pilefe.fem import Loads
from pilefe.inputs import Named
from pilefe.materials.hysteresis.two_sided import TwoSided
from pilefe.materials.law import Law, LawMaterial
from pilefe.materials.spring import Spring

RULES: dict[str, type["Hysteresis"]] = {}


class Hysteresis(Named):
    """The base class of rules for unloading and reloading any backbone. In `material`, its parameters are arrays."""

    known: ClassVar[dict[str, Any]] = RULES
    roles: ClassVar[tuple[str, ...]] = ("lateral", "moment", "axial")  # a layer's other springs follow Masing's rule
    concave: ClassVar[bool] = False  # on a concave backbone, its slope never increases between reversals
    has_gaps: ClassVar[bool] = False  # it may lose contact and regain it

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "material" in vars(cls) and "concave" not in vars(cls):
            cls.concave = False

    @classmethod
    def advise(cls, unknown: str) -> str:
        return suggest(unknown, ["masing", *RULES])

    def material(self, spring: Spring) -> Law:
        """Return the law of one spring.

        `spring(y)` gives p, its slope and None on the backbone, for both signs of y.
        """
        raise NotImplementedError("it needs a method material(self, spring)")


class RuleMaterial(LawMaterial):
    """A spring under a rule."""

    def __init__(self, rule: Hysteresis, spring: Spring) -> None:
        self.rule, self.spring, self.loads = rule, spring, spring.loads
        sides = spring._sides and [RuleMaterial(rule, side) for side in spring._sides]
        super().__init__(TwoSided(*sides) if sides else rule.material(spring), spring.site.width)
        self.concave = self.concave or (rule.concave and spring.concave)
        self.has_gaps = self.has_gaps or rule.has_gaps

    def under(self, loads: Loads) -> "RuleMaterial":
        return RuleMaterial(self.rule, self.spring.under(loads))
