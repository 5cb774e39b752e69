"""The figures of an area, for one formation. Times are in days, and angles in radians."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sweep.inputs import limits
from sweep.inputs.area import Area
from sweep.theory.coverage import layout, places, slivers
from sweep.theory.coverage.dilution import Needs
from sweep.theory.coverage.geometry import Sensor, circle_at, footprint
from sweep.theory.coverage.instants import Scene, tally_at_instants
from sweep.theory.coverage.layout import Box, Places, WorstPlace
from sweep.theory.coverage.losses import share_without_one
from sweep.theory.coverage.steps import MOST_TURN, Steps, Window
from sweep.theory.coverage.swaths import Reach
from sweep.theory.coverage.tally import Tally, tally_of
from sweep.theory.jit.lanes import LANES

_TRACK_ERROR, _SLIVER_ERROR = 0.01, 0.002  # of a footprint's radius: how far the arcs may be from the ground track
_LEAST_ERROR, _MOST_ERROR = 3e-5, 1e-2  # radians. The first is 200 m at the Earth
_LEAST_FOOTPRINT = 3e-5  # for the spacing of places
_SURE_STEPS = 100  # in a gap, for the two that slivers.py can lose not to matter
_WIDE = math.radians(30)  # a footprint whose gaps are left to the places too
_HALVINGS = 8  # of the space between two circles
_NEAR_MISSES = 4  # places about which a hole is looked for
_LOOK = math.radians(0.75)  # that a craft goes between two tests of a DOP
_SAMPLED_FOOTPRINT, _OFTEN = math.radians(10), 0.25  # shares are sampled only if they can be large
_MAP_ROWS, _MAP_COLUMNS = 49, 181


class GroundMap(NamedTuple):
    """Each point has the coverage of the nearest place, and the longest gap of the places that are nearest to it."""

    latitude: np.ndarray
    longitude: np.ndarray
    coverage: np.ndarray  # by [latitude, longitude]
    revisit: np.ndarray


class Survey:
    """Each figure is worked out when it is first asked for, and is the same whichever others are.

    `fineness` is for tests: so many times the steps, and the places in each direction. `with_lost` must be true for
    `one_lost`, and makes the other shares take longer.
    """

    def __init__(self, steps: Steps, area: Area, fineness: float = 1, *, with_lost: bool = False) -> None:
        self.steps, self.area, self.fineness, self._with_lost = steps, area, fineness, with_lost
        self.life, self.sensor = steps.formation.life, Sensor.of(area)
        south, north, west, width = map(math.radians, (*area.latitude, area.longitude[0], area.width))
        self.box = Box(south, north, west, width, area.height)

        widths = _footprints(steps, self.sensor, area.height)
        self.widest = 1.02 * widths[-1]
        self.typical = max(widths[LANES], self.widest / 4, _LEAST_FOOTPRINT)
        self.step, self._sliver_step = (
            steps.even_step(steps.longest_arc(min(max(share * self.typical, _LEAST_ERROR), _MOST_ERROR)) / fineness)
            for share in (_TRACK_ERROR, _SLIVER_ERROR)
        )
        self.look_step = steps.even_step(steps.longest_look(_LOOK) / fineness)
        in_view = steps.formation.craft * (1 - math.cos(self.typical)) / 2  # on average, from anywhere
        is_long = self.life * steps.mean_rate / math.tau > limits.UNSAMPLED_REVOLUTIONS
        self.is_sampled = is_long and self.typical > _SAMPLED_FOOTPRINT and (in_view > _OFTEN or bool(area.dops))

    @property
    def coverage(self) -> float:
        some, tally = self._shares
        return _as_a_share(some.bands @ some.by_circle(tally.served) / self.life)

    @property
    def one_lost(self) -> float:
        some, tally = self._shares
        return _as_a_share(self.coverage - (some.bands @ tally.lost).max() / self.life)

    @property
    def mean_gap(self) -> float:
        return float(self.places.bands @ self.places.by_circle(self.tally.mean_gaps(self.life)))

    @cached_property
    def worst_coverage(self) -> WorstPlace:
        """A sliver that is never seen may lie between the places."""
        if not self.is_sampled and self._sliver and self._sliver.value >= self.life:
            return self._sliver._replace(value=0.0)
        some, tally = self._shares
        worst = some.largest(tally.unserved(self.life))
        if not worst.value and self._hole:
            worst = self._hole[0].largest(self._hole[1].unserved(self.life))
        elif 0 < worst.value < self.life:
            patch = layout.patch_about(self.box, worst, self.typical)
            worst = max(worst, patch.largest(self._shares_at(patch).unserved(self.life)))
        return worst._replace(value=_as_a_share(1 - worst.value / self.life))

    @property
    def worst_day(self) -> float:
        worst = self.worst_coverage
        if worst.value in (0, 1) and not self.is_sampled:
            return worst.value
        return min(places.worst_day(self.served_at(worst.latitude, worst.longitude), self.life), worst.value)

    @cached_property
    def longest_gap(self) -> WorstPlace:
        """The slivers alone give it, unless their steps are too coarse for it, or their intervals too rough."""
        sliver = self._sliver
        is_polar = math.pi / 2 - abs(self.box.lowest_latitude) < self.widest + 2 * MOST_TURN
        is_sure = sliver and sliver.value > _SURE_STEPS * self._sliver_step and self.widest < _WIDE and not is_polar
        if sliver and (is_sure or sliver.value >= self.life):
            return sliver
        worst = self.places.largest(self.tally.longest_gap)
        if not worst.value and self._hole:
            worst = self._hole[0].largest(self._hole[1].longest_gap)
        for start in sorted({worst, sliver or worst}):
            if 0 < start.value < self.life:
                patch = layout.patch_about(self.box, start, self.typical)
                worst = max(worst, start, patch.largest(self.tally_at(patch, closer=3).longest_gap))
        return worst

    @property
    def ground_map(self) -> GroundMap:
        box, some, longest = self.box, self.places, self.longest_gap
        latitudes = np.linspace(box.south, box.north, _MAP_ROWS if box.north > box.south else 1)
        longitudes = box.west + np.linspace(0, box.width, _MAP_COLUMNS if box.width else 1)
        along = np.rint((longitudes - box.west) / math.tau / some.spacing[:, None]).astype(int)
        nearest = some.first[:-1, None] + along % np.diff(some.first)[:, None]  # by [circle, column]

        def column_of(longitude: np.ndarray | float) -> np.ndarray:
            share = (longitude - box.west + 1e-9) % math.tau / (box.width or np.inf)
            return np.rint(share * (len(longitudes) - 1)).astype(int)

        gaps = self.tally.longest_gap[nearest]
        np.maximum.at(gaps, (some.circle_of, column_of(some.coordinates[1])), self.tally.longest_gap)
        circles = abs(latitudes[:, None] - some.latitudes).argmin(axis=1)
        revisit = np.minimum(gaps[circles], longest.value)
        revisit[abs(latitudes - longest.latitude).argmin(), column_of(longest.longitude)] = longest.value
        coverage = np.clip(1 - self.tally.unserved(self.life) / self.life, 0, 1)
        return GroundMap(latitudes, longitudes, coverage[nearest[circles]], revisit)

    def served_at(self, latitude: float, longitude: float) -> np.ndarray:
        """As a site there would be."""
        sight = places.sight_at(self.steps.formation, self.area, latitude, longitude)
        return places.Service.of(self.steps, sight, self.area).served

    def tally_at(self, some: Places, closer: float = 1, inset: float = 0.0) -> Tally:
        """Through the whole life. Any tests of a DOP are so many times `closer` together."""
        if not self.area.dops:
            reach = Reach.of(self.steps, self.step, some.latitudes, some.box, self.widest)
            return tally_of(self.steps, self.step, some, self.sensor._replace(inset=inset), self.area.needed, reach)
        step = self.look_step if closer == 1 else self.steps.even_step(self.look_step / closer)
        is_for_lost = self._with_lost and some is self._first_places and not self.is_sampled
        return self._at_instants(self.steps.windows(step, of_arcs=False), some, with_lost=is_for_lost)

    @property
    def places(self) -> Places:
        return self._surveyed[0]

    @property
    def tally(self) -> Tally:
        return self._surveyed[1]

    @cached_property
    def _first_places(self) -> Places:
        latitudes = layout.first_circles(self.box, self.typical, self.steps.turning_latitudes, self.fineness)
        return layout.on_circles(self.box, latitudes, self.typical, self.fineness)

    @cached_property
    def _surveyed(self) -> tuple[Places, Tally]:
        """Circles are added where the mean gap changes fast, as it does at the edge of what a craft can reach."""
        some = self._first_places
        tally = self.tally_at(some)
        for _ in range(0 if self.area.dops else _HALVINGS):
            latitudes = layout.circles_to_add(some, some.by_circle(tally.mean_gaps(self.life)))
            if not len(latitudes):
                break
            added = layout.on_circles(self.box, latitudes, self.typical, self.fineness)
            latitudes = np.r_[some.latitudes, latitudes]
            order = np.argsort(np.r_[some.coordinates[0], added.coordinates[0]], kind="stable")
            *of_places, lost = map(np.concatenate, zip(tally, self.tally_at(added), strict=True))
            tally = Tally._make([*(values[order] for values in of_places), lost[np.argsort(latitudes)]])
            some = layout.on_circles(self.box, np.sort(latitudes), self.typical, self.fineness)
        return some, tally

    @cached_property
    def _shares(self) -> tuple[Places, Tally]:
        return (self._first_places, self._shares_at(self._first_places)) if self.is_sampled else self._surveyed

    def _shares_at(self, some: Places) -> Tally:
        """A tally that is right for the time served, but perhaps not for the gaps."""
        if not self.is_sampled:
            return self.tally_at(some)
        windows = self.steps.samples(round(limits.SAMPLED_INSTANTS * self.fineness))
        return self._at_instants(windows, some, with_lost=self._with_lost and some is self._first_places)

    def _at_instants(self, windows: Iterable[Window], some: Places, *, with_lost: bool) -> Tally:
        scene = Scene.of(some, self.steps.formation, self.sensor, Needs.of(self.area))
        return tally_at_instants(windows, some, self.steps.formation, scene, with_lost=with_lost)

    @cached_property
    def _hole(self) -> tuple[Places, Tally] | None:
        """Where none of the places has a gap: some between them that have, if any are found.

        A hole that opens between the places would reach one of them, if each footprint were smaller by their spacing.
        So closer places are put about those that it would reach, and then closer ones again.
        """
        if self.area.dops or self.is_sampled:  # in so long a span, it would have met one of them
            return None
        spacing = layout.spacing_for(self.box, self.typical)
        near = self.tally_at(self.places, inset=0.7 * spacing).unserved(self.life)
        for start in self.places.largest_of_circles(near, _NEAR_MISSES):
            worst = start
            for scale in (1, 1 / 3, 1 / 9):
                if not worst.value:
                    break
                patch = layout.patch_about(self.box, worst, self.typical, scale)
                if (tally := self.tally_at(patch)).gaps.any():
                    return patch, tally
                worst = patch.largest(self.tally_at(patch, inset=0.7 * spacing * scale / 3).unserved(self.life))
        return None

    @cached_property
    def _sliver(self) -> WorstPlace | None:
        """None where one craft is not enough, or the area has no width."""
        if self.area.craft_needed > 1 or not self.box.width:
            return None
        for latitude in (self.box.south, self.box.north):
            if abs(latitude) > self.steps.highest_latitude + self.widest + self.steps.formation.flattening * 2:
                return WorstPlace(self.life, latitude, self.box.west)
        search = slivers.Search(self.steps, self._sliver_step, self.sensor, self.typical, self.widest)
        tracks = self.steps.highest_latitude, self.steps.track_shift
        return search.longest_gap(self.box, layout.sliver_circles(self.box, self.typical, *tracks, self.fineness))


class OnePlace:
    """The same figures for an area of no size, which are those of a site there."""

    is_sampled = False

    def __init__(self, steps: Steps, area: Area) -> None:
        where = math.radians(area.latitude[0]), math.radians(area.longitude[0])
        service = places.Service.of(steps, places.sight_at(steps.formation, area, *where), area)
        self._steps, self._service, served, life = steps, service, service.served, steps.formation.life
        self.coverage, self.mean_gap = places.share_of(served, life), places.mean_gap(served, life)
        self.worst_coverage, self.worst_day = WorstPlace(self.coverage, *where), places.worst_day(served, life)
        self.longest_gap = WorstPlace(places.longest_gap(served, life), *where)
        figures = np.reshape([self.coverage, self.longest_gap.value], (2, 1, 1))
        self.ground_map = GroundMap(*np.reshape(where, (2, 1)), *figures)

    @property
    def one_lost(self) -> float:
        return share_without_one(self._steps, [self._service])


def survey_of(steps: Steps, area: Area, *, with_lost: bool) -> Survey | OnePlace:
    return OnePlace(steps, area) if area.is_one_place else Survey(steps, area, with_lost=with_lost)


def _footprints(steps: Steps, sensor: Sensor, height: float) -> list[float]:
    """In order, from the equator and from a pole, for craft at some heights. A limit on range may favour any."""
    shape = height, steps.formation.surface, steps.formation.flattening
    distances = steps.lowest + (steps.highest - steps.lowest) * np.arange(LANES) / (LANES - 1)
    circles = circle_at(0.0, *shape), circle_at(math.pi / 2, *shape)
    return sorted(angle for each in circles for angle in footprint(sensor, each, distances - each.centre).tolist())


def _as_a_share(value: float) -> float:
    """Without the round-off of a long sum, so that all of the time is just 1, and none is just 0."""
    return float(np.rint(value)) if min(abs(value), abs(1 - value)) < 1e-11 else float(np.clip(value, 0, 1))
