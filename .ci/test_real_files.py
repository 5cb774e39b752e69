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
