"""The limits within which an orbit is to be held: the keys of [hold]."""

import math
from collections.abc import Iterable
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field, PlainValidator, model_validator

from sweep.errors import InputError
from sweep.inputs import limits
from sweep.inputs.validation import Number, Positive, Table, number, pair

LIMITS = ("altitude", "clearance", "ltan", "i")
USUAL_INTERVAL = 7.0  # days


def _band(value: Any) -> tuple[float, float]:
    ends = pair(value, "a band", "Give the lowest altitude and the highest, such as 35 and 65.")
    low, high = map(number, ends)
    if not 0 <= low < high:
        raise InputError(f"from {low:g} to {high:g} km is no band above the surface. Give the lowest altitude first.")
    return low, high


Band = Annotated[tuple[float, float], PlainValidator(_band)]
Clearance = Annotated[Number, Field(ge=0, le=1e5)]
Minutes = Annotated[Positive, Field(le=720)]
Degrees = Annotated[Positive, Field(le=90)]


class Hold(Table):
    hints: ClassVar = {
        **dict.fromkeys(("low", "high", "band", "periapsis", "apoapsis"), "Write the band as altitude = [35, 65]."),
        **dict.fromkeys(("burn_every", "interval"), "Did you mean 'every'?"),
        **dict.fromkeys(("ltdn", "local_time"), "Did you mean 'ltan', in minutes either side of the start's?"),
        "inclination": "Did you mean 'i', in degrees either side of the start's?",
    }
    altitude: Band | None = None  # km: mean periapsis stays above the first, and mean apoapsis under the second
    clearance: Clearance | None = None  # km above the terrain
    ltan: Minutes | None = None  # either side of the start's
    i: Degrees | None = None  # likewise
    every: Positive = USUAL_INTERVAL  # days between those on which it may burn, from day 0

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if all(getattr(self, name) is None for name in LIMITS):
            raise InputError("there is no limit to hold. Give altitude = [35, 65], or clearance, ltan or i.")
        return self

    def limit_words(self, name: str) -> str:
        value = getattr(self, name)
        if name == "altitude":
            return "altitude {:,g} to {:,g} km".format(*value)
        return {"clearance": "{:g} km over the terrain", "ltan": "local time ± {:g} minutes", "i": "i ± {:g}°"}[
            name
        ].format(value)

    @property
    def words(self) -> str:
        return ", ".join(self.limit_words(name) for name in LIMITS if getattr(self, name) is not None)

    @property
    def attributes(self) -> dict[str, Any]:
        """For a result: the limits in words, and each key."""
        keys = {f"hold_{key}": list(x) if key == "altitude" else x for key, x in self if x is not None}
        return {"hold": f"{self.words}, with burns at most every {self.every:g} days"} | keys

    def flags(self, names: Iterable[str]) -> str:
        """Those of `sweep orbit`, for these keys."""
        words = []
        for name in names:
            words.append("--burn-every" if name == "every" else f"--hold-{name}")
            words += [f"{value:z.12g}" for value in np.atleast_1d(getattr(self, name))]
        return " ".join(words)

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
