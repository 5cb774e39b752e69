"""The values in data/, from the INPE report, Orekit and an outside quadrature."""

import numpy as np
import pytest

import sweep
from tests.helpers import assert_rates_agree, five_rates, reference, solved

ELEMENTS = ("a_km", "e", "i_deg", "raan_deg", "argp_deg")


def test_all_108_values_of_the_inpe_tables():
    rows = reference("inpe_tables")
    assert 3 * len(rows) == 108
    for row in rows:
        got = sweep.rates(row["a_km"], row["e"], row["i_deg"], body=row["body"], harmonics=row["harmonics"])
        for name in ("argp_dot", "raan_dot", "mean_anomaly_dot"):
            assert getattr(got, name) / 86400 == pytest.approx(row[f"{name}_deg_s"], abs=1e-10)


@pytest.mark.parametrize("name", ["zonal_rates", "brouwer_rates", "field_rates"])
def test_rates(name):
    for row in reference(name):
        got = five_rates(row["body"], row["harmonics"], *(row[key] for key in ELEMENTS))
        assert_rates_agree(got, list(row.values())[-5:], 1e-8 if row["body"] == "mars" else 1e-9)


def test_frozen_orbits():
    cells = {}
    for row in reference("frozen"):
        cells.setdefault(tuple(row.values())[:4], []).extend([row] if row["frozen_e"] else [])
    for (body, harmonics, a, i), rows in cells.items():
        got = solved(body, harmonics, "frozen_e", a=a, i=i).squeeze()
        got = got.isel(root=(got.frozen_e > 0).values)
        assert got.frozen_e.values == pytest.approx([row["frozen_e"] for row in rows], abs=1e-7)
        assert got.frozen_argp.values.tolist() == [row["frozen_argp"] for row in rows]
        assert [str(stable) for stable in got.frozen_stable.values] == [row["frozen_stable"] for row in rows]
        assert got.frozen_period.values == pytest.approx([row["frozen_period"] for row in rows], rel=1e-3, nan_ok=True)


def test_inclinations():
    for row in reference("inclinations"):
        axes = {"a": row["a_km"], "e": row["e"], "raan": row["raan_deg"], "argp": row["argp_deg"]}
        got = solved(row["body"], row["harmonics"], row["variable"], **axes).squeeze()
        expected = [float(word) for word in str(row["roots_deg"] or "").split()]
        assert got[row["variable"].replace("_i", "_count")] == len(expected)
        assert got[row["variable"]].dropna("root").values == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("row", reference("lifetimes"), ids=lambda row: "-".join(map(str, list(row.values())[:5])))
def test_lifetimes_from_orekits_osculating_start(row):
    start = (row[f"osc_{key}"] for key in (*ELEMENTS, "mean_anomaly_deg"))
    mean = sweep.to_mean(*start, harmonics=row["harmonics"])
    assert mean.a == pytest.approx(row["mean_a_km"], abs=2e-3)
    assert mean.e == pytest.approx(row["mean_e"], abs=2.5e-6)
    assert mean.i == pytest.approx(row["mean_i_deg"], abs=2e-3)
    got = sweep.propagate(*mean[:5], days=[730], harmonics=row["harmonics"])
    assert got.lifetime.item() == pytest.approx(row["lifetime_days"], abs=0.5)
    assert got.min_altitude.item() == pytest.approx(row["min_altitude_km"], abs=2)
    assert np.isfinite(got.e.item()) == np.isinf(row["lifetime_days"])
