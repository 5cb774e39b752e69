"""Rows against Orekit's DSST with drag. Both sides follow mean elements, in the Earth's zonals and the same air."""

import datetime as dt
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import sweep
from benchmarks.bridge import field_of, has_started, java, orbit_of, turning_frame
from benchmarks.measure import best_times, row, skipped

_DAY, _DAYS, _RADIUS = 86400.0, 365.0, 6378.137
_START = 6878.137, 0.001, 54.7356, 0.0, 90.0  # at this i, J2 leaves the mean radius alone, as DSST's drag does
_DENSITY, _SCALE_HEIGHT = 4e-12, 60.0  # kg/m³ at 400 km; km
_FLUX, _AP = 150, 15
_DSST = "propagation.semianalytical.dsst."


def orekit_drag() -> Iterator[str]:
    if not has_started():
        yield skipped("drag", "Orekit", "orekit-jpype, or Java,")
        return
    with TemporaryDirectory() as folder:
        yield from _rows("NRLMSISE-00", *_nrlmsise(Path(folder)), agreement=0.03)
        yield from _rows("an exponential air", *_exponential(Path(folder)), agreement=0.003)


def _rows(name: str, air: Any, keywords: dict[str, Any], agreement: float) -> Iterator[str]:
    """Orekit gets the loosest tolerance at which its fall is within 0.1% of its own best."""

    def ours(count: int) -> float:
        a = _START[0] + np.linspace(0, 20, count)
        end = sweep.propagate(a, *_START[1:], days=[_DAYS], harmonics="J2..J6+drag", area_to_mass=0.01, **keywords)
        return float(end.a[0, 0]) - _START[0]

    best = _sunk(air, 0.1)
    tolerance = next(each for each in (1e3, 1e2, 10.0, 1.0, 0.1) if abs(_sunk(air, each) / best - 1) < 1e-3)
    np.testing.assert_allclose(ours(1), best, rtol=agreement)
    times = best_times(partial(_sunk, air, tolerance), partial(ours, 1), partial(ours, 200))
    peer, one, many = np.divide(times, [_DAYS, _DAYS, 200 * _DAYS])
    for what, each in (("200 orbits", many), ("one orbit alone", one)):
        work, detail = f"an orbit-day of `J2..J6+drag`, in {name}, {what}", f"{each * 1e6:.1f} µs, {peer * 1e6:,.0f} µs"
        yield row(work, "DSST with drag", peer / each, detail, faster=True)


def _exponential(folder: Path) -> tuple[Any, dict[str, Any]]:
    """At rest over a sphere: as Orekit takes it, and as keywords of `propagate`."""
    table = folder / "air.txt"
    one_scale_up = _DENSITY * np.exp(-1.0)
    table.write_text(f"400 {_DENSITY}\n{400 + _SCALE_HEIGHT} {one_scale_up}\n")
    sphere = java("bodies.OneAxisEllipsoid")(_RADIUS * 1e3, 0.0, java("frames.FramesFactory").getGCRF())
    air = java("models.earth.atmosphere.SimpleExponentialAtmosphere")(sphere, _DENSITY, 400e3, _SCALE_HEIGHT * 1e3)
    return air, {"body": sweep.load_body("earth", spin=0, atmosphere=table)}


def _nrlmsise(folder: Path) -> tuple[Any, dict[str, Any]]:
    """In constant weather, which Orekit reads from a file in CelesTrak's columns."""
    import jpype

    leap_seconds = java("java.util.ArrayList")([java("time.OffsetModel")(java("time.DateComponents")(2017, 1, 1), 37)])
    loader = jpype.JProxy("org.orekit.time.UTCTAIOffsetsLoader", {"loadOffsets": lambda: leap_seconds})
    java("time.TimeScalesFactory").addUTCTAIOffsetsLoader(loader)  # its Sun needs them
    indices = " 2630 14" + " 30" * 8 + " 240" + f"{_AP:4}" * 9 + f" 0.6 3  94{_FLUX:6.1f} 0" + f"{_FLUX:6.1f}" * 5
    days = [f"{dt.date(2019, 10, 1) + dt.timedelta(k):%Y %m %d}{indices}" for k in range(700)]
    lines = ["BEGIN OBSERVED", *days[:-9], "BEGIN DAILY_PREDICTED", *days[-9:-5], "BEGIN MONTHLY_FIT", *days[-5:]]
    (folder / "weather.txt").write_text("\n".join(lines))
    tai = java("time.TimeScalesFactory").getTAI()
    source = java("data.DataSource")(str(folder / "weather.txt"))
    weather = java("models.earth.atmosphere.data.CssiSpaceWeatherData")(source, tai)
    axes = turning_frame(orbit_of(*_START, body="earth"), "earth")
    earth = java("bodies.OneAxisEllipsoid")(_RADIUS * 1e3, 1 / 298.257223563, axes)
    air = java("models.earth.atmosphere.NRLMSISE00")(
        weather, java("bodies.AnalyticalSolarPositionProvider")(), earth, tai
    )
    return air, {"body": "earth", "epoch": "2020-01-01 TAI", "weather": {"f107": _FLUX, "ap": _AP}}


def _sunk(air: Any, tolerance: float) -> float:
    """The change of the mean a under DSST, in km. `tolerance` is in m."""
    orbit, mean = (
        java("orbits.EquinoctialOrbit")(orbit_of(*_START, body="earth")),
        java("propagation.PropagationType").MEAN,
    )
    zonals = java("forces.gravity.potential.GravityFieldFactory").getUnnormalizedProvider(field_of(6, 0, "earth"))
    tolerances = java(_DSST + "DSSTPropagator").tolerances(tolerance, orbit)
    integrator = java("org.hipparchus.ode.nonstiff.DormandPrince853Integrator")(60.0, 100 * _DAY, *tolerances)
    propagator = java(_DSST + "DSSTPropagator")(integrator, mean)
    propagator.addForceModel(java(_DSST + "forces.DSSTZonal")(zonals))
    propagator.addForceModel(java(_DSST + "forces.DSSTAtmosphericDrag")(air, 2.2, 10.0, orbit.getMu()))
    propagator.setInitialState(java("propagation.SpacecraftState")(orbit).withMass(1000.0), mean)
    return float(propagator.propagate(orbit.getDate().shiftedBy(_DAYS * _DAY)).getOrbit().getA()) / 1e3 - _START[0]
