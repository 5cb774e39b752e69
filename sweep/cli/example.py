"""sweep example"""

import sys
import tomllib
from argparse import Namespace
from pathlib import Path

from sweep.errors import InputError, quoted, suggest
from sweep.reporting.tables import table


def command(arguments: Namespace) -> None:
    package = Path(__file__).parents[1]
    folder = package / "grids" if (package / "grids").is_dir() else package.parent / "grids"  # installed, or a checkout
    grids = {path.stem: path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.toml"))}
    if arguments.name is None:
        print(table([[name, _title(text)] for name, text in grids.items()], text_columns=2))
    elif (name := arguments.name.removesuffix(".toml")) in grids:
        sys.stdout.write(grids[name])
    else:
        raise InputError(f"there is no example {quoted(arguments.name)}. {suggest(name, grids)}")


def _title(text: str) -> str:
    try:
        return str(tomllib.loads(text).get("title", ""))
    except tomllib.TOMLDecodeError:  # a user's own file in a checkout
        return ""
