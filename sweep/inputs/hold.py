"""The limits within which an orbit is to be held: the keys of [hold]."""

import math
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field, PlainValidator, model_validator

from sweep.errors import InputError
from sweep.inputs import limits
from sweep.inputs.options import Option, OptionTable
from sweep.inputs.typed_numbers import large_number
from sweep.inputs.validation import Number, Positive, number, pair

LIMITS = ("altitude", "clearance", "ltan", "i", "longitude")
_WORDS = {
    "clearance": "{:g} km over the terrain",
    "ltan": "local time ± {:g} minutes",
    "i": "i ± {:g}°",
    "longitude": "longitude ± {:g}°",
}


def _band(value: Any) -> tuple[float, float]:
    ends = pair(value, "a band", "Give the lowest altitude and the highest, such as 35 and 65.")
    low, high = map(number, ends)
    if not 0 <= low < high:
        raise InputError(f"from {low:g} to {high:g} km is no band above the surface. Give the lowest altitude first.")
    return low, high


_BAND = Option("km, for mean periapsis and apoapsis", ("LOW", "HIGH"), name="hold_altitude", read=large_number)
_CLEARANCE = Option("above the Moon's terrain", "KM", name="hold_clearance")
_LTAN = Option("either side of the start's local time", "MINUTES", name="hold_ltan")
_TILT = Option("either side of the start's inclination", "DEG", name="hold_i")
_BOX = Option("either side of a stationary orbit's --longitude", "DEG", name="hold_longitude")
_EVERY = Option("between the days on which it may burn", "DAYS", name="burn_every")


class Hold(OptionTable):
    section: ClassVar = "hold"
    heading: ClassVar = "limits to hold, with the least fuel"
    hints: ClassVar = {
        **dict.fromkeys(("low", "high", "band", "periapsis", "apoapsis"), "Write the band as altitude = [35, 65]."),
        **dict.fromkeys(("burn_every", "interval"), "Did you mean 'every'?"),
        **dict.fromkeys(("ltdn", "local_time"), "Did you mean 'ltan', in minutes either side of the start's?"),
        **dict.fromkeys(("box", "lon", "east_west"), "Did you mean 'longitude', in degrees either side of the slot?"),
        "inclination": "Did you mean 'i', in degrees either side of the start's?",
    }
    altitude: Annotated[Annotated[tuple[float, float], PlainValidator(_band)] | None, _BAND] = None
    clearance: Annotated[Annotated[Number, Field(ge=0, le=1e5)] | None, _CLEARANCE] = None
    ltan: Annotated[Annotated[Positive, Field(le=720)] | None, _LTAN] = None
    i: Annotated[Annotated[Positive, Field(le=90)] | None, _TILT] = None
    longitude: Annotated[Annotated[Positive, Field(le=45)] | None, _BOX] = None
    every: Annotated[Positive, _EVERY] = 7.0  # from day 0

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if all(getattr(self, name) is None for name in LIMITS):
            raise InputError("there is no limit to hold. Give altitude = [35, 65], or clearance, ltan, i or longitude.")
        return self

    def limit_words(self, name: str) -> str:
        value = getattr(self, name)
        if name == "altitude":
            return "altitude {:,g} to {:,g} km".format(*value)
        return _WORDS[name].format(value)

    @property
    def of_mean_elements(self) -> Self | None:
        """Without the longitude, of which those know nothing. None if that leaves no limit."""
        others = [getattr(self, name) for name in LIMITS if name != "longitude"]
        return None if all(each is None for each in others) else self.model_copy(update={"longitude": None})

    @property
    def words(self) -> str:
        return ", ".join(self.limit_words(name) for name in LIMITS if getattr(self, name) is not None)

    @property
    def attributes(self) -> dict[str, Any]:
        return super().attributes | {"hold": f"{self.words}, with burns at most every {self.every:g} days"}

    def burn_count(self, days: float) -> int:
        """Of the days on which it may burn. The last day of the span is not one."""
        return max(math.ceil(min(days / self.every, 1e18) * (1 - 1e-12)), 1)

    def burn_days(self, days: float) -> np.ndarray:
        """Those on which it may burn, in a span of so many."""
        return self.every * np.arange(self.burn_count(days))

    def check_span(self, days: float) -> None:
        if days > limits.HOLD_DAYS:
            raise InputError(f"{days:g} days are too many to hold an orbit for. Give at most {limits.HOLD_DAYS:,}.")
        if self.burn_count(days) > limits.HOLD_BURNS:
            raise InputError(
                f"{days:g} days with a burn every {self.every:g} make {self.burn_count(days):,} burn days; the limit "
                f"is {limits.HOLD_BURNS:,}. Give fewer days, or more between burns."
            )
