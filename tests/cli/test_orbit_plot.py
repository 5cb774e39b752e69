"""The plot of sweep orbit."""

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


def test_the_plot_has_the_eclipse_seasons_and_the_beta_angle():
    keys = {"body": "earth", "harmonics": "J2", "epoch": "2028-03-01"}
    history, _, panels, _ = plot_of(**keys, a=42164, e=0, i=0, raan=0, days=365)
    expected = sweep.propagate(42164, 0, 0, 0, 0, days=history.days, **keys)
    assert panels["beta"].lines[0].get_ydata() == pytest.approx(expected.beta.values, abs=1e-6)
    day, minutes = panels["eclipse"].collections[0].get_paths()[0].vertices.T
    assert minutes.max() == pytest.approx(69.4, abs=0.2)  # a geostationary satellite's, at each equinox
    assert np.ptp(day[(minutes > 0) & (day > 100) & (day < 300)]) == pytest.approx(44, abs=1.5)
    assert "eclipse" not in plot_of(harmonics="J2", altitude=500, e=0, i=5, raan=0, days=5)[2]


def test_the_plot_has_the_local_time_of_the_node_that_was_named():
    keys = {"body": "earth", "harmonics": "J2", "epoch": "2028-03-01", "altitude": 700, "e": 0, "i": 98, "days": 5}
    (solution,) = answer(read_question(keys | {"ltdn": "10:30"}), Progress()).solutions
    panel = next(each for each in histories("", solution, is_descending=True).axes if each.get_label() == "ltan")
    assert panel.lines[0].get_ydata()[0] % 24 == pytest.approx(10.5) and "descending" in panel.get_ylabel()


def test_angles_stay_within_a_turn_and_the_path_is_smooth():
    history, _, panels, _ = plot_of(harmonics="8x8", altitude=200, e=0.02, i=20, raan=0, argp=0, days=700)
    days, drawn = panels["argp"].lines[0].get_xydata().T
    assert np.ptp(history.mean.argp) > 360 and np.nanmax(abs(np.diff(drawn))) < 180
    np.testing.assert_array_equal(drawn[np.isfinite(days)], history.mean.argp % 360)
    steps = np.diff(panels["path"].lines[0].get_xydata() @ [1, 1j])
    assert np.median(abs(np.angle(steps[1:] / steps[:-1]))) < 0.3


def test_the_plot_of_a_stationary_orbit_has_its_longitude_and_says_that_it_is_flown():
    _, solution, panels, legend = plot_of(body="earth", harmonics="2x2", longitude=30, days=30, hold_longitude=0.1)
    (swing,) = panels["longitude"].collections
    assert abs(swing.get_paths()[0].vertices[:, 1]).max() == pytest.approx(solution["longitude_drift"], abs=0.002)
    assert "unaveraged flight" in legend and "averaged theory" not in legend


def test_the_plot_of_a_slot_drifts_east_and_its_eccentricity_vector_follows_the_sun():
    keys = {"body": "earth", "epoch": "2028-03-01", "harmonics": "2x2+sun+moon+sunlight", "area_to_mass": 0.1}
    _, solution, panels, _ = plot_of(**keys, longitude=30, days=365)
    (swing,) = panels["longitude"].collections
    assert swing.get_paths()[0].vertices[:, 1].max() == pytest.approx(solution["longitude_drift"], abs=0.01)
    x, y = panels["path"].lines[0].get_data()
    turned = np.unwrap(np.degrees(np.arctan2(y, x)), period=360)
    assert turned[-1] - turned[0] == pytest.approx(360, abs=20) and abs(np.diff(turned)).max() < 5
