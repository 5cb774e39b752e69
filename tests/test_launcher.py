import runpy

import pytest

from tests.helpers import ROOT


@pytest.mark.parametrize(("statuses", "tries"), [([0], 1), ([1, 0], 2), ([1, 1], 2)])
def test_a_pin_with_no_wheel_falls_back_to_the_floors(monkeypatch, statuses, tries):
    install, commands = runpy.run_path(ROOT / "scripts" / "launcher.py")["_install"], []
    monkeypatch.setitem(install.__globals__, "_MARK", ROOT)
    monkeypatch.setattr("subprocess.call", lambda command, **_: commands.append(command) or statuses[len(commands) - 1])
    if statuses[-1]:
        with pytest.raises(SystemExit, match="no wheel"):
            install(["numba>=0.61"], "numba")
    else:
        install(["numba>=0.61"], "numba")
    assert ["pins.txt" in command for command in commands] == [True, False][:tries]
    assert all("numba>=0.61" in command for command in commands)
