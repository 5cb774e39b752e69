"""Places on the ground, and what counts for each: the keys of [site], or of several [[site]]."""

import zlib
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self

from pydantic import AfterValidator, Field, PrivateAttr, model_validator

from sweep.errors import InputError, located, quoted
from sweep.inputs import limits
from sweep.inputs.coordinates import split_place
from sweep.inputs.horizon_file import Skyline, read_skyline
from sweep.inputs.options import Option, OptionTable
from sweep.inputs.typed_numbers import whole_number
from sweep.inputs.validation import FileName, Text
from sweep.inputs.viewing import Count, Latitude, Longitude, Viewing, latitude_text, longitude_text

TERRAIN = "terrain"
"""The horizon that is not a file."""

_WITH_A_FLAG = ("min_elevation", "craft", "needed")
_OF_THE_PLACE = ("name", "height", "horizon")
_MOST_IN_WORDS = 6


def _one_line(name: str) -> str:
    if not name.strip() or name.splitlines() != [name] or "\t" in name:
        raise InputError(f"{quoted(name)} is not a name. Give one line of text.")
    return name


_Name = Annotated[Text, Field(max_length=80), AfterValidator(_one_line)]
_HORIZON = Option(f"{TERRAIN}, or a file of azimuth and elevation", "FILE", read=str, is_file=True)


class Site(Viewing):
    """The Earth and Mars have an ellipsoid, on which the latitude is geodetic."""

    example: ClassVar = "name=Svalbard"
    hints: ClassVar = {**Viewing.hints, **dict.fromkeys(("satellites", "spacecraft", "count"), "Did you mean 'craft'?")}

    name: Annotated[_Name | None, Option("for the reply", "TEXT", read=str)] = None
    latitude: Annotated[Latitude, Option("north, or such as 89.5S", "DEG")]
    longitude: Annotated[Longitude, Option("east, or such as 75W", "DEG")] = 0.0  # it may be left out only at a pole
    horizon: Annotated[FileName | None, _HORIZON] = None
    craft: Annotated[Count, Option("evenly spaced along the orbit", "N", read=whole_number)] = 1  # in mean anomaly
    _skyline: Skyline = PrivateAttr(())

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        if abs(self.latitude) < 90 and "longitude" not in self.model_fields_set:
            raise InputError(f"latitude = {self.latitude:g} needs a 'longitude'. Add one, in degrees east.")
        if "craft" in self.model_fields_set:
            self.check_has_craft(self.craft)
        if self.is_on_terrain and self.height < 0:
            raise InputError(f"height = {self.height:g} is under the terrain, from which it counts. Give 0 or more.")
        return self

    @property
    def is_on_terrain(self) -> bool:
        """If so, its height counts from the terrain, and not from the mean surface."""
        return (self.horizon or "").strip().lower() == TERRAIN

    @property
    def skyline(self) -> Skyline:
        """That of its horizon file, once that has been read."""
        return self._skyline

    def with_files(self, folder: Path) -> Self:
        if not self.horizon or self.is_on_terrain:
            return self
        read = self.model_copy()
        with located("horizon"):
            read._skyline = read_skyline(self.horizon, folder)
        return read

    @property
    def place(self) -> str:
        if abs(self.latitude) == 90:
            return f"the {'south' if self.latitude < 0 else 'north'} pole"
        return f"{latitude_text(self.latitude)} {longitude_text(self.longitude)}"

    @property
    def place_words(self) -> str:
        height = f", {self.height:g} km {'above the terrain' if self.is_on_terrain else 'up'}" if self.height else ""
        return f"{self.name} ({self.place}{height})" if self.name else self.place + height

    @property
    def horizon_words(self) -> str:
        if not self.horizon:
            return ""
        return "the terrain" if self.is_on_terrain else f"the horizon of {Path(self.horizon).name}"


class Sites(OptionTable):
    """One or several. Its keys are those of a `Site`, or a list of such; a key that is an axis is set in each."""

    section: ClassVar = "site"
    heading: ClassVar = "places on the ground"
    example: ClassVar = "-89.5 0"

    each: tuple[Site, ...]

    @classmethod
    def options(cls) -> dict[str, Option]:
        """Their order is that of a result's dimensions."""
        own = Site.options()
        in_order = {key: own[key] for key in ("latitude", "longitude", *_WITH_A_FLAG)} | own
        return {key: replace(option, name=key) if key in _WITH_A_FLAG else option for key, option in in_order.items()}

    @classmethod
    def default_of(cls, key: str) -> Any:
        return Site.default_of(key)

    @classmethod
    def whole_option(cls) -> Option:
        return Option(
            "degrees north and east, such as -89.5 0, or 89.5S 75W. Give it once for each site. KEY=VALUE may follow: "
            "name, height (km), horizon (terrain, or a file), or what counts, as for --area",
            ("LAT", "LON"),
        )

    @classmethod
    def keys_in(cls, given: Any) -> Any:
        """A place alone is short for its latitude and its longitude."""
        entries = given.tolist() if hasattr(given, "tolist") else given
        if not (isinstance(entries, list | tuple) and any(map(_is_a_whole_site, entries))):
            return _keys_of_one(given)
        return list(map(_keys_of_one, entries)) if len(entries) > 1 else _keys_of_one(entries[0])

    @classmethod
    def from_keys(cls, given: Any, place_of: Callable[[str], str] = str) -> Self:
        if not (isinstance(given, list | tuple) and given and all(isinstance(keys, Mapping) for keys in given)):
            return cls(each=(Site.from_keys(given, place_of),))
        with located(place_of("")):
            if len(given) > limits.SITES:
                raise InputError(f"{len(given):,} sites pass the limit of {limits.SITES}. Take fewer, or give an area.")
        sites = []
        for count, keys in enumerate(given, 1):
            with located(f"site {count}"):
                sites.append(Site.from_keys(keys, place_of))
        found = cls(each=tuple(sites))
        with located(place_of("")):
            found._check_together()
        return found

    def _check_together(self) -> None:
        if twins := [name for name, count in Counter(map(str.strip, self.names)).items() if count > 1]:
            raise InputError(f"two sites are called {quoted(twins[0])}. Give each a name of its own.")
        if len(counts := sorted({site.craft for site in self.each if "craft" in site.model_fields_set})) > 1:
            raise InputError(f"craft is both {counts[0]} and {counts[1]}, but all sites see the same craft. Keep one.")

    @classmethod
    def from_words(cls, groups: list[list[str]]) -> Any:
        """Each use of its flag is a site: the place, and then any other keys."""
        sites = []
        for words in dict.fromkeys(map(tuple, groups)):
            place, others = " ".join(x for x in words if "=" not in x), [x for x in words if "=" in x]
            keys = Site.from_words([others])
            if place and {"latitude", "longitude"} & keys.keys():
                raise InputError(f"the place is given twice, as {quoted(place)} and by its keys. Keep one.")
            sites.append((_keys_of_one(place) if place else {}) | keys)
        return sites if len(sites) > 1 else sites[0]

    @classmethod
    def as_words(cls, keys: Mapping[str, Any]) -> list[tuple[str, Any]]:
        others = {key: value for key, value in keys.items() if key not in ("latitude", "longitude")}
        return [("", keys["latitude"]), ("", keys.get("longitude", 0.0)), *Site.as_words(others)]

    @classmethod
    def overridden(cls, earlier: Any, later: Any) -> Any:
        """Another place keeps what counts, but not the name, the height or the horizon. Several replace them all."""
        if isinstance(later, list) or (isinstance(earlier, list) and "latitude" in later):
            return later
        if "latitude" in later:
            earlier = {key: value for key, value in earlier.items() if key not in _OF_THE_PLACE}
        return super().overridden(earlier, later)

    def with_files(self, folder: Path) -> Self:
        return type(self)(each=tuple(site.with_files(folder) for site in self.each))

    @property
    def craft(self) -> int:
        return max(site.craft for site in self.each)

    @property
    def names(self) -> list[str]:
        """A site with none is called by its place."""
        return [site.name or site.place for site in self.each]

    @property
    def given(self) -> Any:
        return [site.given for site in self.each] if len(self.each) > 1 else self.each[0].given

    @property
    def words(self) -> str:
        """With what is assumed."""
        views = [site.view_words(self.craft, site.horizon_words) for site in self.each]
        if len(self.each) > _MOST_IN_WORDS:
            text = f"any of {len(views)} sites, {views[0] if len({*views}) == 1 else 'each with its own limits'}"
        elif len({*views}) == 1:
            text = f"{' or '.join(site.place_words for site in self.each)}, {views[0]}"
        else:
            text = "; or ".join(f"{site.place_words}, {view}" for site, view in zip(self.each, views, strict=True))
        return text if self.craft == 1 else f"{text}; their spacing is assumed to be kept"

    @property
    def note(self) -> str:
        return f"Contact is with {self.words}."

    @property
    def attributes(self) -> dict[str, Any]:
        """With several sites, a number that each of them has is a list, and the names have a line each."""
        found: dict[str, Any] = {self.section: self.words}
        for key in Site.model_fields:
            values = [getattr(site, key) for site in self.each]
            if len(values) == 1 and values[0] is not None:
                found[f"site_{key}"] = values[0]
            elif all(isinstance(value, int | float) for value in values):
                found[f"site_{key}"] = values
        if len(self.each) > 1:
            found |= {"site_name": "\n".join(self.names), "site_craft": self.craft}
        if any(skylines := [site.skyline for site in self.each]):
            found["site_horizon_checksum"] = f"{zlib.crc32(repr(skylines).encode()):08x}"
        return found


def _is_a_whole_site(entry: Any) -> bool:
    """As opposed to one of its two coordinates."""
    if not isinstance(entry, str):
        return isinstance(entry, Mapping | list | tuple) or getattr(entry, "size", 1) == 2
    try:
        return bool(split_place(entry))
    except InputError:
        return False


def _keys_of_one(given: Any) -> Mapping[str, Any]:
    return (
        given if isinstance(given, Mapping) else dict(zip(("latitude", "longitude"), split_place(given), strict=True))
    )
