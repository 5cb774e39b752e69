import pickle

import numpy as np
import pytest

import sweep
from sweep.air.atmosphere import earth_atmosphere, read_atmosphere

TABLE = "100 1e-7\n150 1e-10\n200 3e-12\n"


def read(tmp_path, text):
    (tmp_path / "air.csv").write_bytes(text.encode())
    return read_atmosphere(tmp_path / "air.csv", 3000)


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        '\ufeff"Height (km)","Density (kg/m^3)"\r\n100,1.0E-07\r\n150,1e-10\r\n200,3e-12\r\n\r\n',
        "% Mars, 2005\n200;3D\N{MINUS SIGN}12  # the top\n150\t1e-10\n100 0.0000001",
    ],
)
def test_a_table_however_it_is_written(tmp_path, text):
    air, note = read(tmp_path, text)
    densities = np.exp(np.interp([50, 100, 125, 200, 250], air.heights, air.usual_profile))
    np.testing.assert_allclose(densities, [1e-4, 1e-7, 10**-8.5, 3e-12, 9e-14], rtol=1e-12)
    assert air.reentry == pytest.approx(100 - 50 * np.log10(200) / 3) and "from 100 to 200 km" in note


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("100 1e-7\n", "it has 1 rows"),
        ("100 1,5e-7\n150 1e-10\n", "line 1: .* is not two numbers"),
        (TABLE + "250\n", "line 4: .* is not two numbers"),
        (TABLE + "250 n/a\n", "line 4: 'n/a' is not a number"),
        ("#VALUE!,1e-6\n" + TABLE, "line 1: '#VALUE!' is not a number"),
        (TABLE + "250 0\n", "line 4: .* density is out of range"),
        (TABLE + "200 1e-12\n", "line 4: .* out of order, or comes twice"),
        (TABLE + "250 4e-12\n", "line 4: .* does not thin"),
        ("1e-7 100\n1e-10 150\n", "columns look swapped"),
        ("100000 1e-7\n150000 1e-10\n", "line 1: .* not metres"),
        ("km g/cm3\n" + TABLE, "line 1: .* another unit"),
        ("height (m), density\n" + TABLE, "line 1: .* another unit"),
    ],
)
def test_a_wrong_table_is_refused(tmp_path, text, words):
    with pytest.raises(sweep.InputError, match=f"air.csv: .*({words})"):
        read(tmp_path, text)


def test_both_kinds_can_be_sent_to_a_worker(tmp_path):
    assert pickle.loads(pickle.dumps(earth_atmosphere())) is earth_atmosphere()
    own, _ = read(tmp_path, TABLE)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(own)).log_density, own.log_density)
