"""The commands and their flags."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path

from sweep._version import __version__
from sweep.errors import KEY_HINTS, InputError, nearest_word, quoted, suggest
from sweep.inputs.parsing import Parser, as_type
from sweep.inputs.typed_numbers import large_number, small_number, whole_number

_count = as_type(whole_number)

_ORBIT_EXAMPLES = """\
Find an orbit that is frozen, sun-synchronous or repeating, or follow one that you have:

  sweep orbit --altitude 100 --i 86 --frozen --epoch 2029-06-01 --years 2
  sweep orbit --altitude 50 --e 0 --i 90 --hold-altitude 35 65 --epoch 2029-06-01 --years 1
  sweep orbit --body earth --altitude 700 --frozen --sun-sync --ltdn 10:30 --epoch 2028-03-01
  sweep orbit --read satellite.tle --days 365 --export history.csv
  sweep orbit outputs/mapper.zarr --best --samples 100"""


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = Parser(prog="sweep", description="Orbit design maps from a gravity field. Kilometres, degrees and days.")
    parser.add_argument("--version", action="version", version=f"sweep {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, (add_flags, purpose) in COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=purpose.capitalize() + ".")
        if name in argv[:1]:  # the flags of a study take time to load
            add_flags(command)
    if argv and not argv[0].startswith("-") and argv[0] not in COMMANDS:
        hint = f"Did you mean 'sweep run {argv[0]}'?" if argv[0].endswith(".toml") else suggest(argv[0], COMMANDS)
        raise InputError(f"unknown command {quoted(argv[0])}. {hint}")
    arguments, unknown = parser.parse_known_args(argv or ["--help"])
    if unknown:
        flag = unknown[0].partition("=")[0]
        flags = re.findall(r"--[\w-]+", commands.choices[arguments.command].format_help())
        hint = re.sub(r"'(\w+)'", r"'--\1'", KEY_HINTS.get(flag.lstrip("-"), "")) if "--raan" in flags else ""
        if arguments.command == "orbit":
            from sweep.study.keywords import table_hint

            hint = hint or table_hint(flag.lstrip("-").replace("-", "_"))
        near = nearest_word(flag.lstrip("-"), (each.lstrip("-") for each in flags))
        hint = hint or (f"Did you mean '--{near}'?" if near else f"See 'sweep {arguments.command} --help'.")
        raise InputError(f"unknown argument {quoted(flag)}. {hint}")
    return arguments


def _out(parser: argparse.ArgumentParser, default: Path | None, what: str) -> None:
    parser.add_argument("-o", "--out", type=Path, default=default, metavar="DIR", help=what)


def _workers(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--workers", type=_count, metavar="N", help="local cores to use (default: all)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this dask.distributed scheduler")


def _run(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("grid", type=Path, metavar="GRID", help="a grid file; 'sweep example' lists some to start from")
    _out(parser, Path("outputs"), "folder for the results (default: outputs)")
    add("--no-maps", action="store_true", help="skip the maps and the page")
    _workers(parser)
    add("--fresh", action="store_true", help="start over, even if an unfinished run could be resumed")
    add("--full", action="store_true", help="give every note and caution, before the work")
    add("--dry-run", action="store_true", help="give the shape, size and rough time, and compute nothing")


def _maps(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("result", type=Path, metavar="RESULT", help="a .zarr or .nc that 'sweep run' wrote")
    add("--map", metavar="NAME", help="one standard map, such as frozen_portrait (default: all)")
    add("--variable", help="instead, this variable over two axes")
    add("--x", metavar="AXIS", help="its horizontal axis")
    add("--y", metavar="AXIS", help="its vertical axis")
    add("--at", action="extend", nargs="+", default=[], metavar="AXIS=VALUE", help="the slice: e=0.02 harmonics=J2")
    add("--format", type=str.lower, choices=("png", "pdf", "svg"), default="png", help="of the files (default: png)")
    _out(parser, None, "folder in which NAME_maps is made (default: the result's)")


def _choose(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "With no requirement and no aim, those of the grid file's [choose] are used."
    add = parser.add_argument
    add("result", type=Path, metavar="RESULT", help="a .zarr or .nc that 'sweep run' wrote")
    add(
        "--require",
        action="extend",
        nargs="+",
        metavar="TEXT",
        help="in quotes: 'min_altitude >= 15', or a mask's name",
    )
    add("--minimize", action="extend", nargs="+", metavar="NAME", help="a variable or a coordinate")
    add("--maximize", action="extend", nargs="+", metavar="NAME", help="with several aims, you get the trade-off")
    add("--top", type=_count, metavar="N", help="how many to list (default: 10)")
    add("--csv", type=Path, metavar="FILE", help="write them to this file too, each with its command")
    add("--json", action="store_true", help="print JSON")
    either = argparse.BooleanOptionalAction
    add("--refine", action=either, help="go on from the best cells, between the grid's points")
    add("--verify", action=either, help="fly the first row unaveraged, and check each requirement again")
    _workers(parser)
    add("--dry-run", action="store_true", help="count what those two would compute, and compute nothing")


def _example(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME")


def _orbit(parser: argparse.ArgumentParser) -> None:
    from sweep.study.flags import add_flags

    parser.usage, parser.description = "sweep orbit [STUDY] [flags]", _ORBIT_EXAMPLES
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    study = "a grid file with one value on each axis; or a saved result, with --best. Flags override it"
    parser.add_argument("study", nargs="?", metavar="STUDY", help=study)
    best = "row K of that result's shortlist (default: the first)"
    parser.add_argument("--best", nargs="?", const=1, type=_count, metavar="K", help=best)
    add = add_flags(parser)["output"].add_argument
    add("--json", action="store_true", help="print JSON")
    add("-o", "--out", type=Path, metavar="DIR", help="plot every solution, in this folder (default: one, in outputs)")


def _repeats(parser: argparse.ArgumentParser) -> None:
    from sweep.study.flags import add_flags
    from sweep.study.keywords import BODY_KEYS

    (forces,) = add_flags(parser, ["body", *BODY_KEYS]).values()
    forces.add_argument("--harmonics", metavar="SET", required=True, help="such as J2..J100+earth or 50x50")
    add = parser.add_argument_group("the range").add_argument
    add("--altitude", nargs=2, type=as_type(large_number), metavar=("LOW", "HIGH"), help="km (default: 500 800)")
    add("--max-days", type=_count, metavar="N", help="the longest cycle, in turns of the body (default: 30)")
    add = parser.add_argument_group("the orbits", "Give two of these.").add_argument
    add("--frozen", action="store_true", help="e, i and ω stand still, with ω = 90 or 270")
    add("--sun-sync", action="store_true", help="the node keeps pace with the Sun")
    add("--e", type=as_type(small_number), help="eccentricity (default: 0, if one more is needed)")
    add("--i", type=as_type(small_number), metavar="DEG", help="inclination")
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON")
    add("--csv", type=Path, metavar="FILE", help="write the table to this file too")
    _out(parser, Path("outputs"), "folder for the chart (default: outputs)")


COMMANDS = {
    "run": (_run, "sweep a grid file into a Dataset, maps and a page"),
    "choose": (_choose, "list the best orbits of a saved result that meet your needs"),
    "maps": (_maps, "draw maps from a saved result"),
    "example": (_example, "list the packaged grids, or print one"),
    "orbit": (_orbit, "solve for one design: frozen, sun-synchronous or repeating"),
    "repeats": (_repeats, "list every repeat cycle in a range of altitude"),
}
