"""Every example in the README and the manual runs, in order, from an empty folder for each page."""

import re
import shlex
import subprocess
import sys
import tomllib
from importlib import import_module

import pytest

import sweep
from sweep.cli.arguments import COMMANDS, parse
from sweep.engine.families import FAMILY_OF
from tests.helpers import ENVIRONMENT, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"(?<!<!-- not run by the tests -->\n)^```(sh|python|toml|text|csv)\n(.*?)^```", re.M | re.S)
NUMBER = re.compile(r"\d+(?:\.\d+)?")


def numbers(text):
    return [float(each) for each in NUMBER.findall(text)]


@pytest.mark.parametrize("page", [p for p in PAGES if EXAMPLE.search(p.read_text("utf-8"))], ids=lambda page: page.name)
def test_examples(page, cli, tmp_path):
    code, out = "", ""
    for language, text in EXAMPLE.findall(page.read_text("utf-8")):
        if language == "python":
            code += text
        elif language == "toml":
            assert sweep.evaluate(tomllib.loads(text)).data_vars
        elif language == "csv":  # a file, whose first line is a comment with its name
            (tmp_path / re.search(r"\w+\.csv", text)[0]).write_text(text, encoding="utf-8")
        elif language == "text":  # what the last command printed
            assert NUMBER.split(out) == NUMBER.split(text)
            assert numbers(out) == pytest.approx(numbers(text), rel=0.005)
        for line in text.splitlines() if language == "sh" else ():
            command, _, target = line.partition(" > ")
            program, *words = shlex.split(command)
            if program == "python":
                subprocess.run([sys.executable, ROOT / words[0], *words[1:]], check=True, capture_output=True)
                continue
            status, out, err = cli(*words)
            assert status == 0 and ": 0 solutions" not in out, err
            if target:
                (tmp_path / target).write_text(out, encoding="utf-8")
    done = subprocess.run([sys.executable, "-c", code], env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, section in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M) if section else [""]
        assert section in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def test_every_public_name_is_documented():
    text = (ROOT / "docs" / "python.md").read_text("utf-8") + (ROOT / "docs" / "inpe-report.md").read_text("utf-8")
    assert [name for name in (*sweep.__all__, *sweep.inpe.__all__) if f"`{name}" not in text] == ["__version__"]


def test_the_gallery_has_every_packaged_grid():
    pictures = re.findall(r"\(gallery/(\w+)\.png\)", (ROOT / "docs" / "gallery.md").read_text("utf-8"))
    assert sorted(pictures) == sorted(path.stem for path in (ROOT / "grids").glob("*.toml"))


def test_the_lists_of_variables_and_options_are_those_of_the_code(monkeypatch):
    """If this fails, run scripts/write_reference.py."""
    monkeypatch.syspath_prepend(ROOT / "scripts")
    for name, text in import_module("write_reference").pages().items():
        assert (ROOT / "docs" / name).read_text("utf-8") == text


def test_those_lists_leave_nothing_out(capsys):
    keys = {"harmonics": "4x4+earth", "epoch": "2030-01-01", "days": 3, "hold_altitude": (1000, 3000), "fleet": "2/1/0"}
    keys |= {"site": (-90, 0), "area": {"latitude": [-90, -80]}, "errors": {"a": 1}, "samples": 2, "verify": True}
    budget = {"arrival_speed": 0.8, "disposal": "impact", "mass": 100, "isp": 300}
    orbit = sweep.orbit(altitude=2000, e=0.01, i=80, raan=0, argp=0, budget=budget, **keys)
    listed = (ROOT / "docs" / "variables.md").read_text("utf-8")
    assert [name for name in (*orbit.data_vars, *FAMILY_OF) if f"`{name}`" not in listed] == []

    for command in COMMANDS:
        with pytest.raises(SystemExit):
            parse([command, "--help"])
    flags = {*re.findall(r"--[a-z][\w-]+", capsys.readouterr().out)} - {"--help", "--no-tune"}
    listed = (ROOT / "docs" / "options.md").read_text("utf-8")
    assert sorted(flag for flag in flags if flag not in listed and not flag.endswith("-")) == []
