"""The page, in a real browser."""

import os
import shutil
import tomllib

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

import sweep
from sweep.maps.page import write_page
from tests.helpers import DATA, EVERYTHING, SMALL

TITLE = "</title></script><script>window.hacked = 1</script> {{data}} $x"


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        assert not os.environ.get("SWEEP_REQUIRE_BROWSER")
        pytest.skip("no Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def show(browser, tmp_path):
    context, faults = browser.new_context(offline=True), []

    def open_page(result):
        write_page(result, tmp_path / "page.html")
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on(
            "request", lambda request: request.url.startswith(("file:", "data:", "blob:")) or faults.append(request)
        )
        page.goto((tmp_path / "page.html").as_uri())
        return page

    yield open_page
    context.close()
    assert not faults


def test_pick_hover_and_read_the_table(show):
    result = sweep.evaluate(tomllib.loads(SMALL + EVERYTHING) | {"title": TITLE}).compute()
    page = show(result)
    assert page.title() == page.inner_text("h1") == TITLE and page.evaluate("window.hacked") is None
    assert TITLE in page.inner_text("#grid-file") and "4902.8001224453" in page.inner_text("#constants")
    for name in result:
        page.select_option("#variable", name)
    page.select_option("#variable", "lifetime")
    dots = page.evaluate("document.getElementById('map').data.at(-1)")
    rates = sweep.rates(1737.4 + np.array(dots["y"]), 0.01, dots["x"], argp=270, harmonics="J2..J9+earth")
    assert dots["x"] and np.median(abs(rates.argp_dot)) < 0.01
    for control, value in {
        "#variable": "argp_dot",
        "#x": "i",
        "#y": "altitude",
        "#at-harmonics": "J2",
        "#at-e": "0.035",
    }.items():
        page.select_option(control, value)
    page.hover("#map .nsewdrag", force=True)  # the middle: i = 90, 100 km
    assert f"{sweep.rates(1837.4, 0.035, 90).argp_dot:.6f}"[:-1] in page.text_content("#map .hovertext")
    assert page.inner_text("#thinned") == ""
    orbits = result.frozen_e.sel(altitude=100).isel(harmonics=1)
    assert page.locator("#orbits tr").count() == 1 + orbits.count()
    assert f"{orbits.sel(i=90)[0].item():.7f}"[:-1] in page.inner_text("#orbits")


def test_a_large_result_is_thinned_and_says_so(show, tmp_path):
    axes = {"altitude": range(50, 250), "e": {"start": 0, "stop": 0.02, "num": 21}, "i": range(181)}
    page = show(sweep.evaluate({"body": "moon", "harmonics": "J2", "grid": axes}).compute())
    assert "of 21 values of e" in page.inner_text("#thinned")
    assert (tmp_path / "page.html").stat().st_size < 15e6


def test_a_pair_of_apsides(show):
    result = sweep.evaluate(DATA / "format_2" / "tiny.toml").compute()
    page = show(result)
    for name in result:
        page.select_option("#variable", name)
    page.select_option("#variable", "lifetime")
    cells = page.evaluate("document.getElementById('map').data[0]")
    assert (cells["x"], cells["y"]) == ([30, 50, 200], [30, 50])
