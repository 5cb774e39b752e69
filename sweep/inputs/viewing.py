"""What makes a craft count for a place on the ground: the keys that [site] and [area] share."""

from typing import Annotated, ClassVar, Self

from pydantic import BeforeValidator, Field, model_validator

from sweep.errors import InputError
from sweep.inputs import limits
from sweep.inputs.coordinates import read_latitude, read_longitude
from sweep.inputs.options import Option, OptionTable
from sweep.inputs.typed_numbers import large_number, whole_number
from sweep.inputs.validation import Number, Positive, Whole

Count = Annotated[Whole, Field(ge=1, le=limits.CRAFT)]
Latitude = Annotated[float, Field(ge=-90, le=90), BeforeValidator(read_latitude)]
Longitude = Annotated[float, Field(ge=-360, le=360), BeforeValidator(read_longitude)]

_Elevation = Annotated[Number, Field(gt=-90, lt=90)]
_Dop = Annotated[Number, Field(gt=0, le=limits.DOP)]
_FOR_A_FIX = 4  # craft
_Cone = Annotated[Number, Field(gt=0, le=90)]


class Viewing(OptionTable):
    """Angles are in degrees, and lengths in km. A limit that is None does not apply."""

    hints: ClassVar = {
        **dict.fromkeys(("elevation", "mask", "el"), "Did you mean 'min_elevation'?"),
        **dict.fromkeys(("lon", "long", "lng"), "Did you mean 'longitude', in degrees east?"),
        "lat": "Did you mean 'latitude'?",
        "altitude": "Did you mean 'height', in km?",
        **dict.fromkeys(("fov", "field_of_view", "half_angle"), "Did you mean 'off_nadir'? That is half of the field."),
        **dict.fromkeys(("daylight", "sun"), "Did you mean 'min_sun', in degrees?"),
        "range": "Did you mean 'max_range', in km?",
    }
    height: Annotated[Annotated[Number, Field(ge=-1e6, le=1e6)], Option("above the surface", "KM")] = 0.0
    min_elevation: Annotated[_Elevation, Option("of a craft, above the horizontal", "DEG")] = 5.0
    off_nadir: Annotated[_Cone | None, Option("half of a camera's field of view", "DEG")] = None
    swath: Annotated[Positive | None, Option("a sensor's whole width on the ground", "KM", read=large_number)] = None
    max_range: Annotated[Positive | None, Option("from the place to a craft", "KM", read=large_number)] = None
    min_sun: Annotated[_Elevation | None, Option("the Sun's least elevation", "DEG")] = None
    needed: Annotated[Count, Option("craft in view at once", "N", read=whole_number)] = 1
    max_gdop: Annotated[_Dop | None, Option("dilution of precision of a fix, with its clock", "X")] = None
    max_pdop: Annotated[_Dop | None, Option("that of its position alone", "X")] = None
    max_hdop: Annotated[_Dop | None, Option("that of its horizontal position", "X")] = None

    @model_validator(mode="after")
    def _can_be_resolved(self) -> Self:
        if self.swath is not None and self.swath < limits.NARROWEST_SWATH:
            raise InputError(f"swath = {self.swath:g} km is too narrow. Give at least {limits.NARROWEST_SWATH:g}.")
        return self

    @property
    def dops(self) -> dict[str, float]:
        """The limits on them that are given, by their keys."""
        return {key: limit for key in ("max_gdop", "max_pdop", "max_hdop") if (limit := getattr(self, key))}

    @property
    def craft_needed(self) -> int:
        return max(self.needed, _FOR_A_FIX) if self.dops else self.needed

    def check_has_craft(self, craft: int) -> None:
        if self.dops and craft < _FOR_A_FIX:
            raise InputError(
                f"{min(self.dops)} needs {_FOR_A_FIX} craft in view, and there are only {craft} in all. Give a larger "
                "fleet, such as 8/4/1."
            )
        if self.dops and "needed" in self.model_fields_set and self.needed < _FOR_A_FIX:
            raise InputError(f"{min(self.dops)} needs {_FOR_A_FIX} craft, and needed = {self.needed}. Raise that.")
        if self.needed > craft:
            raise InputError(f"needed = {self.needed} is more than craft = {craft}. Give more craft.")

    def view_words(self, craft: int = 1, horizon: str = "") -> str:
        """What counts, for a person to read. `craft` is their number, if that is to be said here."""
        above = f"at least {self.min_elevation:g}° above {'the level' if horizon else 'a smooth horizon'}"
        if self.min_elevation < 0:
            above = f"at most {-self.min_elevation:g}° below the level"
        if horizon:
            above += f" and clear of {horizon}"
        wordings = (
            ("within {:g}° of nadir", self.off_nadir),
            ("in a swath of {:g} km", self.swath),
            ("within {:g} km", self.max_range),
            ("with the Sun at least {:g}° up", self.min_sun),
        )
        text = ", ".join([above, *(words.format(value) for words, value in wordings if value is not None)])
        text += "".join(f", {key.removeprefix('max_').upper()} {limit:g} or less" for key, limit in self.dops.items())
        if craft > 1:
            return f"with {self.craft_needed} of {craft} craft {text}"
        return f"with {self.craft_needed} craft {text}" if self.craft_needed > 1 else text


def latitude_text(degrees: float) -> str:
    return f"{abs(degrees):g}°{'S' if degrees < 0 else 'N'}"


def longitude_text(degrees: float) -> str:
    return f"{abs(degrees):g}°{'W' if degrees < 0 else 'E'}"
