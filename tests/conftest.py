import json
import shlex

import pytest

from sweep.cli import call
from sweep.reporting import notes
from tests.helpers import SMALL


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


@pytest.fixture
def solutions(cli, monkeypatch):
    """The solutions of `sweep orbit FLAGS --json`. Their plots are made, but are slow to save, and so seldom are."""

    def ask(flags, saves_plots=False):
        with monkeypatch.context() as patch:
            if not saves_plots:
                patch.setattr("sweep.api.figures.save", lambda figure, path, _: path.write_text("a plot"))
            status, out, err = cli(f"orbit {flags} --json")
        assert status == 0, err
        return json.loads(out, parse_constant=pytest.fail)["solutions"]

    return ask
