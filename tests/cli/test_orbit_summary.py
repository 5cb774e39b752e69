"""The first lines of the reply of sweep orbit, and its plot."""

import numpy as np
import pytest

import sweep
from sweep.design.asking.question import read_question
from sweep.design.reporting.as_json import solution_as_json
from sweep.design.solving.answer import answer
from sweep.gravity.terrain import moon_terrain
from sweep.maps.figures.histories import histories
from sweep.reporting.progress import Progress
from tests.figures import words


def lead(cli, flags):
    return " ".join(cli(f"orbit {flags}")[1].split("\n\n")[1].split())


def test_a_sound_design_leads_with_its_orbit_and_verdict(cli, solutions):
    flags = "--body earth --harmonics J2..J21 --altitude 800 --frozen --sun-sync"
    (orbit,) = solutions(flags)
    e, i = orbit["mean"]["e"], orbit["mean"]["i"]
    assert lead(cli, flags) == (
        f"Orbit: {800 - 7178.137 * e:.1f} × {800 + 7178.137 * e:.1f} km, i = {i:.4f}°, e = {e:.4g}, argp = 90°, "
        "period 1.681 h Verdict: Frozen and stable; sun-synchronous. Add --days N to see how long it lasts."
    )


def test_the_verdict_gives_the_fate(cli, solutions):
    flags = "--harmonics J2..J9+earth --e 0 --i 10 --days 40 --altitude"
    (falls,), (lasts,) = solutions(f"{flags} 20"), solutions(f"{flags} 300")
    assert f"It HITS the terrain on day {falls['terrain_lifetime']:.1f}." in lead(cli, f"{flags} 20")
    assert (
        f"It survives 40 days: its lowest periapsis is {lasts['min_altitude']:.1f} km, and it clears the terrain by "
        f"{lasts['min_clearance']:.1f} km."
    ) in lead(cli, f"{flags} 300")
    relay = lead(cli, "--harmonics J2+earth --altitude 5000 --i 52 --frozen")
    assert "Verdict #1: Frozen, but UNSTABLE." in relay and relay.count("Read the cautions") == 3


def test_the_verdict_gives_the_drift_the_impact_on_a_sphere_and_the_flights_gap(cli, solutions):
    rates = sweep.rates(1837.4, 0.01, 52)
    assert f"raan drifts {rates.raan_dot:.4g} deg/day, and argp drifts {rates.argp_dot:.4g} deg/day." in lead(
        cli, "--harmonics J2 --altitude 100 --e 0.01 --i 52"
    )
    flags = "--body mercury --harmonics J2..J6 --altitude 2 --e 0 --i 40 --days 300"
    assert f"It HITS the surface on day {solutions(flags)[0]['lifetime']:.1f}." in lead(cli, flags)
    flags = "--harmonics J2+earth --a 5000 --e 0.4 --i 60 --days 5 --verify"
    gap = solutions(flags)[0]["verify"]["largest_difference"]["periapsis_altitude"]
    assert f"periapsis differs by up to {gap:.3f} km" in lead(cli, flags)


@pytest.mark.parametrize("pairs", ["J2", "J2=1e-3 J2=2e-3", "J2=0,001"])
def test_bad_coefficients_are_refused_by_name(cli, pairs):
    status, _, err = cli(f"orbit --harmonics J2 --altitude 100 --e 0 --i 50 --coefficients {pairs}")
    assert status == 2 and f"--coefficients '{pairs.split()[-1]}'" in err


def plot_of(**keys):
    (solution,) = answer(read_question(keys), Progress()).solutions
    figure = histories("", solution)
    return (
        solution.history,
        solution_as_json(solution),
        {panel.get_label(): panel for panel in figure.axes},
        words(figure),
    )


def test_the_plot_has_the_terrain_under_periapsis_and_the_path_of_e():
    history, solution, panels, legend = plot_of(
        harmonics="J2..J9", altitude=100, e=0.02, i=60, argp=20, raan=50, days=20
    )
    terrain, track = moon_terrain(), history.mean
    i, argp = np.radians([track.i, track.argp])
    latitude = np.degrees(np.arcsin(np.sin(i) * np.sin(argp)))
    longitude = track.raan - 13.176358 * history.days + np.degrees(np.arctan2(np.cos(i) * np.sin(argp), np.cos(argp)))
    pixels = terrain.heights[((90 - latitude) * 8).astype(int), ((longitude + 180) % 360 * 8).astype(int)]
    assert np.median(abs(history.terrain - terrain.step * pixels)) < 0.1 < 1 < history.terrain.std()
    assert panels["periapsis"].collections[0].get_paths()[0].vertices[:, 1].max() == history.terrain.max()
    assert f"{solution['min_clearance']:.1f} km over the terrain" in legend and "ltan" not in panels
    path, final = panels["path"].lines[0].get_xydata() @ [1, 1j], solution["final"]
    assert path[[0, -1]] == pytest.approx(np.array([0.02, final["e"]]) * np.exp(1j * np.radians([20, final["argp"]])))


def test_the_plot_has_the_local_time_where_it_is_kept():
    keys = {"body": "earth", "harmonics": "J2+sun", "epoch": "2028-03-01", "altitude": 700, "e": 0.001, "days": 20}
    _, solution, panels, _ = plot_of(**keys, i=98, raan=10)
    assert panels["ltan"].lines[0].get_ydata()[[0, -1]] == pytest.approx([solution["ltan"], solution["final"]["ltan"]])
    assert "ltan" not in plot_of(**keys, i=50, raan=10)[2]
