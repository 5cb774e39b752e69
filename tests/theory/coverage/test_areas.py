"""Areas, against published revisit times, brute force and the laws of geometry."""

import tracemalloc

import numpy as np
import pytest

import sweep
from sweep.gravity.dating import dated
from sweep.inputs.area import Area
from sweep.inputs.fleet import Fleet
from sweep.reporting.shares import no_progress
from sweep.theory.coverage import places
from sweep.theory.coverage.areas import Survey
from sweep.theory.coverage.steps import Steps
from sweep.theory.evolution.propagation import evolve
from sweep.theory.starts import Starts
from sweep.theory.watchers.formations import formations
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Track, ephemeris_days
from tests.helpers import model_of, reference
from tests.theory.coverage.brute_force import BALL, counts, evaluated, instants, on_the_ball, runs


def steps_of(body, harmonics, days, fleet=1, epoch=None, **elements):
    body, fleet = sweep.load_body(body), Fleet.from_keys(fleet)
    model, request = dated(body, model_of(body, harmonics), epoch, days), Request(days=days, watchers=(), fleet=fleet)
    starts, rows = Starts.of(model, **elements, raan=fleet.nodes), ephemeris_days(model, days, is_flown=False)
    track = Track(model, starts, rows, evolve(model, starts, rows, with_histories=True), None, None, no_progress, None)
    ((_, formation),) = formations(track, request, has_sky=bool(epoch))
    return Steps(formation, no_progress)


@pytest.mark.parametrize("row", reference("revisit"), ids=lambda row: f"{row['altitude']:g}-{row['i']:g}")
def test_the_revisit_times_of_crisp_and_others(row):
    fleet = {key: row[key] for key in ("craft", "planes", "phasing")}
    area, elements = {"latitude": [0, 0], "min_elevation": row["min_elevation"]}, {x: row[x] for x in ("altitude", "i")}
    found = evaluated(60, ["revisit_max"], "earth", elements=elements, area=area, fleet=fleet)
    assert found.revisit_max.item() == pytest.approx(row["revisit_max"], rel=0.01)


CASES = {
    "elevation": ({"a": 3600, "i": 60}, 1, {"latitude": [10, 40], "longitude": [350, 30], "min_elevation": 10}),
    "off nadir": ({"a": 4200, "e": 0.1, "i": 100, "argp": 30}, 1, {"latitude": [-90, -60], "off_nadir": 25}),
    "swath": ({"a": 3400, "i": 50}, 2, {"latitude": [30, 52], "longitude": [0, 25], "swath": 900}),
    "range": ({"a": 8000, "e": 0.55, "i": 63, "argp": 270}, 1, {"latitude": [-50, 20], "max_range": 5000}),
    "several": ({"a": 7000, "e": 0.2, "i": 70}, 7, {"latitude": [20, 70], "needed": 2, "min_elevation": 12}),
    "aloft": ({"a": 4500, "i": 20}, 2, {"latitude": [0, 50], "height": 300, "min_elevation": -15}),
}


@pytest.mark.parametrize(("elements", "craft", "area"), CASES.values(), ids=CASES)
def test_against_brute_force(elements, craft, area):
    """From places of equal area. Those at the edges count only for the worst."""
    days, seconds = instants(3, 30), 30
    paths = np.stack([on_the_ball(days, **elements, mean_anomaly=360 * k / craft) for k in range(craft)])
    (west, east), limits = area.get("longitude", [0, 360]), {k: x for k, x in area.items() if "itude" not in k}
    inner = (np.arange(14) + 0.5) / 14
    sines = np.interp(np.r_[inner, 0, 1], [0, 1], np.sin(np.radians(area["latitude"])))
    shares, longest, mean = np.zeros((3, 16, 16))
    for j, latitude in enumerate(np.degrees(np.arcsin(sines))):
        for k, longitude in enumerate(west + ((east - west) % 360 or 360) * np.r_[inner, 0, 1]):
            served = counts(paths, latitude, longitude, **limits).sum(axis=0) >= area.get("needed", 1)
            gaps = runs(~served) * seconds / 3600
            shares[j, k], longest[j, k], mean[j, k] = served.mean(), gaps.max(initial=0), gaps.sum() / max(len(gaps), 1)

    found = evaluated(3, elements=elements, area=area, fleet={"craft": craft})
    assert found.coverage.item() == pytest.approx(shares[:14, :14].mean(), rel=0.015)
    assert found.revisit_mean.item() == pytest.approx(mean[:14, :14].mean(), rel=0.05)
    assert 0.75 * shares.min() <= found.coverage_worst <= shares.min() + 5e-4
    assert found.revisit_max >= 0.99 * longest.max() - 0.02


@pytest.mark.parametrize(("elements", "craft", "area"), CASES.values(), ids=CASES)
def test_the_worst_places_are_what_they_are_said_to_be(elements, craft, area):
    start = {"e": 0, "raan": 0, "argp": 0} | elements
    found = sweep.orbit(body=sweep.load_body(**BALL), harmonics="J2", days=3, area=area, craft=craft, **start).squeeze()
    paths = np.stack([on_the_ball(instants(3, 2), **elements, mean_anomaly=360 * k / craft) for k in range(craft)])

    def served(stem):
        where = {name: found[f"{stem}_{name}"].item() for name in ("latitude", "longitude")}
        assert area["latitude"][0] - 1e-9 <= where["latitude"] <= area["latitude"][1] + 1e-9
        return counts(paths, **area | where).sum(axis=0) >= area.get("needed", 1)

    assert runs(~served("revisit")).max() / 1800 == pytest.approx(found.revisit_max.item(), rel=0.02)
    total = np.r_[0, np.cumsum(served("worst"))]
    assert total[-1] / (len(total) - 1) == pytest.approx(found.coverage_worst.item(), abs=1e-3)
    assert (total[43200:] - total[:-43200]).min() / 43200 == pytest.approx(found.coverage_worst_day.item(), abs=3e-4)


@pytest.mark.parametrize(("key", "value"), [("min_elevation", 5), ("off_nadir", 10), ("swath", 30), ("max_range", 700)])
def test_the_globe_s_coverage_is_the_share_of_it_in_one_footprint(key, value):
    r, radius, angle = 3500, 3000, np.radians(value)
    footprint = {
        "min_elevation": lambda: np.arccos(radius / r * np.cos(angle)) - angle,
        "off_nadir": lambda: np.arcsin(r / radius * np.sin(angle)) - angle,
        "swath": lambda: value / 2 / radius,
        "max_range": lambda: np.arccos((r * r + radius**2 - value**2) / (2 * r * radius)),
    }[key]()
    found = evaluated(20, ["coverage"], elements={"a": r, "i": [0, 35, 90, 98]}, area={key: value})
    np.testing.assert_allclose(found.coverage, (1 - np.cos(footprint)) / 2, rtol=0.04)


def test_a_sliver_between_two_tracks_is_found():
    """A polar track that repeats after 14 revolutions crosses the equator 28 times, 337 km apart."""
    a = (40000 / (np.radians(14 * 300) / 86400) ** 2) ** (1 / 3)
    body, spacing = BALL | {"reference_radius": 1500}, 2 * np.pi * 1500 / 28
    swaths = spacing * np.cos(np.arctan(1 / 14)) + np.array([-0.5, 0.5])  # the body's turn slants the track
    found = evaluated(12, None, body, elements={"a": a, "i": 90, "area.swath": swaths}, area={"latitude": [0, 0]})
    assert found.revisit_max.values == pytest.approx([12 * 24, 24 * 360 / 300], rel=1e-3)
    assert found.coverage_worst[0] == 0 < found.coverage_worst[1]


FINER = {
    "imager": ("earth", 30, 1, {"a": 7000, "i": 97.9}, {"latitude": [35, 45], "off_nadir": 30, "min_sun": 10}),
    "narrow": ("earth", 40, 1, {"a": 7083, "i": 98.2}, {"latitude": [-60, 60], "swath": 185}),
    "country": ("earth", 30, 3, {"a": 6900, "i": 53}, {"latitude": [47, 55], "longitude": [6, 15], "swath": 400}),
    "globe": ("earth", 5, 6, {"a": 7600, "i": 85}, {}),
    "relays": ("moon", 28, 3, {"a": 6142, "e": 0.58, "i": 55, "argp": 90}, {"latitude": [-90, -60], "needed": 2}),
    "mapper": ("moon", 60, 1, {"a": 1837, "e": 0.01, "i": 89}, {"latitude": [-90, -75], "off_nadir": 20}),
}


@pytest.mark.parametrize(("body", "days", "craft", "elements", "area"), FINER.values(), ids=FINER)
def test_twice_the_places_and_steps_change_little(body, days, craft, elements, area):
    steps = steps_of(body, "J2", days, craft, "2029-03-01", **elements)
    usual, finer = (Survey(steps, Area(**area), fineness) for fineness in (1, 2))
    assert len(finer.places.weights) > 2 * len(usual.places.weights) and finer.step < 0.55 * usual.step
    assert usual.coverage == pytest.approx(finer.coverage, abs=min(0.005, 0.02 * finer.coverage))
    assert usual.worst_coverage.value == pytest.approx(finer.worst_coverage.value, abs=0.005)
    assert usual.worst_day == pytest.approx(finer.worst_day, abs=0.005)
    assert usual.longest_gap.value == pytest.approx(finer.longest_gap.value, rel=0.05)
    assert usual.mean_gap == pytest.approx(finer.mean_gap, rel=0.05)


@pytest.mark.parametrize(
    "limits", [{"min_elevation": 0}, {"off_nadir": 20, "min_sun": 15}, {"swath": 300, "height": 5}]
)
def test_on_the_ellipsoid_each_place_has_what_a_site_there_would(limits):
    steps = steps_of("earth", "J2", 10, 2, "2029-06-01", a=7100, e=0.02, i=70)
    survey = Survey(steps, Area(latitude=(40, 72), longitude=(100, 130), **limits))
    some = np.arange(0, len(survey.places.weights), len(survey.places.weights) // 40)
    served = [survey.served_at(*(axis[k] for axis in survey.places.coordinates)) for k in some]
    times, gaps = [np.diff(each).sum() for each in served], [places.longest_gap(each, 10) for each in served]
    np.testing.assert_allclose(survey.tally.served[some], times, rtol=0.02, atol=5 / 86400)
    assert survey.tally.served[some].sum() == pytest.approx(sum(times), rel=0.003)
    assert np.quantile(86400 * abs(survey.tally.longest_gap[some] - gaps), 0.9) < 10  # a grazing pass can go either way


def test_an_area_of_one_place_is_a_site():
    place = {"latitude": 20, "longitude": 33, "off_nadir": 40}
    found = evaluated(9, elements={"a": 3700, "i": 55}, area=place, site=place)
    assert found.coverage == found.coverage_worst == found.contact > 0 and found.revisit_max == found.max_gap
    gaps = 9 * found.passes + 1
    assert found.revisit_mean.item() == pytest.approx((9 * 24 * (1 - found.contact) / gaps).item())


def test_a_sun_synchronous_orbit_has_half_its_passes_at_night():
    elements, area = {"altitude": 700, "i": 98.19, "ltan": "22:30"}, {"latitude": [-20, 20], "off_nadir": 58}
    keys = {"body": "earth", "harmonics": "J2", "epoch": "2029-03-20", "solve": {"days": 10}, "area": area}
    grid = elements | {"e": 0, "argp": 0, "area.min_sun": [-89, 10]}
    found = sweep.evaluate(keys | {"grid": grid}).squeeze().compute()
    assert found.coverage[1].item() == pytest.approx(found.coverage[0].item() / 2, rel=0.01)
    assert 23 < found.revisit_max[1] < 26 and found.revisit_max[0] < 14


def test_a_figure_is_the_same_whichever_others_are_asked_for():
    keys = {"elements": {"a": 3600, "i": [60, 80], "area.swath": [200, 700]}, "area": {"latitude": [0, 30]}}
    together = evaluated(8, **keys)
    for name in ("coverage", "coverage_worst", "coverage_worst_day", "revisit_max", "revisit_mean"):
        alone = evaluated(8, [name], elements={"a": 3600, "i": 80}, area={"latitude": [0, 30], "swath": 700})
        assert together[name].dims == ("i", "area_swath") and alone[name] == together[name][1, 1]


def test_memory_does_not_grow_with_the_span():
    def peak(days):
        survey = Survey(steps_of("earth", "J2", days, a=7000, i=98), Area(latitude=(0, 1), off_nadir=30))
        tracemalloc.start()
        assert survey.coverage > 0 < survey.longest_gap.value
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(800) and peak(3200) < 1.1 * peak(800)


def test_a_hole_between_slanting_tracks_is_found():
    """Tracks that repeat at a low inclination leave holes that are wide in longitude, and thin in latitude."""
    a = sweep.orbit(body="earth", harmonics="J2", repeat="44/3", e=0, i=30).a.item()
    survey = Survey(steps_of("earth", "J2", 20, a=a, i=30), Area(latitude=(8, 29), swath=370))
    assert survey.longest_gap.value == 20 and not survey.served_at(*survey.longest_gap[1:]).size
