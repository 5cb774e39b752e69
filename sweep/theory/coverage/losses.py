"""What is left of the service of some places, without the one craft that is missed most.

To try each craft in turn would take a time that grows as the square of their number. So what each is missed for is
found for all at once, place by place. Their sum bounds the loss, and only those that could be the worst are tried.
"""

from collections.abc import Sequence

import numpy as np

from sweep.theory.coverage import places
from sweep.theory.coverage.places import Service
from sweep.theory.coverage.sightlines import Accesses
from sweep.theory.coverage.steps import Steps

_ROUND_OFF = 1e-9  # of a share


def share_without_one(steps: Steps, services: Sequence[Service]) -> float:
    """Of the life: the time for which any of the places is still served."""
    life = steps.formation.life
    whole = least = places.share_of(places.any_served(services), life)
    are_as_one = len(services) > 1 and all(each.keys.craft_needed == 1 for each in services)
    bounds = np.sum([_missed(steps, x) for x in ([_as_one(steps, services)] if are_as_one else services)], 0) / life
    for craft in np.argsort(-bounds).tolist():
        if whole - bounds[craft] >= least - _ROUND_OFF:
            break
        steps.pause(0)
        left = [Service.of(steps, each.sight, each.keys, _without(each.passes, craft)) for each in services]
        least = min(least, places.share_of(places.any_served(left), life))
    return least


def _missed(steps: Steps, service: Service) -> np.ndarray:
    """By [craft]: the days for which a place would not be served without it."""
    sight, keys, passes, served = service
    if keys.dops:
        lost = np.zeros((1, steps.formation.craft))
        places.served_within_dops(steps, sight, keys, passes, lost)
        return lost[0]
    spared, ends = places.with_enough(passes.begin, passes.end, keys.needed + 1), np.array([passes.begin, passes.end])
    with_none_to_spare = places.served_until(served, ends) - places.served_until(spared, ends)
    return np.bincount(passes.craft, with_none_to_spare[1] - with_none_to_spare[0], steps.formation.craft).astype(float)


def _as_one(steps: Steps, services: Sequence[Service]) -> Service:
    """Places that each need one craft are as one place, which a craft is over while it is over any of them."""
    craft, begin, end = map(np.concatenate, zip(*(each.passes for each in services), strict=True))
    apart = steps.formation.life + 1  # each craft's days are moved on by this, so that all are joined at once
    joined = places.with_enough(begin + apart * craft, end + apart * craft, 1)
    craft = ((joined[:, 0] + 0.5) // apart).astype(int)
    return Service.of(steps, services[0].sight, services[0].keys, Accesses(craft, *(joined.T - apart * craft)))


def _without(passes: Accesses, craft: int) -> Accesses:
    return Accesses(*(values[passes.craft != craft] for values in passes))
