"""A law: with `prune`, the shortlist and every number that is computed are those of the full grid."""

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.theory.watchers import odds

LOW = {"altitude": [40, 50, 60, 70, 80, 90], "e": 0.004, "i": [60, 85], "raan": 0, "argp": 90}
HELD = {
    "harmonics": "J2..J7",
    "grid": LOW,
    "solve": {"days": 90},
    "hold": {"altitude": [25, 110], "every": 30},
    "errors": {"a": 2, "e": 0.002, "samples": 12},
    "budget": {"drop_off": {"periapsis": 100, "apoapsis": 300}, "mass": 100, "isp": 220},
}
FLEETS = {
    "harmonics": "J2",
    "grid": {"altitude": [1000, 2000, 4000], "e": 0, "i": [60, 90], "raan": 0, "argp": 0}
    | {"fleet.craft": [2, 3, 4], "fleet.planes": [1, 2], "site.min_elevation": [5, 15]},
    "solve": {"days": 1},
    "area": {"latitude": [-90, -70]},
    "site": {"latitude": -80, "longitude": 0},
    "output": {"variables": ["coverage", "contact", "max_altitude", "raan_dot"]},
}
FROZEN = {
    "harmonics": ["J2+J3+earth", "J2..J5+earth"],
    "grid": {"altitude": [30, 100, 300], "i": [50, 88], "raan": 0},
    "solve": {"start": "frozen", "days": 5},
    "site": {"latitude": -90, "longitude": 0},
}
CHOICES = [
    (HELD, {"require": "survival >= 0.9", "minimize": ["hold_dv_p95", "altitude"]}),
    (HELD, {"require": "min_altitude_p05 >= 26", "minimize": "propellant", "top": 1}),
    (HELD, {"require": ["hold_dv_p95 >= 1", "altitude <= 70"], "maximize": "hold_dv_p95", "top": 2}),
    (FLEETS, {"require": "coverage >= 0.6", "minimize": ["fleet.craft", "max_altitude"]}),
    (FLEETS, {"require": ["raan_dot <= -1e-4", "contact >= 0.3"], "minimize": "altitude", "top": 3}),
    (FROZEN, {"require": "min_altitude >= 60", "maximize": "contact"}),
]


def run(study, choice, folder):
    return sweep.run({"body": "moon"} | study | {"choose": choice}, folder, maps=False)


@pytest.fixture(scope="module")
def whole():
    found = {}

    def of(study, choice):
        if id(study) not in found:
            found[id(study)] = sweep.evaluate({"body": "moon"} | study | {"choose": choice}).compute()
        return found[id(study)]

    return of


@pytest.mark.parametrize(("study", "choice"), CHOICES)
def test_the_shortlist_and_its_numbers_are_those_of_the_full_grid(study, choice, whole, tmp_path):
    full, pruned = whole(study, choice), run(study, choice | {"prune": True}, tmp_path)
    rows, expected = sweep.choose(pruned, top=choice.get("top", 10)), sweep.choose(full, **choice)
    assert expected.sizes["solution"] and "pruned for" not in rows.attrs["cautions"]
    xr.testing.assert_equal(rows, expected)
    assert 0 < pruned.pruned.sum() < pruned.pruned.size and rows.message.startswith("At least")
    for name in {*full} - {"feasible"}:
        is_there = ~pruned.pruned if full[name].dtype == bool else pruned[name].notnull() | ~pruned.pruned
        xr.testing.assert_equal(pruned[name].where(is_there), full[name].where(is_there))
    costly = next(name for name in ("survival", "coverage", "contact") if name in full)
    assert pruned[costly].where(pruned.pruned).isnull().all()
    assert "hold" in study or pruned.lifetime.equals(full.lifetime)


def test_samples_are_spent_only_where_they_can_matter(tmp_path, monkeypatch):
    counts, scattered = [], odds.scattered
    monkeypatch.setattr(
        odds, "scattered", lambda x, errors: counts.append(len(x) * errors.samples) or scattered(x, errors)
    )
    pruned = run(HELD, {"minimize": "hold_dv_p95", "top": 1, "prune": True}, tmp_path)
    whole_cells = int((~pruned.pruned).sum())
    assert sum(counts) == 12 * whole_cells + 2 * 12 and whole_cells <= 6


def test_another_choice_is_told_what_was_left_out(cli, tmp_path):
    pruned = run(FLEETS, CHOICES[3][1] | {"prune": True}, tmp_path)
    count = int(pruned.pruned.sum())
    assert f"Pruned: {count} cells fail a requirement, or could not" in cli("choose", tmp_path / "sweep.zarr")[1]
    assert (
        f"{count} cells were pruned for the grid's own choice"
        in sweep.choose(pruned, maximize="coverage").attrs["cautions"]
    )
    assert "pruned for" in sweep.choose(pruned.sel(fleet_craft=[4])).attrs["cautions"]
    assert "pruned for" not in sweep.choose(pruned, maximize="max_altitude").attrs["cautions"]
    figure = sweep.plot(pruned, "coverage", x="i", y="altitude", fleet_craft=4).figure
    assert "pruned" in " ".join(text.get_text() for text in figure.findobj(lambda each: hasattr(each, "get_text")))
    assert not sweep.evaluate({"body": "moon"} | FLEETS | {"choose": CHOICES[3][1] | {"prune": True}}).pruned.any()


def test_with_none_that_will_do_a_pruned_cell_is_not_blamed_for_what_it_lacks(tmp_path):
    choice = {"require": ["contact >= 0.01", "min_altitude >= 500"], "maximize": "contact", "prune": True}
    result = run(FROZEN, choice, tmp_path)
    message = sweep.choose(result).message
    assert "'min_altitude >= 500' fails most" in message and "might let one through" in message
    assert np.floor(result.min_altitude.max()) == np.floor(float(message.split("'min_altitude >= ")[2].split("'")[0]))


@pytest.mark.parametrize("key", ["prune", "verify"])
def test_rates_alone_are_neither_pruned_nor_flown(key, cli, grid_file):
    status, _, err = cli("run", grid_file(new=f'[choose]\nminimize = "raan_dot"\n{key} = true\n'))
    assert status == 2 and f"choose: {key} is for variables that follow an orbit in time" in err


@pytest.mark.parametrize("aims", [["altitude"], ["altitude", "i"]])
def test_a_cell_that_only_a_dropped_row_beats_is_not_pruned(landscape, aims):
    def formulas(x, y, is_flown):
        return {"contact": 0.5 * (x + y >= 20) * ~(is_flown & (x == 0) & (y < 40))}

    choice = {"require": "contact >= 0.4", "minimize": aims, "verify": True, "top": 1 if len(aims) == 1 else 9}
    results = [landscape(formulas, choice | {"prune": x}, site={"latitude": 90}) for x in (False, True)]
    whole, pruned = (sweep.choose(each, top=choice["top"]) for each in results)
    assert (pruned.altitude[0], pruned.i[0]) == (100, 80) and results[1].pruned.any()
    assert pruned.i.values.tolist() == whole.i.values.tolist()


def test_refining_takes_the_same_course_and_answers_another_question(landscape):
    def formulas(x, y, is_flown):
        return {"contact": 0.1 + x / 200 - (y - 22) ** 2 / 4000, "min_altitude": 100 + x}

    choice = {"require": ["contact >= 0.17", "min_altitude >= 105"], "minimize": "altitude", "refine": True, "top": 1}
    whole, pruned = (landscape(formulas, choice | {"prune": x}, site={"latitude": 90}) for x in (False, True))
    assert pruned.pruned.any() and sweep.choose(whole).command[0] == sweep.choose(pruned).command[0]

    rows = sweep.choose(pruned, require="contact >= 0.05", minimize="altitude", refine=True)
    assert rows.altitude[0] == 100 and "pruned" not in rows.attrs["cautions"]
    unknown = sweep.choose(pruned, require="contact >= 0.28", minimize="altitude").message
    assert (whole.contact >= 0.28).any() and unknown.startswith("It is not known whether any cell will do")
