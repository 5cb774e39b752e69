"""What sweep raises, and the helpers that word it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

KEY_HINTS = {
    **dict.fromkeys(("Omega", "Ω", "\N{OHM SIGN}", "node", "lan"), "Did you mean 'raan', the longitude of the node?"),
    **dict.fromkeys(("omega", "ω", "w", "aop"), "Did you mean 'argp', the argument of periapsis?"),
    "OMEGA": "Did you mean 'raan', the node (Ω), or 'argp', the argument of periapsis (ω)?",
    **dict.fromkeys(("inclination", "inc", "incl"), "Did you mean 'i'?"),
    **dict.fromkeys(("eccentricity", "ecc"), "Did you mean 'e'?"),
    **dict.fromkeys(("sma", "semi_major_axis", "semimajor_axis"), "Did you mean 'a'?"),
    **dict.fromkeys(("h", "alt", "height"), "Did you mean 'altitude'?"),
}
"""For other names of the elements. They are never taken as given: a change of case turns Ω into ω."""


class InputError(ValueError):
    """Something the user gave is wrong. The message names the place, the value and the cure."""


class RunError(RuntimeError):
    """The input is good, but the run could not finish: a full disk, say, or a lost cluster."""


class ResonanceWarning(UserWarning):
    """The orbit is in step with the body's spin, where averaging over one revolution fails."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file, line or key in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def quoted(value: object) -> str:
    """A user's value, made short and printable for a message."""
    text = repr(value)
    return text if len(text) <= 100 else text[:97] + "..."


def suggest(word: object, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or all of them when none is near."""
    spelled = {choice.lower(): choice for choice in choices}
    near = get_close_matches(str(word).lower()[:100], spelled, n=1)
    return f"Did you mean {spelled[near[0]]!r}?" if near else f"Choose from: {', '.join(spelled.values())}."


def size_text(size: float) -> str:
    """A number of bytes as a person would say it."""
    for unit in ("B", "kB", "MB", "GB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:,.1f} TB"
