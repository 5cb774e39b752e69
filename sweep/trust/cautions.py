"""When an answer cannot be trusted, and what to do about it.

Each check weighs one thing that is left out (omitted.py) against the orbit's height above the ground, or against its
main rates. A sound design passes them all, so that a caution is worth reading.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from sweep.gravity import averaging
from sweep.gravity.body import Body
from sweep.gravity.harmonics import Model, plain
from sweep.gravity.terrain import has_terrain
from sweep.inputs import limits
from sweep.theory.evolution.resonance import Resonances, orders_of, resonance
from sweep.trust import omitted

AVERAGING, RESONANCE = "the orbit is too far out for averaging", "a resonance with the spin defeats averaging"
FLY_IT = 'Check it by unaveraged flight: --verify, sweep.fly, or method = "flight" in a grid.'

_USUAL_DAYS = 365.0  # the span that is weighed if none was asked about
SHARE_OF_HEIGHT = 0.2  # what is left out matters if it can move periapsis by this much of its height ...
_SHARE_OF_RATES = 0.03  # ... or change the main rates by this much
_DECAY = 10.0  # km lost to drag in the span: enough to thicken the air, and to spoil a repeat
_DEGREES = (4, 6, 10, 20, 30, 50, 70, 100, 150, 200, 300, 500)  # to suggest
_STRONG_DEGREE = 4  # a resonance that the set lacks is pointed out if terms up to this degree drive it
_LOW = 0.35
"""Of the radius: the height below which a field that stops at degree 6 is not enough. At that height, the rest of
the fields of Mars, Mercury and Venus turn the node by up to half a degree in a year."""


@dataclass(frozen=True, eq=False)
class Orbits:
    """Mean orbits of one harmonic set, above the surface, as 1-D arrays of one length. A missing angle is 0."""

    body: Body
    model: Model
    a: np.ndarray
    e: np.ndarray
    i: np.ndarray
    raan: np.ndarray
    argp: np.ndarray
    days: float | None = None  # for which they are followed in the set's forces
    min_altitude: np.ndarray | None = None  # what that gave, if it is done: 0 for a crash
    is_frozen: bool = False

    @property
    def span(self) -> float:
        return self.days or _USUAL_DAYS

    @property
    def crashes(self) -> np.ndarray:
        return np.zeros(len(self.a), bool) if self.min_altitude is None else ~(self.min_altitude > 0)

    @cached_property
    def height(self) -> np.ndarray:
        """The lowest periapsis altitude that is known to be reached; for an orbit that crashes, the first one."""
        first = self.a * (1 - self.e) - self.model.surface
        return first if self.min_altitude is None else np.where(self.crashes, first, self.min_altitude)

    @property
    def highest_e(self) -> np.ndarray:
        return np.maximum(1 - (self.height + self.model.surface) / self.a, 0)

    @cached_property
    def _build_up(self) -> np.ndarray:
        return np.minimum(omitted.days_to_turn(self.model, self.a, self.e, self.i), self.span)

    def shift(self, push: np.ndarray) -> np.ndarray:
        """How far periapsis moves, in km, under a steady push on e per day."""
        return self.a * push * self._build_up

    def is_large(self, shift: np.ndarray) -> np.ndarray:
        """Whether a shift of periapsis matters. One that is smaller than the mountains never does."""
        return shift > SHARE_OF_HEIGHT * np.maximum(self.height, self.body.surroundings.highest_peak)


class Caution(NamedTuple):
    topic: str  # a few words, for a map
    applies: np.ndarray  # to which orbits
    words: Callable[[int], tuple[str, str]]  # for the orbit with this index: the size of the trouble, and the cure
    grows: Literal["upward", "downward", ""] = ""  # with the orbit's altitude, or as periapsis nears the ground

    def sentence(self, k: int) -> str:
        return " ".join(self.words(k))


def cautions(orbits: Orbits, with_resonances: bool = True) -> list[Caution]:
    """Those that apply to at least one of the orbits."""
    checks: list[Callable[[Orbits], Iterable[Caution]]]
    checks = [_averaging, _third_bodies, _obliquity, _degree, _short_field, _swing, _terrain, _drag]
    checks += [_resonances] * with_resonances
    with np.errstate(all="ignore"):
        return [caution for check in checks for caution in check(orbits) if caution.applies.any()]


def _averaging(orbits: Orbits) -> Iterator[Caution]:
    """Whether or not the set has the third bodies."""
    body, apoapsis = orbits.body, orbits.a * (1 + orbits.highest_e)
    fails, is_near = apoapsis > orbits.model.reach, apoapsis > averaging.near_apoapsis(body)
    period = 360 / orbits.model.mean_motion(orbits.a)
    name, distance = averaging.nearest_third_body(body)

    def words(k: int) -> tuple[str, str]:
        cause = f"A revolution takes {period[k]:.3g} days, which is too long for averaging so far out"
        if is_near[k]:
            cause = f"Apoapsis is {apoapsis[k] / distance:.0%} of the way to {_named(name)}, too far out for averaging"
        trouble = "averaged elements mean nothing, and it may escape" if fails[k] else "periapsis can be far off"
        return f"{cause}: {trouble}.", FLY_IT

    yield Caution(AVERAGING, (orbits.a > averaging.slow_a(body)) | is_near | fails, words, "upward")


def resonances(body: Body, model: Model, a: np.ndarray, e: np.ndarray, i: np.ndarray) -> list[Caution]:
    """Those of the set's own terms, which averaging drops; and those of strong terms that the set lacks."""
    dropped = resonance(model, a, e, i, orders_of(model))
    held = body.field.c[: _STRONG_DEGREE + 1, : _STRONG_DEGREE + 1]
    lacking = {*np.flatnonzero(held.any(axis=0)).tolist()} - {0} - orders_of(model)
    left_out = resonance(model, a, e, i, lacking, most_revolutions=2)
    terms = f"{_STRONG_DEGREE}x{min(_STRONG_DEGREE, body.field.order)}"

    def near(found: Resonances, k: int) -> str:
        ratio = f"{found.order[k]}:{found.revolutions[k]}"
        return f"a = {a[k]:.1f} km is near the {ratio} resonance with the body's spin."

    def if_dropped(k: int) -> tuple[str, str]:
        return f"{near(dropped, k)} Averaging drops the resonant terms of order {dropped.order[k]}.", FLY_IT

    def if_left_out(k: int) -> tuple[str, str]:
        effect = "The set leaves out the tesserals that drive it, which move a and the ground track."
        return f"{near(left_out, k)} {effect}", f"{_add(terms, model)} {FLY_IT}"

    return [
        Caution(RESONANCE, dropped.order > 0, if_dropped),
        Caution("a resonance with the spin is left out", (left_out.order > 0) & (dropped.order == 0), if_left_out),
    ]


def _resonances(orbits: Orbits) -> list[Caution]:
    return resonances(orbits.body, orbits.model, orbits.a, orbits.e, orbits.i)


def _tide_left_out(orbits: Orbits, tide: float, what: str, cure: str) -> Caution:
    """The caution for a third body's pull, or a part of it, of the size `tide`."""
    body, model, a = orbits.body, orbits.model, orbits.a
    share = omitted.tidal_rate(model, tide, a) / omitted.main_rate(body, model, a, orbits.e)
    shift = orbits.shift(omitted.tidal_push(model, tide, a, orbits.highest_e))

    def words(k: int) -> tuple[str, str]:
        if orbits.is_large(shift)[k]:
            size = f"can move periapsis, now {orbits.height[k]:,.0f} km up, by as much as {_rounded(shift[k])} km"
        else:
            size = f"is {share[k]:.0%} of what turns this orbit" if share[k] < 1 else "outweighs what is kept"
        return f"{what[0].upper()}{what[1:]} is left out. It {size}.", cure

    return Caution(f"{what} is left out", (share > _SHARE_OF_RATES) | orbits.is_large(shift), words, "upward")


def _third_bodies(orbits: Orbits) -> Iterator[Caution]:
    body, model = orbits.body, orbits.model
    primary = body.primary and plain(body.primary.name)
    true_bodies = [each.name for each in body.surroundings.third_bodies]
    for name, tide in averaging.tides(body).items():
        if name == primary:
            is_in, cure = bool(model.tide), _add(f"+{name}", model)
        elif name in true_bodies:
            is_in = bool(model.other_forces[f"{name}_gm"])
            cure = _add(f"+{name}", model) + (" Give an epoch too." if not model.sky else "")
        else:
            is_in, cure = False, "Check it in a propagator that has it."
        if not is_in:
            yield _tide_left_out(orbits, tide, f"the pull of {_named(name)}", cure)


def _obliquity(orbits: Orbits) -> Iterator[Caution]:
    """Without a date, each third body in the set is on the equator, or averaged. Its tilt changes its pull by
    sin(2 × tilt) of the whole."""
    body, model = orbits.body, orbits.model
    paths = [(each.name, each.tilts[0], each.tide) for each in body.surroundings.third_bodies]
    paths = [path for path in paths if model.other_forces[f"{path[0]}_gm"]]
    if body.primary and model.tide:
        paths.append((plain(body.primary.name), body.surroundings.obliquity, model.tide))
    for name, tilt, tide in () if model.sky else paths:
        what = f"the {tilt:.1f}° tilt of {_named(name)}'s path (the obliquity)"
        yield _tide_left_out(orbits, tide * np.sin(np.radians(2 * tilt)), what, "Give an epoch, for the real sky.")


def _degree(orbits: Orbits) -> Iterator[Caution]:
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
        return orbits.is_large(shift) | (share > _SHARE_OF_RATES)

    shift, share = left_out(above=1)

    def words(k: int) -> tuple[str, str]:
        enough = highest
        for degree in (degree for degree in _DEGREES[::-1] if model.degree < degree < highest):
            if matters(*(3 * size for size in left_out(degree, slice(k, k + 1))))[k]:
                break
            enough = degree
        size = f"move it by about {_rounded(shift[k])} km"
        return (
            f"The degree is too low for a periapsis {orbits.height[k]:,.0f} km up: the zonals that are left out can "
            f"{size if orbits.is_large(shift)[k] else f'change the rates by {share[k]:.0%}'}.",
            _add(f"J2..J{enough}", model),
        )

    yield Caution("the degree is too low for the periapsis", matters(shift, share), words, "downward")


def _short_field(orbits: Orbits) -> Iterator[Caution]:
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
    yield Caution(topic, orbits.height < _LOW * field.radius, words, "downward")


def _swing(orbits: Orbits) -> Iterator[Caution]:
    """Terms that turn with the body. Following an orbit for a whole turn shows those of the set, but not the rest."""
    body, model = orbits.body, orbits.model
    if not model.spin:
        return
    turn, peak = 360 / abs(model.spin), body.surroundings.highest_peak
    is_shown = orbits.days is not None and not (orbits.is_frozen and (orbits.days < turn or orbits.crashes.any()))
    terms = omitted.turning_terms(body, model, only_left_out=is_shown)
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

    yield Caution("the swing in each turn of the body reaches the surface", matters, words, "downward")


def terrain_topic(body: Body) -> str:
    return f"the terrain, which rises to {body.surroundings.highest_peak:g} km, is left out"


def _terrain(orbits: Orbits) -> Iterator[Caution]:
    peak = orbits.body.surroundings.highest_peak

    def words(k: int) -> tuple[str, str]:
        return (
            f"Periapsis comes down to {orbits.height[k]:.1f} km, and the terrain, which is left out, rises to {peak:g} "
            "km.",
            "Keep periapsis above that" + ", or ask for min_clearance" * has_terrain(orbits.body) + ".",
        )

    yield Caution(terrain_topic(orbits.body), (orbits.height < peak) & ~orbits.crashes, words)


def _drag(orbits: Orbits) -> Iterator[Caution]:
    if not orbits.body.surroundings.air:
        return
    decay = omitted.decay(orbits.body, orbits.model, orbits.a, orbits.highest_e)

    def words(k: int) -> tuple[str, str]:
        yearly = 365.25 * decay[k]
        loss = "would bring it down within a year" if yearly > orbits.a[k] - orbits.model.surface else ""
        return (
            f"Drag is left out. With periapsis {orbits.height[k]:,.0f} km up, it "
            f"{loss or f'lowers an ordinary spacecraft by roughly {_rounded(yearly)} km a year'}.",
            "Plan to make that up, or check it in a propagator with an atmosphere.",
        )

    yield Caution("drag is left out", decay * orbits.span > _DECAY, words, "downward")


def _add(term: str, model: Model) -> str:
    return f"Use a set with {term}, in place of the report's." if model.inpe else f"Add {term} to the harmonic set."


def _named(name: str) -> str:
    return f"the {name.capitalize()}" if name in ("sun", "moon", "earth") else name


def _rounded(size: float) -> str:
    """To two digits, which is all that these estimates have."""
    return f"{float(f'{size:.2g}'):,g}"
