import shutil

import pytest

import sweep
from sweep.store.workspace import Workspace
from tests.helpers import EVERYTHING


@pytest.mark.parametrize(
    "name", ["small.zarr/thesis.txt", "small.nc", "small.csv", "small.html", "small_maps", "small_maps/argp_dot.png"]
)
def test_a_strangers_file_is_never_replaced(cli, grid_file, tmp_path, name):
    path = tmp_path / "outputs" / name
    path.parent.mkdir(parents=True)
    path.write_text("mine")
    status, _, err = cli("run", grid_file("", EVERYTHING), "--fresh")
    assert status == 2 and "in the way" in err and path.read_text() == "mine"


@pytest.mark.parametrize("name", ["small.csv", "small.zarr/notes.txt"])
def test_our_own_result_is_replaced_unless_it_was_changed(grid_file, tmp_path, name):
    text = '[output]\nformats = ["zarr", "csv"]'
    sweep.run(grid_file("", text), tmp_path / "first", maps=False)
    folder = shutil.copytree(tmp_path / "first", tmp_path / "copy")
    assert sweep.run(grid_file("argp = [90, 270]", text), folder, maps=False).argp_dot.ndim == 5
    with (folder / name).open("a") as file:
        file.write("my remark")
    with pytest.raises(sweep.InputError, match="in the way"):
        sweep.run(grid_file("", text), folder, maps=False)


def test_a_crash_between_the_two_renames_loses_nothing(grid_file, tmp_path):
    sweep.run(grid_file(), tmp_path, maps=False)
    workspace = Workspace(tmp_path, "small")
    (workspace.home / "outgoing").mkdir()
    (tmp_path / "small.zarr").rename(workspace.home / "outgoing" / "small.zarr")
    with workspace.locked():
        assert workspace.written() == ["small.zarr"]


def test_a_run_that_cannot_fit_is_refused_with_its_size(cli, grid_file, tmp_path):
    status, _, err = cli(
        "run", grid_file("step = 15 }\nraan = [0, 45]", "num = 100001 }\nraan = {start = 0, stop = 1, num = 100001}")
    )
    assert status == 2 and "18.0 TB" in err and not (tmp_path / "outputs").exists()
