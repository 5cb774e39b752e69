"""Choosing chunks. All variables share them, and each family's block must be small and brief.

A few ways of cutting the grid are tried, and the one with the least work is kept. That counts computing, assembling
the blocks, and reading maps back. So `a`, along which the kernel's tables are reused, tends to stay whole.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import product
from math import ceil, log, prod
from typing import NamedTuple

from sweep.engine.blocks import Block
from sweep.engine.gridfile.apsides import PAIR, is_paired
from sweep.engine.gridfile.grid import Grid
from sweep.engine.variables import ELEMENTS, SUNLIGHT, TERRAIN, Family
from sweep.gravity.harmonics import Model
from sweep.theory.expansion.tables.cache import is_worth_a_table
from sweep.theory.rates.plan import plan
from sweep.theory.rates.series import series_of
from sweep.theory.solvers.inclinations import node_count

Chunks = Mapping[str, int]

MOST_VALUES = 700_000
"""In one array of one block. A block holds about seven such arrays."""
_LONGEST = 3e9  # nanoseconds for one block, so that progress shows and little is lost to an interruption
_TASK = 2e6  # the fixed cost of a block
_PAIR = 5e5  # and of a pair of apsides
_FEWEST_ORBITS = 16  # in a block, to keep its lanes full; a flight does that alone


class Effort(NamedTuple):
    values: float
    nanoseconds: float  # roughly


def _rates(grid: Grid, model: Model, sizes: Chunks) -> Effort:
    series = series_of(model, "raan" in sizes, "argp" in sizes)
    n_a, n_e, n_i, n_raan, n_argp = (sizes.get(dim, 1) for dim in ELEMENTS)
    shape = (n_a, n_e, n_i, n_raan if series.order else 1, n_argp if series.highest_k else 1)
    run = 1  # values that lie together in the whole array; short runs make assembling it slow
    for dim in reversed(list(sizes)):
        run *= sizes[dim]
        if sizes[dim] < grid.sizes.get(dim, 0):
            break
    # A map over (a, i) reads every chunk that it touches, so this share of the whole. A run reads about ten.
    share_read = prod(sizes[dim] / grid.sizes.get(dim, 1) for dim in ("e", "raan", "argp") if dim in sizes)
    each = 30 + 200 / run + 10 * 4 * share_read
    return Effort(values := prod(sizes.values()), plan(series, shape).cost + each * values)


def _inclinations(grid: Grid, model: Model, sizes: Chunks) -> Effort:
    nodes = node_count(model, "raan" in sizes, "argp" in sizes)
    values, time = _rates(grid, model, {**sizes, "i": nodes})
    return Effort(values * max(1, grid.solve.max_roots / nodes), time + values * nodes / 2)


def _frozen_families(grid: Grid, model: Model, sizes: Chunks) -> Effort:
    tables = plan(series_of(model, False, True), (1, 24, sizes["i"], 1, 2)).cost
    return Effort((cells := prod(sizes.values())) * grid.solve.max_roots, 4 * tables + 5e3 * cells)


def _frozen_sun_sync(grid: Grid, model: Model, sizes: Chunks) -> Effort:
    return Effort(sizes["a"] * grid.solve.max_roots, sizes["a"] * (1.5e6 + 3000 * model.degree**2))


def _lifetimes(grid: Grid, model: Model, sizes: Chunks) -> Effort:
    orbits = prod(sizes.values())
    if grid.solve.method == "flight":
        a = grid.axes[PAIR[0]] + model.surface if is_paired(grid.axes) else grid.axes["a"]
        revolutions = float(model.mean_motion(a).mean()) / 360 * grid.solve.days
        return Effort(12 * orbits, orbits * revolutions * max(8, model.degree / 2) * (6e3 + 6 * model.c.size))
    each = _one_evolution(grid, model) * (2 if grid.solve.keep_every else 1)
    each += grid.solve.days * 5e3 * sum(bool({*grid.variables} & {*names}) for names in (TERRAIN, SUNLIGHT))
    return Effort(5 * orbits, (orbits + 4) * each + _tables(grid, model, sizes))


def _tuned_starts(grid: Grid, model: Model, sizes: Chunks) -> Effort:
    cells = prod(sizes.values())
    return Effort(
        6 * cells * grid.solve.max_roots, cells * (5e6 + 10 * _one_evolution(grid, model)) + _tables(grid, model, sizes)
    )


def _one_evolution(grid: Grid, model: Model) -> float:
    evaluations = 6 + (model.order + 2 * model.turns) * abs(model.spin or 0) / 13  # for each orbit-day
    evaluations *= 0.5 if model.order > 4 else 2.5  # low orders are followed to a finer tolerance
    summed = 200 + model.degree**2 * (0.4 + (model.degree + model.order) / 100 * bool(model.order))
    return grid.solve.days * evaluations * (500 if is_worth_a_table(model, grid.solve.days) else summed)


def _tables(grid: Grid, model: Model, sizes: Chunks) -> float:
    """The bands of the field's table: about three for each inclination, at each a."""
    altitudes = prod(sizes.get(dim, 1) for dim in ("a", *PAIR))
    return altitudes * min(3 * sizes["i"], 25) * 5e4 * model.degree * is_worth_a_table(model, grid.solve.days)


_EFFORTS: dict[str, Callable[[Grid, Model, Chunks], Effort]] = {
    "rates": _rates,
    "validity": lambda grid, model, sizes: Effort(prod(sizes.values()), 5 * prod(sizes.values())),
    "critical_inclinations": _inclinations,
    "sun_sync_inclinations": _inclinations,
    "frozen_families": _frozen_families,
    "frozen_sun_sync": _frozen_sun_sync,
    "lifetimes": _lifetimes,
    "tuned_starts": _tuned_starts,
}


def effort(grid: Grid, family: Family, model: Model, chunks: Chunks) -> Effort:
    """What one whole block of the family takes."""
    sizes = {dim: chunks[dim] for dim in family.dims if dim != "harmonics"}
    if is_paired(sizes) and family.name not in ("validity", "lifetimes"):  # done pair by pair
        pairs = sizes.pop(PAIR[0]) * sizes.pop(PAIR[1])
        values, time = _EFFORTS[family.name](grid, model, {"a": 1, "e": 1} | sizes)
        return Effort(pairs * values, pairs * (time + _PAIR) + _TASK)
    values, time = _EFFORTS[family.name](grid, model, sizes)
    return Effort(values, time + _TASK)


def total_effort(grid: Grid, models: Sequence[Model], chunks: Chunks) -> float:
    """Roughly the nanoseconds that all the blocks of these sets take, on one core."""
    total = 0.0
    for family, model in product(grid.families, models):
        blocks_of_one_set = prod(block_counts(grid, family, chunks)) / len(grid.models)
        total += effort(grid, family, model, chunks).nanoseconds * blocks_of_one_set
    return total


def choose_chunks(grid: Grid, roominess: int = 1) -> Chunks:
    """The length of a chunk along each dimension. A block may hold `roominess` times the usual number of values."""
    heaviest = sorted(grid.models, key=lambda model: model.c.size)[-3:]

    total_time = partial(total_effort, grid, heaviest)

    def too_large(family: Family, chunks: Chunks) -> bool:
        values, time = map(max, zip(*(effort(grid, family, model, chunks) for model in heaviest), strict=True))
        fewest = 1 if family.name == "lifetimes" and grid.solve.method == "flight" else _FEWEST_ORBITS
        can_be_halved = prod(chunks[dim] for dim in family.dims) >= 2 * fewest
        return values > roominess * MOST_VALUES or (time > _LONGEST and can_be_halved)

    def harm(chunks: Chunks, dim: str) -> float:
        shorter = _shorter(grid, chunks, dim)
        return (total_time(shorter) - total_time(chunks)) / log(chunks[dim] / shorter[dim])

    def cut(first: str) -> Chunks:
        """Cut along one axis as far as need be, or can be; then along whichever does the least harm."""
        chunks: Chunks = grid.sizes | {"harmonics": 1}
        for family in grid.families:
            while too_large(family, chunks):
                dims = [dim for dim in family.dims if chunks[dim] > 1]
                chunks = _shorter(grid, chunks, first if first in dims else min(dims, key=partial(harm, chunks)))
        return chunks

    return min(map(cut, ("", *grid.axes)), key=total_time)


def _shorter(grid: Grid, chunks: Chunks, dim: str) -> dict[str, int]:
    """With one axis cut into about a quarter more pieces, of near-equal length."""
    size = grid.sizes[dim]
    pieces = max(ceil(1.25 * size / chunks[dim]), ceil(size / (chunks[dim] - 1)))
    return {**chunks, dim: ceil(size / pieces)}


def block_counts(grid: Grid, family: Family, chunks: Chunks) -> tuple[int, ...]:
    sizes = grid.sizes
    return tuple(-(-sizes[dim] // chunks[dim]) for dim in family.dims)


def block_indices(grid: Grid, family: Family, chunks: Chunks) -> Iterator[tuple[int, ...]]:
    return product(*map(range, block_counts(grid, family, chunks)))


def block_at(grid: Grid, family: Family, chunks: Chunks, index: tuple[int, ...]) -> Block:
    place = dict(zip(family.dims, index, strict=True))
    model = grid.models[place.pop("harmonics", 0)]
    axes = {dim: grid.axes[dim][k * chunks[dim] : (k + 1) * chunks[dim]] for dim, k in place.items()}
    return Block(family, model, axes, grid.regions, grid.solve)
