"""What sweep raises, and the helpers that word it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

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


class SearchStopped(KeyboardInterrupt):
    """Ctrl-C has stopped a search. This has the best so far: in words, and as it would be in JSON."""

    def __init__(self, text: str, report: dict[str, Any] | None = None) -> None:
        super().__init__()
        self.text, self.report = text, report or {}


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


def nearest_word(word: object, choices: Iterable[str]) -> str | None:
    """The choice that the word is a slip for, or the only one that it begins; None if none is close."""
    spelled, typed = {choice.lower(): choice for choice in choices}, str(word).lower()[:100]
    begun = [choice for choice in spelled if len(typed) > 2 and choice.startswith(typed)]
    near = get_close_matches(typed, spelled, n=1, cutoff=0.72) or (begun if len(begun) == 1 else [])
    return spelled[near[0]] if near else None


def suggest(word: object, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or all of them when none is near."""
    choices = list(dict.fromkeys(choices))
    near = nearest_word(word, choices)
    return f"Did you mean {near!r}?" if near else f"Choose from: {', '.join(choices)}."


def size_text(size: float) -> str:
    """A number of bytes as a person would say it."""
    for unit in ("B", "kB", "MB", "GB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:,.1f} TB"
