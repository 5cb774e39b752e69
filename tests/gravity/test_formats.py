"""One made-up field, written in every format and saved in every way, must read the same."""

import codecs
import gzip
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sweep
from sweep.inputs import limits

ROWS = [(2, 0, -9e-5, 0), (2, 1, 1e-9, -2e-9), (2, 2, 3e-5, -4e-8), (3, 0, -3e-6, 0), (3, 1, 2e-5, 5e-6)]
GM, RADIUS = 4902.8, 1738.0


def rows(template, values=ROWS):
    return "".join(template.format(*row) + "\n" for row in values)


PLAIN = rows("{:3} {:3} {: .9e} {: .9e}")
COMMAS = rows("{:5},{:5},{: .9E},{: .9E}, 1.00E-12, 1.00E-12")
ICGEM = (
    "Modèle: the reference\nradius is given below\nproduct_type gravity_field\nearth_gravity_constant 4.9028d12\n"
    "radius 0.1738D+07\nmax_degree 3\ngfc\n{}end_of_head ====\n"
)
SAMPLES = {
    "icgem": ICGEM.format("")
    + "gfc 0 0 1.0d0 0.0d0\n"
    + rows("gfc {} {} {:.9e} {:.9e}", sorted(ROWS, key=lambda r: r[1])),
    "icgem, time-variable": ICGEM.format("")
    + rows("gfct {0} {1} {2:.9e} {3:.9e} 20050101\ndot {0} {1} 1.0D-11 0.0D+00"),
    "icgem 2.0": ICGEM.format("format icgem2.0\n")
    + rows("gfct {0} {1} {2:.9e} {3:.9e} 20041226.0060 20500101.0000\ngfct {0} {1} 1e-7 0 19500101.0000 20041226.0060"),
    "shadr": " 1.738E+03, 4.9028E+03, 1.0E-04,   3,   1,   1, 0.0E+00, 0.0E+00\n" + COMMAS,
    "shadr, labelled": 'PDS_VERSION_ID = "PDS3"\n 2 0 is a row\nEND\n1738.0, 4902.8, 0.0, 3, 1, 1, 0.0, 0.0\n' + COMMAS,
    "basilisk": "0.1738E+07, 0.49028E+13, 0.0, 3, 1, 1, 0.0, 0.0\n" + COMMAS.rstrip(),
    "tudat, edited": ".49028E+13, .1738E+07 .1E-02, 3, 1, 1, .0E+00, .0E+00\n" + COMMAS,
    "tudat": "0.49028E+13 0.1738E+07 http://example.org/field\n" + PLAIN,
    "spreadsheet": "4.9028E+12;1.738E+06;;\n" + rows('"{:.1E}";"{}";"{}";"{}"'),
    "pgda": "4.9028E+12 1.738E+06 3 1\n" + PLAIN,
    "titled, sigmas between": "4.9028E+12,1.738E+06\nl,m,C,sigmaC,S,sigmaS\n" + rows("{0},{1},{2},1e-12,{3},2e-12"),
    "titled, S first": "Degree n,Order m,S_nm,C_nm\n4.9028E+12,1.738E+06\n" + rows("{0},{1},{3},{2}"),
    "titled in a comment": "# C and S of the Moon\n4.9028E+12 1.738E+06\n# columns: m l Sbar(l,m) sigma S Cbar(l,m)\n"
    + rows("{1} {0} {3} 1e-12 {2}"),
    "pandas": "4.9028E+12,1.738E+06\n,n,m,C,S\n" + rows("7,{},{},{},{}"),
    "dashes for S": "4.9028E+12 1.738E+06\n" + PLAIN.replace(" 0.000000000e+00", "-"),
    "quoted decimal commas": ('"4.9028E+12","1.738E+06"\n' + rows('{},{},"{:.3e}","{:.3e}"')).replace(".", ","),
    "semicolons": ("4.9028E+12;1.738E+06\n" + rows("{};{};{:.3e};{:.3e}")).replace(".", ","),
    "pyshtools": "1.738E+06, 4.9028E+12, 9.63e9, 3\n" + COMMAS,
    "shadr, marked": "CCSD3ZF00001\nPDS_VERSION_ID = PDS3\nEND\nCCSD$$MARKER##mark##NJPL3IF0003300000001"
    + ".1738E+04, 4902.8, 0.0, 3, 1, 1, 0.0, 0.0\n"
    + COMMAS,
    "icgem, remarks and units": ICGEM.format("").replace("0.1738D+07", "1738 km").replace("d12", "d3 [km^3/s^2]")
    + rows("CMMNT from SLR, 2005\ngfc {} {} {:.9e} {:.9e} 0 0 from SLR"),
    "grgs": "FIELD - A TEST\n  AE  1/F  GM  OMEGA\n0.17380000000000E+070.00000000000000E+000.49028000000000E+13"
    + "0.26617000000000E-05\nREFERENCE DATE : 1997.00\nMAXIMAL DEGREE :   3\n L  M DOT  CBAR  SBAR\n"
    + "  2  0DOT 0.13637590952454E-10 0.00000000000000E+00\n"
    + rows("{:3}{:3}   {:21.14E}{:21.14E}"),
    "cof": "COMMENT 1\nC a comment\nPOTFIELD  3  1  0 4.9028e+12 1.738e+06 1.0\n"
    + rows("RECOEF  {:3}{:3}   {: .14e}{: .14e}").replace(" 0.00000000000000e+00", "")
    + "END\n\x1a",
    "grv": "stk.v.4.0\nGm\t4.9028e+012\nRefDistance 1.738e+006 # m\nNormalized Yes\nBegin Tide\nBegin Love\n"
    f"2 0 0.3 0.0\nEnd Love\nEnd Tide\nBEGIN Coefficients\n{PLAIN}END Coefficients\n",
}
SAVED = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    "crlf and blank lines": lambda text: ("\n" + text).replace("\n", "\r\n\r\n").encode(),
    "upper case": lambda text: text.upper().encode(),
    "lower case": lambda text: text.lower().encode(),
    "gzip": lambda text: gzip.compress(codecs.BOM_UTF8 + text.encode()),
}


@pytest.fixture
def load(tmp_path):
    def read(content, **keys):
        path = tmp_path / "champ lunaire é.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return sweep.load_body("body", field=path, **keys)

    return read


def assert_is_the_field(field):
    assert (field.gm, field.radius, field.degree) == (GM, RADIUS, 3)
    np.testing.assert_allclose([(field.c[l, m], field.s[l, m]) for l, m, _, _ in ROWS], [row[2:] for row in ROWS])


@pytest.mark.parametrize("sample", SAMPLES)
def test_every_format_however_saved(load, sample):
    for save in SAVED.values():
        body = load(save(SAMPLES[sample]))
        assert_is_the_field(body.field)
        assert "GM 4902.8 km³/s², radius 1738 km, J2 0.000201246" in body.notes[0]
        assert ("reference epoch" in " ".join(body.notes)) == ("gfct" in SAMPLES[sample] or sample == "grgs")
        assert "header says degree" not in " ".join(body.notes)


@pytest.mark.parametrize("sample", ["icgem", "tudat", "grv"])
def test_typographic_minus_signs_and_spaces(load, sample):
    assert_is_the_field(load(SAMPLES[sample].replace("-", "\N{MINUS SIGN}").replace(" ", "\xa0")).field)


@pytest.mark.parametrize("text", [PLAIN.replace(" 0.000000000e+00", "-"), "C,S,m,l\n" + rows("{2},{3},{1},{0}")])
def test_an_unusual_first_row_is_not_taken_for_a_header(load, text):
    assert_is_the_field(load(text, gm=GM, reference_radius=RADIUS).field)


def test_a_doubtful_normalization_or_unit_is_noted(load):
    def notes(text, **keys):
        return " ".join(load(text, **keys).notes)

    assert "taken as fully normalized" in notes(SAMPLES["icgem"]) and "√5" not in notes(SAMPLES["icgem"])
    assert "√5 too large for the Moon" in notes(SAMPLES["icgem"].replace("-9.000000000e-05", "-2.03e-4"))
    assert "√5 too small for the Moon" in notes(SAMPLES["icgem"], normalized=False)
    assert "If it is in km, give reference_radius = 252.1" in notes("7.211 252.1\n" + PLAIN)


def test_a_file_with_no_constants_waits_for_them(load):
    for text in (PLAIN, SAMPLES["cof"].replace("4.9028e+12 1.738e+06", "0.0 0.0")):
        with pytest.raises(sweep.InputError, match=r"'gm'.*'reference_radius'"):
            load(text)
        assert_is_the_field(load(text, gm=GM, reference_radius=RADIUS).field)


def test_unnormalized_files_are_converted(load):
    def factor(l, m):
        return math.sqrt((2 - (m == 0)) * (2 * l + 1) * math.factorial(l - m) / math.factorial(l + m))

    plain = rows("{} {} {:.12e} {:.12e}", [(l, m, c * factor(l, m), s * factor(l, m)) for l, m, c, s in ROWS])
    assert_is_the_field(load(plain, gm=GM, reference_radius=RADIUS, normalized=False).field)
    assert_is_the_field(load("1738, 4902.8, 0, 3, 1, 0, 0, 0\n" + plain).field)


def test_cof_columns_that_touch(load):
    field = load(
        SAMPLES["cof"].replace("END", "RECOEF  100100   -8.00000000000000e-09-4.00000000000000e-10\nEND")
    ).field
    assert (field.c[100, 100], field.s[100, 100]) == (-8e-9, -4e-10)


def test_an_ambiguous_header_names_the_key_that_settles_it(load):
    text = "250.0, 6.6249, 0.0, 3, 1, 1, 0.0, 0.0\n" + COMMAS  # an asteroid of 250 m, or of 250 km
    with pytest.raises(sweep.InputError, match=r"ambiguous.*surface_radius"):
        load(text)
    assert load(text, surface_radius=0.26).field.gm == 6.6249e-9
    assert load(text, reference_radius=250).field.gm == 6.6249


@pytest.mark.parametrize("sample", ["icgem", "shadr", "tudat", "cof", "grv", "grgs"])
def test_a_file_cut_anywhere_in_a_row_is_refused_with_the_line(load, sample):
    text = SAMPLES[sample]
    end = text.index("\n", text.lower().rindex("e-06" if sample != "icgem" else "e-08"))
    begin = text.rindex("\n", 0, end) + 1
    for cut in range(begin + 1, end):
        if text[begin:cut].strip():
            with pytest.raises(sweep.InputError, match=f"line {text.count(chr(10), 0, cut) + 1}"):
                load(text[:cut])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (SAMPLES["tudat"].replace(".", ","), "decimal"),
        (SAMPLES["tudat"] + "2 0 1e-5 0\n", "lines 2 and 7"),
        (SAMPLES["tudat"] + "9999 0 1e-9 0\n", "limit of 5000"),
        (SAMPLES["tudat"] + "4 0 nan 0\n", "line 7"),
        (SAMPLES["shadr"].replace("4.9028E+03", "1.0"), "topography"),
        (gzip.compress(PLAIN.encode(), mtime=0)[:-9], "cut short"),
        (b"EGM2008A\0\0\0\1" * 9, "binary"),
        ("", "no gravity field"),
        ("l,m,C,S\nn/a,0,-9e-5,0\n3,0,1e-6,0\n", "line 2.*no header and no row"),
        ("l,m,C,S\n#REF!,0,-9e-5,0\n3,0,1e-6,0\n", "line 2"),
        ("2,0,,0,1e-9,1e-9\n3,0,,0,1e-9,1e-9\n", "line 1.*empty cell"),
        ("4.9E+12 1.7E+06\n" + rows("{0} {1} {3} {2}"), "line 2.*not l, m, C, S"),
        ("4.9E+12 1.7E+06\n" + rows("{0} {1} {2} 1e-12 {3} 1e-12"), "line 2.*not l, m, C, S"),
        ("l m S C\n" + rows("{0} {1} {3} {2} 0 0"), "line 1.*4 columns"),
        ("2 0 n/a 0\n3 0 1e-6 0\n", "line 1"),
        ("2 O -9e-5 x\n3 0 1e-6 0\n", "line 1"),
        ("2 2 3e-5 -\n3 0 1e-6 0\n", "line 1"),
        ('"4902,8";"1,738"\n' + PLAIN, "line 1.*comma"),
        ("1565.0, 3202.72, 0.02\n" + COMMAS, "ambiguous.*GM 3202.72 km³/s² with radius 1565 km"),
        ("2000.0, 666.2, 1.4e-4, 4\n" + COMMAS, "ambiguous.*GM 6.662e-07 km³/s² with radius 2 km"),
        (SAMPLES["icgem"].replace("gfc 3 0", "gcf 3 0"), "line 11.*no ICGEM row"),
        (SAMPLES["icgem"].replace("0.1738D+07", "1080 miles"), "line 5.*miles"),
    ],
)
def test_refusals_name_the_file_and_the_cause(load, content, words):
    with pytest.raises(sweep.InputError, match=f"champ lunaire.*{words}"):
        load(content)


def test_the_size_limit_holds_after_unzipping(load, monkeypatch):
    monkeypatch.setattr(limits, "FIELD_FILE_BYTES", 100_000)
    for content in (b" " * 200_000, gzip.compress(b" " * 200_000)):
        with pytest.raises(sweep.InputError, match=r"limit .* 100 kB"):
            load(content)


PIECES = st.binary(max_size=4) | st.sampled_from(
    [b"1e999", b"-1", b"1e-320", b"\n", b",", b"999", b"END", b"1e300", b" "]
)


@settings(max_examples=1500, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from(list(SAMPLES.values())),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), PIECES), max_size=4),
)
def test_fuzzing_gives_a_field_or_our_own_error(tmp_path_factory, text, edits):
    data, path = bytearray(text.encode()), tmp_path_factory.getbasetemp() / "fuzzed"
    for place, length, piece in edits:
        data[int(place * len(data)) : int(place * len(data)) + length] = piece
    path.write_bytes(data)
    try:
        field = sweep.load_body("moon", field=path).field
    except sweep.InputError as error:
        assert "fuzzed" in str(error)
    else:
        assert field.gm > 0 and field.radius > 0 and np.isfinite([field.c, field.s]).all()
