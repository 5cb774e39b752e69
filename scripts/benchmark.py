"""Speed and memory, as ratios measured side by side. Each row first checks that both sides give the same answers."""

import argparse
import logging
import os
import platform
from importlib import metadata
from pathlib import Path

from launcher import prepare

GROUPS = (
    "kernel",
    "shapes",
    "closed_forms",
    "frozen",
    "tables",
    "real_sky",
    "terrain",
    "tuning",
    "spacecraft",
    "holding",
    "stationary",
    "budget",
    "scatter",
    "dates",
    "contact",
    "ground",
    "revisit_maps",
    "fleets",
    "constellations",
    "search",
    "orekit",
    "orekit_drag",
    "flight",
    "heyoka",
    "runs",
    "drawing",
    "jobs",
    "scaling",
    "memory",
    "start",
    "first_use",
    "compiling",
    "storage",
)


def hardware() -> str:
    from threadpoolctl import threadpool_info

    cpuinfo = Path("/proc/cpuinfo")
    names = [line for line in cpuinfo.read_text().splitlines() if "model name" in line] if cpuinfo.exists() else []
    processor = names[0].partition(": ")[2] if names else platform.processor()
    blas = ", ".join({f"{x['internal_api']} {x.get('architecture', '')}" for x in threadpool_info()})
    versions = ", ".join(f"{name} {metadata.version(name)}" for name in ("numpy", "numba", "dask", "zarr"))
    machine = f"{processor}, {os.cpu_count()} cores, {platform.system()}"
    return f"{machine}; Python {platform.python_version()}, {versions}; {blas}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"any of {', '.join(GROUPS)} (default: all)")
    groups = parser.parse_args().groups or GROUPS
    if unknown := set(groups) - set(GROUPS):
        parser.error(f"unknown group {min(unknown)!r}; choose from {', '.join(GROUPS)}")
    prepare()
    logging.disable(logging.WARNING)  # the cautions are not the point here
    from benchmarks import (
        arrays,
        budgets,
        contact,
        drag,
        evolution,
        fleets,
        ground,
        launches,
        peers,
        processes,
        searches,
        slots,
        taylor,
        waiting,
    )
    from threadpoolctl import threadpool_limits

    of_orbits = (arrays, budgets, contact, drag, evolution, fleets, ground, launches, peers, slots, taylor)
    modules = (*of_orbits, processes, searches, waiting)
    rows = {name: value for module in modules for name, value in vars(module).items()}
    print(f"{hardware()}\n\n| work | against | measured |\n|---|---|---|")
    with threadpool_limits(1):
        for group in groups:
            for row in rows[group]():
                print(row, flush=True)


if __name__ == "__main__":
    main()
