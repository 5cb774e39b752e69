"""Which requirements bind the best case, and what easing each would gain. Each gain is of a computed case."""

from dataclasses import replace

import numpy as np

from sweep.choosing.findings import Binding
from sweep.search.proposals import ROUND
from sweep.search.refining import ROUNDS_OF_EASING, Refinement
from sweep.search.surrogate import Surrogate
from sweep.search.valleys import Valley
from sweep.study.choice import HELD, Requirement

_CLOSE = 0.04  # steps of the grid
_RADII = 0.7 * 0.4 ** np.arange(ROUNDS_OF_EASING)
_EASING = 0.05  # of a limit


def bindings_of(search: Refinement) -> list[Binding]:
    seen, trials = search.observations(), search.trials
    aims, best = list(range(len(trials.choice.aims))), search.best(seen)
    if not (aims and best.size and search.space.free):
        return []
    binding = _binding(search, int(best[0]))
    eased = {k: looser for k in binding if (looser := _eased(trials.requirements[k]))}
    amounts = {
        k: np.eye(len(trials.requirements))[k] * abs(x.value - trials.requirements[k].value) for k, x in eased.items()
    }
    for radius in _RADII if amounts else ():
        taken = seen.positions[:0]
        for amount in amounts.values():
            own = search.observations(amount)
            valley = Valley(aims, int(search.best(own)[0]), radius)
            taken = np.vstack([taken, search.proposer.in_a_valley(own, valley, max(ROUND // len(amounts), 1), taken)])
        search.compute(taken, sum(amounts.values()))

    found, row = [], int(search.best(search.observations())[0])
    for k in binding:
        better = int(search.best(search.observations(amounts.get(k, 0.0)))[0])
        changed = np.flatnonzero(trials.scores[better] != trials.scores[row])
        if changed.size:
            aim = trials.choice.aims[changed[0]]
            found.append(Binding(str(trials.requirements[k]), str(eased[k]), aim, float(trials.known(aim)[better])))
        elif k not in eased or _is_level(search, k, row):
            found.append(Binding(trials.requirements[k].binding))
    return found


def _binding(search: Refinement, row: int) -> list[int]:
    """Those that are guessed to fail just beside it, where it would be better."""
    seen, free = search.observations(), search.space.free
    centre, guess = seen.positions[row], Surrogate(seen, search.space, seen.positions[row])
    last = np.array(search.space.cells.shape) - 1
    points = np.clip(search.proposer.cloud_about(centre, _CLOSE), 0, last)[:, free]
    gains = guess.scores(centre[None, free]) - guess.scores(points)
    is_better = (gains > 1e-9 * abs(guess.scores(centre[None, free]))).any(axis=1)
    fails = np.count_nonzero(guess.margins(points[is_better]) < 0, axis=0)
    return [k for k in range(len(search.trials.requirements)) if fails[k]]


def _is_level(search: Refinement, k: int, row: int) -> bool:
    """Whether a case close by fails it by a jump, which a little easing does not mend."""
    seen = search.observations()
    return bool((~(seen.margins[seen.rows_near(search.space, seen.positions[row], _CLOSE), k] >= -_EASING)).any())


def _eased(requirement: Requirement) -> Requirement | None:
    """None for one that has no size."""
    if requirement is HELD or requirement.sign in ("", "==") or not isinstance(requirement.value, float):
        return None
    if not 0 < abs(requirement.value) < np.inf:
        return None
    step = _EASING * abs(requirement.value) * (1 if requirement.sign.startswith("<") else -1)
    return replace(requirement, value=float(f"{requirement.value + step:.3g}"), as_typed="")
