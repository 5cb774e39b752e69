"""Forces that the set leaves out: third bodies, and the rest of the field."""

from collections.abc import Iterator

import numpy as np

from sweep.gravity import averaging
from sweep.gravity.harmonics import plain
from sweep.inputs import limits
from sweep.trust import omitted
from sweep.trust.orbits import SHARE_OF_RATES, Caution, Orbits, add_term, named, rounded

_DEGREES = (4, 6, 10, 20, 30, 50, 70, 100, 150, 200, 300, 500)  # to suggest
_LOW = 0.35
"""Of the radius: the height below which a field that stops at degree 6 is not enough. At that height, the rest of
the fields of Mars, Mercury and Venus turn the node by up to half a degree in a year."""
_VERY_LOW = 0.05  # and the height below which the rest may bring an orbit down
_LOST_MINUTES = 60.0  # of local time, by which an orbit has left its design


def _tide_left_out(orbits: Orbits, tide: float, what: str, cure: str) -> Caution:
    """The caution for a third body's pull, or a part of it, of the size `tide`."""
    body, model, a = orbits.body, orbits.model, orbits.a
    share = omitted.tidal_rate(model, tide, a) / omitted.main_rate(body, model, a, orbits.e)
    shift = orbits.shift(omitted.tidal_push(model, tide, a, orbits.highest_e))

    def words(k: int) -> tuple[str, str]:
        if orbits.is_large(shift)[k]:
            size = f"can move periapsis, now {orbits.height[k]:,.0f} km up, by as much as {rounded(shift[k])} km"
        else:
            size = f"is {share[k]:.0%} of what turns this orbit" if share[k] < 1 else "outweighs what is kept"
        return f"{what[0].upper()}{what[1:]} is left out. It {size}.", cure

    matters = (share > SHARE_OF_RATES) | orbits.is_large(shift)
    return Caution(f"{what} is left out", matters, words, "high", decides=orbits.is_decisive(shift))


def third_bodies(orbits: Orbits) -> Iterator[Caution]:
    body, model = orbits.body, orbits.model
    primary = body.primary and plain(body.primary.name)
    true_bodies = [each.name for each in body.surroundings.third_bodies]
    for name, tide in averaging.tides(body).items():
        if name == primary:
            is_in, cure = bool(model.tide), add_term(f"+{name}", model)
        elif name in true_bodies:
            is_in = bool(model.other_forces[f"{name}_gm"])
            cure = add_term(f"+{name}", model) + (" Give an epoch too." if not model.sky else "")
        else:
            is_in, cure = False, "Check it in a propagator that has it."
        if not is_in:
            yield _tide_left_out(orbits, tide, f"the pull of {named(name)}", cure)


def local_time(orbits: Orbits) -> Iterator[Caution]:
    """The Sun's pull is weak on a low orbit, but it adds up on one that keeps its plane to the Sun."""
    body, model, limit = orbits.body, orbits.model, orbits.hold and orbits.hold.ltan
    tide = averaging.tides(body).get("sun")
    if model.sun_gm or not (tide and body.sun and orbits.days and (model.sky or limit)):
        return
    minutes = omitted.local_time_drift(model, tide, orbits.a, orbits.e, orbits.i, orbits.days)

    def words(k: int) -> tuple[str, str]:
        return (
            "The pull of the Sun is left out. It steadily tilts a sun-synchronous orbit, which can move the local time "
            f"by up to {rounded(minutes[k])} minutes.",
            add_term("+sun", model) + ("" if model.sky else " Give an epoch too."),
        )

    yield Caution("the Sun's pull on the local time is left out", minutes > (limit or _LOST_MINUTES), words)


def obliquity(orbits: Orbits) -> Iterator[Caution]:
    """Without a date, each third body in the set is on the equator, or averaged. Its tilt changes its pull by
    sin(2 × tilt) of the whole."""
    body, model = orbits.body, orbits.model
    if model.sky:
        return
    paths = [(each.name, each.tilts[0], each.tide) for each in body.surroundings.third_bodies]
    paths = [path for path in paths if model.other_forces[f"{path[0]}_gm"]]
    if body.primary and model.tide:
        paths.append((plain(body.primary.name), body.surroundings.obliquity, model.tide))
    for name, tilt, tide in paths:
        what = f"the {tilt:.1f}° tilt of {named(name)}'s path (the obliquity)"
        yield _tide_left_out(orbits, tide * np.sin(np.radians(2 * tilt)), what, "Give an epoch, for the real sky.")


def degree(orbits: Orbits) -> Iterator[Caution]:
    body, model = orbits.body, orbits.model
    # Degree l falls off as (R / periapsis)^l. Those that have fallen a hundredfold below the set's last are ignored.
    fall = np.log(np.min(orbits.a * (1 - orbits.e)) / model.radius)
    highest = min(model.degree + int(np.log(100) / max(fall, 0.02)) + 2, body.field.degree, limits.ZONAL_DEGREE)

    def left_out(above: int, some: slice = slice(None)) -> tuple[np.ndarray, np.ndarray]:
        """What the zonals above a degree do: their shift of periapsis, and their share of the rates."""
        zonals, (push, rate) = omitted.zonals_left_out(body, model, above, highest), np.zeros((2, len(orbits.a)))
        a, e, i, argp = (x[some] for x in (orbits.a, orbits.e, orbits.i, np.where(orbits.argp, orbits.argp, 90)))
        push[some], rate[some] = omitted.zonal_push(zonals, a, e, i, argp), omitted.node_rate(zonals, a, e, i)
        return orbits.shift(push), rate / omitted.main_rate(body, model, orbits.a, orbits.e)

    def matters(shift: np.ndarray, share: np.ndarray) -> np.ndarray:
        return orbits.is_large(shift) | (share > SHARE_OF_RATES)

    shift, share = left_out(above=1)

    def words(k: int) -> tuple[str, str]:
        enough = highest
        for degree in (degree for degree in _DEGREES[::-1] if model.degree < degree < highest):
            if matters(*(3 * size for size in left_out(degree, slice(k, k + 1))))[k]:
                break
            enough = degree
        size = f"move it by about {rounded(shift[k])} km"
        return (
            f"The degree is too low for a periapsis {orbits.height[k]:,.0f} km up: the zonals that are left out can "
            f"{size if orbits.is_large(shift)[k] else f'change the rates by {share[k]:.0%}'}.",
            add_term(f"J2..J{enough}", model),
        )

    topic = "the degree is too low for the periapsis"
    yield Caution(topic, matters(shift, share), words, "low", decides=orbits.is_decisive(shift))


def short_field(orbits: Orbits) -> Iterator[Caution]:
    """Some built-in fields hold only their first terms, so what the rest would do cannot be weighed."""
    field = orbits.body.field
    if not field.full_file:
        return

    def words(k: int) -> tuple[str, str]:
        return (
            f"The built-in field stops at degree {field.degree}, which is too low for a periapsis "
            f"{orbits.height[k]:,.0f} km up: in a year the plane can be off by a degree, and periapsis by many km.",
            f"Get {field.full_file} from NASA's PDS Geosciences Node, name it with --field (or field under [body]), "
            "and use a set such as 50x50.",
        )

    topic = f"the built-in field stops at degree {field.degree}"
    yield Caution(
        topic, orbits.height < _LOW * field.radius, words, "low", decides=orbits.height < _VERY_LOW * field.radius
    )
