"""What the drift of a stationary orbit, and the fuel for its box, leave out."""

from collections.abc import Iterator

import numpy as np

from sweep.gravity.model import Model
from sweep.theory.stationary import belt
from sweep.theory.stationary.hill import Motion
from sweep.trust import omitted
from sweep.trust.orbits import SHARE_OF_RATES, Caution, Orbits, add_term, rounded

_SHARE_OF_A_BOX = 0.1  # from which a daily swing that is left out matters
_RING = np.arange(0, 360, 5.0)


def left_out(orbits: Orbits) -> Iterator[Caution]:
    if orbits.is_stationary:
        yield from _of_the_field(orbits)
        yield from _of_sunlight(orbits)


def _of_the_field(orbits: Orbits) -> Iterator[Caution]:
    """A set with no tesserals at all has the caution of a resonance."""
    model, field, everywhere = orbits.model, orbits.body.field, np.ones(len(orbits.a), bool)
    if field.full_file:
        short = (
            f"The built-in field is short: of the tesserals that move a stationary orbit, it has only those of degree "
            f"{field.order}. At Mars the rest change the fuel by up to 5 m/s a year, and the stable longitudes by 3°.",
            f"Get {field.full_file} from NASA's PDS Geosciences Node, and name it with --field, or in [body].",
        )
        yield Caution("the short built-in field limits a stationary orbit's drift", everywhere, lambda _: short)
    lacking, own = _largest_cost(omitted.turning_terms(orbits.body, model, only_left_out=True)), _largest_cost(model)
    if own and lacking > SHARE_OF_RATES * own:
        words = (
            f"The set leaves out tesserals that change a slot's fuel by up to {rounded(lacking)} m/s a year.",
            add_term(f"4x{min(4, field.order)}", model),
        )
        yield Caution("tesserals that move a stationary orbit are left out", everywhere, lambda _: words)


def _largest_cost(model: Model) -> float:
    """In m/s a year, to cancel the push of its tesserals."""
    return float(abs(belt.push(model, _RING)).max() * 365.25 / abs(Motion.jump_of(model)[1]))


def _of_sunlight(orbits: Orbits) -> Iterator[Caution]:
    body, model, hold = orbits.body, orbits.model, orbits.hold
    if model.has_sunlight or not (body.sun and hold and hold.longitude):
        return
    areas = orbits.areas * model.spacecraft.cr
    across = omitted.sunlight_shift(body, model, orbits.a, 0 * orbits.e, 0 * orbits.i, areas, orbits.span)
    swing = np.degrees(across / orbits.a)  # 2e, on a circle of e that is centred on 0

    def words(k: int) -> tuple[str, str]:
        return (
            f"Sunlight is left out. At {orbits.areas[k]:g} m²/kg it swings the spacecraft by {rounded(swing[k])}° "
            "each day, which the box must hold too.",
            "Give an epoch and the area over mass (--area-to-mass), with +sunlight in any set that you name.",
        )

    matters = swing > _SHARE_OF_A_BOX * hold.longitude
    yield Caution("the daily swing from sunlight is left out", matters, words, kind="spacecraft")
