"""A designer's ordinary jobs on the page, in Chromium and in Firefox; and on a phone."""

import csv
import json
import os
import re
import shutil

import numpy as np
import pytest

import sweep
from sweep.maps import draw_map
from sweep.maps.page import write_page
from tests import figures
from tests.helpers import settle

DATES = ["2029-01-01", "2029-04-01", "2029-07-01"]
STUDY = {
    "title": "A <b>relay</b>",
    "body": "moon",
    "harmonics": "J2+earth",
    "grid": {"altitude": [500, 1000, 2000], "e": 0.1, "i": [30, 50, 70], "raan": 0, "argp": 90, "epoch": DATES},
    "solve": {"days": 3},
    "site": {"latitude": -90},
    "choose": {"require": ["contact >= 10%", "max_altitude <= 1500"], "maximize": "contact"},
}
CATCH_WHAT_IS_SAVED = "HTMLAnchorElement.prototype.click = function () { window.saved = this.href }; 0"


@pytest.fixture(scope="module")
def result():
    return sweep.evaluate(STUDY).compute()


@pytest.fixture(scope="module", params=["chromium", "firefox"])
def tab(request, tmp_path_factory):
    if request.param == "chromium":
        context = request.getfixturevalue("browser").new_context(offline=True, viewport={"width": 1366, "height": 900})
        yield context.new_page()
        context.close()
        return
    from tests.firefox import firefox

    if not (program := shutil.which("firefox-esr") or shutil.which("firefox")):
        assert not os.environ.get("SWEEP_REQUIRE_BROWSER")
        pytest.skip("no Firefox on PATH")
    with firefox(program, tmp_path_factory.mktemp("profile")) as page:
        yield page


def typed(page, need, text):
    page.fill(f"#need-{need}-box", text)
    page.press(f"#need-{need}-box", "Enter")
    settle(page)


def listed(page):
    rows = page.evaluate(
        "[...document.querySelectorAll('#best tr')].map((row) => [...row.cells].map((x) => x.textContent))"
    )
    return rows[1:]


def check_list(page, result, *require):
    best = sweep.choose(result, require=require, maximize="contact")
    wanted = zip(best.altitude.values, best.i.values, best.epoch.values, best.contact.values, strict=True)
    rows = [[f"{a:g}", f"{i:g}", str(date)[:10], f"{100 * share:.4g}"] for a, i, date, share in wanted]
    assert [row[1:5] for row in listed(page)] == rows and rows
    return best


def saved(page, button):
    page.evaluate(f"window.saved = null; {CATCH_WHAT_IS_SAVED}")
    page.click(button)
    page.wait_for_function("window.saved")
    return page.evaluate("window.saved")


def test_the_jobs(tab, result, tmp_path, solutions):
    """As one test, since a browser takes longer to start than to do them."""
    write_page(result, tmp_path / "page.html")
    tab.goto((tmp_path / "page.html").as_uri())
    settle(tab)
    for job in (type_a_need, find_what_would_do, pick_by_keyboard, keep_the_view, save_it):
        job(tab, result, solutions)
        tab.evaluate("location.hash = ''")
        tab.wait_for_function("document.getElementById('reset').disabled")
        settle(tab)


def type_a_need(page, result, solutions):
    assert page.inner_text("label[for=need-0]") == "time in contact ≥ 10%" and page.input_value("#need-0-box") == "10"
    assert not re.search(r"max_altitude|<=", page.inner_text("#needs") + page.inner_text("#explorer"))
    assert page.evaluate("['min', 'max', 'step'].map((key) => byId('need-1')[key])") == ["720", "2390", "10"]
    assert 720 <= result.max_altitude.min() < 730 and 2380 < result.max_altitude.max() <= 2390
    typed(page, 0, "22.5")
    typed(page, 1, "2400")
    check_list(page, result, "contact >= 0.225", "max_altitude <= 2400")
    typed(page, 1, "1,200")
    assert "“1,200” is not a plain number" in page.inner_text("#needs") and "≤ 2400 km" in page.inner_text("#needs")
    page.click("#reset")
    settle(page)
    check_list(page, result, *STUDY["choose"]["require"])


def find_what_would_do(page, result, solutions):
    typed(page, 0, "60")
    message = sweep.choose(result, require=["contact >= 0.6", "max_altitude <= 1500"], maximize="contact").message
    count, share = re.search(r"'contact >= 0.6' fails most: in (\d+ of 27). 'contact >= (\S+)' would", message).groups()
    note = page.inner_text("#shortlist-note")
    assert f"“time in contact ≥ 60%” fails most: in {count}. “time in contact ≥ {100 * float(share):g}%” would" in note
    assert "The star" not in page.inner_text("#key") and not listed(page)
    page.click("#ease")
    settle(page)
    check_list(page, result, f"contact >= {share}", "max_altitude <= 1500")


def pick_by_keyboard(page, result, solutions):
    for key in ("Enter", "ArrowRight"):  # the middle, and then i = 70°
        page.press("#map", key)
    settle(page)
    assert page.evaluate("byId('map').layout.shapes.map((x) => [x.xanchor, x.yanchor])")[0] == [70, 1000]
    assert page.inner_text("#verdict") == "This orbit will do: it is number 1 of the shortlist."
    best = check_list(page, result, *STUDY["choose"]["require"])
    assert page.inner_text("#orbit-cautions").replace("Caution: ", "") == best.cautions.values[0]
    (orbit,) = solutions(page.text_content("#command").removeprefix("sweep orbit "))
    assert orbit["contact"] == pytest.approx(best.contact[0].item(), rel=1e-9)

    typed(page, 1, "1000")
    highest = result.max_altitude.sel(altitude=1000, i=70).values.ravel()[0]
    assert page.inner_text("#verdict").splitlines() == [
        "This orbit will NOT do.",
        f"It fails “highest altitude ≤ 1000 km”: it has {highest:.5g} km.",
    ]
    page.press("#best tr:nth-child(2)", "ArrowDown")
    settle(page)
    assert "number 2 of the shortlist" in page.inner_text("#verdict")
    assert f"--epoch {listed(page)[1][3]} " in page.text_content("#command")
    page.click("#copy")
    page.wait_for_function("byId('copy').textContent == 'Copied'")


def keep_the_view(page, result, solutions):
    def view():
        settle(page)
        ranges = page.evaluate("byId('map').layout.xaxis.range")
        return (
            ranges,
            listed(page),
            page.text_content("#command"),
            page.input_value("#y"),
            page.input_value("#need-0-box"),
        )

    page.select_option("#y", "epoch")
    settle(page)
    page.click("#map .nsewdrag", force=True)
    page.wait_for_function("byId('command').textContent")
    page.evaluate("Plotly.relayout('map', {'xaxis.range[0]': 40, 'xaxis.range[1]': 75}); 0")
    page.wait_for_function("view.has('zoom')")
    before = view()
    typed(page, 0, "25")
    after = view()
    assert after[0] == before[0] == [40, 75] and after[1] != before[1] and "--i 50 " in after[2]
    page.reload()
    assert view() == after
    page.go_back()
    page.wait_for_function("byId('need-0-box').value == '10'")
    assert view() == before


def save_it(page, result, solutions):
    page.evaluate("Object.assign(byId('need-2-box'), { value: '2029-03-01' }).onchange(); 0")
    settle(page)
    best = check_list(page, result, *STUDY["choose"]["require"], "epoch >= 2029-03-01")
    page.evaluate(
        f"fetch({json.dumps(saved(page, '#save-shortlist'))}).then((x) => x.text()).then((x) => (window.text = x)); 0"
    )
    page.wait_for_function("window.text")
    rows = list(csv.DictReader(page.evaluate("window.text").splitlines()))
    assert [row["command"] for row in rows] == best.command.values.tolist()
    np.testing.assert_allclose([float(row["contact"]) for row in rows], best.contact, rtol=1e-6)

    assert saved(page, "#save-picture").startswith("data:image/png")
    picture = page.evaluate("JSON.stringify([pictureToSave().layout, pictureToSave().data.map((x) => x.name)])")
    for words in ("A &#60;b&#62;relay", "fails “highest altitude ≤ 1,500 km”", "The star", "start date ≥ 2029-03-01"):
        assert words in picture


def test_on_a_phone(show, result):
    page = show(result)
    page.set_viewport_size({"width": 390, "height": 800})
    page.reload()
    settle(page)
    assert page.locator("#need-0").bounding_box()["height"] >= 44
    page.locator("#map").evaluate("map => map.scrollIntoView()")
    before = page.evaluate("scrollY")
    page.click("#map .nsewdrag", force=True)
    page.wait_for_selector("#orbit.open")
    cells, panel = (page.locator(part).bounding_box() for part in ("#map .nsewdrag", "#orbit"))
    assert page.evaluate("scrollY") == before and cells["y"] + cells["height"] <= panel["y"] < 700
    edges = page.eval_on_selector_all("#best td", "cells => cells.map((x) => x.getBoundingClientRect().right)")
    assert max(edges) <= 390 and page.evaluate("document.documentElement.scrollWidth") <= 390


def test_the_overview_of_each_set_one_value_and_the_orbits_that_survive(show, solutions):
    grid = {"altitude": [60, 120], "e": 0, "i": [10, 40, 86], "raan": 0, "argp": 0}
    keys = {"body": "moon", "harmonics": ["J2+J3", "J2..J9"], "grid": grid}
    page = show(sweep.evaluate(keys | {"output": {"variables": ["frozen_e", "i_dot"]}}).compute())
    assert page.input_value("#at-harmonics") == "J2..J9"
    page.select_option("#at-harmonics", "J2+J3")
    settle(page)
    page.press("#map", "Enter")
    settle(page)
    (orbit,) = solutions(page.text_content("#command").removeprefix("sweep orbit "))
    assert "--harmonics J2+J3 " in page.text_content("#command") and orbit["rates"]["e_drift"] < 1e-9
    page.select_option("#variable", "i_dot")
    settle(page)
    assert page.locator("#map .cbaxis text").all_text_contents() == ["0"]

    keys |= {"harmonics": "J2..J9", "grid": grid | {"altitude": 60}, "output": {"variables": "lifetime"}}
    lifetime = (result := sweep.evaluate(keys).compute()).lifetime.values.ravel()
    page = show(result)
    tops = np.array(page.evaluate("byId('map').data[1].y"), float)
    assert np.isinf(lifetime).any() and "Triangles: survives" in page.inner_text("#key")
    np.testing.assert_array_equal(tops, np.where(np.isinf(lifetime), result.solve_days, np.nan))


def test_what_a_search_found_is_on_the_page(show_undrawn, tmp_path, solutions):
    """J2 keeps a circular orbit near the equator some kilometres under its mean radius, so flight drops a row."""
    grid = {"altitude": [500, 520, 540, 560], "e": 0, "i": [20, 30], "raan": 0, "argp": 0}
    choice = {"require": ["min_altitude >= 499", "contact > 0"], "minimize": "altitude", "top": 3}
    keys = {
        "body": "earth",
        "harmonics": "J2",
        "grid": grid,
        "solve": {"days": 1},
        "site": {"latitude": 0, "longitude": 0},
    }
    result = sweep.run(
        keys | {"choose": choice | dict.fromkeys(("prune", "refine", "verify"), True)}, tmp_path, maps=False
    )
    page, best = show_undrawn(result), sweep.choose(result, top=3)
    assert best.refined[0] and result.pruned.any()
    assert figures.filled(draw_map(result, "overview", {}).axes[0], "fails in flight")[0, 0]
    assert [[float(x) for x in row[1:3]] for row in listed(page)] == np.column_stack([best.altitude, best.i]).tolist()
    assert "checked in flight" in page.inner_text("#found") and "fails in flight" in page.inner_text("#key")
    page.click("#best tr:nth-child(2)")
    assert page.text_content("#command") == best.command.values[0] and "checked in flight" in page.inner_text(
        "#verdict"
    )

    flown = json.loads(result.attrs["search"])["checks"][-1][1]["min_altitude"]
    typed(page, 0, f"{flown + 0.5:.1f}")
    assert "NOT in flight" in page.inner_text("#verdict") and f"it had {flown:.5g} km" in page.inner_text("#verdict")
    typed(page, 0, "550")
    assert "run it again" in page.inner_text("#found") and "were pruned" in page.inner_text("#cautions")
    assert "will NOT do" in page.inner_text("#verdict") and not listed(page)


def test_a_last_date_counts_whole_and_a_life_beyond_the_span_is_refused(show_undrawn):
    keys = STUDY | {"grid": STUDY["grid"] | {"epoch": ["2029-01-01", "2029-02-10T12:00", "2029-03-01"]}}
    page = show_undrawn(
        sweep.evaluate(keys | {"choose": {"require": "lifetime >= 2", "maximize": "contact"}}).compute()
    )
    for need in (1, 2):
        page.fill(f"#need-{need}-box", "2029-02-10")
    typed(page, 0, "400")
    assert {row[3] for row in listed(page)} == {"2029-02-10T12:00"} and "cannot be judged" in page.inner_text("#needs")
    assert page.inner_text("label[for=need-0]") == "lifetime ≥ 2 days"
