"""Each root zeroes its rate, and a dense scan finds none that was missed."""

import numpy as np
import pytest

import sweep
from sweep.theory.solvers.joint import solve
from sweep.theory.solvers.problem import Problem
from sweep.theory.solvers.roots import fourier_roots
from tests.helpers import model_of, solved


def assert_same_roots(found, axis, values):
    crossings = np.flatnonzero(values[:-1] * values[1:] < 0)
    assert len(found) == len(crossings)
    assert ((axis[crossings] <= found) & (found <= axis[crossings + 1])).all()


@pytest.mark.parametrize("harmonics", ["J2..J100+earth", "30x30", "J2+J2^2+J4+J6+C22"])
@pytest.mark.parametrize(
    ("variable", "rate", "target"), [("critical_i", "argp_dot", 0), ("sun_sync_i", "raan_dot", 360 / 365.256363)]
)
def test_inclinations(harmonics, variable, rate, target):
    axes = {"a": [1775, 1800, 1900], "e": [0.002, 0.02], "raan": [70], "argp": [40, 270]}
    roots = solved("moon", harmonics, variable, **axes)[variable]
    at_roots = sweep.rates(roots.a, roots.e, roots, roots.raan, roots.argp, harmonics=harmonics)
    assert abs(getattr(at_roots, rate) - target).max() < 1e-8
    i = np.linspace(1e-3, 180 - 1e-3, 90001)
    dense = getattr(
        sweep.rates(*np.ix_(axes["a"], axes["e"], i, axes["raan"], axes["argp"]), harmonics=harmonics), rate
    )
    for a, e, raan, argp in np.ndindex(roots.shape[:-1]):
        assert_same_roots(roots[a, e, raan, argp].dropna("root").values, i, dense[a, e, :, raan, argp] - target)


@pytest.mark.parametrize(
    ("body", "harmonics", "altitudes"),
    [
        ("moon", "J2..J100+earth", [25, 100, 140, 600]),
        ("moon", "J2..J150+earth", [9000]),
        ("earth", "J2..J53+J2^2", [700, 20000]),
    ],
)
def test_frozen_orbits(body, harmonics, altitudes):
    i = np.r_[0.3, np.arange(2, 180, 4.3), 58.5, 63.43]
    found = solved(body, harmonics, "frozen_e", altitude=altitudes, i=i)
    assert (found.frozen_count == found.frozen_e.count("root")).all()
    assert not (found.frozen_e.diff("root") < 0).any()
    forces = {"body": body, "harmonics": harmonics}
    assert sweep.rates(found.a, found.frozen_e, found.i, argp=found.frozen_argp, **forces).e_drift.max() < 1e-11
    signed = found.frozen_e * np.sin(np.radians(found.frozen_argp))
    for a in found.a.values:
        e = np.linspace(1e-9, 1 - 1e-12, 20001) * (1 - found.surface_radius / a)
        dense = (
            e[:, None, None]
            * sweep.rates(a, e[:, None, None], found.i.values[:, None], argp=[270, 90], **forces).argp_dot
        )
        for k, column in enumerate(signed.sel(a=a)):
            assert_same_roots(
                np.sort(column.dropna("root")), np.r_[-e[::-1], e], np.r_[-dense[::-1, k, 0], dense[:, k, 1]]
            )


def test_frozen_sun_synchronous_orbits_are_where_the_families_cross_the_suns_rate():
    harmonics, altitudes = "J2..J50+earth", [45, 70, 100, 160, 200]
    found = solved("moon", harmonics, "frozen_sun_sync_i", altitude=altitudes)
    families = solved("moon", harmonics, "frozen_e", 1, altitude=altitudes, i=np.arange(125, 179, 0.02)).isel(root=0)
    raan_dot = sweep.rates(
        families.a, families.frozen_e, families.i, argp=families.frozen_argp, harmonics=harmonics
    ).raan_dot
    assert found.frozen_sun_sync_count.sum() >= 3
    for a in found.a.values:
        roots = found.frozen_sun_sync_i.sel(a=a).dropna("root").values
        assert_same_roots(
            roots[(roots > 125) & (roots < 179)], families.i.values, raan_dot.sel(a=a).values - 360 / 365.256363
        )


def test_a_frozen_sun_synchronous_orbit_is_the_frozen_orbit_of_its_cell():
    found = solved("moon", "J2..J50+earth", "frozen_sun_sync_i", altitude=[70, 160, 24000]).stack(row=("a", "root"))
    found = found.isel(row=found.frozen_sun_sync_i.notnull().values)
    assert set(found.frozen_sun_sync_stable.values) == {True, False}
    for orbit in (found.isel(row=k) for k in range(found.sizes["row"])):
        cell = solved("moon", "J2..J50+earth", "frozen_e", a=orbit.a.item(), i=orbit.frozen_sun_sync_i.item()).squeeze()
        cell = cell.isel(root=abs(cell.frozen_e - orbit.frozen_sun_sync_e).fillna(1).argmin("root"))
        for name in ("e", "argp", "stable"):
            assert orbit[f"frozen_sun_sync_{name}"].item() == pytest.approx(cell[f"frozen_{name}"].item(), rel=1e-6)


def test_with_nothing_to_hold_argp_an_eccentric_orbit_is_not_stable():
    """The report's formulas have no term in ω, so e never answers a nudge of it."""
    forces = {"body": "moon-inpe", "harmonics": "inpe:J2+J4"}
    critical = solved(*forces.values(), "critical_i", a=2400, e=[0.1, 0.2]).critical_i.isel(root=0).values.ravel()
    found = solved(*forces.values(), "frozen_e", a=2400, i=np.sort(critical))
    assert (found.frozen_e > 0.05).sum() == 4 and not (found.frozen_stable & (found.frozen_e > 0)).any()


def test_a_pair_of_roots_between_two_samples_is_found():
    _, roots = fourier_roots(
        np.array([[-np.cos(1e-4), np.cos(1.03)]]), np.array([[0, np.sin(1.03)]]), np.linspace(0, 3, 16)
    )
    assert roots == pytest.approx([1.03 - 1e-4, 1.03 + 1e-4], abs=1e-10)


def test_j2_and_c22_give_the_reports_equations():
    raan, j2, c22 = np.arange(0, 180, 7.0), 2.032337e-4, 2.2357e-5
    critical = solved("moon-inpe", "J2+C22", "critical_i", a=1837.4, e=0.03, raan=raan).critical_i.squeeze()
    np.testing.assert_allclose(critical[:, 0], sweep.inpe.critical_inclination(raan, j2=j2, c22=c22), atol=1e-9)
    constants = {"n": np.degrees(np.sqrt(4904.605017 / 1837.4**3)) * 86400, "radius": 1737.4, "j2": j2, "c22": c22}
    expected = sweep.inpe.sun_sync_inclination(1837.4, 0, raan, **constants)
    got = solved("moon-inpe", "J2+C22", "sun_sync_i", a=1837.4, e=0, raan=raan).squeeze()
    np.testing.assert_allclose(got.sun_sync_i[:, 0], expected, atol=1e-9)
    assert got.sun_sync_count.values.tolist() == np.isfinite(expected).astype(int).tolist()
    exact = sweep.rates(1837.4, 0, 50, raan, body="moon-inpe", harmonics="J2+C22").raan_dot
    np.testing.assert_allclose(sweep.inpe.raan_dot_c22(1837.4, 0, 50, raan, **constants), exact)


def test_circles_edges_and_sets_with_nothing_to_solve():
    even = solved("moon", "J2", "frozen_e", altitude=[-5, 100], i=[0, np.degrees(np.arccos(0.2**0.5)), 90])
    assert even.frozen_count.values.tolist() == [[0, 0, 0], [1, 1, 1]]
    polar = even.isel(a=1, i=2, root=0)
    assert polar.frozen_e == 0 and np.isnan(polar.frozen_argp) and polar.frozen_stable
    assert polar.frozen_period.item() == pytest.approx(360 / abs(sweep.rates(1837.4, 0, 90).argp_dot))
    assert solved("moon", "J2..J9", "frozen_e", altitude=100, i=[0, 180]).frozen_e.max() == 0
    assert solved("moon", "C22", "critical_i", altitude=100, e=[0, 0.5]).critical_count.max() == 0


class TestRealOrbits:
    def test_brahes_sun_synchronous_inclination(self):
        got = solved("earth", "J2", "sun_sync_i", a=6878.1363, e=0.001).sun_sync_i.max()
        assert got.item() == pytest.approx(97.40179532653737, abs=1e-10)

    def test_ers_1(self):
        ((a, e, i),) = solve(Problem(model_of("earth", "J2..J53+J2^2"), frozen=True, sun_sync=True, repeat=501 / 35))
        assert (a, e, i) == (
            pytest.approx(7159.496, abs=0.01),
            pytest.approx(0.001165, rel=0.01),
            pytest.approx(98.543, abs=0.01),
        )

    def test_topex(self):
        assert solved("earth", "J2..J53", "frozen_e", a=7714.43, i=66.04).frozen_e.min().item() == pytest.approx(
            9.5e-5, rel=0.1
        )

    def test_lro_commissioning(self):
        got = solved("moon", "J2..J200+earth", "frozen_e", a=1860.4, i=90).isel(root=0).squeeze()
        assert got.frozen_e.item() == pytest.approx(0.050, abs=0.003) and got.frozen_argp == 270 and got.frozen_stable

    def test_nasas_four_lunar_inclinations(self):
        i = solve(Problem(model_of("moon", "J2..J100"), frozen=True), a=1837.4, x=0)[:, 2]
        assert i[i < 90] == pytest.approx([27, 50, 76, 86], abs=1.4)
