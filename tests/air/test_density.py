"""The compiled reading of the table of the air, against SciPy's interpolation of it."""

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from sweep.air.atmosphere import earth_atmosphere
from sweep.air.indices import FIRST_DAY
from sweep.air.weather import Weather
from sweep.theory.expansion.density import air_of, climate_at, density, shape_terms
from sweep.theory.jit.lanes import LANES


def test_each_lane_reads_the_table_at_its_own_height_and_weather():
    atmosphere, random = earth_atmosphere(), np.random.default_rng(0)
    table = atmosphere.log_density
    places = random.random((LANES, 2)) * (np.array(table.shape[1:3]) - 1)  # along the flux and the Ap
    air = air_of(atmosphere, Weather())._replace(weather=np.repeat(places, 10, axis=0))  # ten days of each
    dates, heights = FIRST_DAY + 4.3 + 10 * np.arange(LANES), random.uniform(150, 900, LANES)
    x, zero = np.ones(LANES), np.zeros(LANES)  # over the equator at noon
    climate = climate_at(air, dates, (x, zero, zero))
    found = density(air, climate, air.radius + heights, (x, zero, zero))

    axes = atmosphere.heights, *map(np.arange, table.shape[1:3])
    coefficients = RegularGridInterpolator(axes, table.astype(float))(np.column_stack([heights, places]))
    terms = np.column_stack([x, *shape_terms(climate.cos_year, climate.sin_year, zero, x, zero)])
    np.testing.assert_allclose(found, np.exp(np.sum(coefficients * terms, axis=1)), rtol=1e-6)
