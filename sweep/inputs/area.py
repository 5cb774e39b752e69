"""A region of the ground, and what counts there: the keys of [area]."""

from collections.abc import Mapping
from numbers import Real
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, model_validator

from sweep.errors import InputError, quoted
from sweep.inputs.options import Option
from sweep.inputs.validation import pair
from sweep.inputs.viewing import Latitude, Longitude, Viewing, latitude_text, longitude_text

_NOT_A_REGION = (
    "{} is not a region of the ground, such as latitude=-90:-80. For the spacecraft's area in m², divide it by the "
    "mass in kg, and give that as --area-to-mass."
)


def _bounds(given: Any) -> tuple[Any, Any]:
    """One value stands for both."""
    if isinstance(given, list | tuple) and len(given) == 1:
        given = given[0]
    return (
        (given, given) if isinstance(given, Real | str) else pair(given, "two bounds", "Give both, such as [35, 45].")
    )


class Area(Viewing):
    section: ClassVar = "area"
    heading: ClassVar = "places on the ground"
    example: ClassVar = "latitude=-90:-80 needed=4"
    hints: ClassVar = {
        **Viewing.hints,
        **dict.fromkeys(("south", "north"), "Give both as latitude = [south, north]."),
        **dict.fromkeys(("west", "east"), "Give both as longitude = [west, east]."),
        **dict.fromkeys(("craft", "planes"), "That is a key of [fleet], or of --fleet."),
        "horizon": "Only a site has a horizon of its own. For an area, raise 'min_elevation'.",
    }

    latitude: Annotated[
        tuple[Latitude, Latitude], BeforeValidator(_bounds), Option("by default all", ("SOUTH", "NORTH"), read=str)
    ] = (-90.0, 90.0)
    longitude: Annotated[
        tuple[Longitude, Longitude], BeforeValidator(_bounds), Option("by default all", ("WEST", "EAST"), read=str)
    ] = (0.0, 360.0)

    @classmethod
    def options(cls) -> dict[str, Option]:
        own = super().options()
        return {key: own[key] for key in ("latitude", "longitude")} | own

    @classmethod
    def keys_in(cls, given: Any) -> Any:
        if isinstance(given, Real):
            raise InputError(_NOT_A_REGION.format(quoted(given)))
        return given

    @classmethod
    def from_words(cls, groups: list[list[str]]) -> Any:
        if "=" not in groups[0][0]:
            raise InputError(_NOT_A_REGION.format(quoted(groups[0][0])))
        return super().from_words(groups)

    @model_validator(mode="before")
    @classmethod
    def _is_a_table(cls, given: Any) -> Any:
        return given if isinstance(given, Mapping) else cls.keys_in(given)

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        (south, north), (west, east) = self.latitude, self.longitude
        if south > north:
            raise InputError(
                f"latitude = [{south:g}, {north:g}] goes from north to south. Give [{north:g}, {south:g}]."
            )
        if abs(east - west) > 360 or west - east == 360:
            raise InputError(
                f"longitude = [{west:g}, {east:g}] is not one turn or less, eastward. For all, leave it out."
            )
        return self

    @property
    def width(self) -> float:
        """Degrees of longitude, eastward from the first to the second."""
        west, east = self.longitude
        return east - west if east >= west else east - west + 360

    @property
    def is_one_place(self) -> bool:
        south, north = self.latitude
        return south == north and (not self.width or abs(south) == 90)

    @property
    def region(self) -> str:
        (south, north), parts = self.latitude, []
        if (south, north) != (-90, 90):
            parts.append(" to ".join(dict.fromkeys(map(latitude_text, self.latitude))))
        if self.width < 360:
            parts.append(" to ".join(dict.fromkeys(map(longitude_text, self.longitude))))
        return ", ".join([*(parts or ["the globe"]), *([f"{self.height:g} km up"] if self.height else [])])

    @property
    def words(self) -> str:
        return f"{self.region}, {self.view_words()}"

    @property
    def note(self) -> str:
        return f"The area is {self.words}."
