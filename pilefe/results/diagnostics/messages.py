"""Says, in an engineer's words, why each case of a run ended where it did."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array, Values
from pilefe.case.group import Group
from pilefe.extension_errors import is_users
from pilefe.fem import Ending
from pilefe.formatting import significant
from pilefe.inputs import Named
from pilefe.results.other_loads import PATTERN, in_words, other_levels, share_of
from pilefe.results.pile_state import level_of
from pilefe.results.space.state import SpaceState
from pilefe.results.state import State
from pilefe.results.strength.hinges import Event, Hinges
from pilefe.results.time.diagnostics import why_it_ended

if TYPE_CHECKING:
    from pilefe.analysis.run import Run

REACHED = "Every stage reached its target."
LISTED = 8  # rows that a message names one by one
CLEARLY_LESS = 0.99  # of a load that was carried before
JUST_BEYOND = 1.001  # times a spring's movement, so that one which stands on its peak counts as softening
_UNITS = {"V": "kN", "H": "kN", "M": "kN m", "rotation": "deg", "Hy": "kN", "Mx": "kN m", "T": "kN m"}
_MOMENT_OF_V = "the axial load overturns the deflected pile"


class Messages:
    """What might explain a limit is worked out for all the cases at once. `hinges` are known only for a single case."""

    def __init__(self, run: "Run", hinges: Hinges | None) -> None:
        self.run, self.hinges, self.final, self.foundation = run, hinges, run.final, run.model.foundation
        self._row = "pile" if self.foundation.is_spatial else "row"
        self._further_under: dict[tuple[str, ...], Array] = {}

    def of(self, case: int) -> str:
        if self.run.solution.ending[case] is Ending.REACHED:
            return REACHED
        rows = yielded_rows(self.run.most_yielded[case], self._row) if self.foundation.noun == "group" else ""
        why = self._why(case)
        unsaid = {name: level for name, level in other_levels(self.final, case).items() if share_of(name, 1) not in why}
        also = f"Also acting: {words}." if (words := in_words(unsaid)) else ""
        return " ".join(filter(None, [why, also, rows]))

    @cached_property
    def carried_before(self) -> Array:
        """Where a limit under load control lies below an H that the same run has carried: that H. Elsewhere 0."""
        run, H = self.run, self.final.level("H")
        by_H = np.array(
            [False, *(not stage.drive and list(stage.loads) in (["H"], ["H", "M"]) for stage in run.stages)]
        )
        if not (limited := by_H[run.solution.ending_stage] & (np.array(run.solution.status) == "limit")).any():
            return np.zeros(len(H))
        earlier = (run.stage_of >= 0) & (run.stage_of < run.solution.ending_stage)
        earlier &= ~np.isin(run.numbers[run.stage_of], list(run.in_time))  # there inertia carries a part
        levels = np.array([step.levels for step in run.solution.steps])
        others = np.not_equal(self.final.step.assembler.load_names, "H")
        alike = earlier & (levels == self.final.step.levels)[..., others].all(axis=2)
        pushes = np.array([level_of(step, "H") for step in run.solution.steps])
        most = (np.abs(pushes) * (alike & ((pushes * H >= 0) | self._is_alike_both_ways))).max(axis=0)
        limited &= (H * self.final.deflection >= 0) | self._has_no_other_push  # else H was holding it against another
        return np.where(limited & (np.abs(H) < CLEARLY_LESS * most), most, 0.0)

    @property
    def _is_alike_both_ways(self) -> Array:
        """Whether a load that was carried in one direction says anything about the other."""
        case = self.foundation.case
        is_plain = self.foundation.noun == "pile" and not case.ground.slope and not np.any(case.pile.tilt)
        return np.asarray(is_plain & self._has_no_other_push)

    @property
    def _has_no_other_push(self) -> Array:
        step = self.final.step
        is_lateral = ~np.isin(step.assembler.load_names, ("H", "V", "weight"))
        return np.asarray(~step.levels[:, is_lateral].any(axis=1))

    @cached_property
    def unexplained(self) -> Array:
        """Such a limit, where nothing has softened, yielded or tipped that could account for it."""
        if not (suspect := self.carried_before > 0).any() or self.foundation.yields or self.foundation.case.attachments:
            return np.zeros_like(suspect)
        may_degrade = any(not springs.curve.concave for pile in self.run.model.piles for springs in pile.soil_springs)
        return np.asarray(suspect & ~self._compressed & (not may_degrade))

    def _why(self, case: int) -> str:
        run, final, noun = self.run, self.final, self.foundation.noun
        ending, number = run.solution.ending[case], run.stages[run.solution.ending_stage[case] - 1].number
        if not number:
            share = f"{final.level('weight')[case]:.1%} of its own weight"
            fails = "sinks or buckles" if run.model.piles[0].axial.has_settlement else "buckles"
            return (
                f"The {noun} {fails} under {share}." if ending.status == "limit" else f"The solver stopped at {share}."
            )
        if number in run.in_time:
            causes = self._hinged(ending)
            return why_it_ended(run, case, number, self._compressed[case], causes, self._remedy(ending))
        stage, start = run.stage(number), run.end_of(number - 1)
        if any(load.startswith("shadow") for load in run.stages[run.solution.ending_stage[case] - 1].loads):
            problem = f"Stage {number} pushes in a new direction. With the p-multipliers for that direction, the {noun}"
            return (
                f"{problem} could not be solved under the loads that "
                "it already has. Give each pile its own p_multiplier."
            )
        levels = {load: _of_case(value, case) for load, value in stage.loads.items()}
        moving = {load: level for load, level in levels.items() if level != start.level(load)[case]}
        if stage.drive:
            asked = f"a deflection of {significant(_of_case(stage.drive.to, case))} m"
            following = ("H", "Hy") if self.foundation.is_spatial else ("H",)
            carried = f"{self._deflection(case)}, with {_loads({name: final.level(name)[case] for name in following})}"
        else:
            named = moving or levels
            asked, carried = _loads(named, 6), _loads({load: final.level(load)[case] for load in named})
        if ending is Ending.INTERRUPTED:
            where = carried or self._deflection(case)
            return f"Stage {number} was interrupted at {where}. The figures are those of the last step solved."
        if self.hinges and self.hinges.squashed:
            rows, depths = zip(*self.hinges.squashed, strict=True)
            why = f"the axial force exhausts the section at a depth of {significant(depths[0], 3)} m{self._in(rows)}"
            outcome = f"the {noun} stops at {carried}: {why}."
        elif self.unexplained[case]:
            before = f"though it carried H = {significant(self.carried_before[case])} kN before"
            outcome = (
                f"the solver stopped at {carried}, {before}. No softening, yielding "
                f"or P-Δ effect explains that, so it is not the {noun}'s limit."
            )
        elif ending.status == "failed":
            proof = f"That does not show that the {noun} fails, and the figures are those of the last good step."
            outcome = f"the solver {ending} at {carried}. {proof} {self._remedy(ending)}"
        elif stage.drive:
            outcome = self._short_of_deflection(case, ending, carried, moving)
        elif self._starts_past_a_peak(case, start, moving):
            outcome = f"starts past a peak, where the {noun} is unstable under a load. Give the stage a deflection."
        else:
            bound = "needs at least" if _all_fall(start, moving, case) else "carries at most"
            outcome = f"the {noun} {bound} {carried}: {self._cause(case, ending, moving, stage.arc_length)}"
            if before := self.carried_before[case]:
                outcome += (
                    f" It carried H = {significant(before)} kN before, and has since been weakened or pushed over."
                )
        if stage.is_probe and ending.status == "limit" and outcome.startswith("the"):
            return f"T{outcome[1:]}"
        return f"Stage {number} asks for {asked}, but {outcome}"

    def _starts_past_a_peak(self, case: int, start: State, moving: dict[str, float]) -> bool:
        """A pile that has since been unloaded has left that peak, and has stopped at another."""
        before = {load: start.level(load)[case] for load in moving}
        if "V" not in moving and _all_fall(start, moving, case):
            # If it gets some of the way, those loads were holding it against others.
            return all(self.final.level(load)[case] / level > CLEARLY_LESS for load, level in before.items())
        has_unloaded = any(level * self.final.level(load)[case] < level**2 / 2 for load, level in before.items())
        return not (start.step.stable[case] or has_unloaded)

    def _remedy(self, ending: Ending) -> str:
        remedy = "Look for a jump in a curve, or a pile that has almost no support."
        remedy = "Raise analysis.max_steps." if ending is Ending.TOO_LONG else remedy
        parts = self.foundation.case.parts()
        if own := {part.name for _, part in parts if isinstance(part, Named) and is_users(part)}:
            remedy += f" Try {', '.join(map(repr, sorted(own)))} with the checks of pilefe.testing."
        return remedy

    def _short_of_deflection(self, case: int, ending: Ending, carried: str, moving: dict[str, float]) -> str:
        if "V" in moving and self._slides(("V",))[case]:
            return f"at {carried} the axial springs give way under V."
        causes = self._hinged(ending)
        if ending is not Ending.TURNED_BACK:
            return f"the path levels off at {carried}: {causes[0] if causes else 'the pile gives way lower down'}."
        if self._softens[case]:
            causes.append("the soil softens")
        if self._compressed[case]:
            causes.append("it gives way lower down (P-Δ instability)")
        why = ", and ".join(causes) or "these loads turn the pile, so that its head moves back"
        return f"the path turns back at {carried}, and never gets further: {why}."

    def _cause(self, case: int, ending: Ending, moving: dict[str, float], by_arc_length: bool) -> str:
        compressed, bent, deflection = self._compressed[case], self.final.is_bent[case], self._movement(case)
        noun, causes = self.foundation.noun, self._hinged(ending)
        go_on = f'To follow the {noun} past this point, give the stage a deflection, or control = "arc-length".'
        if by_arc_length:
            go_on = "The path was followed far beyond that peak, and did not recover."
        elif not bent:
            go_on = f'To follow the {noun} past this point, give the stage control = "arc-length".'
        if ending is Ending.PLATEAU and noun == "pile" and moving.keys() - {"V"} and self._twists(tuple(moving))[case]:
            return "the shaft's friction is exhausted, and the pile turns about its axis."
        if ending is not Ending.UNSTABLE and self._slides(("V",) if "V" in moving else tuple(moving))[case]:
            if "V" not in moving:
                return "the piles slide along their axes, since the shafts' friction is exhausted."
            what = "friction and the bearing of the tip are" if moving["V"] > 0 else "friction is"
            is_dragged = ending is Ending.PEAK and any(load.startswith("soil") for load in moving)
            first = (
                f" As the soil moves, that is only the first peak. {go_on}" if is_dragged and not by_arc_length else ""
            )
            return f"the shaft's {what} exhausted.{self._across_battered_piles(case)}{first}"
        if causes and bent and ending is Ending.PLATEAU:
            return f"{causes[0]}, and the {noun} turns as a mechanism. The figures are for {deflection}."
        if causes and bent:
            return f"{causes[0]}{f', and {_MOMENT_OF_V} (P-Δ)' if compressed else ''}, at {deflection}. {go_on}"
        at_once = ending is Ending.UNSTABLE and not bent and moving.get("V", 0) > 0
        if at_once or (compressed and (ending is not Ending.PEAK or not bent) and "V" in moving):
            return "it buckles under V."
        if compressed and ending is Ending.UNSTABLE:
            what = "the soil or the section" if self.foundation.yields else "the soil"
            return f"{what} has yielded so far that the {noun} buckles under V, at {deflection}."
        causes = ["the soil softens past its peak"] if self._softens[case] else []
        if compressed and bent and ending is Ending.PEAK:
            causes.append(f"{_MOMENT_OF_V} faster than the soil resists (P-Δ instability)")
        if self._softens[case] and not by_arc_length:
            go_on = f"That is the first peak, and deeper soil may carry more after a jump. {go_on}"
        if causes and ending is not Ending.PLATEAU:
            where = f", at {deflection}" if bent or self._is_twisted(case) else ""
            return f"{', and '.join(causes)}{where}. {go_on}"
        if list(moving) == ["V"]:
            return (
                "the soil is exhausted once the tension no longer holds the pile upright. "
                "The pile leans further as the tension falls, so the figures at the limit are not meaningful."
            )
        pile = self.foundation.row_cases[0].pile
        if abs(self.final.deflection[case]) > _of_case(pile.embedment + pile.free_length, case):
            return (
                "the soil is exhausted. "
                "The load levels off so slowly that the deflection at the limit is not meaningful."
            )
        return f"the soil is exhausted. The load levels off, and the figures are for {deflection}."

    def _across_battered_piles(self, case: int) -> str:
        """Splayed piles that slide must also plough through the soil, which can take an absurd movement."""
        if not isinstance(group := self.foundation.case, Group):
            return ""
        counts = 1 if self.foundation.is_spatial else np.array([row.piles for row in group.rows])
        upright = counts * self.final.by_row([pile.axes.cos for pile in self.run.model.piles])[case, :, 0]
        along, V = self.final.head_forces[case, :, 3] @ upright, self.final.level("V")[case]
        if abs(along) >= CLEARLY_LESS * abs(V):
            return ""
        moved = significant(abs(self.final.head()[5][case]))
        rest = f"The rest acts across the battered piles, once the cap has {'sunk' if V > 0 else 'risen'} by {moved} m."
        return f" Along their axes the piles carry only V = {significant(along)} kN. {rest}"

    def _hinged(self, ending: Ending) -> list[str]:
        """The cause of a limit, if that is the piles' own strength."""
        if not self.hinges or not self.hinges.first_yields:
            return []
        if formed := self.hinges.still_turning:
            return [f"{'plastic hinges form' if formed[1:] else 'a plastic hinge forms'} at {self._places(formed)}"]
        if ending is Ending.PLATEAU:
            return []
        # Under an axial load the peak can come before a full hinge.
        return [f"a plastic hinge starts to form at {self._places(self.hinges.first_yields[:1])}"]

    def _places(self, events: list[Event]) -> str:
        depths = list(dict.fromkeys(significant(event.depth, 3) for event in events))
        if len(depths) > LISTED:
            depths = [significant(end(event.depth for event in events), 3) for end in (min, max)]
            return f"depths from {depths[0]} m to {depths[1]} m{self._in([event.row for event in events])}"
        where = f"{'depths' if depths[1:] else 'a depth'} of {' m and '.join(depths)} m"
        return where + self._in([event.row for event in events])

    def _in(self, rows: Sequence[int]) -> str:
        return f" in {listed_rows(rows, self._row)}" if self.foundation.noun == "group" else ""

    def _deflection(self, case: int) -> str:
        return f"a {self.foundation.head_name} deflection of {significant(self.final.deflection[case])} m"

    def _movement(self, case: int) -> str:
        """The deflection, or the twist if that moves the piles further."""
        if self._is_twisted(case):
            twist = self.final.step.displacement(self.foundation.head, "rz")[case]
            return f"a {self.foundation.head_name} twist of {significant(twist)} rad"
        return self._deflection(case)

    def _is_twisted(self, case: int) -> bool:
        return isinstance(final := self.final, SpaceState) and bool(abs(final.sway[2, case]) > final.deflection[case])

    def _any_row(self, values: list[Array]) -> Array:
        return np.asarray(self.final.by_row(values).max(axis=1))

    @cached_property
    def _compressed(self) -> Array:
        return self._any_row([pile.axial_force(pile.pile.mesh.nodes).max(axis=1) > 0 for pile in self.final.piles])

    @cached_property
    def _softens(self) -> Array:
        """Whether any spring's backbone falls just beyond where it stands."""
        found = [np.zeros(len(pile.nodal), dtype=bool) for pile in self.final.piles]
        for falls, pile in zip(found, self.final.piles, strict=True):
            for springs in pile.pile.soil_springs:
                falls |= ((springs.slope(pile.step, JUST_BEYOND) < 0) & springs.acts[..., None]).any(axis=(1, 2))
        return self._any_row(found)

    def _slides(self, loads: tuple[str, ...]) -> Array:
        """Whether more of these loads would move the piles along their axes more than sideways."""
        step, model = self.final.step, self.run.model
        if model.foundation.case.axial.model != "springs":
            return np.zeros(len(step.u), dtype=bool)
        across, along, _ = self._further(loads)
        return np.asarray((along > across) | (np.isnan(along) & ("V" in loads)))

    def _twists(self, loads: tuple[str, ...]) -> Array:
        """Whether more of these loads would turn a lone pile about its axis more than move it sideways."""
        if "rz" not in self.final.step.assembler.numbering.names or not self.final.level("T").any():
            return np.zeros(len(self.final.step.u), dtype=bool)
        across, _, twist = self._further(loads)
        return np.asarray(~(twist * self.run.model.piles[0].shaft.sections["width"].max(axis=1) / 2 <= across))

    def _further(self, loads: tuple[str, ...]) -> Array:
        """The most that more of these loads would move the piles: across their axes, along them, and about them."""
        step, model, assembler = self.final.step, self.run.model, self.final.step.assembler
        if loads not in self._further_under:
            levels = step.levels if loads[1:] else np.ones(step.levels.shape)
            push = assembler.free_forces(levels * np.isin(assembler.load_names, loads))
            moved = np.abs(assembler.solve(step.matrix(), push[None])[0])
            nodes = np.concatenate([part.nodes.ravel() for part in model.parts] or [np.arange(model.elements + 1)])
            most = np.zeros((4, len(moved)))
            for at, dof in enumerate(("ux", "uy", "uz", "rz")):
                if dof in assembler.numbering.names:
                    equations = assembler.numbering.table[nodes, assembler.numbering.names.index(dof)]
                    most[at] = moved[:, equations[equations >= 0]].max(axis=1, initial=0)
            self._further_under[loads] = np.array([np.hypot(*most[:2]), *most[2:]])
        return self._further_under[loads]


def yielded_rows(yielded: Sequence[float | None] | Array, noun: str = "row") -> str:
    """Which rows have yielded, if any."""
    rows = [row for row, each in enumerate(yielded) if (each or 0) >= 1]
    return f"{listed_rows(rows, noun).capitalize()} {'have' if rows[1:] else 'has'} yielded." if rows else ""


def listed_rows(rows: Sequence[int], noun: str = "row") -> str:
    *others, last = (str(row + 1) for row in sorted(set(rows)))
    if len(others) >= LISTED:
        return f"{len(others) + 1} {noun}s"
    return f"{noun}s {', '.join(others)} and {last}" if others else f"{noun} {last}"


def _of_case(value: Values, case: int) -> float:
    return float(np.ravel(value)[case % np.size(value)])


def _loads(levels: dict[str, float], digits: int = 4) -> str:
    named, spread = [], []
    for name, level in levels.items():
        if not PATTERN.fullmatch(name):
            named.append(f"{name} = {significant(level, digits)} {_UNITS.get(name, '')}".strip())
        elif level or len(levels) == 1:
            spread.append(share_of(name, level))
    return " and ".join(named + spread)


def _all_fall(start: State, targets: dict[str, float], case: int) -> bool:
    """Whether each load goes towards zero, and no further."""
    levels = [(start.level(load)[case], target) for load, target in targets.items()]
    return all(level * target >= 0 and abs(target) < abs(level) for level, target in levels)
