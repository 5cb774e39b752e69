"""A GMAT script that flies a start in the same forces, with the files that it reads.

Keywords follow GMAT's Reference Guide (Spacecraft, CoordinateSystem, ForceModel, Propagator). It has not been run.
"""

import datetime as dt
from collections.abc import Iterator

import numpy as np

from sweep.exchange.files import MARK
from sweep.exchange.handover import Handover
from sweep.gravity.harmonics import Model

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def script(orbit: Handover) -> Iterator[str]:
    model, body = orbit.model, "Luna" if orbit.sky.body == "moon" else orbit.sky.body.capitalize()
    others = {"Earth": model.tide, "Luna": model.moon_gm, "Sun": model.sun_gm}
    field = {"Degree": model.degree, "Order": model.order, "PotentialFile": f"'{orbit.name}.cof'"}
    field |= {"TideFile": f"'{orbit.name}.tide'"} if model.k2 and body != "Earth" else {}
    field["TideModel"] = "'Solid'" if model.k2 else "'None'"
    state = dict(zip(("X", "Y", "Z", "VX", "VY", "VZ"), orbit.state.tolist(), strict=True))
    resources: dict[str, dict[str, object]] = {
        "CoordinateSystem BodyICRF": {"Origin": body, "Axes": "ICRF"},
        "Spacecraft Sat": {
            "DateFormat": "UTCGregorian",
            "Epoch": f"'{_gregorian(orbit.sky.time(0))}'",
            "CoordinateSystem": "BodyICRF",
            "DisplayStateType": "Cartesian",
            **state,
        },
        "ForceModel Forces": {
            "CentralBody": body,
            "PrimaryBodies": f"{{{body}}}",
            **({"PointMasses": f"{{{masses}}}"} if (masses := ", ".join(filter(others.get, others))) else {}),
            "Drag": "None",
            "SRP": "Off",
            "ErrorControl": "RSSStep",
            **{f"GravityField.{body}.{key}": value for key, value in field.items()},
        },
        "Propagator Prop": {"FM": "Forces", "Type": "PrinceDormand78", "Accuracy": "1e-12", "MinStep": 0},
        "ReportFile Results": {"Filename": f"'{orbit.name}_report.txt'"},
    }
    yield "".join(f"% {line}\n" for line in (MARK, *orbit.comments))
    for resource, settings in resources.items():
        name = resource.split()[1]
        yield f"\nCreate {resource};\n" + "".join(f"{name}.{key} = {value};\n" for key, value in settings.items())
    stops = f"Sat.ElapsedDays = {orbit.days or 1!r}, Sat.{body}.RMAG = {model.surface!r}"
    report = f"Report Results Sat.UTCGregorian {' '.join(f'Sat.BodyICRF.{axis}' for axis in state)};\n"
    yield f"\nBeginMissionSequence;\n{report}Propagate Prop(Sat) {{{stops}}};\n{report}"


def potential_file(model: Model) -> Iterator[str]:
    """The set's coefficients, in the fixed columns of a .cof file."""
    yield f"COMMENT   1\nC {MARK}\n"
    yield f"POTFIELD{model.degree:3}{model.order:3}  0 {model.gm * 1e9:.14e} {model.radius * 1e3:.14e} {1:.14e}\n"
    for degree in range(2, model.degree + 1):
        for order in range(min(degree, model.order) + 1):
            yield f"RECOEF  {degree:3}{order:3}   {model.c[degree, order]:21.14e}{model.s[degree, order]:21.14e}\n"
    yield "END\n"


def tide_file(model: Model) -> Iterator[str]:
    yield f"% {MARK}\n" + "".join(f"k 2 {order} {model.k2!r}\n" for order in range(3))


def _gregorian(time: np.ndarray) -> str:
    """To the nearest millisecond, which is all that this form holds."""
    date = time.astype("datetime64[us]").item() + dt.timedelta(microseconds=500)
    return f"{date:%d} {_MONTHS[date.month - 1]} {date:%Y %H:%M:%S}.{date.microsecond // 1000:03}"
