"""Rows against Orekit, under gravity alone."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import sweep
from benchmarks.arrays import MAIN
from benchmarks.bridge import field_of, has_started, java, orbit_of, turning_frame
from benchmarks.measure import best_times, rates_on, row, skipped
from sweep.gravity.harmonics import harmonic_set
from sweep.theory.elements import kepler
from sweep.theory.flight.flying import fly
from sweep.theory.starts import Starts

_DAY = 86400.0


def orekit() -> Iterator[str]:
    if not has_started():
        yield skipped("rates and lifetimes", "Orekit", "orekit-jpype, or Java,")
        return
    yield from _zonal_rates()
    yield from _lifetimes(50)


def flight() -> Iterator[str]:
    """Orekit gets the loosest tolerance at which it is as accurate as `sweep.fly`."""
    if not has_started():
        yield skipped("flight", "Orekit", "orekit-jpype, or Java,")
        return
    days, start, model = 5.0, (1837.4, 0.0, 85.0, 0.0, 0.0), harmonic_set(sweep.load_body("moon"), "50x50")
    elements = np.repeat([[*start, 0.0]], 200, axis=0).T
    elements[kepler.I, 1:] = np.linspace(0, 180, 199)
    states = kepler.to_state(model.gm, elements)

    def theirs(tolerance: float) -> np.ndarray:
        return kepler.to_state(model.gm, np.array(_flown(50, start, days, tolerance))[:, None])[0, :3]

    def ours(count: int, stride: float) -> np.ndarray:
        return fly(model, Starts.of_states(model, states[:count]), np.array([days]), stride=stride).states[0, 0, :3]

    truth = theirs(1e-9)
    np.testing.assert_allclose(ours(1, 0.4), truth, rtol=0, atol=1e-6)
    errors = {tolerance: np.linalg.norm(theirs(tolerance) - truth) for tolerance in np.geomspace(1e-1, 1e-8, 15)}
    for stride, label in ((1.0, "as shipped"), (1.3, "with longer steps")):
        error = np.linalg.norm(ours(1, stride) - truth)
        tolerance = next((each for each in errors if errors[each] <= error), 1e-8)
        contenders = partial(theirs, tolerance), partial(ours, 1, stride), partial(ours, 200, stride)
        peer, one, many = np.divide(best_times(*contenders, rounds=3), [days, days, 200 * days])
        for what, each in (("one orbit", one), ("200 orbits", many)):
            detail = (
                f"{each * 1e3:.1f} ms, {peer * 1e3:.0f} ms; off by {error * 1e3:.2g} m, {errors[tolerance] * 1e3:.2g} m"
            )
            work = f"an orbit-day of flight, `50x50`, {label}, {what}"
            yield row(work, "Orekit NumericalPropagator", peer / each, detail, faster=True)


def _zonal_rates() -> Iterator[str]:
    """DSSTZonal cuts its eccentricity series to suit the orbit that it is set up with. Objects are made beforehand."""
    dsst, count = "propagation.semianalytical.dsst.", 20_000
    provider = java("forces.gravity.potential.GravityFieldFactory").getUnnormalizedProvider(field_of(50, 0))
    random = np.random.default_rng(0)
    a, e, i = (random.uniform(MAIN[name][1], MAIN[name][-2], count) for name in ("a", "e", "i"))
    argp = random.uniform(0, 360, count)
    auxiliary = java(dsst + "utilities.AuxiliaryElements")
    calls = [(java("propagation.SpacecraftState")(x), auxiliary(x, 1)) for x in map(orbit_of, a, e, i, 0 * a, argp)]
    scattered = partial(sweep.rates, a, e, i, argp=argp, harmonics="J2..J50")
    ours = scattered().raan_dot

    for label, shape, agreement in (
        ("as it ships", (a.mean(), e.mean()), 1e-2),
        ("with its series complete", (1840, 0.3), 1e-9),
    ):
        force = java(dsst + "forces.DSSTZonal")(provider, 2, 0, 1)
        parameters, typical = force.getParameters(), auxiliary(orbit_of(float(shape[0]), float(shape[1]), 60, 0, 90), 1)
        force.initializeShortPeriodTerms(typical, java("propagation.PropagationType").MEAN, parameters)

        def theirs(force: Any = force, parameters: Any = parameters) -> list[Any]:
            return [force.getMeanElementRate(state, elements, parameters) for state, elements in calls]

        def bridge(force: Any = force) -> list[Any]:  # a call that does next to nothing, and also returns an array
            return [force.getParameters() for _ in calls]

        raan_dot = np.degrees([rates[4] for rates in theirs()]) * _DAY / np.tan(np.radians(i) / 2)  # ḣy at Ω = 0
        np.testing.assert_array_less(np.median(abs(raan_dot - ours)) / abs(ours).max(), agreement)
        peer, crossing, points, grid = best_times(
            theirs, bridge, scattered, partial(rates_on, MAIN, "J2..J50"), rounds=5
        )
        for what, speed in (("20,000 scattered points", count / points), ("a grid of 10⁷ points", 1e7 / grid)):
            detail = f"{speed / 1e6:.2g} million a second, {count / peer:,.0f}; the bridge is {crossing / peer:.0%}"
            yield row(f"`rates`, `J2..J50`, {what}", f"DSSTZonal, {label}", speed * peer / count, detail, faster=True)


def _flown(degree: int, start: tuple[float, ...], days: float, tolerance: float = 0.01) -> list[float]:
    """Osculating elements after an unaveraged flight, with the Moon turning uniformly. `tolerance` is in m."""
    orbit = orbit_of(*start)
    moon = turning_frame(orbit, "moon")
    kind = java("orbits.OrbitType").CARTESIAN
    tolerances = java("propagation.numerical.NumericalPropagator").tolerances(tolerance, orbit, kind)
    integrator = java("org.hipparchus.ode.nonstiff.DormandPrince853Integrator")(1e-3, 600.0, *tolerances)
    propagator = java("propagation.numerical.NumericalPropagator")(integrator)
    propagator.setOrbitType(kind)
    propagator.addForceModel(java("forces.gravity.HolmesFeatherstoneAttractionModel")(moon, field_of(degree, degree)))
    propagator.setInitialState(java("propagation.SpacecraftState")(orbit))
    end = java("orbits.KeplerianOrbit")(propagator.propagate(orbit.getDate().shiftedBy(days * _DAY)).getOrbit())
    angles = end.getI(), end.getRightAscensionOfAscendingNode(), end.getPerigeeArgument(), end.getMeanAnomaly()
    return [end.getA() / 1e3, end.getE(), *np.degrees(angles)]


def _lifetimes(degree: int) -> Iterator[str]:
    harmonics, days, start = f"{degree}x{degree}", 20.0, (1837.4, 0.0, 85.0, 0.0, 0.0)
    end: Any = _flown(degree, start, days)
    end[3] -= days * (sweep.load_body("moon").spin or 0)
    mean = sweep.to_mean(*start, 0, harmonics=harmonics)
    one = partial(sweep.propagate, *mean[:5], harmonics=harmonics)
    np.testing.assert_allclose(one(days=[days]).e, sweep.to_mean(*end, harmonics=harmonics).e, atol=1e-4)
    many = partial(sweep.propagate, 1837.4, 0, np.linspace(0, 180, 200), 0, 0, days=[365], harmonics=harmonics)
    orbit_days = float(many().lifetime.clip(max=365).sum())
    state = sweep.to_state(*mean, harmonics=harmonics)
    peers = partial(_flown, degree, start, days), partial(sweep.fly, *state, days=[days], harmonics=harmonics)
    orekit, own, *times = best_times(*peers, many, partial(one, days=[365]), rounds=3)
    for what, each in (("200 orbits at 100 km", times[0] / orbit_days), ("one orbit alone", times[1] / 365)):
        for against, peer in (("NumericalPropagator, unaveraged", orekit / days), ("sweep's own flight", own / days)):
            work, detail = (
                f"an orbit-day of lifetime, `{harmonics}`, {what}",
                f"{each * 1e6:.0f} µs, {peer * 1e3:.1f} ms",
            )
            yield row(work, against, peer / each, detail, faster=True)
