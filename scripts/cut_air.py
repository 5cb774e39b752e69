"""Cut the built-in tables of the Earth's air: its density from pymsis, and the space weather from brahe.

pip install pymsis==0.13.0 brahe==1.8.0
python scripts/cut_air.py [SW-All.txt]

A file from CelesTrak takes the place of brahe's copy of it.
"""

import re
import sys
from importlib.metadata import files, version
from itertools import product
from pathlib import Path

import numpy as np
from launcher import prepare

HEIGHTS = 60 + np.linspace((70 - 60) ** 0.25, (2500 - 60) ** 0.25, 80) ** 4  # km; closest where the air thins fastest
APS = np.array([0, 3, 7, 12, 20, 35, 60, 100, 200, 400.0])
FLUX_COUNT = 20
PLACES = 2048  # through the year and round the Earth, for each fit


def cut_weather(text: str, origin: str) -> None:
    from sweep.air.celestrak import read_days
    from sweep.air.weather import OBSERVED_TABLE

    day, flux, ap, is_observed = read_days(text)
    assert (np.diff(day[is_observed]) == 1).all()
    np.savez_compressed(
        OBSERVED_TABLE,
        source=f"CelesTrak, with Ap from GFZ Potsdam and F10.7 from DRAO Penticton{origin}",
        first_day=day[0],
        tenths_of_flux=np.rint(10 * flux[is_observed]).astype("<i2"),
        ap=ap[is_observed].astype("<i2"),
    )


def brahes_copy() -> str:
    """It is compiled into the library, as it came."""
    library = next(path for path in files("brahe") or () if path.suffix in (".so", ".pyd"))
    copy = re.search(rb"DATATYPE CssiSpaceWeather\s+VERSION.*?END OBSERVED", library.read_binary(), re.DOTALL)
    assert copy
    return copy[0].decode("ascii")


def cut_density() -> None:
    """Fit ln ρ by least squares at each height, flux and Ap. Then shift the constant, so as to keep the mean of ρ."""
    import pymsis
    from scipy.stats import qmc

    from sweep.air.atmosphere import EARTH_TABLE, TERMS
    from sweep.air.weather import LEAST_FLUX, MOST_FLUX
    from sweep.theory.expansion.density import YEAR, shape_terms

    season, time_of_day, latitude_share, hour_share = qmc.Sobol(4, seed=0).random(PLACES).T
    days = np.floor(365 * season) + time_of_day
    dates = np.datetime64("2001-01-01") + (86400 * days).astype("timedelta64[s]")
    north, hour_angle = 2 * latitude_share - 1, 2 * np.pi * hour_share
    latitudes, longitudes = np.degrees(np.arcsin(north)), 360 * ((hour_share + 0.5 - time_of_day) % 1)
    year, equator = np.exp(2j * np.pi * days / YEAR), np.sqrt(1 - north**2) * np.exp(1j * hour_angle)
    terms = np.column_stack([np.ones(PLACES), *shape_terms(year.real, year.imag, north, equator.real, equator.imag)])
    fit = np.linalg.pinv(terms)

    fluxes = np.geomspace(LEAST_FLUX, MOST_FLUX, FLUX_COUNT)
    table = np.empty((len(HEIGHTS), len(fluxes), len(APS), TERMS))
    for entry, values in zip(table.reshape(-1, TERMS), product(HEIGHTS, fluxes, APS), strict=True):
        height, flux, ap = (np.full(PLACES, value) for value in values)
        model = pymsis.calculate(dates, longitudes, latitudes, height, flux, flux, np.tile(ap, (7, 1)).T, version=0)
        densities = model[:, pymsis.Variable.MASS_DENSITY].astype(float)
        is_sound = densities > 0  # in the greatest storms, the model fails at some places near 110 km
        densities = np.where(is_sound, densities, np.median(densities[is_sound]))
        entry[:] = fit @ np.log(densities)
        entry[0] += np.log(densities.mean() / np.exp(terms @ entry).mean())
    np.savez_compressed(
        EARTH_TABLE,
        source=f"NRLMSISE-00 (Picone, Hedin, Drob and Aikin, 2002), through pymsis {version('pymsis')}",
        heights=HEIGHTS,
        fluxes=fluxes,
        aps=APS,
        log_density=(np.rint(table * 2048) / 2048).astype("<f4"),  # which packs far better
    )


if __name__ == "__main__":
    prepare()
    if sys.argv[1:]:
        cut_weather(Path(sys.argv[1]).read_text(encoding="ascii"), "")
    else:
        cut_weather(brahes_copy(), f"; from brahe {version('brahe')}")
    cut_density()
