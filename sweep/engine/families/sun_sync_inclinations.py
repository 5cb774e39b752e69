"""Every inclination at which the node keeps pace with the Sun."""

from sweep.engine.families import critical_inclinations
from sweep.engine.families.block import Arrays, Block

effort = critical_inclinations.effort


def compute(block: Block) -> Arrays:
    return critical_inclinations.inclinations_of(block, "raan_dot", block.model.sun_rate())
