"""Lets the scripts run from a bare checkout. If the dependencies are missing, they go into the checkout's own .venv."""

import os
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_VENV = ROOT / ".venv"
_MARK = _VENV / "made-by-sweep"  # only an environment with this mark is ever installed into
_PYTHON = _VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
_PINS = Path(__file__).with_name("pins.txt")
_REDIRECTS = ("PIP_USER", "PIP_TARGET", "PIP_PREFIX", "PIP_ROOT", "PYTHONPATH")


def prepare(extra: str = "") -> None:
    """Return with `sweep` importable, or start the script again under .venv. `extra` names optional dependencies."""
    if sys.version_info < (3, 11):  # noqa: UP036 - this is what tells an older Python so
        sys.exit(f"sweep needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = project["dependencies"] + project["optional-dependencies"].get(extra, [])
    if missing := [requirement for requirement in wanted if not _is_met(requirement)]:
        names = ", ".join(map(_name, missing))
        if Path(sys.prefix).resolve() == _VENV.resolve():
            _install(wanted, names)
        else:
            _make_venv(names)
        _start_again()
    sys.path.insert(0, str(ROOT))


def _name(requirement: str) -> str:
    return re.split(r"[\[>]", requirement)[0]


def _is_met(requirement: str) -> bool:
    def release(version: str) -> list[int]:
        return [int(part) for part in re.findall(r"\d+", version)[:3]]

    try:
        return release(metadata.version(_name(requirement))) >= release(requirement.partition(">=")[2])
    except metadata.PackageNotFoundError:
        return False


def _make_venv(missing: str) -> None:
    if _VENV.exists() and (not _MARK.exists() or _MARK.read_text() == "ready"):
        return
    print(f"Missing or too old: {missing}.\nMaking {_VENV}; your own environment is left alone.", file=sys.stderr)
    try:
        _VENV.mkdir(exist_ok=True)
        _MARK.write_text("begun")
        subprocess.run([sys.executable, "-m", "venv", str(_VENV)], stdout=sys.stderr, check=True)
        _MARK.write_text("ready")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Could not make {_VENV}: {error}\nOn Debian or Ubuntu, install python3-venv and try again.")


def _install(wanted: list[str], missing: str) -> None:
    if not _MARK.exists():
        sys.exit(f"{_VENV} is your own, and lacks {missing}. Install them there, or move it aside and run this again.")
    print(f"Installing pinned versions of {missing} into {_VENV}. This is done once.", file=sys.stderr)
    if _pip("--only-binary", ":all:", "-c", _PINS.name, *wanted):
        return
    print("The pinned versions did not install here. Trying any that pyproject.toml allows.", file=sys.stderr)
    if not _pip("--prefer-binary", *wanted):
        sys.exit(
            "pip could not install them; its message is above. If it found no version at all, check the network. "
            "If a package failed to build, it has no wheel for this Python on this machine: try another Python."
        )


def _pip(*arguments: str) -> bool:
    command = [str(_PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *arguments]
    return subprocess.call(command, stdout=sys.stderr, env=_environment(), cwd=_PINS.parent) == 0


def _environment() -> dict[str, str]:
    return {key: value for key, value in os.environ.items() if key not in _REDIRECTS}


def _start_again() -> None:
    if not _PYTHON.exists():
        sys.exit(f"{_VENV} has no Python in it. Move it aside, and run this again.")
    command = [str(_PYTHON), *sys.argv]
    if os.name == "nt":
        sys.exit(subprocess.call(command, env=_environment()))
    os.execve(_PYTHON, command, _environment())
