"""Make docs/gallery.md and its pictures: the overview of each packaged grid. And the guide's sheet of the relay.

    python scripts/draw_gallery.py [FOLDER]

Results are kept in FOLDER, by default outputs. A grid is run only if its result there is missing or out of date.
"""

import io
import sys
from pathlib import Path
from typing import Any

from launcher import ROOT, prepare

SENTENCES = {
    "mission_relay": "The most contact with the south pole, among relays that stay high, near and seldom out of view.",
    "mission_mapper": "The lowest polar orbit that clears the mountains for a year, with no burns.",
    "mission_imager": "The least propellant, from the drop-off to a re-entry within five years.",
    "mission_navigation": "The fewest craft that give a PDOP under 6 about the south pole, 95% of the time.",
    "mission_constellation": "The fewest imagers that see every place in daylight each day.",
    "moon_mapper": "A mapper that may burn, on a fine grid: the least fuel, and what a lower orbit costs.",
    "moon_south_relay": "The relay's mission on a fine grid, which shows what rules out each part.",
    "earth_imager_budget": "The imager's mission on a fine grid.",
    "moon_navigation": "The navigation mission on a fine grid.",
    "earth_constellation": "The imaging constellation on a fine grid, with no check in flight.",
    "moon_low": "Stable frozen orbits cover most inclinations above 150 km, and only narrow bands at 50 km.",
    "moon_frozen_atlas": "Frozen orbits on a finer grid and up to 420 km, with every frozen orbit stored.",
    "moon_flyable": "Tuned for a real date and followed for a year, frozen orbits go lower than their designs.",
    "moon_launch_window": "Tuned for its own date and node, a low frozen orbit does about as well on any of them.",
    "moon_lifetime": "A circular orbit lasts for days or for more than a year, by its inclination.",
    "moon_fuel": "The least fuel for a year within a band. The frozen inclinations are valleys of zero.",
    "moon_keeping": "The yearly cost of one fixed policy, which puts e and ω back each month.",
    "moon_terrain": "A polar orbit clears the mountains for a year only if its apoapsis is high enough.",
    "moon_50x50": "It has the rates to degree and order 50; the frozen orbits depend on the zonals alone.",
    "moon_relay": "Above 40° the Earth's tide makes circular orbits unstable, and the stable ones are elliptical.",
    "moon_relay_flyable": "How low those elliptical orbits go in five years of the real sky.",
    "moon_relay_contact": "Contact with the south pole grows with the inclination, until the relay crashes.",
    "earth_imager": "An imager with no burn at its end: the least fuel, among orbits that fall within five years.",
    "earth_sun_sync": "At each altitude, one frozen orbit is sun-synchronous too. The colour is its eccentricity.",
    "earth_shadow": "Dawn and dusk orbits have the shortest eclipses.",
    "earth_revisit": "Near a short repeat cycle, strips of ground wait longest. Lower down, drag takes more fuel.",
    "earth_lifetime": "An ordinary spacecraft is down in five years only from under about 500 km.",
    "earth_stationary": "A slot costs least at the four longitudes where the Earth's field does not push it along.",
    "mars": "Frozen orbits are nearly circular, but for those near the critical inclinations.",
    "europa": "A body from a grid file: Jupiter's tide leaves no stable orbit near the poles.",
    "inpe_inclinations": "With C22, the critical inclination swings with the node, as in the INPE report.",
    "inpe_moon": "The cells of the INPE report's lunar tables, with the terms done right.",
    "inpe_earth": "The same for its terrestrial tables.",
}
OPENING = """\
# Gallery

This is the `overview.png` of each packaged grid. `sweep example NAME > NAME.toml` gives you a grid to change and run.
`scripts/draw_gallery.py` makes this page.
"""
DOTS_AN_INCH = 100


def draw(name: str, folder: Path) -> None:
    import xarray as xr

    import sweep
    from sweep.maps import OVERVIEW, draw_map

    grid, store = ROOT / "grids" / f"{name}.toml", folder / f"{name}.zarr"
    if not (store.exists() and xr.open_zarr(store).attrs["grid_file"] == grid.read_text(encoding="utf-8")):
        sweep.run(grid, folder, maps=False)
    result = xr.open_zarr(store)
    save(draw_map(result, OVERVIEW, {}), ROOT / "docs" / "gallery" / f"{name}.png")
    if name == "mission_relay":
        save(sweep.plot(result, "sheet").figure, ROOT / "docs" / "relay_sheet.png")


def save(figure: Any, path: Path) -> None:
    from PIL import Image

    figure.savefig(picture := io.BytesIO(), dpi=DOTS_AN_INCH)
    Image.open(picture).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2).save(path, optimize=True)


def main() -> None:
    prepare()
    from sweep.cli.example import GROUPS

    folder = Path(sys.argv[1] if sys.argv[1:] else "outputs")
    (ROOT / "docs" / "gallery").mkdir(exist_ok=True)
    sections = [OPENING]
    for heading, names in GROUPS.items():
        sections.append(f"## {heading}\n")
        for name in names.split():
            print(name, file=sys.stderr)
            draw(name, folder)
            sections.append(f"### `{name}`\n\n{SENTENCES[name]}\n\n![{name}](gallery/{name}.png)\n")
    (ROOT / "docs" / "gallery.md").write_text("\n".join(sections), encoding="utf-8")


if __name__ == "__main__":
    main()
