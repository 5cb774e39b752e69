"""Orbits that may meet the ground, though the answer does not show it."""

from collections.abc import Iterator

import numpy as np

from sweep.gravity.terrain import has_terrain
from sweep.reporting.tables import on_day
from sweep.trust import omitted
from sweep.trust.orbits import SHARE_OF_HEIGHT, Caution, Orbits

_TOO_CLOSE = 2.0  # km: the error of a clearance


def swing(orbits: Orbits) -> Iterator[Caution]:
    """Terms that turn with the body. Following an orbit for a whole turn shows those of the set, but not the rest."""
    body, model = orbits.body, orbits.model
    if not model.spin:
        return
    turn, peak = 360 / abs(model.spin), body.surroundings.highest_peak
    is_shown = orbits.days is not None and not (orbits.is_frozen and (orbits.days < turn or orbits.crashes.any()))
    terms = omitted.turning_terms(body, model, only_left_out=is_shown)
    if not orbits.is_frozen:
        at_most = orbits.a * omitted.most_swing(terms, orbits.a, orbits.highest_e)
        if (orbits.a * (1 - orbits.highest_e) - at_most > model.surface + peak).all():
            return
    highest_e, tilt_at_start = omitted.swing(terms, orbits.a, orbits.highest_e, orbits.i, orbits.raan, orbits.argp)
    lowest = orbits.a * (1 - highest_e) - model.surface
    if orbits.is_frozen and not is_shown:  # the mean i is off the design's too, and there the frozen e is another
        mean_i = np.clip(orbits.i - tilt_at_start, 0, 180)
        lowest -= 2 * orbits.a * omitted.distance_to_frozen(model, orbits.a, orbits.e, mean_i, orbits.argp)
    matters = (lowest < peak) & (orbits.height - lowest > SHARE_OF_HEIGHT * orbits.height)

    def words(k: int) -> tuple[str, str]:
        where = "the surface" if lowest[k] <= 0 else f"{lowest[k]:.0f} km, among the mountains"
        whole = min(body.field.degree, 50 if model.order < 50 else 2 * model.order)
        follow = (
            "Follow it for a number of days" if model.order > 4 and not is_shown else f"Follow it with {whole}x{whole}"
        )
        cure = "Choose a higher orbit" if orbits.crashes[k] and not is_shown else f"{follow}, or choose a higher orbit"
        return (
            f"As the body turns, every {turn:.3g} days, the tesserals swing periapsis from {orbits.height[k]:,.0f} km "
            f"down to about {where}.",
            f"{cure}.",
        )

    topic = "the swing in each turn of the body reaches the surface"
    yield Caution(topic, matters, words, "low", decides=~orbits.crashes, kind="swing")


def terrain(orbits: Orbits) -> Iterator[Caution]:
    peak = orbits.body.surroundings.highest_peak

    def words(k: int) -> tuple[str, str]:
        return (
            f"Periapsis comes down to {orbits.height[k]:.1f} km, and the terrain, which is left out, rises to {peak:g} "
            "km.",
            f"Keep periapsis above that{', or ask for min_clearance' if has_terrain(orbits.body) else ''}.",
        )

    topic = f"the terrain, which rises to {peak:g} km, is left out"
    is_low = (orbits.height < peak) & ~orbits.crashes
    yield Caution(topic, is_low, words, cured_by="terrain", decides=~orbits.crashes, kind="terrain")


def close_pass(orbits: Orbits) -> Iterator[Caution]:
    """If the sphere says that an orbit survives, and the terrain that was watched may not."""
    watched = orbits.watched
    if not {"min_clearance", "lifetime"} <= watched.keys():
        return

    def words(k: int) -> tuple[str, str]:
        what, when = "hits the terrain", ""
        if clearance := watched["min_clearance"][k]:
            what = f"clears the terrain by only {clearance:.1f} km, which is within the error"
        if "closest_day" in watched:
            day, latitude, longitude = (watched[f"closest_{part}"][k] for part in ("day", "latitude", "longitude"))
            when = f"{',' if clearance else ''} {on_day(day)}, at latitude {latitude:.1f}°, longitude {longitude:.1f}°"
        return f"This orbit {what}{when}.", "Choose a higher periapsis."

    is_close = (watched["lifetime"] == np.inf) & (watched["min_clearance"] < _TOO_CLOSE)
    yield Caution("it comes within the error of the terrain", is_close, words, kind="terrain")
