"""What CCSDS orbit messages mean: the state of an OPM, the first state of an OEM, and the element set of an OMM."""

import re
from functools import partial

import numpy as np

from sweep.errors import InputError, located
from sweep.exchange.existing import Existing, Listed
from sweep.exchange.reading import forms
from sweep.exchange.reading.element_set import ElementSet, check_type
from sweep.exchange.reading.message import STATE_UNITS, Message
from sweep.exchange.reading.tle import catalogue_number
from sweep.sky.frames import into_icrf
from sweep.sky.real_sky import BODIES
from sweep.sky.time_scales import SCALES

_FORMS = {  # by what the text has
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
    "earth": {"TOD": "tod", "TEME": "teme", "ITRF": "fixed"},
    "moon": {"MOON_PA": "fixed"},
    "mars": {"MCI": "equator", "IAU_MARS": "fixed"},
    "venus": {"IAU_VENUS": "fixed"},
}
_ANGLES = ("INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY")


def recognizes(text: str) -> bool:
    return any(re.search(sign, text, re.IGNORECASE) for sign in _FORMS)


def listed(text: str) -> list[Listed]:
    read = next(read for sign, read in _FORMS.items() if re.search(sign, text, re.IGNORECASE))
    found = []
    for message in read(text):
        is_element_set = message.kind == "OMM" or "MEAN_MOTION" in message.entries
        orbit = partial(_from_element_set if is_element_set else _from_state, message)
        number = catalogue_number(message.text("NORAD_CAT_ID"))
        found.append(Listed(orbit, message.text("OBJECT_NAME"), number, message.text("OBJECT_ID")))
    return found


def _from_state(message: Message) -> Existing:
    body = message.choice("CENTER_NAME", (*map(str.upper, BODIES), "LUNA")).lower().replace("luna", "moon")
    frame, scale = _frame(message, body), message.choice("TIME_SYSTEM", SCALES)
    epoch = message.epoch("EPOCH", scale)
    has_own_date = frame in ("tod", "teme") and message.text("REF_FRAME_EPOCH")
    date_of_axes = message.epoch("REF_FRAME_EPOCH", scale).date if has_own_date else epoch.date
    state = np.array([message.number(key, unit) for key, unit in STATE_UNITS.items()])

    notes = _if_cut_short(message)
    if any(key.startswith("MAN_") for key in message.entries):
        notes.append("The OPM's manoeuvres are left out: this is the orbit at its epoch.")
    if message.kind == "OEM":
        notes.append("Only the OEM's first state is used.")
    state = into_icrf(state, frame, body, date_of_axes)
    orbit = Existing(state, epoch, frame, body, message.text("OBJECT_NAME"), notes=tuple(notes))
    if mass := _if_given(message, "MASS", "kg"):
        drag_area = _if_given(message, "DRAG_COEFF", "") * _if_given(message, "DRAG_AREA", "m**2") / mass
        return orbit._replace(drag_area=drag_area, drag_source="The OPM's spacecraft")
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
    return handled[message.choice("REF_FRAME", handled)]


def _if_cut_short(message: Message) -> list[str]:
    """If the file ends within the state's last number, that is compared with the one before."""
    if message.last_key != "Z_DOT":
        return []
    before, last = message.entry("Y_DOT").value, message.entry("Z_DOT")
    if "[" in before and "[" not in last.value:
        raise InputError(f"{last.place}: the file seems to be cut short in Z_DOT. Fetch it again.")
    is_shorter = len(last.value.partition(".")[2]) < len(before.partition(".")[2])
    return [f"The file ends in Z_DOT = {last.value}, with few digits. Check that it is not cut short."] * is_shorter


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
