"""The errors of the injection: the keys of [errors]."""

import math
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, model_validator

from sweep.errors import KEY_HINTS, InputError
from sweep.inputs import limits
from sweep.inputs.options import Option, OptionTable
from sweep.inputs.typed_numbers import whole_number
from sweep.inputs.validation import Number, Whole

SIGMAS = {"a": "a {:g} km", "e": "e {:g}", "i": "i {:g}°", "raan": "node {:g}°", "area_to_mass": "ln area_to_mass {:g}"}
"""What can be in error, and how each is put in words."""

_SIGMAS_AT_95 = 1.96
_Sigma = Annotated[Number, Field(ge=0)]
_SAMPLES = Option("how many injections to follow", "N", name="samples", read=whole_number)
_SEED = Option("for other draws", "N", name="seed", read=whole_number)


class Errors(OptionTable):
    """Each is one sigma of a Gaussian, and they are independent."""

    section: ClassVar = "errors"
    heading: ClassVar = "odds, from the errors of the injection"
    example: ClassVar = "a=1 i=0.05"
    hints: ClassVar = {
        **KEY_HINTS,
        **dict.fromkeys(("altitude", "sma"), "Did you mean 'a', in km?"),
        **dict.fromkeys(("argp", "omega", "ω"), "The error 'e' is on both e cos ω and e sin ω, so it moves ω too."),
        **dict.fromkeys(("ltan", "ltdn", "node"), "Give 'raan', in degrees. A minute of local time is 0.25."),
        **dict.fromkeys(("epoch", "date"), "For a slip of the launch, make 'epoch' an axis of a grid."),
        **dict.fromkeys(("n", "count", "runs", "draws"), "Did you mean 'samples'?"),
    }
    a: Annotated[_Sigma, Field(le=1e5), Option("one sigma of a", "KM")] = 0.0
    e: Annotated[_Sigma, Field(le=0.2), Option("one sigma of e cos ω and of e sin ω", "E")] = 0.0
    i: Annotated[_Sigma, Field(le=30), Option("one sigma of i", "DEG")] = 0.0
    raan: Annotated[_Sigma, Field(le=360), Option("one sigma of the node", "DEG")] = 0.0
    area_to_mass: Annotated[_Sigma, Option("one sigma of ln area_to_mass", "SIGMA")] = 0.0
    samples: Annotated[Whole, Field(ge=2, le=limits.SAMPLES), _SAMPLES] = 200
    seed: Annotated[Whole, Field(ge=0), _SEED] = 0

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        if not self.model_fields_set & {*SIGMAS}:
            raise InputError("no error is given. Give one sigma of a, e, i, raan or area_to_mass, such as a = 1.")
        if self.area_to_mass > 1.5:
            raise InputError(
                f"area_to_mass = {self.area_to_mass:g} is too large. It is a sigma of the logarithm: for 20%, give 0.2."
            )
        return self

    @property
    def words(self) -> str:
        return ", ".join(text.format(sigma) for name, text in SIGMAS.items() if (sigma := getattr(self, name))) or "0"

    @property
    def attributes(self) -> dict[str, Any]:
        return super().attributes | {"errors": f"one sigma of {self.words}, in {self.samples:,} samples"}

    def odds_between(self, share: float) -> tuple[float, float]:
        """Where the true probability lies, 19 times in 20, if this share of the samples succeed: Wilson's interval."""
        z, count = _SIGMAS_AT_95, self.samples
        middle = share + z**2 / (2 * count)
        half = z * math.sqrt(share * (1 - share) / count + (z / (2 * count)) ** 2)
        low, high = ((middle + sign * half) / (1 + z**2 / count) for sign in (-1, 1))
        return max(low, 0.0), min(high, 1.0)

    @staticmethod
    def samples_to_show(odds: float) -> int:
        """The fewest whose interval lies above these odds, if they all succeed."""
        return math.floor(_SIGMAS_AT_95**2 * odds / (1 - odds)) + 1

    @property
    def note(self) -> str:
        """On how finely its samples tell a probability."""
        (low, high), (least, _) = self.odds_between(0.95), self.odds_between(1)
        return (
            f"With {self.samples:,} samples, a survival of 0.95 stands for {low:.3f} to {high:.3f}, and one of 1 for "
            f"{math.floor(1e4 * least) / 1e4:.4g} or more, at 95% confidence."
        )
