"""The best between the cells, against closed forms and Ballard's patterns; and its rows, when they are run again."""

import json

import numpy as np
import pytest
import xarray as xr

import sweep

CORNER = {"require": ["min_altitude >= 300", "lifetime >= 0.5"], "minimize": "max_altitude", "refine": True}


def corner(x, y, is_flown):
    """The least x + 2y within a circle about (20, 20), and left of x = 14.5."""
    return {
        "max_altitude": 100 + x + 2 * y,
        "min_altitude": 315 - np.hypot(x - 20, y - 20),
        "lifetime": (19.5 - x) / 10,
    }


def place(rows, k=0):
    return rows.altitude.values[k] - 100, rows.i.values[k] - 40


def test_the_highest_sun_synchronous_orbit_is_that_of_the_closed_form():
    earth = sweep.load_body("earth").field
    j2 = -np.sqrt(5) * earth.c[2, 0]

    def highest(rate):
        factor = -1.5 * j2 * earth.radius**2 * np.sqrt(earth.gm) * np.cos(np.radians(99))
        return (factor / np.radians(rate / 86400)) ** (2 / 7) - 6378.137

    grid = {"altitude": [400, 800, 1200], "e": 0, "i": [96, 97.5, 99]}
    ds = sweep.evaluate({"body": "earth", "harmonics": "J2", "grid": grid})
    rows = sweep.choose(ds, require="raan_dot >= 0.9856", maximize="altitude", refine=True)
    assert highest(0.9856) - 1.5 < rows.altitude[0] <= highest(0.9856) and rows.i[0] == 99
    assert rows.refined.values.tolist() == [True, False, False, False][: rows.sizes["solution"]]
    assert (
        rows.a.item(0) == pytest.approx(rows.altitude.item(0) + 6378.137)
        and "grid's edge in i (99)" in rows.attrs["cautions"]
    )
    assert {*rows} - {"refined"} == {*sweep.choose(ds, maximize="altitude")}
    eased = float(rows.refinement.split("if that is 'raan_dot >= 0.936', there is one with altitude ")[1].split()[0])
    assert eased == pytest.approx(highest(0.936), abs=2)
    assert f"altitude {rows.altitude.item(0):g} km, where the best cell has 800 km." in rows.refinement


def test_ballard_s_five_craft_are_found_from_other_inclinations(tmp_path):
    """Ballard (1980): at i = 43.66°, no place is ever more than 69.15° from below a craft of the pattern 5/5/1."""
    grid = {"altitude": [2500, 3500, 4500], "e": 0, "i": [35, 50], "raan": 0, "argp": 0}
    keys = {"body": "moon", "harmonics": "J2", "grid": grid, "solve": {"days": 0.5}, "fleet": "5/5/1"}
    keys |= {"area": {"latitude": [-90, 90], "min_elevation": 0}, "output": {"variables": "lifetime"}}
    keys["choose"] = {"require": "coverage_worst >= 1", "minimize": "altitude", "refine": True}
    rows = sweep.choose(sweep.run(keys, tmp_path, maps=False))
    assert rows.i[0] == pytest.approx(43.66, abs=0.3)
    assert rows.altitude[0] == pytest.approx(1737.4 / np.cos(np.radians(69.15)) - 1737.4, rel=0.006)


def test_it_ends_where_two_needs_meet_and_says_what_easing_each_gains(landscape, cli, tmp_path):
    def formulas(x, y, is_flown):
        return corner(x, y, is_flown) | {"lifetime": (x - 11) / 10}

    landscape(formulas, CORNER)
    assert len(landscape.cases) == len({*landscape.cases}) < 25 + 137
    report = json.loads(cli("choose", tmp_path / "sweep.zarr", "--json")[1])
    first = report["solutions"][0]
    assert first["refined"] and first["max_altitude"] == pytest.approx(116 + 2 * (20 - np.sqrt(15**2 - 4**2)), abs=0.15)
    assert f"in {len(landscape.cases) - 25} more cases" in report["refinement"]
    assert all(len(repr(first[name]).replace(".", "")) <= 4 for name in ("altitude", "i"))
    (lower, shorter), y = report["bindings"], 20 - np.sqrt(15**2 - 4.25**2)
    assert (lower["eased"], shorter["eased"]) == ("min_altitude >= 285", "lifetime >= 0.475")
    assert shorter["value"] == pytest.approx(115.75 + 2 * y, abs=0.15) and shorter["value"] < first["max_altitude"]
    assert lower["value"] == pytest.approx(116, abs=0.2)  # at the grid's edge


def test_a_need_with_room_to_spare_does_not_bind(landscape):
    def bowl(x, y, is_flown):
        return {"max_altitude": 100 + (x - 13.3) ** 2 + (y - 26.1) ** 2, "min_altitude": 400 - x}

    rows = sweep.choose(landscape(bowl, CORNER))
    assert place(rows) == pytest.approx((13.3, 26.1), abs=0.25) and rows.refinement.endswith("No requirement binds it.")


def test_a_deeper_valley_is_found_beside_that_of_the_best_cell(landscape):
    def valleys(x, y, is_flown):
        wide, deep = np.hypot(x - 10, y - 10) / 12, np.hypot(x - 34, y - 27) / 6
        return {"max_altitude": 100 - 10 * np.exp(-(wide**2)) - 14 * np.exp(-(deep**2)), "min_altitude": 400}

    result = landscape(valleys, CORNER)
    assert place(sweep.choose(result, refine=False)) == (10, 10)
    assert place(sweep.choose(result)) == pytest.approx((34, 27), abs=0.4)


@pytest.mark.parametrize("around", [0, np.nan])
def test_an_island_is_found_where_no_cell_will_do(landscape, around):
    """Even if the orbits about it have no numbers to lead there."""

    def island(x, y, is_flown):
        gap = np.hypot(x - 15, y - 25)
        return {"max_altitude": 100 + x, "min_altitude": 304 - gap + np.where(gap > 6, around, 0)}

    rows = sweep.choose(landscape(island, CORNER))
    assert rows.message.startswith("No cell of the grid will do, but there are orbits between them")
    assert rows.feasible_cells == 0 and place(rows)[0] == pytest.approx(11, abs=0.25)


def test_with_nothing_between_the_cells_either_it_says_so(landscape):
    rows = sweep.choose(landscape(corner, CORNER | {"require": "min_altitude >= 316"}))
    assert not rows.sizes["solution"] and "'min_altitude >= 315' would let one through" in rows.message
    assert rows.refinement.endswith("None of those will do either.")


def test_a_front_is_filled_in(landscape):
    """The distances to two points are traded along the line between them."""

    def distances(x, y, is_flown):
        return {"max_altitude": 10 + np.hypot(x - 4, y - 7), "min_altitude": 100 - np.hypot(x - 34, y - 23)}

    result = landscape(distances, {"minimize": "max_altitude", "maximize": "min_altitude", "refine": True})
    rows = sweep.choose(result, top=100)
    near, far = rows.max_altitude.values - 10, 100 - rows.min_altitude.values
    assert (
        near[0] < 0.1
        and far[-1] < 0.3
        and 0.2 < np.percentile(np.diff(near), 20) < np.diff(near).max() < 3
        and (np.diff(far) < 0).all()
    )
    assert np.median(near + far) == pytest.approx(34, abs=0.15) and rows.refined.sum() > 25


def test_ties_by_the_first_aim_are_parted_by_the_second(landscape):
    def fuel(x, y, is_flown):
        return {"max_altitude": np.maximum(13.7 + abs(y - 22) / 2 - x, 0)}

    rows = sweep.choose(landscape(fuel, {"minimize": ["max_altitude", "altitude"], "refine": True}))
    assert rows.max_altitude[0] == 0 and place(rows)[0] == pytest.approx(13.7, abs=0.3)


def test_a_large_grid_is_read_in_part_and_a_selection_keeps_its_bounds(landscape):
    axis = np.arange(0, 41, 0.8)
    result = landscape(corner, CORNER | {"refine": False}, x=axis, y=axis)
    rows = sweep.choose(result, refine=True)
    assert rows.max_altitude[0] == pytest.approx(160 - 15 * np.sqrt(5), abs=0.05) and rows.refined[0]
    assert place(sweep.choose(result.sel(i=slice(48, None)), refine=True)) == pytest.approx((11, 8), abs=0.05)


STUDIES = {
    "a setting, beside a whole number": {
        "grid": {
            "period": [3, 5],
            "e": 0,
            "i": 90,
            "raan": 0,
            "argp": 0,
            "site.min_elevation": [5, 25],
            "site.craft": [1, 2],
        },
        "site": {"latitude": -90, "longitude": 0},
        "choose": {"require": ["contact >= 0.4", "period <= 4.5"], "maximize": "site.min_elevation"},
    },
    "a local time that passes midnight, on two dates": {
        "body": "earth",
        "grid": {"altitude": 700, "e": 0, "i": 98, "argp": 0, "epoch": ["2030-03-01", "2030-06-01"]}
        | {"ltdn": {"start": "20:00", "stop": "02:00", "step": 3}},
        "choose": {"require": "max_eclipse >= 33.3", "minimize": "max_eclipse"},
    },
    "both apsides": {
        "grid": {"periapsis_altitude": [100, 300], "apoapsis_altitude": [200, 900], "i": 60, "raan": 0, "argp": 90},
        "choose": {"require": ["min_altitude >= 177", "max_altitude >= 555"], "minimize": "a"},
    },
    "a frozen start, with its side": {
        "harmonics": "J2+J3+earth",
        "grid": {"altitude": [100, 400], "i": 80, "raan": 0, "argp": [90, 270]},
        "solve": {"start": "frozen", "days": 2},
        "choose": {"require": "min_altitude >= 150", "minimize": "altitude"},
    },
}


@pytest.mark.parametrize("name", STUDIES)
def test_a_refined_row_is_what_its_command_gives(name, tmp_path):
    keys = {"body": "moon", "harmonics": "J2", "solve": {"days": 1}} | STUDIES[name]
    keys |= {"choose": keys["choose"] | {"refine": True}, "output": {"formats": ["zarr", "netcdf"]}}
    rows = sweep.choose(sweep.run(keys, tmp_path, maps=False))
    row = rows.isel(solution=0)
    assert row.refined and row.argp in (0, 90, 270) and row.get("site_craft", 1) in (1, 2)
    orbit = sweep.orbit(row).isel(solution=0)
    for each in (
        {"a", "e", "min_altitude", "max_altitude", "contact", "max_eclipse"} & {*row.variables} & {*orbit.variables}
    ):
        assert orbit[each].item() == pytest.approx(row[each].item(), rel=1e-9), each
    with xr.open_dataset(tmp_path / "sweep.nc") as saved:
        xr.testing.assert_identical(sweep.choose(saved).drop_vars("harmonics"), rows.drop_vars("harmonics"))


def test_solved_orbits_are_refined_too():
    """With J2 and J3 alone, the frozen e is −J3 R sin i / (2 J2 a)."""
    earth = sweep.load_body("earth").field
    ratio = np.sqrt(7 / 5) * earth.c[3, 0] / -earth.c[2, 0]
    keys = {"body": "earth", "harmonics": "J2+J3", "grid": {"altitude": [500, 1500, 2500], "i": 90}}
    ds = sweep.evaluate(keys | {"output": {"variables": "frozen_e"}})
    rows = sweep.choose(ds, require="frozen_e <= 0.001", minimize="altitude", refine=True)
    assert rows.a[0] == pytest.approx(ratio * earth.radius / 0.002, abs=3) and "--frozen" not in rows.command.item(0)


def test_what_cannot_be_computed_again_is_refused(landscape, tmp_path):
    result = landscape(corner, CORNER | {"refine": False})
    with pytest.raises(sweep.InputError, match="twice is not computed for one orbit at a time"):
        sweep.choose(result.assign(twice=2 * result.lifetime), minimize="twice", refine=True)
    with pytest.raises(sweep.InputError, match="max_altitude = 260, but its grid gives 130"):
        sweep.choose(result.assign(max_altitude=2 * result.max_altitude), refine=True)
    with pytest.raises(sweep.InputError, match="cannot be made again here"):
        sweep.choose(result.assign_attrs(gm=1.0), refine=True)
    with pytest.raises(sweep.InputError, match="refine needs the result of a grid"):
        sweep.choose(result.drop_attrs(), minimize="max_altitude", refine=True)
    with pytest.raises(sweep.InputError, match="should be true or false"):
        sweep.choose(result, refine="yes")
    assert "no axis has values between" in sweep.choose(result.isel(a=[1], i=[1]), refine=True).refinement
