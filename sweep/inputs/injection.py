"""The errors of the injection: the keys of [errors]."""

import math
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, model_validator

from sweep.errors import KEY_HINTS, InputError
from sweep.inputs import limits
from sweep.inputs.validation import Number, Table, Whole

SIGMAS = {"a": "a {:g} km", "e": "e {:g}", "i": "i {:g}°", "raan": "node {:g}°", "area_to_mass": "ln area_to_mass {:g}"}
"""What can be in error, and how each is put in words."""

USUAL_SAMPLES = 200

Samples = Annotated[Whole, Field(ge=2, le=limits.SAMPLES)]
Seed = Annotated[Whole, Field(ge=0)]
_Sigma = Annotated[Number, Field(ge=0)]


class Errors(Table):
    """Each is one sigma of a Gaussian, and they are independent."""

    hints: ClassVar = {
        **KEY_HINTS,
        **dict.fromkeys(("altitude", "sma"), "Did you mean 'a', in km?"),
        **dict.fromkeys(("argp", "omega", "ω"), "The error 'e' is on both e cos ω and e sin ω, so it moves ω too."),
        **dict.fromkeys(("ltan", "ltdn", "node"), "Give 'raan', in degrees. A minute of local time is 0.25."),
        **dict.fromkeys(("epoch", "date"), "For a slip of the launch, make 'epoch' an axis of a grid."),
        **dict.fromkeys(("n", "count", "runs", "draws"), "Did you mean 'samples'?"),
    }
    a: Annotated[_Sigma, Field(le=1e5)] = 0.0  # km
    e: Annotated[_Sigma, Field(le=0.2)] = 0.0  # on each of e cos ω and e sin ω
    i: Annotated[_Sigma, Field(le=30)] = 0.0  # degrees
    raan: Annotated[_Sigma, Field(le=360)] = 0.0
    area_to_mass: _Sigma = 0.0  # of its logarithm
    samples: Samples = USUAL_SAMPLES
    seed: Seed = 0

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
        """For a result: the errors in words, and each key. The seed is text if a file cannot hold it as a number."""
        keys = {f"errors_{key}": value if value < 2**63 else str(value) for key, value in self}
        return {"errors": f"one sigma of {self.words}, in {self.samples:,} samples"} | keys

    @property
    def flags(self) -> str:
        """Those of `sweep orbit`."""
        sigmas = [f"{name}={getattr(self, name):.12g}" for name in SIGMAS if name in self.model_fields_set]
        others = [f"--{name} {getattr(self, name)}" for name in ("samples", "seed") if name in self.model_fields_set]
        return " ".join(["--errors", *sigmas, *others])

    def odds_between(self, share: float) -> tuple[float, float]:
        """Where the true probability lies, 19 times in 20, if this share of the samples succeed: Wilson's interval."""
        z, count = 1.96, self.samples
        middle = share + z**2 / (2 * count)
        half = z * math.sqrt(share * (1 - share) / count + (z / (2 * count)) ** 2)
        low, high = ((middle + sign * half) / (1 + z**2 / count) for sign in (-1, 1))
        return max(low, 0.0), min(high, 1.0)

    @property
    def resolution(self) -> str:
        """A sentence on how finely its samples tell a probability."""
        (low, high), (least, _) = self.odds_between(0.95), self.odds_between(1)
        return (
            f"With {self.samples:,} samples, a survival of 0.95 stands for {low:.3f} to {high:.3f}, and one of 1 for "
            f"{math.floor(1e4 * least) / 1e4:.4g} or more, at 95% confidence."
        )
