"""The recipes of docs/architecture.md, followed on a copy of the source. Each is a module or two, and a row."""

import shutil
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr

from tests.helpers import ENVIRONMENT, ROOT

BRAKE = """
from sweep.theory.expansion.geometry import MeanRates

rows = None
is_in = lambda model: True
strength = lambda model, a: 0 * a
constants = lambda model: ()


def acceleration(constants, moment, position, velocity):
    return tuple(-moment.area_to_mass * part for part in velocity)


def averaged_rates(constants, moment, orbit):
    zero = 0 * orbit.a
    return MeanRates(zero, zero, zero, zero), -2 * moment.area_to_mass * orbit.a
"""
LAST_A = """
import numpy as np
from sweep.theory.watchers.track import SampleTimes

sample_times = lambda model, request: SampleTimes(np.array([request.days]))
watch = lambda track, request: {"last_a": track.elements[:, 0, 0], "first_phase": track.starts.mean_anomaly}
"""
BEAM = """
from typing import Annotated, ClassVar
from pydantic import Field
from sweep.inputs.options import Option, OptionTable
from sweep.inputs.validation import Number


class Beam(OptionTable):
    section: ClassVar = "beam"
    heading: ClassVar = "an antenna"
    example: ClassVar = "half_angle=10"
    half_angle: Annotated[Number, Field(gt=0, lt=90), Option("of its cone", "DEG")]
"""
FOOTPRINT = """
import numpy as np
from sweep.inputs.beam import Beam
from sweep.theory.watchers.track import SampleTimes

sample_times = lambda model, request: SampleTimes()


def watch(track, request):
    return {"footprint": track.outcome.min_altitude * np.tan(np.radians(request.table(Beam).half_angle))}
"""
ROWS = [
    ("theory/watchers/__init__.py", "import Sites\n", "from sweep.inputs.beam import Beam\n"),
    (
        "theory/watchers/__init__.py",
        "WATCHERS = (\n",
        """Watcher("footprint", reads=Reads(Beam), lines={"footprint": ("footprint, km", ".1f")},
            variables={"footprint": Quantity("radius of the footprint", "km")}),""",
    ),
    ("theory/forces/__init__.py", "from sweep.theory.forces import ", "brake, "),
    ("theory/forces/__init__.py", "    inpe,\n", "brake,"),
    (
        "theory/watchers/__init__.py",
        "WATCHERS = (\n",
        """Watcher("last_a", lines={"last_a": ("last a, km", ".1f")},
            variables={"last_a": Quantity("a at the end", "km", lead=0), "first_phase": Quantity("M", "deg")}),""",
    ),
    ("study/axes.py", "is_by_ratios=True),\n", """Axis("mean_anomaly", "mean_anomaly"),"""),
]
GRID = """
body = "moon"
harmonics = ["J2"]
epoch = 2028-01-01
[grid]
a = 4000
e = 0.1
i = 50
raan = 0
argp = 0
area_to_mass = [0, 0.01, 0.02]
mean_anomaly = [10, 123.5]
[solve]
days = 0.5
method = "{}"
[output]
variables = ["last_a", "first_phase"]
formats = ["zarr", "netcdf", "csv"]
"""
CIRCLE = """
body = "moon"
harmonics = "J2"
[grid]
altitude = [100, 200]
e = 0
i = 50
raan = 0
argp = 0
beam.half_angle = [30, 45]
[spacecraft]
area_to_mass = 0
[solve]
days = 0.5
[choose]
require = "footprint <= 150 km"
maximize = "footprint"
"""


@pytest.fixture(scope="module")
def changed(tmp_path_factory):
    """Runs a command of the changed source, uncompiled, and returns its folder and its output."""
    folder = tmp_path_factory.mktemp("recipes")
    source = shutil.copytree(ROOT / "sweep", folder / "sweep", ignore=shutil.ignore_patterns("__pycache__"))
    (source / "theory/forces/brake.py").write_text(BRAKE)
    (source / "theory/watchers/last_a.py").write_text(LAST_A)
    (source / "inputs/beam.py").write_text(BEAM)
    (source / "theory/watchers/footprint.py").write_text(FOOTPRINT)
    for path, before, row in ROWS:
        text = (source / path).read_text("utf-8")
        assert text.count(before) == 1, path
        (source / path).write_text(text.replace(before, before + row), "utf-8")
    for method in ("mean", "flight"):
        (folder / f"{method}.toml").write_text(GRID.format(method))
    (folder / "circle.toml").write_text(CIRCLE)

    def run(command, status=0):
        environment = ENVIRONMENT | {"PYTHONPATH": str(folder), "NUMBA_DISABLE_JIT": "1"}
        words = [sys.executable, "-m", "sweep", *command.split()]
        done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, encoding="utf-8")
        assert done.returncode == status, done.stderr
        return folder / "outputs", done.stderr if status else done.stdout

    return run


@pytest.mark.parametrize(("method", "flags", "within"), [("mean", "", 1e-6), ("flight", "--no-maps", 2)])
def test_a_force_a_watcher_and_an_axis_in_a_grid(changed, method, flags, within):
    """A brake of −k v takes energy at the mean rate k GM / a, so a falls as exp(−2kt)."""
    out, _ = changed(f"run {method}.toml {flags}")
    for result in (xr.open_zarr(out / f"{method}.zarr"), xr.load_dataset(out / f"{method}.nc")):
        later = result.sel(mean_anomaly=123.5).squeeze()
        np.testing.assert_allclose(later.last_a, 4000 * np.exp(-np.array([0, 0.01, 0.02])), rtol=0, atol=within)
        assert (later.first_phase == 123.5).all() and later.last_a.units == "km"
    assert "123.5" in (out / f"{method}.csv").read_text()
    if not flags:
        assert (out / "mean_maps" / "last_a.png").exists() and "a at the end" in (out / "mean.html").read_text("utf-8")


def test_the_watcher_in_a_reply(changed):
    _, text = changed(
        "orbit --harmonics J2 --a 4000 --e 0.1 --i 50 --raan 0 --argp 0 --days 0.5 --area-to-mass 0 --full"
    )
    assert "last a, km 4000.0" in " ".join(text.split())


def test_a_table_of_settings_is_a_key_an_axis_a_flag_and_a_check(changed):
    out, _ = changed("run circle.toml --no-maps")
    result = xr.open_zarr(out / "circle.zarr")
    np.testing.assert_allclose(result.footprint.squeeze(), np.outer([100, 200], [3**-0.5, 1]), rtol=1e-6)
    assert result.beam_half_angle.units == "degree"
    assert "--beam half_angle=30" in (out / "circle_shortlist.csv").read_text()
    assert "footprint, km 115.5" in " ".join(changed("orbit outputs/circle.zarr --best --full")[1].split())
    assert "--beam" in changed("orbit --help")[1]
    assert "half_angle" in changed("orbit circle.toml --altitude 100 --beam half_angle=95", status=2)[1]
