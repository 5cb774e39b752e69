"""The page, in a real browser."""

import csv
import tomllib

import numpy as np
import pytest

import sweep
from sweep.maps import page as page_module
from tests.helpers import DATA, EVERYTHING, SMALL, TRADING, settle

TITLE = "</title></script><script>window.hacked = 1</script> {{data}} $x"


def choose(page, **controls):
    for control, value in controls.items():
        page.select_option(f"#{control.replace('_', '-')}", value)
    settle(page)


def click_the_middle(page):
    """The numbers by name, and the command's flags."""
    page.evaluate("document.getElementById('orbit').removeAttribute('aria-busy')")
    page.click("#map .nsewdrag", force=True)
    page.wait_for_selector("#orbit[aria-busy=false]")
    numbers = dict(row.split("\t") for row in page.locator("#numbers tr").all_inner_texts())
    return numbers, page.text_content("#command").removeprefix("sweep orbit ")


def table(page):
    settle(page)
    return [row.split("\t") for row in page.locator("#orbits tr").all_inner_texts()[1:]]


@pytest.fixture(scope="module")
def result():
    return sweep.evaluate(tomllib.loads(SMALL + EVERYTHING) | {"title": TITLE}).compute()


def test_pick_and_hover(show, result):
    page = show(result)
    assert page.title() == page.inner_text("h1") == TITLE and page.evaluate("window.hacked") is None
    assert TITLE in page.inner_text("#grid-file") and "4902.8001224453" in page.inner_text("#constants")
    for name in result:
        choose(page, variable=name)
    choose(page, variable="lifetime", at_e="0.01")
    dots = page.evaluate("document.getElementById('map').data.at(-1)")
    rates = sweep.rates(1737.4 + np.array(dots["y"]), 0.01, dots["x"], argp=270, harmonics="J2..J9+earth")
    assert dots["x"] and np.median(abs(rates.argp_dot)) < 0.01
    choose(page, variable="argp_dot", x="i", y="altitude", at_harmonics="J2", at_e="0.035")
    page.hover("#map .nsewdrag", force=True)  # the middle: i = 90, 100 km
    assert f"{sweep.rates(1837.4, 0.035, 90).argp_dot:.6f}"[:-1] in page.text_content("#map .hovertext")
    assert page.inner_text("#thinned") == ""
    choose(page, y="harmonics", at_altitude="100", at_argp="270", at_raan="0")
    cells = np.array(page.evaluate("document.getElementById('map').data[0].z"), float)
    np.testing.assert_array_equal(cells, result.argp_dot.sel(altitude=100, e=0.035, argp=270, raan=0).astype("f4"))


def test_it_opens_on_the_overview_and_each_command_gives_the_orbit_that_was_clicked(show, result, solutions):
    page = show(result)
    assert page.input_value("#variable") == "overview"
    stars = page.evaluate("document.getElementById('map').data.at(-2)")
    both = result.frozen_sun_sync_i.isel(harmonics=1)
    assert stars["x"] and all(i in both.sel(altitude=round(y, 6)) for i, y in zip(stars["x"], stars["y"], strict=True))
    numbers, flags = click_the_middle(page)
    (orbit,) = solutions(flags)
    assert float(numbers["frozen eccentricity"]) == pytest.approx(orbit["mean"]["e"], rel=1e-4)
    for apsis in ("periapsis", "apoapsis"):
        assert numbers[f"{apsis} altitude (km)"] == f"{orbit[f'{apsis}_altitude']:.1f}"

    choose(page, variable="lifetime", at_e="0.035", at_argp="90")
    numbers, flags = click_the_middle(page)
    (orbit,) = solutions(flags)
    assert float(numbers["rate of the argument of periapsis (deg/day)"]) == pytest.approx(orbit["rates"]["argp_dot"])
    assert float(numbers["lowest mean periapsis altitude (km)"]) == pytest.approx(orbit["min_altitude"], abs=0.05)


def test_the_command_names_a_body_of_the_users_own(show, solutions):
    body = {"name": "it's mine", "gm": 3202.72, "reference_radius": 1565, "coefficients": {"J2": 4e-4, "J3": -1e-5}}
    body |= {"Spin": -101.4, "primary": {"name": "jupiter", "GM": 1.27e8, "distance": 671000}}
    axes = {"period": [2.4, 2.5, 2.6], "e": 0.01, "i": [20, 30, 40], "argp": 10}
    keys = {"BODY": body, "harmonics": "J2+J3+jupiter", "grid": axes, "output": {"variables": ["raan_dot"]}}
    result = sweep.evaluate(keys).compute()
    _, flags = click_the_middle(show(result))
    assert solutions(flags)[0]["rates"]["raan_dot"] == pytest.approx(result.raan_dot.squeeze()[1, 1].item())

    changed = {"BODY": sweep.load_body("moon", gm=4900), "harmonics": "J2"}  # which no flags can be recovered for
    page = show(sweep.evaluate(keys | changed).compute())
    assert click_the_middle(page)[1] == "" and "loaded in Python" in page.inner_text("#orbit-hint")


def test_the_table_sorts_and_downloads(show, result, solutions):
    page = show(result)
    e = result.frozen_e.sel(altitude=100).isel(harmonics=1).values
    e = np.sort(e[np.isfinite(e)])
    for expected in (e[::-1], e):
        page.click("#orbits th:has-text('periapsis altitude') button")
        rows = table(page)
        assert [row[1] for row in rows] == [f"{x:.4g}" for x in expected]
        assert [row[-2:] for row in rows] == [[f"{100 + side * 1837.4 * x:.1f}" for side in (-1, 1)] for x in expected]
    with page.expect_download() as download:
        page.click("#download")
    rows = list(csv.DictReader(download.value.path().read_text(encoding="utf-8").splitlines()))
    assert {(row["harmonics"], row["altitude"]) for row in rows} == {("J2..J9+C22+earth", "100")}
    np.testing.assert_allclose([float(row["frozen_e"]) for row in rows], e, rtol=1e-6)
    assert page.evaluate("csvText('=1+\"2')") == '"\'=1+""2"'
    page.click("#orbits tr:last-child")
    settle(page)
    (orbit,) = solutions(page.text_content("#command").removeprefix("sweep orbit "))
    assert orbit["mean"]["e"] == pytest.approx(e[-1], rel=1e-6) and orbit["mean"]["i"] == float(rows[-1]["i"])
    assert orbit["rates"]["e_drift"] < 1e-9


def test_at_a_phones_width_the_colour_bar_shows_and_no_number_breaks(show, result):
    page = show(result)
    page.set_viewport_size({"width": 360, "height": 700})
    page.reload()
    settle(page)
    click_the_middle(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    bar, cells = (page.locator(f"#map {part}").bounding_box() for part in (".cbbg", ".nsewdrag"))
    assert bar["x"] >= 0 and bar["x"] + bar["width"] <= 360 and min(bar["width"], cells["width"]) > 240
    lines = (
        "cells => cells.map(x => { const r = new Range(); r.selectNodeContents(x); return r.getClientRects().length })"
    )
    assert set(page.eval_on_selector_all("#orbits td, #numbers td:last-child", lines)) == {1}


def test_packing_keeps_a_large_result_whole_and_what_is_mapped_is_the_last_to_be_thinned(show, tmp_path, monkeypatch):
    axes = {"altitude": range(50, 250, 4), "e": {"start": 0, "stop": 0.02, "num": 21}, "i": range(181), "argp": 40}
    result = sweep.evaluate({"body": "moon", "harmonics": "J2..J9", "grid": axes}).compute()
    page = show(result)
    choose(page, variable="e_drift")
    assert page.inner_text("#thinned") == ""

    monkeypatch.setattr(page_module, "_PAGE_BYTES", len(page_module.get_plotlyjs().encode()) + 400_000)
    monkeypatch.setattr(page_module, "_SPARE_BYTES", 90_000)
    page = show(result)
    assert (tmp_path / "page.html").stat().st_size < page_module._PAGE_BYTES
    kept = {}
    for name in ("e_drift", "argp_dot"):
        choose(page, variable=name)
        assert "4 digits" in page.inner_text("#thinned")
        cells, e = page.evaluate("document.getElementById('map').data[0]"), float(page.input_value("#at-e"))
        true = result[name].sel(altitude=cells["y"], e=e, i=cells["x"]).squeeze()
        np.testing.assert_allclose(np.array(cells["z"], float), true, rtol=4e-5)
        kept[name] = true.size * page.locator("#at-e option").count()
    assert kept["argp_dot"] > kept["e_drift"]


def test_a_pair_of_apsides(show):
    result = sweep.evaluate(DATA / "format_2" / "tiny.toml").compute()
    page = show(result)
    for name in result:
        choose(page, variable=name)
    choose(page, variable="lifetime")
    cells = page.evaluate("document.getElementById('map').data[0]")
    assert (cells["x"], cells["y"]) == ([30, 50, 200], [30, 50])
    assert "--apoapsis " in click_the_middle(page)[1]


def test_the_spacecraft_is_in_the_command(show):
    page = show(sweep.evaluate(DATA / "format_3" / "tiny.toml").compute())
    assert page.evaluate("document.getElementById('map').data[0].x") == ["0.003", "0.01", "0.03", "0.1"]
    command = click_the_middle(page)[1]
    assert all(x in command for x in ("J2+drag ", "--cd 2 ", "--weather f107=150 ap=15", "--area-to-mass 0.0"))


def test_the_limits_are_in_the_command(show):
    grid = {"altitude": [60, 80], "e": 0, "i": [30, 60], "raan": 0, "argp": 0}
    hold = {"altitude": [40, 100.5], "every": 14}
    page = show(sweep.evaluate({"body": "moon", "harmonics": "J2+J3", "grid": grid, "hold": hold}).compute())
    numbers, command = click_the_middle(page)
    assert command.endswith("--hold-altitude 40 100.5 --burn-every 14") and "Δv to hold the limits (m/s)" in numbers


def test_a_cell_of_many_dates_has_the_command_that_gives_it(show, solutions):
    page = show(sweep.evaluate(DATA / "format_3" / "dated.toml").compute())
    choose(page, variable="min_altitude_p05", x="epoch", y="altitude")
    assert page.evaluate("document.getElementById('map').data[0].x") == ["2029-01-01", "2029-03-01T06:00", "2029-06-01"]
    choose(page, y="ltan")
    numbers, flags = click_the_middle(page)
    assert (
        "--epoch 2029-03-01T06:00 " in flags
        and " --e " in flags
        and flags.endswith("--days 30 --errors a=2 --samples 20")
    )
    shown = float(numbers["5th percentile of the lowest mean periapsis (km)"])
    assert solutions(flags)[0]["min_altitude_p05"] == pytest.approx(shown, rel=1e-6)


def test_the_map_and_the_shortlist_follow_a_slider(show, solutions):
    result = sweep.evaluate(TRADING).compute()
    page = show(result)

    def check(*require):
        settle(page)
        best = sweep.choose(result, require=require, minimize="e_drift", maximize="raan_dot")
        rows = np.array([row.split("\t") for row in page.locator("#best tr").all_inner_texts()[1:]], float)
        np.testing.assert_allclose(rows[:, 1:5], np.column_stack([best.altitude, best.e, best.i, best.e_drift]), 1e-3)
        assert page.inner_text("#shortlist-note").startswith(f"{best.attrs['feasible_cells']} of 48 cells")
        return np.array(page.evaluate("document.getElementById('map').data[0].z"), float)

    check("raan_dot <= 0.3", "argp_dot < 0.5")
    page.locator("#need-0").evaluate("slider => { slider.value = -0.1; slider.dispatchEvent(new Event('input')) }")
    least = result.e_drift.where((result.raan_dot <= -0.1) & (result.argp_dot < 0.5)).min("e").squeeze()
    np.testing.assert_allclose(check("raan_dot <= -0.1", "argp_dot < 0.5"), least, 1e-6)
    assert "fails “drift of the node ≤ -0.1° a day”" in page.inner_text("#key")
    page.click("#best tr:nth-child(2)")
    settle(page)
    (orbit,) = solutions(page.text_content("#command").removeprefix("sweep orbit "))
    assert orbit["rates"]["e_drift"] == pytest.approx(least.min().item())


@pytest.mark.parametrize("size", [(1366, 768), (390, 700)])
def test_a_click_is_answered_in_sight_and_in_plain_words(show, result, size):
    page = show(result)
    page.set_viewport_size({"width": size[0], "height": size[1]})
    numbers, _ = click_the_middle(page)
    assert 0 <= page.locator("#command").bounding_box()["y"] < size[1] - 60
    assert page.inner_text("#orbit-hint") == "A stable frozen orbit." and "unstable" not in "".join(numbers)
    assert page.inner_text("#variable option[value=raan_dot]") == "inertial rate of the node (deg/day)"

    page.hover("#map .nsewdrag", force=True)
    page.wait_for_selector("#map .hovertext")
    choose(page, variable="critical_i")
    assert page.locator("#map .hovertext").count() == 0
    choose(page, x="raan")
    choose(page, y="altitude", at_e="0.01", at_argp="90")
    roots = result.critical_i.isel(harmonics=1).sel(e=0.01, argp=90)
    cells = np.array(page.evaluate("document.getElementById('map').data[0].z"), float)
    assert roots.min() < 5
    np.testing.assert_allclose(cells, roots.where(roots > 5).min("root"), 1e-6)


def test_contact_marks_the_orbits_that_crash(show):
    grid = {"a": 6000, "e": 0.5, "i": [50, 85], "raan": [0, 90], "argp": 90}
    page = show(sweep.evaluate({"body": "moon", "harmonics": "J2+earth", "grid": grid, "site": {"latitude": -90}}))
    assert page.evaluate("document.getElementById('map').data[1].z") == [[None, 1], [None, 1]]
    assert "Brown: it crashes" in page.inner_text("#key")


def panel_of(page, group, **place):
    """Click a cell that is given by its indices. Returns its numbers, its hint and its command."""
    page.evaluate(f"place => showOrbit({group}, place)", place)
    numbers = dict(row.split("\t") for row in page.locator("#numbers tr").all_inner_texts())
    return numbers, page.inner_text("#orbit-hint"), page.text_content("#command").removeprefix("sweep orbit ")


def test_each_root_has_its_own_command_and_no_root_has_none(show_undrawn, solutions):
    grid = {"altitude": [100, 1500], "i": [10, 61, 116]}
    result = sweep.evaluate({"body": "moon", "harmonics": "J2..J9", "grid": grid, "output": {"variables": "frozen_e"}})
    page, table = show_undrawn(result.compute()), result.frozen_e.values[0]
    assert (np.isfinite(table).sum(axis=2) > 1).any()
    for row, column, root in np.argwhere(np.isfinite(table)).tolist():
        (orbit,) = solutions(panel_of(page, "groups[0]", harmonics=0, altitude=row, i=column, root=root)[2])
        assert orbit["mean"]["e"] == pytest.approx(table[row, column, root], rel=1e-6)
        assert orbit["mean"]["argp"] == result.frozen_argp[0, row, column, root]

    empty = page.evaluate("""async () => {
      const valueAt = await reader(overviews[0].variables[1], [0]);
      return overviews[0].axes[2].values.findIndex((_, i) => Number.isNaN(valueAt({ harmonics: 0, altitude: 0, i })));
    }""")
    numbers, hint, command = panel_of(page, "overviews[0]", harmonics=0, altitude=0, i=empty)
    assert empty >= 0 and "frozen orbit" in hint and not command
    assert not any("argument" in label for label in numbers)


def test_a_starred_orbit_that_crashes_has_a_warning(show_undrawn):
    keys = {"body": "moon", "harmonics": "J2+earth", "site": {"latitude": -90}}
    keys["grid"] = {"a": 6000, "e": 0.5, "i": [50, 85], "raan": 0, "argp": 90}
    result = sweep.evaluate(keys | {"choose": {"require": "contact >= 0.1", "maximize": "contact"}}).compute()
    page, warning = show_undrawn(result), f"ENDS on day {result.lifetime.min().item():.4g}"
    assert warning in page.inner_text("#cautions") and "obliquity" in page.inner_text("#cautions")
    page.locator("#need-0").evaluate("slider => { slider.value = 0.2; slider.dispatchEvent(new Event('input')) }")
    page.click("#best tr:nth-child(2)")
    settle(page)
    assert warning in page.inner_text("#cautions") and warning in page.inner_text("#orbit-hint")


def test_the_page_counts_the_orbits_that_exist(show_undrawn):
    keys = {"body": "moon", "harmonics": "J2..J5", "grid": {"altitude": [100, 200], "i": [10, 40, 63.5, 86]}}
    result = sweep.evaluate(keys | {"choose": {"require": "frozen_e < 0.03", "minimize": "frozen_e"}}).compute()
    counts = (result.frozen_e < 0.03).sum().item(), result.frozen_count.sum().item()
    assert show_undrawn(result).inner_text("#shortlist-note").startswith("{} of {} cells".format(*counts))


def test_sites_names_stay_text_and_a_fleets_cell_has_its_command(show, solutions):
    keys = {"body": "moon", "harmonics": "J2", "solve": {"days": 2}, "area": {"latitude": [-90, -85]}}
    keys["site"] = [{"name": f"{TITLE} it's <img src=x>", "latitude": -90}, {"latitude": -60, "longitude": 20}]
    keys["budget"] = {"drop_off": {"periapsis": 100, "apoapsis": 3000, "i": 60}, "mass": 100, "isp": 300}
    axes = {"fleet.craft": [2, 4, 6], "fleet.planes": [1, 2, 3], "budget.drop_off.i": [50, 60]}
    result = sweep.evaluate(keys | {"grid": {"altitude": 2000, "e": 0, "i": 70, "raan": 0, "argp": 0} | axes}).compute()
    page = show(result)
    choose(page, variable="contact", x="fleet_craft", y="fleet_planes")
    assert page.evaluate("window.hacked") is None and not page.locator("img[src=x]").count()
    _, flags = click_the_middle(page)
    (orbit,) = solutions(flags)
    assert orbit["site"][0] == keys["site"][0]["name"]
    cell = result.sel(fleet_craft=4, fleet_planes=2, budget_drop_off_i=50 if "drop_off.i=50" in flags else 60)
    for name in ("contact", "coverage", "propellant"):
        assert orbit[name] == pytest.approx(cell[name].item(), rel=1e-6)
