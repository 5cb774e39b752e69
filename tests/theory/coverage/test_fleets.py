"""Patterns and dilution of precision, against Ballard, the GPS standard and brute force."""

import numpy as np
import pytest

import sweep
from sweep.evaluation import cases
from sweep.inputs import limits
from tests.helpers import reference
from tests.theory.coverage.brute_force import counts, evaluated, instants, on_the_ball, runs, seen_from

ORBIT = {"a": 11000, "e": 0.3, "i": 58, "argp": 80}


def walker(days, craft, planes, phasing, spread=360, **elements):
    """By [craft, day, 3]."""
    slots = [(p, k) for p in range(planes) for k in range(craft // planes)]
    angles = [{"raan": p * spread / planes, "mean_anomaly": 360 * (k * planes + p * phasing) / craft} for p, k in slots]
    return np.stack([on_the_ball(days, **elements, **own) for own in angles])


def served(paths, latitude, longitude, needed=1, **limits):
    """By [day], with each DOP from the inverse of the whole 4×4 matrix."""
    in_view, lines = counts(paths, latitude, longitude, **limits), seen_from(paths, latitude, longitude)
    rows = np.concatenate([lines / np.linalg.norm(lines, axis=-1, keepdims=True), np.ones((*in_view.shape, 1))], -1)
    variances = np.einsum(
        "dii->di", np.linalg.inv(np.einsum("cd,cdi,cdj->dij", in_view, rows, rows) + 1e-12 * np.eye(4))
    )
    found = in_view.sum(axis=0) >= needed
    for key, count in (("max_hdop", 2), ("max_pdop", 3), ("max_gdop", 4)):
        if key in limits:
            found &= (in_view.sum(axis=0) >= 4) & (abs(variances[:, :count]).sum(axis=1) <= limits[key] ** 2)
    return found


@pytest.mark.parametrize("row", reference("walker"), ids=lambda row: f"{row['craft']:g}")
def test_ballard_s_patterns_cover_the_globe_just_from_their_heights(row):
    sizes, fleet = 3000 / np.cos(np.radians(row["angle"] + np.array([-0.3, 0.1]))), "{craft:g}/{planes:g}/{phasing:g}"
    found = evaluated(8, elements={"a": sizes, "i": row["i"]}, area={"min_elevation": 0}, fleet=fleet.format(**row))
    assert found.coverage_worst[0] < 1 == found.coverage_worst[1] == found.coverage[1]
    assert found.revisit_max[0] > 0 == found.revisit_max[1] == found.revisit_mean[1]


LIMITS = [
    {"needed": 4, "min_elevation": 12},
    {"max_gdop": 6},
    {"max_pdop": 4, "min_elevation": 10},
    {"max_hdop": 1.6, "needed": 5},
]


@pytest.mark.parametrize("limits", LIMITS, ids=lambda limits: next(iter(limits)))
def test_an_area_against_brute_force(limits):
    paths = walker(instants(2, 120), 12, 3, 2, 300, **ORBIT)
    where = [(np.degrees(np.arcsin(-0.5 - (j + 0.5) / 12)), 15 * (k + 0.5)) for j in range(6) for k in range(6)]
    shares = np.mean([served(paths, *place, **limits).mean() for place in where])
    lost = min(np.mean([served(np.delete(paths, k, 0), *place, **limits).mean() for place in where]) for k in range(12))
    area = {"latitude": [-90, -30], "longitude": [0, 90]} | limits
    found = evaluated(2, elements=ORBIT, area=area, fleet={"craft": 12, "planes": 3, "phasing": 2, "spread": 300})
    assert 0.02 < lost < shares - 0.01 < 0.97
    assert [found.coverage.item(), found.coverage_one_lost.item()] == pytest.approx([shares, lost], abs=0.005)


@pytest.mark.parametrize("limits", LIMITS, ids=lambda limits: next(iter(limits)))
def test_a_site_against_brute_force(limits):
    paths, site = walker(instants(2, 15), 12, 4, 1, **ORBIT), {"latitude": -50, "longitude": 70} | limits
    is_served, lost = served(paths, **site), min(served(np.delete(paths, k, 0), **site).mean() for k in range(12))
    found = evaluated(2, elements=ORBIT, site=site, area=site, fleet="12/4/1")
    assert [found.contact.item(), found.contact_one_lost.item()] == pytest.approx([is_served.mean(), lost], abs=0.002)
    assert found.max_gap.item() == pytest.approx(runs(~is_served).max() / 240, abs=0.01)
    assert found.coverage_one_lost == found.contact_one_lost


@pytest.mark.parametrize("key", ["max_gdop", "max_pdop", "max_hdop"])
def test_a_singular_geometry_meets_no_limit(key):
    """From a pole, the craft on a circle about the equator all have one elevation. From under it, one plane."""
    area = {"min_elevation": -60, key: limits.DOP}
    for latitude in (90, 0):
        found = evaluated(1, ["coverage"], elements={"a": 30000, "i": 0}, area=area | {"latitude": latitude}, fleet=9)
        assert found.coverage == 0


def test_a_long_span_s_shares_are_sampled_and_its_gaps_are_not(monkeypatch):
    keys = {"elements": ORBIT, "area": {"latitude": [-90, -85], "max_pdop": 5}, "fleet": "8/4/1"}
    sampled = evaluated(300, **keys)
    monkeypatch.setattr(limits, "UNSAMPLED_REVOLUTIONS", 10**6)
    whole = evaluated(300, **keys)
    for name in ("coverage", "coverage_worst", "coverage_one_lost"):
        assert 0 < abs(sampled[name] - whole[name]) < 0.004
    assert sampled.revisit_max == whole.revisit_max and sampled.revisit_mean == whole.revisit_mean
    assert "from 65,536 instants" in sampled.notes


LUNAR = {"body": "moon", "harmonics": "4x4+earth+sun", "epoch": "2029-06-01", "site": {"latitude": -90}}


def test_each_plane_has_its_own_start_and_the_fleet_has_the_worst_of_them():
    keys = LUNAR | {"solve": {"start": "frozen", "days": 200}, "errors": {"a": 5, "samples": 8}}
    keys["output"] = {"variables": ["min_altitude", "max_altitude", "max_eclipse", "min_altitude_p05", "contact"]}
    grid = {"a": 6142, "i": 55, "argp": 90}
    planes = sweep.evaluate(keys | {"grid": grid | {"raan": [20, 80, 140]}}).squeeze().compute()
    fleet = {"craft": 6, "planes": 3, "spread": 180}
    found = sweep.evaluate(keys | {"grid": grid | {"raan": 20}, "fleet": fleet}).squeeze().compute()
    assert np.ptp(planes.min_altitude.values) > 1 and found.start_e == planes.start_e[0]
    for name in ("min_altitude", "min_altitude_p05"):
        assert found[name] == planes[name].min()
    for name in ("max_altitude", "max_eclipse"):
        assert found[name] == planes[name].max()


def test_the_numbers_of_a_pattern_as_axes(monkeypatch):
    grid = {"a": [6000, 7000], "i": 55, "argp": 90, "raan": 0}
    keys = LUNAR | {"solve": {"start": "frozen", "days": 20}, "site": {"latitude": -90, "needed": 2}}
    axes = {"fleet.craft": [4, 6], "fleet.planes": [2, 3, 5], "fleet.phasing": [0, 2]}
    tunings, started = [], cases.started
    monkeypatch.setattr(cases, "started", lambda *given: tunings.append(len(given[1])) or started(*given))
    found = sweep.evaluate(keys | {"grid": grid | axes}).squeeze().compute()
    assert sum(tunings) == 2 * (2 + 3) and found.min_altitude.dims == ("a", "fleet_planes")
    is_valid = [[[1, 0], [0, 0], [0, 0]], [[1, 0], [1, 1], [0, 0]]]
    np.testing.assert_array_equal(np.isfinite(found.contact), [is_valid] * 2)
    one = sweep.evaluate(keys | {"grid": grid | {"a": 7000}, "fleet": "6/3/2"})
    assert found.contact.sel(a=7000, fleet_craft=6, fleet_planes=3, fleet_phasing=2) == one.contact.squeeze()


def test_a_pattern_of_round_orbits_is_in_the_argument_of_latitude():
    """Each plane's tuned start has its periapsis somewhere else."""
    keys = {"harmonics": "J2+earth+sun", "epoch": "2029-01-01", "a": 5000, "e": 0, "i": 30, "raan": 0, "days": 60}
    keys |= {"fleet": "6/3/1", "site": {"latitude": 10, "longitude": 0, "needed": 2}}
    tuned = sweep.orbit(**keys | {"e": None}, frozen=True).isel(solution=0)
    assert np.ptp(tuned.craft_argp.values) > 30
    leads = (tuned.craft_argp + tuned.craft_mean_anomaly - tuned.craft_argp[0]) % 360
    np.testing.assert_allclose(leads, [0, 180, 60, 240, 120, 300], atol=1e-6)
    circles = sweep.orbit(**keys | {"mean_anomaly": tuned.start_argp.item()}).squeeze()
    assert tuned.contact.item() == pytest.approx(circles.contact.item(), abs=0.02)
