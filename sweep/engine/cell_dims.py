"""What the names in a choice stand for, in a grid or in a result; and so what a cell is."""

from collections.abc import Mapping
from math import prod

from sweep.engine.families import FAMILY_OF, Family
from sweep.errors import KEY_HINTS, InputError, quoted, suggest
from sweep.inputs import limits
from sweep.labels import SETTING_DIMS
from sweep.study.axes import AXES
from sweep.study.choice import FEASIBLE, Choice

Dims = tuple[str, ...]

_ORDER = ("harmonics", *AXES, *SETTING_DIMS, "root")


def cell_dims(choice: Choice, variables: Mapping[str, Dims], coordinates: Mapping[str, Dims]) -> Dims:
    """The dimensions of all that it names. If it names only coordinates, the widest variable adds its own."""
    known = {**coordinates, **variables}
    for name in choice.names:
        if name not in known:
            raise InputError(_unknown(name, known))
    dims = [dim for name in choice.names for dim in known[name]]
    named = [name for name in choice.names if name in variables]
    if not any("harmonics" in variables[name] for name in named):
        others = [own for own in variables.values() if ("root" in own) == ("root" in dims)]
        dims += sorted([(), *others], key=len)[-1]
    _check_one_kind(choice, known, [name for name in named if "root" in variables[name]])
    return tuple(sorted(dict.fromkeys(dims), key=lambda dim: _ORDER.index(dim) if dim in _ORDER else len(_ORDER)))


def roots_of(variable: str) -> str:
    """What its roots are. A tuned start has the place of its frozen orbit."""
    name = FAMILY_OF[variable].name if variable in FAMILY_OF else variable
    return "frozen" if name == "tuned" else name


def family_of(choice: Choice, variables: Mapping[str, Dims], dims: Dims) -> Family | None:
    """The one whose orbits the cells are: of those that fit them, the widest, and if it can be one that is named."""
    fits = [name for name, own in variables.items() if name in FAMILY_OF and {*own} <= {*dims}]
    named = [name for name in choice.names if name in fits and "harmonics" in variables[name]]
    widest = max(named or fits, key=lambda name: (len(variables[name]), FAMILY_OF[name].follows), default=None)
    return FAMILY_OF[widest] if widest else None


def check_can_search(choice: Choice, variables: Mapping[str, Dims], sizes: Mapping[str, int]) -> None:
    """`variables` has the mask `feasible`. Only orbits that are followed can be flown, or cost enough to be pruned."""
    family = family_of(choice, variables, variables[FEASIBLE])
    for key in (key for key in ("prune", "verify") if getattr(choice, key) and not (family and family.can_fly)):
        cure = (
            'run a grid with start = "frozen" under [solve]' if "root" in variables[FEASIBLE] else "choose by one too"
        )
        raise InputError(
            f"{key} is for variables that follow an orbit in time, such as min_altitude, and this choice is by "
            f"{', '.join(choice.names)}. Leave {key} out, or {cure}."
        )
    if choice.prune and (cells := prod(sizes[dim] for dim in variables[FEASIBLE])) > limits.PRUNED_CELLS:
        raise InputError(
            f"prune takes up to {limits.PRUNED_CELLS:,} cells, and there are {cells:,}. Take a coarser grid, with "
            "refine = true."
        )


def _check_one_kind(choice: Choice, known: Mapping[str, Dims], solved: list[str]) -> None:
    """Solved orbits are not the cells of the grid, nor are they the roots of another family."""
    if FEASIBLE in solved:
        raise InputError(f"{FEASIBLE} does not say which solved orbits it is of. Give its requirements in its place.")
    dims = {dim for name in solved for dim in known[name]}
    for name in choice.names if solved else ():
        if not {*known[name]} <= dims or (name in solved and roots_of(name) != roots_of(solved[0])):
            raise InputError(
                f"{solved[0]} is of orbits that are solved for, and {name} is of other orbits. Choose by one kind. To "
                'follow frozen orbits, run a grid with start = "frozen" under [solve].'
            )


def _unknown(name: str, known: Mapping[str, Dims]) -> str:
    if f"start_{name}" in known:
        return f"{name} is solved for, and is not an axis. Did you mean 'start_{name}'?"
    if name in FAMILY_OF:
        return f"the result has no {name}. Add it to the grid file's output.variables, and run that again."
    return f"there is no variable or coordinate {quoted(name)}. {KEY_HINTS.get(name) or suggest(name, known)}"
