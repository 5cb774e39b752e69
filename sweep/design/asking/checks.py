"""The checks of one orbit's keywords against each other, which need no body. Messages name them as flags."""

import os

from sweep.errors import InputError, quoted
from sweep.inputs.fleet import Fleet
from sweep.inputs.options import flag_of
from sweep.study.keywords import CONDITIONS, FILES, NODES, SIZES, SOURCES, Asked
from sweep.study.stationary import check_tables

SHAPE = (*SIZES, "periapsis", "apoapsis", "e")
_ENDINGS = (".opm", ".oem", ".script", ".tle", ".csv")


def has_date(keys: Asked) -> bool:
    return bool(keys.flags("epoch", *FILES))


def implies_a_span(keys: Asked) -> bool:
    """Whether it asks for something that needs the orbit followed."""
    settings = keys.study.settings
    return (
        bool(settings.of_watchers or settings.of(Fleet) or settings.solve.keep_every)
        or settings.solve.method == "flight"
    )


def check_together(keys: Asked) -> None:
    solve = keys.study.settings.solve
    for group in (SIZES, NODES, SOURCES):
        if len(flags := keys.flags(*group)) > 1:
            raise InputError(f"both {flags[0]} and {flags[1]} are given. Keep one.")
    _check_own_orbit(keys)
    _check_slot(keys)
    if not keys.flags(*SOURCES, "longitude"):
        _check_count(keys)
    solve.check_span("--")
    if keys.own.tune and not keys.flags(*CONDITIONS):
        raise InputError("--tune needs a design to keep near. Add --frozen, --sun-sync or --repeat, or leave it out.")
    if solve.method == "flight" and keys.own.verify:
        raise InputError("--verify checks averaging against a flight, and --method flight does not average. Keep one.")
    if (fleet := keys.study.settings.of(Fleet)) and fleet.is_alone and (flags := keys.flags("export", "verify")):
        cure = (
            "--method flight flies them all" if flags[0] == "--verify" else "For one of them, use --read and --object"
        )
        raise InputError(f"{flags[0]} is for an orbit of your own, and there are only the craft of --fleet. {cure}.")
    _check_export(keys)
    _check_passes(keys)
    if (dated := keys.flags("ltan", "ltdn", "frame")) and not has_date(keys):
        raise InputError(f"{dated[0]} needs a date. Add one, such as --epoch 2028-03-01.")


def _check_own_orbit(keys: Asked) -> None:
    """The keys that go with an orbit that the user has, and those that cannot."""
    source = keys.flags(*SOURCES)
    extra = keys.flags(*SHAPE, "i", *NODES, "argp", *CONDITIONS, "osculating")
    if keys.own.mean_anomaly:
        extra.append("--mean-anomaly")
    if source and extra:
        raise InputError(f"{source[0]} gives the whole orbit. Leave out {', '.join(extra)}.")
    if keys.own.object and not keys.own.file:
        raise InputError("--object picks an orbit from a file. Add --read FILE, or leave it out.")
    if keys.own.frame and keys.own.file:
        raise InputError(f"the file of {source[0]} names its own axes. Leave out --frame.")
    if keys.own.frame and not (keys.own.state or keys.own.osculating):
        raise InputError(
            "--frame gives the axes of --state, or of elements with --osculating. Mean elements are always on the "
            "body's equator. Add --osculating, or leave out --frame."
        )
    if keys.own.osculating:
        _check_osculating(keys)


def _check_slot(keys: Asked) -> None:
    extra = keys.flags(*SHAPE, "i", *NODES, "argp", "frozen", "sun_sync", "repeat")
    extra += ["--mean-anomaly"] if keys.own.mean_anomaly else []
    if keys.flags("longitude") and extra:
        raise InputError(f"--longitude gives the whole orbit. Leave out {', '.join(extra)}.")
    check_tables(keys.study, _as_a_flag, "--longitude 19.2, say")


def _as_a_flag(key: str) -> str:
    return flag_of(key.removeprefix("solve.").replace(".", "_"))


def _check_osculating(keys: Asked) -> None:
    if extra := keys.flags(*CONDITIONS, "ltan", "ltdn"):
        raise InputError(f"--osculating elements give the whole orbit, with --raan. Leave out {', '.join(extra)}.")
    e, periapsis, apoapsis = map(keys.element, ("e", "periapsis", "apoapsis"))
    is_circular = e == 0 or (periapsis is not None and periapsis == apoapsis)
    missing = [f"--{name}" for name in ("i", "raan", "argp")[: 2 if is_circular else 3] if not keys.flags(name)]
    if len(keys.flags(*SHAPE)) < 2:
        missing.insert(0, "two of --a (or --altitude), --e, --periapsis and --apoapsis")
    if missing:
        raise InputError(f"--osculating needs the whole orbit. Give {' and '.join(missing)}.")


def _check_count(keys: Asked) -> None:
    """Each condition fixes one of a, e and i, and the rest must be given."""
    if len(shape := keys.flags(*SHAPE)) > 2:
        raise InputError(f"too many givens: two of {', '.join(shape)} fix a and e. Leave out the rest.")
    given, conditions = keys.flags(*SHAPE, "i"), keys.flags(*CONDITIONS)
    spare = len(given) + len(conditions) - 3
    if not spare:
        return
    count = "an orbit needs a, e and i"
    if conditions:
        fixed = ("fixes one", "fix two", "fix all")[len(conditions) - 1]
        left = ("two", "one", "none")[len(conditions) - 1]
        count = f"{' and '.join(conditions)} {fixed} of a, e and i, which leaves {left} to give"
    if spare > 0:
        raise InputError(f"too many givens: {count}. Leave out {_some_of(given, spare)}, or drop a condition.")
    missing = {"--altitude (or --a)": SIZES, "--e": ("e",), "--i": ("i",)}
    others = [flag for flag, names in missing.items() if not keys.flags(*names)]
    unused = ", ".join(flag for flag in ("--frozen", "--sun-sync", "--repeat") if flag not in conditions)
    raise InputError(f"too few givens: {count}. Add {_some_of(others, -spare)}, or a condition ({unused}).")


def _some_of(flags: list[str], count: int) -> str:
    return " and ".join(flags) if count == len(flags) else f"{('one', 'two')[count - 1]} of {', '.join(flags)}"


def _check_export(keys: Asked) -> None:
    if keys.own.export is None:
        if keys.own.overwrite and not keys.own.passes:
            raise InputError("--overwrite is about the file that --export writes. Add that, or leave it out.")
        return
    ending = keys.own.export.suffix.lower()
    if ending not in _ENDINGS:
        raise InputError(
            f"--export {quoted(str(keys.own.export))}: the ending picks the format. Use {', '.join(_ENDINGS)}."
        )
    if ending in (".oem", ".csv") and not (keys.flags("days", "years") or implies_a_span(keys)):
        raise InputError(
            f"--export to {'an OEM' if ending == '.oem' else 'CSV'} needs a span. Add one, such as --days 30."
        )
    if ending != ".csv" and not has_date(keys):
        raise InputError("--export needs a date. Add one, such as --epoch 2028-03-01.")


def _check_passes(keys: Asked) -> None:
    if (path := keys.own.passes) is None:
        return
    if not keys.flags("site"):
        raise InputError("--passes lists those over sites. Add one, such as --site 78.2 15.4, or leave it out.")
    if path.suffix.lower() != ".csv":
        raise InputError(f"--passes {quoted(str(path))}: the table is CSV. End its name in .csv.")
    if keys.own.export and os.path.realpath(path) == os.path.realpath(keys.own.export):
        raise InputError(f"--passes and --export are both {quoted(str(path))}. Give each a file of its own.")
