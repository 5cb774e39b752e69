"""Faults of averaging itself: an orbit that is too far out, or in step with the body's spin."""

from collections.abc import Iterator

import numpy as np

from sweep.gravity import averaging
from sweep.theory.evolution.resonance import STRONG_DEGREE, Resonances, orders_of, resonance
from sweep.trust.orbits import FLY_IT, Caution, Orbits, add_term, named

_FAR_OFF = 0.03  # of a: the error of periapsis that must be feared so far out
_ONLY_JUST = _FAR_OFF / 3  # of a: an orbit that lasts with a periapsis under this is doubted from half as far out
_BEATS_A_SWING = 10.0
"""An orbit whose longitude goes round this much faster than a stationary one swings is rocked by under a degree."""


def too_far_out(orbits: Orbits) -> Iterator[Caution]:
    """Whether or not the set has the third bodies."""
    body, apoapsis = orbits.body, orbits.a * (1 + orbits.highest_e)
    fails, is_near = apoapsis > orbits.model.reach, apoapsis > averaging.near_apoapsis(body)
    only_just_lasts = ~orbits.crashes & (orbits.height < _ONLY_JUST * orbits.a) & bool(orbits.days)
    is_slow = orbits.a > averaging.slow_a(body) * np.where(only_just_lasts, 0.5, 1)
    period = 360 / orbits.model.mean_motion(orbits.a)
    name, distance = averaging.nearest_third_body(body)

    def words(k: int) -> tuple[str, str]:
        cause = f"A revolution takes {period[k]:.3g} days, which is too long for averaging so far out"
        if is_near[k]:
            cause = f"Apoapsis is {apoapsis[k] / distance:.0%} of the way to {named(name)}, too far out for averaging"
        trouble = "averaged elements mean nothing, and it may escape" if fails[k] else "periapsis can be far off"
        return f"{cause}: {trouble}.", FLY_IT

    decides = fails | orbits.crashes | (orbits.height < _FAR_OFF * orbits.a)
    yield Caution("the orbit is too far out for averaging", is_slow | is_near | fails, words, "high", "flight", decides)


def keeps_its_longitude(orbits: Orbits) -> np.ndarray:
    """Whether each is so near the stationary period that the body's tesserals can steer it: 170 km, at the Earth.

    Those of order m make a pendulum of the longitude. The size of each term is taken at periapsis.
    """
    field, model = orbits.body.field, orbits.model
    kept = np.s_[: STRONG_DEGREE + 1, : STRONG_DEGREE + 1]
    sizes = np.hypot(field.c[kept], field.s[kept])
    degrees, orders = np.indices(sizes.shape)
    fading = (field.radius / (orbits.a * (1 - orbits.e)))[:, None, None] ** degrees
    swings_a_turn = np.sqrt(6 * (orders**2 * sizes * fading).sum(axis=(1, 2)))
    beats_a_turn = 2 * abs(model.mean_motion(orbits.a) / abs(model.spin or np.nan) - 1)
    return np.asarray(beats_a_turn < _BEATS_A_SWING * swings_a_turn)


def resonances(orbits: Orbits) -> list[Caution]:
    """Those of the set's own terms, which averaging drops; and those of strong terms that the set lacks."""
    body, model, a, e, i = orbits.body, orbits.model, orbits.a, orbits.e, orbits.i
    dropped = resonance(model, a, e, i, orders_of(model))
    held = body.field.c[: STRONG_DEGREE + 1, : STRONG_DEGREE + 1]
    lacking = {*np.flatnonzero(held.any(axis=0)).tolist()} - {0} - orders_of(model)
    left_out = resonance(model, a, e, i, lacking, most_revolutions=2)
    is_steered = keeps_its_longitude(orbits)
    is_dropped, is_left_out = ((x.order > 0) & ((x.order != x.revolutions) | is_steered) for x in (dropped, left_out))
    terms = f"{STRONG_DEGREE}x{min(STRONG_DEGREE, body.field.order)}"

    def near(found: Resonances, k: int) -> str:
        ratio = f"{found.order[k]}:{found.revolutions[k]}"
        return f"a = {a[k]:.1f} km is near the {ratio} resonance with the body's spin."

    def if_dropped(k: int) -> tuple[str, str]:
        return f"{near(dropped, k)} Averaging drops the resonant terms of order {dropped.order[k]}.", FLY_IT

    def if_left_out(k: int) -> tuple[str, str]:
        effect = "The set leaves out the tesserals that drive it, which move a and the ground track."
        return f"{near(left_out, k)} {effect}", add_term(terms, model) + ("" if orbits.is_flown else f" {FLY_IT}")

    topic = "a resonance with the spin defeats averaging"
    return [
        Caution(topic, is_dropped, if_dropped, "narrow", "flight", kind="resonance"),
        Caution("a resonance with the spin is left out", is_left_out & (dropped.order == 0), if_left_out, "narrow"),
    ]
