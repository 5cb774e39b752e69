"""A site's horizon, from a file with an azimuth and an elevation on each line, in degrees."""

import math
import os
import re
from itertools import pairwise
from pathlib import Path

from sweep.errors import InputError, located, quoted
from sweep.inputs import limits
from sweep.inputs.decoding import decode, read_bytes
from sweep.inputs.typed_numbers import plain_signs, read_number

Skyline = tuple[tuple[float, float], ...]
"""Points of (azimuth, elevation), in the order of azimuth from 0 to 360. That is from north through east."""

_FORM = "Each line needs an azimuth and an elevation, in degrees, such as 90, 4.5."
_ONE_TURN = 6.3  # radians, and a little


def read_skyline(name: str, folder: Path) -> Skyline:
    """Comments follow # or %. Lines of words may come before the numbers, and after them, as in STK's .aem.

    The last of those before may name the columns, which then may be in any order, among others.
    """
    path = folder / os.path.expanduser(name)  # noqa: PTH111 - never raises
    with located(path):
        if not path.suffix and not os.path.exists(path):  # noqa: PTH110 - never raises
            raise InputError("no such file. Give the path of one, or the word terrain.")
        return _checked(_points(decode(read_bytes(path, limits.HORIZON_BYTES))[0]))


def _points(text: str) -> list[tuple[float, float]]:
    points: list[tuple[float, float]] = []
    heading = ""
    for count, whole_line in enumerate(plain_signs(text).split("\n"), 1):
        line, *comment = re.split("[#%]", whole_line.replace('"', ""), maxsplit=1)
        cells = _cells(line)
        if not cells:
            heading = comment[0] if comment and not points and _columns(comment[0]) else heading
            continue
        with located(f"line {count}"):
            if not re.match(r"[-+.]*\d", cells[(_columns(heading) or (0, 1))[0] % len(cells)]):
                if points and not re.match(r"(?i)end\b", cells[0]):
                    raise InputError(f"{quoted(line.strip())} is not two numbers. {_FORM}")
                heading = heading if points else line
            else:
                points.append(_point(cells, heading, line))
    return points


def _cells(line: str) -> list[str]:
    """Between semicolons or tabs, a comma is a decimal comma."""
    line = line.replace("°", "").strip().rstrip(",;")
    if re.search(r"(?<!,)[;\t]", line):
        return [cell.strip().replace(",", ".") for cell in re.split(r";|\t+", line)]
    return [cell.strip() for cell in line.split(",")] if "," in line else line.split()


def _columns(heading: str) -> tuple[int, int] | None:
    """Those of the azimuth and the elevation, if it names both."""
    names = _cells(re.sub(r"\s*[([].*?[])]", "", heading.lower()))
    azimuths = [k for k, name in enumerate(names) if re.match(r"az(?!el)", name)]
    elevations = [k for k, name in enumerate(names) if re.match(r"el|alt|horizon|mask", name)]
    return (azimuths[0], elevations[-1]) if azimuths and elevations else None


def _point(cells: list[str], heading: str, line: str) -> tuple[float, float]:
    columns = _columns(heading)
    if columns and re.search(r"(?i)(?<![a-z])rad(ians?)?(?![a-z])", heading):
        raise InputError(f"its heading, {quoted(heading.strip())}, says radians. Write degrees: multiply by 57.2958.")
    if len(cells) <= max(columns) if columns else len(cells) != 2:
        raise InputError(f"{quoted(line.strip())} has {len(cells)} values. {_FORM} With more, name the columns above.")
    azimuth, elevation = (read_number(cells[k]) for k in columns or (0, 1))
    if not -180 <= azimuth <= 360:
        raise InputError(f"the azimuth {azimuth:g} is out of range. Give degrees from north through east, 0 to 360.")
    if not -90 <= elevation <= 90:
        raise InputError(f"the elevation {elevation:g} is out of range. Give degrees; the azimuth comes first.")
    return azimuth, elevation


def _checked(points: list[tuple[float, float]]) -> Skyline:
    if len(points) < 2:
        raise InputError(f"a horizon needs two points or more, and this has {len(points)}. {_FORM}")
    if 0 < (widest := max(abs(azimuth) for azimuth, _ in points)) <= _ONE_TURN:
        raise InputError(f"its azimuths go only to {widest:g}, which looks like radians. Write degrees: 0 to 360.")
    if sum(math.copysign(1, b[0] - a[0]) for a, b in pairwise(points) if a[0] != b[0]) < 0:
        points = points[::-1]  # so that the two points of a wall, which share an azimuth, keep their sides
    return tuple(sorted(((azimuth + 360 * (azimuth < 0), high) for azimuth, high in points), key=lambda x: x[0]))
