"""When no cell will do: which requirement fails most, and what would let a cell through."""

from typing import Any, NamedTuple

import numpy as np

from sweep.choosing.cells import Cells, Part
from sweep.choosing.ranking import Ranking
from sweep.choosing.wording import Wording, listed
from sweep.labels import quantity
from sweep.reporting.shares import OnProgress
from sweep.study.choice import HELD, Requirement


class _Miss(NamedTuple):
    """A cell, and how it fails one requirement."""

    others: int  # how many more it fails
    shortfall: float
    values: dict[str, Any]

    @property
    def is_pruned(self) -> bool:
        return any(value != value for value in self.values.values())


def why_none(cells: Cells, ranking: Ranking, on_progress: OnProgress, words: Wording) -> str:
    choice = cells.choice
    if ranking.feasible or not cells.requirements:
        meanings = [
            f" Where {words.name(x)} has none, the orbit {fall}." for x in choice.aims if (fall := quantity(x).fall)
        ]
        aims = listed([*map(words.name, choice.aims)])
        return f"No cell that meets the requirements has a value of {aims}.{''.join(meanings[:1])}"
    order = np.argsort(-ranking.failures, kind="stable")
    worst, misses = cells.requirements[order[0]], _nearest_misses(cells, on_progress)
    count = f"{ranking.failures[order[0]]:,} of {ranking.cells:,}"
    text = f"No cell meets every requirement. {words.quoted(worst)} fails most: in {count}."
    if worst is HELD:
        text = f"No cell will do. {count} cannot be held: widen the limits of [hold], or burn more often."
    if not misses:
        names = ", ".join(map(words.name, choice.names))
        return text if worst is HELD else f"{text} No cell has a value for all of {names}."
    first = next(k for k in order if k in misses)
    cure = _easing(cells.requirements, misses[first], words)
    if misses[first].is_pruned:
        return f"{text} {cure[0].upper()}{cure[1:]} might let one through, but its costly variables were pruned."
    text += f" {cure[0].upper()}{cure[1:]} would let one through."
    alone = [k for k in order if k != first and k in misses and not (misses[k].others or misses[k].is_pruned)]
    return f"{text} So would {_easing(cells.requirements, misses[alone[0]], words)}." if alone else text


def _easing(requirements: list[Requirement], miss: _Miss, words: Wording) -> str:
    """Of all those that the cell fails."""
    values = {name: value for name, value in miss.values.items() if value == value}
    failed = [each for each in requirements if each.name in values and not each.is_met(values[each.name])]
    eased = [words.quoted(each.eased_to(miss.values[each.name])) for each in failed if each.sign]
    return " with ".join([*eased, *(f"leaving out {words.quoted(each)}" for each in failed if not each.sign)])


def _nearest_misses(cells: Cells, on_progress: OnProgress) -> dict[int, _Miss]:
    """For each requirement that a cell fails: of those that fail the fewest others, the one that comes nearest."""
    found: dict[int, _Miss] = {}
    for part in cells.parts(on_progress):
        has_values = np.broadcast_to(part.is_orbit, part.shape)
        for name, values in part.values.items():
            has_values = has_values & ((values == values) | part.is_left_out(name))
        fails = cells.fails(part)
        failed = sum(each.astype(np.int8) for each in fails)
        for k, requirement in enumerate(cells.requirements):
            miss = _nearest(part, requirement, has_values & fails[k], failed)
            if miss and (k not in found or miss[:2] < found[k][:2]):
                found[k] = miss
    return found


def _nearest(part: Part, requirement: Requirement, fails: np.ndarray, failed: Any) -> _Miss | None:
    """`failed` is how many requirements each cell fails."""
    if not fails.any():
        return None
    fewest = int(np.broadcast_to(failed, part.shape).min(where=fails, initial=127))
    which = np.flatnonzero(fails & (failed == fewest))
    shortfalls = -requirement.margin(np.broadcast_to(part.values[requirement.name], part.shape).flat[which])
    nearest = shortfalls.argmin()
    cell = {name: np.broadcast_to(values, part.shape).flat[which[nearest]] for name, values in part.values.items()}
    return _Miss(fewest - 1, shortfalls[nearest], cell)
