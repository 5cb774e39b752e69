"""The readers against real gravity files, which are kept outside the project."""

import csv
import math
from pathlib import Path

import pytest

import sweep
from tests.helpers import assert_rates_agree, five_rates

SHARED = Path(__file__).parents[2] / "shared"


def rows_of(name):
    return list(csv.DictReader((SHARED / name).read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize("row", rows_of("fields/expected.csv"), ids=lambda row: row["file"])
def test_each_file_gives_its_constants(row):
    keys = {"field": SHARED / "fields" / row["file"]}
    gm, radius = float(row["gm_km3_s2"] or 0), float(row["radius_km"] or 0)
    if not gm:
        with pytest.raises(sweep.InputError, match="'gm'"):
            sweep.load_body("body", **keys)
        keys["gm"], keys["reference_radius"] = gm, radius = 398600.4415, 6378.1363
    field = sweep.load_body("body", **keys).field
    assert (field.gm, field.radius, field.degree) == pytest.approx(
        (gm, radius, int(row["max_degree_present"])), 1e-13, 0
    )
    got = {f"J{l}": field.zonal(l) for l in (2, 3, 4) if l <= field.degree}
    got |= {"C22": field.c[2, 2] * math.sqrt(5 / 12), "S22": field.s[2, 2] * math.sqrt(5 / 12)}
    assert got == pytest.approx(
        {key: float(row[key]) for key in ("J2", "J3", "J4", "C22", "S22") if row[key]}, 1e-12, 0
    )


def test_the_mars_rows_of_orekits_zonal_rates():
    mars = sweep.load_body("mars", field=SHARED / "fields" / "gmm3_120_sha.tab")
    rows = [list(row.values()) for row in rows_of("reference/zonal_rates.csv") if row["body"] == "mars"]
    assert rows
    for _, harmonics, *cells in rows:
        values = [float(cell) if cell else None for cell in cells]
        assert_rates_agree(five_rates(mars, harmonics, *values[:5]), values[5:])


GRAIL = {"gm": 4902.8, "reference_radius": 1738}


@pytest.mark.parametrize(
    "name",
    [
        "sigma_between.csv",
        "s_before_c.csv",
        "s_before_c_comment.txt",
        "dash_for_zero.txt",
        "no_break_spaces.txt",
        "quoted_commas.csv",
    ],
)
def test_awkward_tables_of_the_lunar_field(name):
    field, moon = sweep.load_body("body", field=SHARED / "faults" / name, **GRAIL).field, sweep.load_body("moon").field
    assert field.c[2:] == pytest.approx(moon.c[2:5, :5], 1e-12) and field.s[2:] == pytest.approx(moon.s[2:5, :5], 1e-12)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("unicode_minus.gfc", "J2 0.00020322"),
        ("radius_with_unit.gfc", "radius 1738 km"),
        ("neptune_sigma_third.txt", "GM 6835099.97 km³/s², radius 25225 km"),
        ("moon_no_norm_key.gfc", "√5 too large"),
        ("comment_row.gfc", "J2 0.0010826"),
        ("trailing_text.gfc", "J2 0.0010826"),
        ("venus_attached_label.a01", "GM 324858.592079 km³/s², radius 6051 km"),
        ("grim5_C1.dat", "GM 398600.4415 km³/s², radius 6378.13646 km"),
    ],
)
def test_other_awkward_files(name, words):
    notes = " ".join(sweep.load_body("body", field=SHARED / "faults" / name).notes)
    assert words in notes and "9630000000" not in notes


@pytest.mark.parametrize("name", ["europa_radius_first.txt", "comet_pyshtools.txt"])
def test_headers_that_read_both_ways(name):
    with pytest.raises(sweep.InputError, match="ambiguous"):
        sweep.load_body("body", field=SHARED / "faults" / name)


@pytest.mark.parametrize(
    ("name", "km"),
    [("demo.tle", 0.01), ("omm.json", 0.01), ("squeezed.tle", 0.01), ("catalog.tle", 0.01), ("itrf.opm", 0.6)],
)
def test_one_satellite_in_five_files(name, km):
    found = sweep.read(SHARED / "orbits" / name, object="DEMO SAT" if name == "catalog.tle" else None)
    assert found[2:5] == pytest.approx([6491.409232, 2516.464077, -46.765940], abs=km)
    assert found[5:8] == pytest.approx([0.400645, -0.939045, 7.499793], abs=km / 900)
