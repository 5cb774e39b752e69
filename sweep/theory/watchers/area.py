"""The coverage of an area, and its revisit: see theory/coverage."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from sweep.inputs.area import Area
from sweep.theory.coverage.areas import OnePlace, Survey, survey_of
from sweep.theory.coverage.layout import WorstPlace
from sweep.theory.coverage.steps import Steps
from sweep.theory.watchers import WATCHERS, contact
from sweep.theory.watchers.formations import formations, share_of_progress
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays, Track

sample_times = contact.sample_times


def watch_together(track: Track, request: Request) -> Arrays:
    """Each orbit's steps serve every variant of the area. With a history it has the maps too, each in an object."""
    variants = request.variants.get(Area.section, np.array(None))
    if not variants.shape:
        variants[()] = request.table(Area)
    areas = [(index, area) for index, area in np.ndenumerate(variants) if area]
    rows = [each for each in WATCHERS if each.module == "area" and each.name in request.watchers]
    shape = len(track.starts), *variants.shape
    found = {
        name: np.full(shape, x.dtype == "float64" and np.nan) for row in rows for name, x in row.quantities.items()
    }
    if request.history_days is not None:
        found["ground_map"] = np.full(shape, None)

    has_sun = any(area.min_sun is not None for _, area in areas)
    for n, formation in formations(track, request, has_sky=has_sun):
        steps = Steps(formation, share_of_progress(track, request, n))
        for index, area in areas:
            for name, value in _figures(survey_of(steps, area, with_lost="coverage_one_lost" in found), found):
                found[name][n, *index] = value
    return found


def _figures(survey: Survey | OnePlace, wanted: Arrays) -> Iterator[tuple[str, Any]]:
    if "coverage" in wanted:
        yield from (("coverage", survey.coverage), ("coverage_sampled", survey.is_sampled))
    if "coverage_one_lost" in wanted:
        yield "coverage_one_lost", survey.one_lost
    if "revisit_mean" in wanted:
        yield "revisit_mean", 24 * survey.mean_gap
    if "coverage_worst" in wanted:
        yield from (("coverage_worst", survey.worst_coverage.value), *_where("worst", survey.worst_coverage))
    if "coverage_worst_day" in wanted:
        yield "coverage_worst_day", survey.worst_day
    if "revisit_max" in wanted:
        yield from (("revisit_max", 24 * survey.longest_gap.value), *_where("revisit", survey.longest_gap))
    if "ground_map" in wanted:
        yield "ground_map", survey.ground_map


def _where(stem: str, worst: WorstPlace) -> list[tuple[str, float]]:
    return [(f"{stem}_latitude", np.degrees(worst.latitude)), (f"{stem}_longitude", np.degrees(worst.longitude) % 360)]
