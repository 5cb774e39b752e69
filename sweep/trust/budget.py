"""Where a budget is less than it seems: the engine, the node of the drop-off, and the graveyard."""

from collections.abc import Iterator

import numpy as np

from sweep.gravity.body import DAY
from sweep.theory.budget import endings
from sweep.theory.budget.apsidal import NEARLY_ROUND, speed_at
from sweep.theory.elements.kepler import RAAN, E, I
from sweep.theory.watchers.transfer import drop_off_of, transfers
from sweep.trust import omitted
from sweep.trust.orbits import Caution, Orbits, rounded
from sweep.trust.spacecraft import TRANSFER_APOAPSIS

_BUSY = 0.25  # of the time, on average. Thick air at the peak of a solar cycle would then take all of it
_SHORT_BURN = 0.1  # of a revolution. An arc of 36° loses under 2% against an impulse
_NOTICED_DRAG = 0.05  # of the thrust
_NEAR_THE_BELT = 2000.0  # km


def weak_engine(orbits: Orbits) -> Iterator[Caution]:
    budget, model = orbits.budget, orbits.model
    if not (budget and budget.thrust):
        return
    share = _holding_push(orbits) / budget.acceleration

    def cannot_hold(k: int) -> tuple[str, str]:
        when = ", and more while the Sun is active" if model.has_drag else ""
        return (
            f"The engine {'is' if share[k] > 1 else 'may be'} too weak to hold this orbit"
            f"{' against drag' if model.has_drag else ''}: it would have to run for {share[k]:,.0%} of the time{when}.",
            "Give more thrust, or choose a higher orbit.",
        )

    yield Caution("the engine may be too weak to hold the orbit", share > _BUSY, cannot_hold, "low")


def lower_bounds(orbits: Orbits) -> Iterator[Caution]:
    """Where a weak engine is costed as impulses, for want of a formula."""
    if not ((budget := orbits.budget) and budget.is_weak):
        return
    drop_off, is_eccentric = _drop_off(orbits), orbits.e > NEARLY_ROUND

    def bound(part: str, applies: np.ndarray, how: str = "may need twice as much") -> Caution:
        words = (
            f"The {part}'s Δv is only a lower bound: it is that of impulses, and so weak an engine {how}.",
            "Take that part from a low-thrust trajectory tool, or raise the margin.",
        )
        return Caution(f"the {part}'s Δv is only a lower bound", applies, lambda _: words)

    if budget.arrival_speed is not None:
        yield bound("transfer", np.ones(len(orbits.a), bool), "cannot capture in one pass")
    elif budget.has_drop_off:
        yield bound("transfer", is_eccentric | (drop_off is not None and drop_off[E] > NEARLY_ROUND))
    if budget.disposal in ("impact", "reentry"):
        yield bound("disposal", is_eccentric | (budget.disposal == "impact"))


def _holding_push(orbits: Orbits) -> np.ndarray:
    """The mean m/s² that the hold takes; or before that is known, what drag would in the standard air."""
    model = orbits.model
    if "hold_dv" in orbits.watched:
        return orbits.watched["hold_dv"] / (orbits.span * DAY)
    if not (orbits.hold and model.has_drag):
        return np.zeros(len(orbits.a))
    return _drag(orbits, orbits.a, orbits.e)


def _drag(orbits: Orbits, a: np.ndarray, e: np.ndarray) -> np.ndarray:
    """Its mean m/s² in the standard air, from da/dt = 2 f / n."""
    decay = omitted.decay(orbits.body, orbits.model, a, e, orbits.areas * orbits.model.spacecraft.cd)  # km a day
    return 1000 * decay / DAY * np.radians(orbits.model.mean_motion(a)) / DAY / 2


def slow_spirals(orbits: Orbits) -> Iterator[Caution]:
    if not ((budget := orbits.budget) and budget.is_weak):
        return
    if orbits.body.surroundings.air and (drop_off := _drop_off(orbits)) is not None:
        share = _drag(orbits, *(np.full(len(orbits.a), x) for x in drop_off[:I])) / budget.acceleration

        def cannot_climb(k: int) -> tuple[str, str]:
            what = "so it CANNOT climb from there" if share[k] >= 1 else "and more while the Sun is active"
            return (
                f"Drag is left out of the transfer. At the drop-off it is about {share[k]:,.0%} of the thrust, {what}.",
                "Give more thrust, or a higher drop-off.",
            )

        yield Caution("drag at the drop-off is large for the engine", share > _NOTICED_DRAG, cannot_climb)
    if budget.disposal == "reentry" and "disposal_dv" in orbits.watched:
        years = budget.engine_days(budget.propellant(orbits.watched["disposal_dv"])) / 365.25

        def takes_long(k: int) -> tuple[str, str]:
            return (
                f"The spiral down takes about {rounded(years[k])} years, and the {budget.disposal_years:g} allowed "
                "count from its end.",
                "If your rule counts from the last day, give fewer disposal_years or more thrust.",
            )

        yield Caution("the years allowed count from the spiral's end", years > 0.05 * budget.disposal_years, takes_long)


def chaotic_fall(orbits: Orbits) -> Iterator[Caution]:
    if not (orbits.budget and orbits.budget.disposal == "reentry"):
        return
    words = (
        "The Sun and the Moon make the fall from so high an apoapsis chaotic. The disposal burn ends it in time in the "
        "likeliest air and in the thinnest, but it may not in others.",
        "For a burn that is sure, give disposal_years = 0.1.",
    )
    is_high = orbits.a * (1 + orbits.e) > (1 + TRANSFER_APOAPSIS) * orbits.model.surface
    yield Caution("the fall after the disposal burn is chaotic", is_high, lambda _: words)


def long_burns(orbits: Orbits) -> Iterator[Caution]:
    budget = orbits.budget
    if not (budget and budget.thrust and not budget.is_weak and "transfer_dv" in orbits.watched):
        return
    minutes = 1440 * budget.engine_days(budget.propellant(orbits.watched["transfer_dv"]))
    near, far = orbits.a * (1 - orbits.e), orbits.a * (1 + orbits.e)
    short = _SHORT_BURN * 2 * np.pi * near / speed_at(orbits.model.gm, near, far) / 60  # minutes, at periapsis

    def words(k: int) -> tuple[str, str]:
        return (
            f"The transfer's burns take {rounded(minutes[k])} minutes, and are counted as impulses.",
            f"Split them into burns of {rounded(short[k])} minutes or less, or allow for their losses in the margin.",
        )

    yield Caution("the transfer's burns are too long to be impulses", minutes > 2 * short, words)


def dear_node(orbits: Orbits) -> Iterator[Caution]:
    """The bulge turns the nodes of two heights at different rates, for nothing."""
    if not (orbits.budget and "transfer_dv" in orbits.watched):
        return
    drop_off, cost = _drop_off(orbits), orbits.watched["transfer_dv"]
    if drop_off is None or np.isnan(drop_off[RAAN]):
        return
    drop_off[RAAN] = np.nan
    targets = np.stack([orbits.a, orbits.e, orbits.i, orbits.raan, orbits.argp])
    least, _, _ = transfers(orbits.model, orbits.budget, drop_off, targets)

    def words(k: int) -> tuple[str, str]:
        return (
            f"Moving the node is most of the transfer's {cost[k]:,.0f} m/s: with a free node it takes {least[k]:,.0f}.",
            "A node is better moved by waiting at another height, or by the time of the launch. To count on that, "
            "leave the drop-off's raan out.",
        )

    yield Caution("moving the node is most of the transfer", cost > 2 * least + 5, words)


def _drop_off(orbits: Orbits) -> np.ndarray | None:
    """None if there is none; or if it is in a file that has not been read, as in a saved result."""
    budget = orbits.budget
    is_known = budget and budget.has_drop_off and (budget.in_file or not budget.drop_off)
    return drop_off_of(orbits.model, budget) if budget and is_known else None


def graveyard(orbits: Orbits) -> Iterator[Caution]:
    model = orbits.model
    if not (orbits.budget and orbits.budget.disposal == "graveyard"):
        return
    is_low = orbits.a < endings.stationary_radius(model) - _NEAR_THE_BELT
    too_far = "The graveyard is for orbits near the stationary one, and this is far below.", 'Try disposal = "reentry".'
    yield Caution("the graveyard is far above the orbit", is_low, lambda _: too_far)

    forces = {"+moon": model.moon_gm, "+sun": model.sun_gm, "+sunlight": model.has_sunlight}
    lacks = "".join(term for term, is_in in forces.items() if not is_in)
    unshown = (
        f"The set lacks {lacks}, so following the graveyard orbit does not show that it stays clear.",
        "Add that, with an epoch and the spacecraft's area_to_mass.",
    )
    yield Caution("the graveyard is followed without all its forces", ~is_low & bool(lacks), lambda _: unshown)
