"""Which places of an area are looked at. Angles are in radians.

They lie on circles of latitude, with the area's edges among them. Each stands for the patch about it, so a sum over
them is the trapezoidal rule. They are a third of a footprint's radius apart, within the bounds below.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

_ACROSS_A_FOOTPRINT = 3  # its radius
_WIDEST = math.radians(4)
_FEWEST = 10  # spaces along the area's longer side
_MOST_CIRCLES, _MOST_ON_A_CIRCLE = 48, 2048
_STEEP = 0.01  # of the area's mean
_PATCH = 3  # places on each side of a patch's middle

_FEWEST_SLIVERS, _MOST_SLIVERS = 10, 96  # circles over all the latitudes, and again over the next
_LOW_BAND = math.radians(12)  # the part nearest the equator, where the tracks are farthest apart


class Box(NamedTuple):
    south: float
    north: float
    west: float
    width: float  # eastward, up to a whole turn
    height: float  # km

    @property
    def is_all_round(self) -> bool:
        return self.width >= math.tau

    @property
    def lowest_latitude(self) -> float:
        """The one nearest the equator."""
        return min(max(0.0, self.south), self.north)


class WorstPlace(NamedTuple):
    value: float
    latitude: float
    longitude: float


class Places(NamedTuple):
    """Circles of latitude, each with places at even steps of longitude. They are numbered circle by circle."""

    latitudes: np.ndarray  # by [circle], in radians
    first: np.ndarray  # by [circle], and one more: the number of its first place
    box: Box  # on whose west edge each circle's first place is
    spacing: np.ndarray  # by [circle], in turns
    weights: np.ndarray  # by [place]: its share of its circle
    bands: np.ndarray  # by [circle]: its share of the area

    @property
    def circle_of(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.latitudes)), np.diff(self.first))

    def by_circle(self, values: np.ndarray) -> np.ndarray:
        """The means of values by [place]."""
        return np.add.reduceat(self.weights * values, self.first[:-1])

    @property
    def coordinates(self) -> tuple[np.ndarray, np.ndarray]:
        """The latitude and the longitude of each place, in radians."""
        circle = self.circle_of
        turns = self.spacing[circle] * (np.arange(len(circle)) - self.first[circle])
        return self.latitudes[circle], self.box.west + math.tau * turns

    def largest(self, values: np.ndarray) -> WorstPlace:
        """The place with the most of some values by [place]."""
        return self._with(values, int(values.argmax()))

    def largest_of_circles(self, values: np.ndarray, count: int) -> list[WorstPlace]:
        """Likewise on each circle, for so many circles, from the one with the most."""
        tops = (first + int(values[first:last].argmax()) for first, last in pairwise(self.first.tolist()))
        return [self._with(values, k) for k in sorted(tops, key=values.__getitem__, reverse=True)[:count]]

    def _with(self, values: np.ndarray, place: int) -> WorstPlace:
        return WorstPlace(float(values[place]), *(float(axis[place]) for axis in self.coordinates))


def spacing_for(box: Box, footprint: float) -> float:
    longer = max(box.north - box.south, min(box.width, 1.0) * math.cos(box.lowest_latitude))
    if box.is_all_round and box.north > box.south:  # it is much the same all round
        longer = max(box.north - box.south, _WIDEST / 2)
    return min(footprint / _ACROSS_A_FOOTPRINT, _WIDEST, longer / _FEWEST or _WIDEST)


def first_circles(box: Box, footprint: float, turning: np.ndarray, fineness: float = 1) -> np.ndarray:
    """`turning` has the latitudes at which the tracks turn back. `fineness` is for tests: more in each direction."""
    most = _MOST_CIRCLES * fineness if box.width else _MOST_ON_A_CIRCLE
    latitudes = _evenly(box.south, box.north, spacing_for(box, footprint) / fineness, most)
    return _with_turning_circles(latitudes, footprint, turning, fineness) if len(latitudes) > 1 else latitudes


def circles_to_add(places: Places, means: np.ndarray) -> np.ndarray:
    """Halfway between any two whose means differ by so much that the area's mean hangs on where the change comes."""
    doubts = abs(np.diff(means)) * np.diff(np.sin(places.latitudes)) / (np.ptp(np.sin(places.latitudes)) or 1)
    is_steep = doubts > _STEEP * (places.bands @ means)
    return ((places.latitudes[1:] + places.latitudes[:-1]) / 2)[is_steep]


def on_circles(box: Box, latitudes: np.ndarray, footprint: float, fineness: float = 1) -> Places:
    counts = np.ceil(box.width * np.cos(latitudes) * fineness / spacing_for(box, footprint) - 1e-9)
    return _places(box, latitudes, np.clip(counts, 1, _MOST_ON_A_CIRCLE * fineness).astype(int))


def patch_about(box: Box, middle: WorstPlace, footprint: float, scale: float = 1) -> Places:
    """Closer places, out to the neighbours of one of the area's or a `scale` of that, within the area."""
    (_, latitude, longitude), spacing = middle, scale * spacing_for(box, footprint)
    tall = max(spacing, scale * (box.north - box.south) / _MOST_CIRCLES)
    wide = min(spacing / max(math.cos(latitude), 1e-9), math.pi)
    low, high = -wide, wide
    if not box.is_all_round:
        inside = min((longitude - box.west + 1e-9) % math.tau, box.width)
        low, high = max(low, -inside), min(high, box.width - inside)
    latitudes = np.unique(np.clip(latitude + tall * np.linspace(-1, 1, 2 * _PATCH + 1), box.south, box.north))
    patch = box._replace(west=longitude + low, width=high - low)
    return _places(patch, latitudes, np.full(len(latitudes), 2 * _PATCH))


def sliver_circles(box: Box, footprint: float, top: float, track_shift: float, fineness: float = 1) -> np.ndarray:
    """The latitudes at which to look for the longest gap, for tracks that turn back at the latitude `top`.

    A hole is where a strip between northbound tracks crosses one between southbound tracks. From one circle to the
    next those two slide past each other, the more so the more the tracks slant. That is kept to half a footprint.
    """
    top = min(max(top, 0.02), math.pi / 2 - 1e-6)

    def circles(south: float, north: float) -> np.ndarray:
        along = np.arcsin(np.clip(np.sin([south, north]) / math.sin(top), -1, 1))  # the orbit, from its node
        slide = 2 * np.ptp(np.arctan(np.tan(along) * math.cos(top)) + along * min(track_shift / math.tau, 0.1))
        count = fineness * math.ceil(min(max(2 * slide / footprint, _FEWEST_SLIVERS), _MOST_SLIVERS))
        return _evenly(south, north, footprint / (16 * fineness), count)

    low, every = box.lowest_latitude, circles(box.south, box.north)
    if box.north - box.south <= 2 * _LOW_BAND:
        return every
    return np.union1d(every, circles(max(low - _LOW_BAND, box.south), min(low + _LOW_BAND, box.north)))


def circles_about(latitudes: np.ndarray, gaps: np.ndarray, *, everywhere: bool) -> np.ndarray:
    """More of them beside the three with the longest gaps; and, if `everywhere`, halfway between each two."""
    numbers = np.arange(len(latitudes))
    beside = (np.argsort(gaps)[-3:, None] + np.array([-2, -1, 1, 2]) / 3).ravel()
    return np.unique(np.interp(np.r_[beside, numbers + 0.5] if everywhere else beside, numbers, latitudes))


def _evenly(first: float, last: float, spacing: float, most: float) -> np.ndarray:
    return np.linspace(first, last, 1 + int(min(math.ceil((last - first) / spacing - 1e-9), most)))


def _with_turning_circles(latitudes: np.ndarray, footprint: float, turning: np.ndarray, fineness: float) -> np.ndarray:
    """A craft lingers where its track turns back, so a narrow footprint's coverage has a sharp peak there.

    Circles are added across each peak, and down its side at steps that grow until they are as wide as the others.
    """
    spacing = latitudes[1] - latitudes[0]
    if spacing < footprint / 2:
        return latitudes
    side = footprint * 1.5 ** np.arange(1, math.log(3 * spacing / footprint, 1.5) + 1, 1 / fineness)
    offsets = np.r_[footprint * np.linspace(-1, 1, round(10 * fineness) + 1), -side]
    added = np.outer([-1, 1], turning[:, None] + offsets).ravel()
    return np.union1d(latitudes, added[(added > latitudes[0]) & (added < latitudes[-1])])


def _places(box: Box, latitudes: np.ndarray, spaces: np.ndarray) -> Places:
    """With so many spaces between the places of each circle."""
    counts = spaces + (not box.is_all_round) if box.width else np.ones_like(spaces)
    first = np.r_[0, np.cumsum(counts)]
    bounds = np.r_[latitudes[0], (latitudes[1:] + latitudes[:-1]) / 2, latitudes[-1]]
    bands = np.diff(np.sin(bounds) if box.width else bounds) if len(latitudes) > 1 else np.ones(1)
    weights = np.repeat(1 / spaces if box.width else np.ones(len(spaces)), counts)
    if box.width and not box.is_all_round:
        weights[np.r_[first[:-1], first[1:] - 1]] /= 2
    spacing = (box.width or math.tau) / math.tau / spaces
    return Places(latitudes, first, box, spacing, weights, bands / bands.sum())
