"""Movement against embedment, and the shortest pile that keeps it within a limit."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from pilefe.analysis.solve import AnyResult, Solvable, problem_of
from pilefe.case.case import Case
from pilefe.case.checks.dynamics import refuse_if_in_time
from pilefe.case.depths import SAME_DEPTH, placed
from pilefe.case.group import Group, distinct_piles
from pilefe.case.pile import Section
from pilefe.case.row import Row
from pilefe.case.shaft import Shaft
from pilefe.case.space.position import Position
from pilefe.errors import InputError
from pilefe.formatting import significant
from pilefe.inputs import Quantity, shown
from pilefe.results.extremes import largest_at_ground
from pilefe.results.space.records import size_along
from pilefe.soil.layers import Soil
from pilefe.study.arguments import whole
from pilefe.study.load_cases import LoadCaseResults, ending

PRECISION = 5e-4  # of the shortest length, to which it is refined
LEVEL = 0.005  # a movement that changes less over the last third of the lengths has levelled off


@dataclass(frozen=True)
class Trial:
    """One embedment. Its figures are the largest magnitudes at any step, or None unless every load case converged."""

    embedment: float  # m
    status: str  # the worst of any load case
    deflection: float | None  # m
    rotation: float | None  # radians
    max_moment: float | None  # kN m
    meets: bool  # whether it converged within every limit
    governing: str | None  # the load case that is not carried, or that comes nearest to a limit


@dataclass(frozen=True)
class LengthStudy:
    """The result of a length study. If `shortest` is None, `message` says why."""

    case: Case | Group
    at: str  # head or ground: where the movement is measured
    limits: dict[str, float]  # in m and radians
    trials: list[Trial]  # evenly spaced, from the shortest
    shortest: Trial | None
    status: str  # converged, or limit or failed if no length meets the limits
    message: str
    warnings: list[str]

    @property
    def _has_checks(self) -> bool:
        """Whether the case or a load case gives limits or a resistance factor, which a length must meet too."""
        return _has_checks(self.case)

    def summary(self) -> dict[str, Any]:
        """What `pilefe length --json` prints."""
        plain = {name: getattr(self, name) for name in ("status", "message", "warnings", "at", "limits")}
        return plain | {"shortest": self.shortest and asdict(self.shortest), "trials": list(map(asdict, self.trials))}


def length_study(
    case: Solvable,
    *,
    deflection: float | str | None = None,
    rotation: float | str | None = None,
    at: str = "head",
    shortest: float | str | None = None,
    longest: float | str | None = None,
    points: int = 20,
) -> LengthStudy:
    """Find the shortest embedment that meets the limits.

    It solves `points` embedments, and refines the first that does. Give a deflection in m or as "0.1D", and a rotation
    in degrees. The limits and the resistance factor of the case and its load cases must be met too. In a group,
    `pile.embedment` varies, and a row with its own embedment keeps it.
    """
    _check(case := case if isinstance(case, Case | Group) else problem_of(case), at, points)
    refuse_if_in_time(case, "A search for the length", "Sweep pile.embedment instead.")
    limits, checked = _limits(case, deflection, rotation), _has_checks(case)
    warned: dict[float, list[str]] = {}  # by embedment
    shortfalls: dict[float, list[float]] = {}  # by embedment: the loads at a limit, or a utilisation above 1
    utilisations: dict[float, float] = {}  # of the embedments that meet the limits

    def attempt(embedment: float) -> Trial:
        pile = _embedded(case, embedment)
        found = LoadCaseResults(pile, {name: ending(each) for name, each in _loadings(pile).items()})
        if found.status != "converged":
            at_limits = [each._run.final.step.levels[0] for each in found.results.values() if each.status == "limit"]
            shortfalls[embedment] = [level for levels in at_limits for level in levels.tolist()]
            return Trial(embedment, found.status, None, None, None, False, found.governing["deflection"] or None)
        results, warned[embedment] = found.results.values(), found.warnings
        each_size = {
            name: np.array([_largest(each, name, at) for each in results]) for name in ("deflection", "rotation")
        }
        own = np.array([each.utilisation or 0 if each.case._is_checked else 0 for each in results])
        shortfalls[embedment] = [own.max()] if own.max() > 1 else []
        used = [each_size[name] / limit for name, limit in limits.items()]
        if not (limits or checked):  # then the largest deflection governs
            used = [each_size["deflection"]]
        governing = list(found.results)[np.max([own, *used], axis=0).argmax()] or None
        sizes = {name: float(values.max()) for name, values in each_size.items()}
        meets = all(sizes[name] <= limit for name, limit in limits.items()) and bool(own.max() <= 1)
        if meets and (limits or checked):
            utilisations[embedment] = found.utilisation or 0
        moment = max(abs((each.earlier_moment or each.max_moment).value) for each in results)
        return Trial(embedment, "converged", sizes["deflection"], sizes["rotation"], moment, meets, governing)

    trials = [attempt(length) for length in np.linspace(*_span(case, shortest, longest), points).tolist()]
    best = next((trial for trial in trials if trial.meets), None) if limits or checked else None
    closer: list[Trial] = []
    if best and best is not trials[0]:
        low = trials[trials.index(best) - 1].embedment
        while best.embedment - low > PRECISION * low:
            closer.append(middle := attempt((low + best.embedment) / 2))
            low, best = (low, middle) if middle.meets else (middle.embedment, best)
    reported = best.embedment if best else max(warned, default=0.0)
    warnings = warned.get(reported, []) + _warnings(case, trials, closer, best)
    if best and (used := utilisations[best.embedment]) > 1:
        problem = f"With this embedment the section's utilisation is {significant(used, 3)}, so it fails its check."
        warnings.append(f"{problem} To make the study meet that check too, give a resistance_factor.")
    status, message = _status_and_message(case, limits, trials, best, shortfalls)
    return LengthStudy(case, at, limits, trials, best, status, message, warnings)


def _largest(result: AnyResult, name: str, at: str) -> float:
    """At any step, and at the ground in any pile."""
    return float((largest_at_ground(result, name) if at == "ground" else size_along(result.path, name)).max())


def _status_and_message(
    case: Case | Group,
    limits: dict[str, float],
    trials: list[Trial],
    best: Trial | None,
    shortfalls: dict[float, list[float]],
) -> tuple[str, str]:
    first, last = trials[0].embedment, trials[-1].embedment
    span = f"from {significant(first)} to {significant(last)} m"
    if best is trials[0]:
        return "converged", f"Even the shortest embedment tried, {significant(first)} m, meets the limit."
    if best:
        up = 10.0 ** (np.floor(np.log10(best.embedment)) - 3)  # so that the printed length meets it too
        return (
            "converged",
            f"The shortest embedment that meets the limit is {significant(np.ceil(best.embedment / up) * up)} m.",
        )
    checked = _has_checks(case)
    if not limits and any(trial.meets for trial in trials):
        return "converged", f"Embedments {span} were tried, with no limit to meet."
    shallow = last >= case.layers[-1].bottom * (1 - SAME_DEPTH)
    remedy = "The layers end there, and may be too shallow: extend them downwards" if shallow else "Try longer ones"
    last_third = trials[len(trials) * 2 // 3 - 1], trials[-1]
    before, after = (shortfalls[trial.embedment] for trial in last_third)
    if len(before) == len(after) and np.any(after) and np.allclose(before, after, rtol=LEVEL, atol=0):
        remedy = "The answer has levelled off, so length will not help: make the pile stronger or stiffer"
    ends = [[getattr(trial, name) for name in limits] for trial in last_third]
    if None not in ends[0] + ends[1]:
        is_level = np.isclose(ends[0], ends[1], rtol=LEVEL, atol=0)
        if (is_level & np.greater(ends[1], list(limits.values()))).any():
            remedy = "The movement has levelled off, so length will not help: stiffen the pile"
    status = "failed" if any(trial.status == "failed" for trial in trials) else "limit"
    aim = "meets the limit" if limits or checked else "carries the load"
    return status, f"No embedment tried, {span}, {aim}. {remedy}."


def _warnings(case: Case | Group, trials: list[Trial], closer: list[Trial], best: Trial | None) -> list[str]:
    longer = [each for each in trials if best and each.embedment > best.embedment and not each.meets]
    failed = [each for each in trials + closer if each.status == "failed"]
    found = [
        f"{text} {', '.join(f'{significant(each.embedment)} m' for each in which)}."
        for text, which in (
            ("A longer pile does not always move less. These embedments do not meet the limit:", longer),
            ("The solver gave up, so these embedments count as not meeting it, though they may:", failed),
        )
        if which
    ]
    at_tips = [value for each in distinct_piles(case) for value in each.pile._lengths()[-1][1].values()]
    if any(isinstance(value, tuple) for value in at_tips):
        stretched = "pile: The taper that ends at the tip is stretched to each length."
        found.append(f"{stretched} A limit in diameters is for the pile as it is given.")
    key, members = _members(case)
    if kept := [str(number) for number, each in enumerate(members, 1) if _has_own_length(each)]:
        found.append(f"{key}: Only pile.embedment varies. These {key}s keep their own: {', '.join(kept)}.")
    return found


def _members(case: Case | Group) -> tuple[str, Sequence[Row | Position]]:
    """A group's rows or its positions, with their key."""
    if not isinstance(case, Group):
        return "", ()
    return ("position", case.positions) if case.positions else ("row", case.rows)


def _has_checks(case: Case | Group) -> bool:
    return any(each._is_checked for each in _loadings(case).values())


def _has_own_length(row: Row | Position) -> bool:
    return row.pile is not None and row.pile.embedment is not None


def _loadings(case: Case | Group) -> Mapping[str, Case | Group]:
    return case.by_load_case() or {"": case}


def _embedded(case: Case | Group, embedment: float) -> Case | Group:
    """A section that ends at the tip still does."""

    def lengthened(sections: tuple[Section, ...]) -> list[Section]:
        if not sections or (bottom := sections[-1].bottom) < case.pile.embedment * (1 - SAME_DEPTH):
            return list(sections)
        is_reached = all(each.bottom < embedment * (1 - SAME_DEPTH) for each in sections[:-1])
        follows = is_reached and bottom <= case.pile.embedment * (1 + SAME_DEPTH)
        return [*sections[:-1], sections[-1].replace(bottom=embedment if follows else max(bottom, embedment))]

    def changed(row: Row | Position) -> Row | Position:
        if not row.pile:
            return row
        own = case.pile.sections if row.pile.sections is None else row.pile.sections
        sections = own if _has_own_length(row) else row.pile.sections and lengthened(own)
        return row.replace(pile=row.pile.replace(sections=sections))

    key, members = _members(case)
    rows = {f"{key}s": list(map(changed, members))} if key else {}
    try:
        return case.replace(
            pile=case.pile.replace(embedment=embedment, sections=lengthened(case.pile.sections)), **rows
        )
    except InputError as error:
        raise InputError(f"With an embedment of {embedment:g} m: {error.problem}", error.key) from None


def _span(case: Case | Group, shortest: Any, longest: Any) -> tuple[float, float]:
    shaft, base = Shaft(case.pile), case.layers[-1].bottom
    top = max(shaft.top.item(), *(Soil(each, shaft).surface.item() for each in _loadings(case).values()))
    low = max(
        [top + (case.pile.embedment - top) / 10, *(z for each in _loadings(case).values() for _, z in placed(each))]
    )
    low = max([low, *(z + shaft.sections["width"].max() for z in case.pile._theory.joints())])  # the tip cannot kink
    low = low if shortest is None else _positive("m", shortest, "shortest")
    high = min(2 * case.pile.embedment, base) if longest is None else _positive("m", longest, "longest")
    if high > base * (1 + SAME_DEPTH):
        raise InputError(
            f"{high:g} m is below the layers, which end at {base:g} m. Extend the layers downwards.", "longest"
        )
    if low >= high:
        remedy = "The pile must reach its deepest load and support. Give a wider range, or deeper layers."
        raise InputError(f"{low:g} m is not less than the longest, {high:g} m. {remedy}", "shortest")
    return low, high


def _limits(case: Case | Group, deflection: Any, rotation: Any) -> dict[str, float]:
    limits = {}
    if isinstance(deflection, str) and deflection.strip().endswith("D"):
        shaft = Shaft(case.pile)
        limits["deflection"] = _positive("", deflection.strip()[:-1], "deflection") * shaft("width", shaft.top).item()
    elif deflection is not None:
        limits["deflection"] = _positive("m", deflection, "deflection")
    if rotation is not None:
        limits["rotation"] = float(np.radians(_positive("deg", rotation, "rotation")))
    return limits


def _positive(unit: str, value: Any, key: str) -> float:
    return float(Quantity(unit, above=0).argument(value, key))


def _check(case: Case | Group, at: str, points: int) -> None:
    key, members = _members(case)
    if key and all(map(_has_own_length, members)):
        raise InputError(f"Every {key} gives its own embedment, so none would vary. Leave it out of one.", key)
    if at not in ("head", "ground"):
        raise InputError(f"{shown(at)} is not known. Use 'head' or 'ground'.", "at")
    whole(points, "points", 2, 1000)
    for prefix, part in case.parts():
        if prefix.split(".")[-3:-2] == ["stage"] and getattr(part, "deflection", None) is not None:
            raise InputError(
                "An imposed deflection would be the same at every length. Give the stage loads instead.",
                f"{prefix}deflection",
            )


def in_order(study: LengthStudy) -> list[Trial]:
    """The trials and the shortest, by embedment."""
    return sorted({*study.trials, *filter(None, [study.shortest])}, key=lambda trial: trial.embedment)
