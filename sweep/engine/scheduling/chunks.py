"""Choosing chunks. All variables share them, and each family's block must be small and brief.

A few ways of cutting the grid are tried, and the one with the least work is kept. That counts computing, assembling
the blocks, and reading maps back. So `a`, along which the kernel's tables are reused, tends to stay whole.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import product
from math import ceil, log, prod

from sweep.engine.families import Family
from sweep.engine.families.block import Block, Effort
from sweep.engine.grid import Grid
from sweep.gravity.model import Model
from sweep.inputs.area import Area
from sweep.labels import SETTING_DIMS
from sweep.study.apsides import PAIR, is_paired

Chunks = Mapping[str, int]

MOST_VALUES = 700_000
"""In one array of one block. A block holds about seven such arrays."""
_LONGEST = 3e9  # nanoseconds for one block, so that progress shows and little is lost to an interruption
_TASK = 2e6  # the fixed cost of a block
_PAIR = 5e5  # and of a pair of apsides
_FEWEST_ORBITS = 16  # in a block, to fill its lanes; a flight does that alone, and so do a cell's samples and its area


def effort(grid: Grid, family: Family, model: Model, chunks: Chunks) -> Effort:
    """What one whole block of the family takes."""
    sizes = {dim: chunks[dim] for dim in family.dims if dim != "harmonics"}
    settings = [dim for dim in family.widest_dims if dim not in family.dims]
    afresh = [dim for dim in settings if SETTING_DIMS[dim].section in grid.settings.outer_sections]
    copies, times = (prod(len(grid.settings.axes[dim]) for dim in dims) for dims in (settings, afresh))
    if is_paired(sizes) and not family.takes_pairs:
        pairs = sizes.pop(PAIR[0]) * sizes.pop(PAIR[1])
        values, time = family.function("effort")(grid, model, {"a": 1, "e": 1} | sizes)
        return Effort(copies * pairs * values, times * pairs * (time + _PAIR) + _TASK)
    values, time = family.function("effort")(grid, model, sizes)
    return Effort(copies * values, times * time + _TASK)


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
        efforts = [effort(grid, family, model, chunks) for model in heaviest]
        values, time = max(each.values for each in efforts), max(each.nanoseconds for each in efforts)
        is_flown = grid.solve.method_used == "flight" or "repeat" in grid.axes
        has_area = any(watcher.reads and watcher.reads.table is Area for watcher in grid.watchers)
        fills_its_lanes = family.can_fly and (is_flown or has_area or grid.samples >= _FEWEST_ORBITS)
        can_be_halved = prod(chunks[dim] for dim in family.dims) >= (2 if fills_its_lanes else 2 * _FEWEST_ORBITS)
        return values > roominess * MOST_VALUES or (time > _LONGEST and can_be_halved)

    def harm(chunks: Chunks, dim: str) -> float:
        shorter = _shorter(grid, chunks, dim)
        return (total_time(shorter) - total_time(chunks)) / log(chunks[dim] / shorter[dim])

    def cut(first: str) -> Chunks:
        """Cut along one axis as far as need be, or can be; then along whichever does the least harm."""
        chunks: Chunks = grid.sizes | {"harmonics": 1}
        for family in grid.families:
            while too_large(family, chunks) and (dims := [dim for dim in family.dims if chunks[dim] > 1]):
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
    return Block(family, model, axes, grid.settings)


def boxes(shape: tuple[int, ...], box: tuple[int, ...]) -> Iterator[tuple[slice, ...]]:
    """The parts of an array, each of the shape of `box` but at its ends."""
    along = (
        [slice(k, min(k + step, size)) for k in range(0, size, step)] for size, step in zip(shape, box, strict=True)
    )
    return product(*along)
