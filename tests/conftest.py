import json
import os
import shlex
import shutil

import pytest

from sweep.cli import call
from sweep.reporting import notes
from tests.helpers import SMALL, settle


@pytest.fixture
def grid_file(tmp_path):
    """Writes a grid file: a small one, with some text replaced or added."""

    def write(old="", new="", *, text=SMALL, name="small.toml"):
        assert old in text
        path = tmp_path / name
        path.write_text(text.replace(old, new) if old else text + new, encoding="utf-8")
        return path

    return write


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder, and returns its status, standard output and standard error."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SWEEP_DEBUG", "1")

    def run(*arguments):
        words = shlex.split(arguments[0]) if len(arguments) == 1 else list(map(str, arguments))
        return call(words), *capsys.readouterr()

    return run


@pytest.fixture(autouse=True)
def _nothing_said_yet():
    notes.forget()


@pytest.fixture(autouse=True)
def _pictures_only_where_tested(request, monkeypatch):
    """Figures are always built. Rendering takes far longer, so it needs the mark `draws`."""
    if not request.node.get_closest_marker("draws"):
        monkeypatch.setattr("sweep.maps.drawing.saving._save_png", lambda figure, path: path.write_text("a picture"))
        monkeypatch.setattr("sweep.runner.drawing._MOST_HELPERS", 0)


@pytest.fixture
def solutions(cli):
    """The solutions of `sweep orbit FLAGS --json`."""

    def ask(flags):
        status, out, err = cli(f"orbit {flags} --json")
        assert status == 0, err
        return json.loads(out, parse_constant=pytest.fail)["solutions"]

    return ask


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        assert not os.environ.get("SWEEP_REQUIRE_BROWSER")
        pytest.skip("no Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def show(browser, tmp_path):
    """Opens the page of a result, offline."""
    from sweep.maps.page import write_page

    context, faults = browser.new_context(offline=True), []

    def open_page(result):
        write_page(result, tmp_path / "page.html")
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on(
            "request", lambda request: request.url.startswith(("file:", "data:", "blob:")) or faults.append(request)
        )
        page.goto((tmp_path / "page.html").as_uri())
        settle(page)
        return page

    yield open_page
    context.close()
    assert not faults


@pytest.fixture
def show_undrawn(show, monkeypatch):
    """The same with no picture, which is several times as quick."""
    blank = (
        "{ react: async (map) => (map.on = map.removeAllListeners = () => {}), relayout() {}, Fx: { unhover() {} } }"
    )
    monkeypatch.setattr("sweep.maps.page.get_plotlyjs", lambda: f"const Plotly = {blank};")
    return show
