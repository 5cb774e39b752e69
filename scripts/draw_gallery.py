"""Make docs/gallery.md and its pictures: the overview of each packaged grid.

    python scripts/draw_gallery.py [FOLDER]

Results are kept in FOLDER, by default outputs. A grid is run only if its result there is missing or out of date.
"""

import io
import sys
from pathlib import Path

from launcher import ROOT, prepare

SENTENCES = {
    "moon_mapper": "The guide's first job: the least fuel for a polar mapper, and what a lower orbit costs.",
    "moon_south_relay": "The second: the most contact, among relays that stay high, near and seldom out of view.",
    "earth_imager_budget": "The third: the least propellant, from the drop-off to a re-entry within five years.",
    "moon_navigation": "The fourth: the fewest craft that give a PDOP under 6 about the south pole, 95% of the time.",
    "earth_constellation": "The fifth: the fewest imagers that see every place in daylight each day.",
    "moon_low": "Stable frozen orbits cover most inclinations above 150 km, and only narrow bands at 50 km.",
    "moon_frozen_atlas": "The same on a finer grid and up to 420 km, with every frozen orbit stored.",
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


def draw(name: str, folder: Path) -> str:
    """Write the grid's picture, and return its title."""
    import xarray as xr
    from PIL import Image

    import sweep
    from sweep.maps import OVERVIEW, draw_map

    grid, store = ROOT / "grids" / f"{name}.toml", folder / f"{name}.zarr"
    if not (store.exists() and xr.open_zarr(store).attrs["grid_file"] == grid.read_text(encoding="utf-8")):
        sweep.run(grid, folder, maps=False)
    result, picture = xr.open_zarr(store), io.BytesIO()
    draw_map(result, OVERVIEW, {}).savefig(picture, dpi=DOTS_AN_INCH)
    few_colours = Image.open(picture).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2)
    few_colours.save(ROOT / "docs" / "gallery" / f"{name}.png", optimize=True)
    return result.attrs["title"]


def main() -> None:
    prepare()
    folder = Path(sys.argv[1] if sys.argv[1:] else "outputs")
    (ROOT / "docs" / "gallery").mkdir(exist_ok=True)
    sections = [OPENING]
    for name, sentence in SENTENCES.items():
        print(name, file=sys.stderr)
        sections.append(f"## `{name}`\n\n{sentence}\n\n![{draw(name, folder)}](gallery/{name}.png)\n")
    (ROOT / "docs" / "gallery.md").write_text("\n".join(sections), encoding="utf-8")


if __name__ == "__main__":
    main()
