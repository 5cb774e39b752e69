"""Speed and memory, as ratios measured side by side. Each row first checks that both sides give the same answers."""

import argparse
import logging
import os
import platform
import sys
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
    "release",
    "storage",
)


_HELD_TO_AVX2 = {
    "NUMBA_CPU_NAME": "haswell",
    "NUMBA_CPU_FEATURES": "+avx2,+fma,+bmi,+bmi2,+lzcnt,+popcnt",
    "NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR",
    "OPENBLAS_CORETYPE": "Haswell",
}


def vector_unit() -> str:
    """The widest that compiled code uses."""
    from llvmlite.binding import get_host_cpu_features

    features = os.environ.get("NUMBA_CPU_FEATURES") or get_host_cpu_features().flatten()
    units = {"+avx512f": "AVX-512", "+avx2": "AVX2", "+sve": "SVE", "+neon": "NEON"}
    return next((name for feature, name in units.items() if feature in features.split(",")), "no wide vectors")


def hardware() -> str:
    from threadpoolctl import threadpool_info

    cpuinfo = Path("/proc/cpuinfo")
    names = [line for line in cpuinfo.read_text().splitlines() if "model name" in line] if cpuinfo.exists() else []
    processor = names[0].partition(": ")[2] if names else platform.processor()
    blas = ", ".join({f"{x['internal_api']} {x.get('architecture', '')}" for x in threadpool_info()})
    versions = ", ".join(f"{name} {metadata.version(name)}" for name in ("numpy", "numba", "dask", "zarr"))
    machine = f"{processor} with {vector_unit()}, {os.cpu_count()} cores, {platform.system()}"
    return f"{machine}; Python {platform.python_version()}, {versions}; {blas}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"any of {', '.join(GROUPS)} (default: all)")
    parser.add_argument("--avx2", action="store_true", help="on a processor with AVX-512, use only AVX2")
    arguments = parser.parse_args()
    groups = arguments.groups or GROUPS
    if unknown := set(groups) - set(GROUPS):
        parser.error(f"unknown group {min(unknown)!r}; choose from {', '.join(GROUPS)}")
    for name in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):  # with either, the bare products are not the limit
        os.environ.pop(name, None)
    os.environ.update(_HELD_TO_AVX2 if arguments.avx2 else {})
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
    failed = []
    with threadpool_limits(1):
        for group in groups:
            try:
                for row in rows[group]():
                    print(row, flush=True)
            except Exception as error:  # as from a peer that is broken, or that disagrees. The rest goes on
                failed.append(group)
                print(f"| {group} | | failed: {' '.join(repr(error).split())[:200]} |", flush=True)
    if failed:
        sys.exit(f"These groups failed: {', '.join(failed)}.")


if __name__ == "__main__":
    main()
