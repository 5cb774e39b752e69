from dataclasses import replace

import numpy as np
import pytest

import sweep
from sweep.gravity.dating import dated
from sweep.theory.aim import Aim
from sweep.theory.evolution.relays import frozen_to_the_earths_path
from sweep.theory.evolution.tuning import tune
from sweep.theory.follow import follow
from sweep.theory.starts import Starts
from sweep.theory.watchers.request import Request
from tests.helpers import model_of, reference


@pytest.mark.parametrize("row", reference("tuned"), ids=lambda row: f"{row['a']:.0f}-{row['i']:.0f}")
def test_against_an_outside_optimiser(row):
    model = dated(sweep.load_body("moon"), model_of("moon", row["harmonics"]), row["epoch"])
    design = Starts.of(model, *(row[key] for key in ("a", "e", "i", "raan", "argp")))
    aim = Aim(frozen=True, sun_sync=False, days=row["days"])
    tuned = tune(model, design, aim)
    assert tuned.wander == pytest.approx([row["wander"]], rel=0.003)
    untuned = follow(model, replace(design, design=design), Request(days=row["days"], watchers=("wander",), aim=aim))
    assert untuned["wander"] == pytest.approx([row["untuned_wander"]], rel=0.003)
    assert tuned.starts.i == pytest.approx([row["start_i"]], abs=0.3)


def test_the_map_of_tuned_starts():
    row = reference("tuned")[2]
    keys = {"body": "moon", "harmonics": row["harmonics"], "epoch": row["epoch"], "solve": {"days": row["days"]}}
    keys |= {"grid": {"a": [row["a"], 4500], "i": [row["i"], 51], "raan": [0, 90]}}
    result = sweep.evaluate(keys | {"output": {"variables": ["tuned_e"]}}).compute()
    assert result.tuned_e.dims == ("harmonics", "a", "i", "raan", "root")
    assert (np.isfinite(result.tuned_e) == result.frozen_stable).all() and not result.tuned_failed.any()
    assert (result.tuned_count == result.frozen_stable.sum("root")).all()

    cell = result.isel(harmonics=0, a=0, i=0, raan=0)
    cell = cell.isel(root=int(np.flatnonzero(cell.frozen_stable & (cell.frozen_argp == 90))[0]))
    assert cell.frozen_e == pytest.approx(row["e"], abs=0.002)  # the row's design leaves the Sun out
    for name, key, within in (
        ("e", "start_e", 0.002),
        ("i", "start_i", 0.1),
        ("argp", "start_argp", 0.2),
        ("wander", "wander", 1e-3),
        ("min_altitude", "min_altitude", 10),
    ):
        assert cell[f"tuned_{name}"] == pytest.approx(row[key], abs=within)


def test_a_relay_is_tuned_in_a_full_field_though_its_design_dives():
    """Untuned, it hits on day 99. The higher degrees hardly move it, so 8x8 must give about the same."""
    keys = {"body": "moon", "harmonics": ["8x8+earth+sun", "30x30+earth+sun"], "epoch": "2029-06-01"}
    keys |= {"grid": {"period": 12, "i": 56, "raan": 0, "argp": 90}, "solve": {"days": 1826, "start": "frozen"}}
    low, full = sweep.evaluate(keys).min_altitude.values.ravel()
    assert 80 < full == pytest.approx(low, abs=8)


def test_a_relays_first_guess_has_its_design_against_the_earths_path():
    model = dated(sweep.load_body("moon"), model_of("moon", "J2+earth"), "2029-06-01")
    guess = frozen_to_the_earths_path(model, Starts.of(model, 6500, 0.6, 52, 40, 90))
    found = sweep.orbit(harmonics="J2+earth", epoch="2029-06-01", a=6500, e=0.6, i=guess.i, raan=40, argp=guess.argp)
    assert [found.earth_plane_i.item(), found.earth_plane_argp.item()] == pytest.approx([52, 90])


def test_a_relay_is_tuned_roughly_but_its_wander_is_that_of_the_whole_field():
    forces = {"body": "moon", "harmonics": "16x16+earth+sun", "epoch": "2029-06-01"}
    grid = {"grid": {"a": 6142, "i": 56, "raan": 0}, "solve": {"days": 400}, "output": {"variables": ["tuned_e"]}}
    cell = sweep.evaluate(forces | grid).compute().squeeze()
    cell = cell.isel(root=int(np.flatnonzero(cell.frozen_stable & (cell.frozen_argp == 90))[0]))
    orbits = sweep.orbit(a=6142, i=56, raan=0, argp=90, frozen=True, days=400, **forces)
    assert cell.tuned_wander.item() == pytest.approx(orbits.wander[orbits.e.argmax("solution")].item(), rel=1e-7)
