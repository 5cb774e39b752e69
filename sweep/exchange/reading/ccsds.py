"""What CCSDS orbit messages mean: the state of an OPM, the states of an OEM, and the element set of an OMM."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from sweep.errors import InputError, located
from sweep.exchange.existing import Existing, Listed
from sweep.exchange.reading import forms
from sweep.exchange.reading.element_set import ElementSet, check_type
from sweep.exchange.reading.ephemeris import Segment, Tabulated
from sweep.exchange.reading.message import STATE_UNITS, Message
from sweep.exchange.reading.tle import catalogue_number
from sweep.sky.frames import into_icrf
from sweep.sky.real_sky import BODIES
from sweep.sky.time_scales import SCALES

_FORMS: dict[str, Callable[..., list[Message]]] = {  # by what the text has
    r"\A\s*<": forms.from_xml,
    r"\A\s*(?:\{\s*\"|\[\s*[{\]])": forms.from_json,
    r"(?m)^[ \t]*(?:CCSDS_\w+_VERS|CENTER_NAME|MEAN_MOTION)[ \t]*=": forms.from_lines,
    r"[,;\t][ \"]?MEAN_MOTION\b|\bMEAN_MOTION\"?[,;\t]": forms.from_csv,
}
_FRAMES = {
    **dict.fromkeys(("ICRF", "ICRF2", "ICRF3", "GCRF", "EME2000", "J2000"), "icrf"),  # all within 0.03″ of each other
    "ECLIPJ2000": "ecliptic",
}
_OWN_FRAMES = {
    "earth": {"TOD": "tod", "TEME": "teme", **dict.fromkeys(("ITRF", "TDR", "GRC", "GTOD"), "fixed")},
    "moon": {"MOON_PA": "fixed", "MOON_ME": "mean-earth", "IAU_MOON": "mean-earth"},
    "mars": {"MCI": "equator", "IAU_MARS": "fixed"},
    "venus": {"IAU_VENUS": "fixed"},
}
_CENTRES = {body.upper(): body for body in BODIES} | {"LUNA": "moon"}
_BARYCENTRE = re.compile(r"(MARS|MERCURY|VENUS)[ _]BARYCENT(?:ER|RE)", re.IGNORECASE)
"""Those that are within a metre of the planet's centre. The Earth's is 4,700 km from it."""

_ANGLES = ("INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY")


def recognizes(text: str) -> bool:
    return any(re.search(sign, text, re.IGNORECASE) for sign in _FORMS)


def listed(text: str) -> list[Listed]:
    found = []
    for message in _form_of(text)(text):
        is_element_set = message.kind == "OMM" or "MEAN_MOTION" in message.entries
        orbit = partial(_from_element_set if is_element_set else _first_state, message)
        number = catalogue_number(message.text("NORAD_CAT_ID"))
        found.append(Listed(orbit, message.text("OBJECT_NAME"), number, message.text("OBJECT_ID")))
    return found


def ephemerides(text: str) -> list[Tabulated]:
    form = _form_of(text)
    objects: dict[str, list[Message]] = {}
    for message in form(text, whole=True) if form in (forms.from_lines, forms.from_xml) else []:
        if message.states:
            objects.setdefault(message.text("OBJECT_NAME"), []).append(message)
    return [
        Tabulated(name, partial(_segments, messages), messages[0].text("OBJECT_ID"))
        for name, messages in objects.items()
    ]


def _form_of(text: str) -> Callable[..., list[Message]]:
    return next(read for sign, read in _FORMS.items() if re.search(sign, text, re.IGNORECASE))


def _first_state(message: Message) -> Existing:
    if not message.states:
        return _from_state(message)
    orbit = _in_segment(message, message.states[0])
    return orbit._replace(notes=(*orbit.notes, "The OEM's first state is used. --epoch starts from a later one."))


def _segments(messages: list[Message]) -> list[Segment]:
    return list(map(_segment, messages))


def _segment(message: Message) -> Segment:
    """States outside its useable times are there only to interpolate from."""
    states = [partial(_in_segment, message, state) for state in message.states]
    scale = message.choice("TIME_SYSTEM", SCALES)
    first, last = (message.states[k]().epoch("EPOCH", scale).date for k in (0, -1))
    if message.text("USEABLE_START_TIME"):
        first = max(first, message.epoch("USEABLE_START_TIME", scale).date)
    if message.text("USEABLE_STOP_TIME"):
        last = min(last, message.epoch("USEABLE_STOP_TIME", scale).date)
    return Segment(states, first, last)


def _in_segment(segment: Message, read_state: Callable[[], Message]) -> Existing:
    state = read_state()
    return _from_state(Message("OEM", segment.entries | state.entries, state.last_key))


def _from_state(message: Message) -> Existing:
    barycentre = _BARYCENTRE.fullmatch(message.entry("CENTER_NAME").value)
    body = _CENTRES[barycentre[1].upper() if barycentre else message.choice("CENTER_NAME", _CENTRES)]
    frame, scale = _frame(message, body), message.choice("TIME_SYSTEM", SCALES)
    epoch = message.epoch("EPOCH", scale)
    has_own_date = frame in ("tod", "teme") and message.text("REF_FRAME_EPOCH")
    date_of_axes = message.epoch("REF_FRAME_EPOCH", scale).date if has_own_date else epoch.date
    state = np.array([message.number(key, unit) for key, unit in STATE_UNITS.items()])

    notes = _if_cut_short(message)
    if any(key.startswith("MAN_") for key in message.entries):
        notes.append("The OPM's manoeuvres are left out: this is the orbit at its epoch.")
    state = into_icrf(state, frame, body, date_of_axes)
    orbit = Existing(state, epoch, frame, body, message.text("OBJECT_NAME"), notes=tuple(notes))
    if mass := _if_given(message, "MASS", "kg"):
        drag_area = _if_given(message, "DRAG_COEFF", "") * _if_given(message, "DRAG_AREA", "m**2") / mass
        return orbit._replace(drag_area=lambda atmosphere, weather: drag_area, drag_source="The OPM's spacecraft")
    return orbit


def _if_given(message: Message, key: str, unit: str) -> float:
    """A number that is only suggested to the user, and so is 0 if it is missing or cannot be read."""
    try:
        return message.number(key, unit)
    except InputError:
        return 0.0


def _frame(message: Message, body: str) -> str:
    if body == "earth" and re.fullmatch(r"ITRF[-_ ]?\d{2,4}", message.entry("REF_FRAME").value.upper()):
        return "fixed"  # its editions are centimetres apart
    handled = _FRAMES | _OWN_FRAMES.get(body, {})
    edition = re.fullmatch(r"(MOON_PA|MOON_ME)_DE4[24]\d(?:_ME421)?", message.entry("REF_FRAME").value.upper())
    if body == "moon" and edition:
        return handled[edition[1]]  # its editions are metres apart
    return handled[message.choice("REF_FRAME", handled)]


def _if_cut_short(message: Message) -> list[str]:
    """If the file ends within the state's last number, that is compared with the one before."""
    if message.last_key != "Z_DOT":
        return []
    before, last = message.entry("Y_DOT").value, message.entry("Z_DOT")
    if "[" in before and "[" not in last.value:
        raise InputError(f"{last.place}: the file seems to be cut short in Z_DOT. Fetch it again.")
    if len(last.value.partition(".")[2]) < len(before.partition(".")[2]):
        return [f"The file ends in Z_DOT = {last.value}, with few digits. Check that it is not cut short."]
    return []


def _from_element_set(message: Message) -> Existing:
    """CelesTrak's JSON and CSV leave out the keys that are always the same."""
    message.choice("MEAN_ELEMENT_THEORY", ("SGP4", "SGP/SGP4"), default="SGP4")
    message.choice("CENTER_NAME", ("EARTH",), default="EARTH")
    message.choice("REF_FRAME", ("TEME",), default="TEME")
    check_type(message.text("EPHEMERIS_TYPE"), "EPHEMERIS_TYPE")
    elements = ElementSet(
        message.epoch("EPOCH", message.choice("TIME_SYSTEM", SCALES, default="UTC")),
        message.number("MEAN_MOTION", "rev/day"),
        message.number("ECCENTRICITY", ""),
        *(message.number(key, "deg") for key in _ANGLES),
    )._replace(b_star=_if_given(message, "BSTAR", "1/er"))
    if message.last_key in ("EPOCH", "MEAN_MOTION", "ECCENTRICITY", *_ANGLES) and "BSTAR" not in message.entries:
        raise InputError(f"the file seems to be cut short in {message.last_key}. Fetch it again.")
    with located(message.entry("MEAN_MOTION").place):
        return elements.as_orbit(message.text("OBJECT_NAME") or message.text("NORAD_CAT_ID"))
