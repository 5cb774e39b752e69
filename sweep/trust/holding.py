"""What the fuel for a hold does not count, and what its heights do not show."""

from collections.abc import Iterator

import numpy as np

from sweep.trust.averaging_faults import keeps_its_longitude
from sweep.trust.orbits import SHARE_OF_HEIGHT, Caution, Orbits, rounded

FEWEST_REVOLUTIONS = 3  # between burn days: the impulses of one burn can take two


def uncounted(orbits: Orbits) -> Iterator[Caution]:
    model, hold = orbits.model, orbits.hold
    if not hold or hold.longitude:
        return
    mean_motion = model.mean_motion(orbits.a)

    def east_west(k: int) -> tuple[str, str]:
        return (
            "East-west keeping is not counted: the tesserals and sunlight move a synchronous orbit off its longitude.",
            "Give its box: --hold-longitude, or longitude under [hold]."
            if orbits.is_stationary
            else "Give its slot and its box: --longitude and --hold-longitude, or the same keys in a grid.",
        )

    def too_often(k: int) -> tuple[str, str]:
        period = 360 / mean_motion[k]
        return (
            f"A revolution takes {period:.3g} days, so burns every {hold.every:g} cannot be made as they are planned.",
            f"Allow {FEWEST_REVOLUTIONS * period:.2g} days or more between them.",
        )

    if model.spin:
        is_synchronous = keeps_its_longitude(orbits)
        yield Caution("east-west keeping is not counted", is_synchronous, east_west, "narrow")
    are_crowded = hold.every * mean_motion < 360 * FEWEST_REVOLUTIONS
    yield Caution("the burns come too often for so slow an orbit", are_crowded, too_often, "high")


def low_start(orbits: Orbits) -> Iterator[Caution]:
    """A held orbit's life counts from its burn on day 0. But the real impulses of that take up to two revolutions."""
    if not (orbits.hold and "hold_dv" in orbits.watched):
        return
    first = orbits.a * (1 - orbits.e) - orbits.model.surface

    def words(k: int) -> tuple[str, str]:
        return (
            f"The start is outside the limits, with periapsis {first[k]:,.0f} km up. The heights that are given begin "
            "after the first burn, so the first revolution or two can be that low.",
            "Start from the elements after that burn (in --json, under burns), or check it with --verify.",
        )

    is_low = (orbits.watched["hold_dv"] > 0) & (first < (1 - SHARE_OF_HEIGHT) * orbits.height)
    among_mountains = first < orbits.body.surroundings.highest_peak
    yield Caution("the start is lower than the limits", is_low, words, cured_by="flight", decides=among_mountains)


def ground_track(orbits: Orbits) -> Iterator[Caution]:
    """A repeat is closed at its start. No limit keeps it so, once drag or a burn has moved a."""
    model = orbits.model
    if not (orbits.repeats and orbits.days and model.spin and (model.has_drag or orbits.hold)):
        return

    def words(k: int) -> tuple[str, str]:
        drift = 1.5 / orbits.a[k] * np.radians(abs(model.spin_rate())) * model.surface
        return (
            f"The ground track is not kept: each km by which drag or a burn moves a shifts it by {rounded(drift)} km "
            "a day.",
            "Keeping it takes small burns far more often, which are not planned here.",
        )

    has_burns = np.nan_to_num(orbits.watched.get("hold_dv", np.ones(len(orbits.a)))) > 0
    yield Caution("the repeat of the ground track is not kept", has_burns | model.has_drag, words)
