"""sweep example"""

import sys
import tomllib
from argparse import Namespace
from pathlib import Path

from sweep.errors import InputError, quoted, suggest
from sweep.reporting.tables import table

GROUPS = {
    "Missions: from needs to one orbit, checked in flight": (
        "mission_relay mission_mapper mission_imager mission_navigation mission_constellation"
    ),
    "The like of those, on fine grids": (
        "moon_south_relay moon_mapper earth_imager earth_imager_budget moon_navigation earth_constellation"
    ),
    "Low lunar orbits": (
        "moon_low moon_frozen_atlas moon_flyable moon_launch_window moon_lifetime moon_fuel moon_keeping moon_terrain "
        "moon_50x50"
    ),
    "Lunar relays": "moon_relay moon_relay_flyable moon_relay_contact",
    "Earth orbits": "earth_sun_sync earth_shadow earth_revisit earth_lifetime earth_stationary",
    "Other bodies": "mars europa",
    "The INPE report": "inpe_inclinations inpe_moon inpe_earth",
}
"""The packaged grids under their headings, here and in the gallery."""


def command(arguments: Namespace) -> None:
    package = Path(__file__).parents[1]
    folder = package / "grids" if (package / "grids").is_dir() else package.parent / "grids"  # installed, or a checkout
    grids = {path.stem: path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.toml"))}
    if arguments.name is None:
        print(_listing({name: _title(text) for name, text in grids.items()}))
    elif (name := arguments.name.removesuffix(".toml")) in grids:
        sys.stdout.write(grids[name])
    else:
        raise InputError(f"there is no example {quoted(arguments.name)}. {suggest(name, grids)}")


def _listing(titles: dict[str, str]) -> str:
    """Each example's name and title, under the heading of its group."""
    rows = table([[name, title] for name, title in titles.items()], text_columns=2).splitlines()
    lines = {name: f"  {row}" for name, row in zip(titles, rows, strict=True)}
    groups = {
        heading: [lines.pop(name) for name in names.split() if name in lines] for heading, names in GROUPS.items()
    }
    groups["Others"] = list(lines.values())  # a user's own, in a checkout
    parts = ["\n".join([heading, *own]) for heading, own in groups.items() if own]
    return "\n\n".join([*parts, "'sweep example NAME > my_grid.toml' gives you one to change and run."])


def _title(text: str) -> str:
    try:
        return str(tomllib.loads(text).get("title", ""))
    except tomllib.TOMLDecodeError:  # a user's own file in a checkout
        return ""
