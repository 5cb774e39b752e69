"""A small grid of rates and roots, for the environment in which each dependency is as old as pyproject.toml allows."""

import sweep
from sweep.cli import call

grid = {
    "body": "moon",
    "harmonics": ["J2", "J2..J5+C22+J2^2+earth"],
    "grid": {"altitude": [50, 100], "e": [0, 0.01], "i": [30, 60, 90, 150], "raan": 0, "argp": [90, 270]},
    "output": {
        "formats": ["zarr", "netcdf", "csv"],
        "variables": ["argp_dot", "raan_dot", "frozen", "critical_i", "frozen_e", "frozen_sun_sync_i"],
    },
}
for result in (sweep.run(grid, "at-the-floors"), sweep.evaluate(grid)):
    got = result.argp_dot.sel(harmonics="J2", altitude=100, e=0.01, i=30, raan=0, argp=90)
    assert abs(float(got) - sweep.rates(1837.4, 0.01, 30).argp_dot) < 1e-12
assert call(["maps", "at-the-floors/sweep.nc", "--map", "frozen_e"]) == 0
assert (
    call(["orbit", "--harmonics", "J2..J5", "--altitude", "100", "--i", "86", "--frozen", "--epoch", "2028-03-01"]) == 0
)
