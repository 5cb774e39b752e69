"""The odds of one orbit, and what a late launch does to it."""

import pytest
from scipy.stats import norm

import sweep
from sweep.design.asking.question import read_question
from sweep.design.fates import best_of
from sweep.design.solving.answer import answer
from sweep.maps.figures.histories import histories
from sweep.reporting.progress import Progress
from tests.helpers import ball_in_air

STILL = "--body venus --harmonics J2 --e 0 --i 50 --days 5"  # so that each sample stays at its first height
MAPPER = {"harmonics": "50x50+earth+sun", "altitude": 75, "i": 84.5, "frozen": True, "epoch": "2028-03-01", "raan": 0}


def reply(cli, flags):
    status, out, err = cli(f"orbit {flags}")
    assert status == 0, err
    return " ".join(out.split())


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--altitude 400 --errors a=20", "all 200 samples last, so the odds are over 98.1%; 95% stay above 367 km."),
        ("--altitude 400 --errors a=400 --samples 1000", "841 of 1,000 samples last, so the odds are 81.7 to 86.3%"),
        ("--altitude 400 --errors a=20 --errors i=0.05", "One sigma: a 20 km, i 0.05°"),
        ("--altitude 400 --errors a=20 --hold-altitude 380 420", "over 5% CANNOT be held"),
        ("--altitude 400 --errors a=2 --hold-altitude 380 420", "95% need no burns"),
    ],
)
def test_the_line_of_the_reply(cli, flags, words):
    """The Gaussian has 84.1% above one sigma, and 95% above 1.645."""
    assert words in reply(cli, f"{STILL} {flags}")


def test_the_numbers_of_the_line_are_the_variables(cli, solutions):
    held = f"{STILL} --altitude 400 --errors e=0.005 --hold-altitude 380 420"
    assert f"95% are held for {solutions(held)[0]['hold_dv_p95']:.1f} m/s or less" in reply(cli, held)
    falls = "--harmonics 70x70+earth --e 0 --i 70 --raan 0 --altitude 40 --errors a=3"
    (found,) = solutions(falls)
    ends = f"{found['lifetime_p05']:.1f} to {found['lifetime_p95']:.0f} days"
    assert f"none of 200 samples lasts, so the odds are under 1.9%; 90% end after {ends}" in reply(cli, falls)
    some = reply(cli, f"{falls} --days {found['lifetime']}")
    assert f"95% last at least {found['lifetime_p05']:.1f} days" in some and "if there were no mountains, " in some


def test_it_is_the_cell_of_a_grid_and_a_dataset_has_it(solutions):
    errors, names = {"a": 1, "i": 0.1}, ["survival", "lifetime_p05", "min_altitude_p05", "start_e", "start_argp"]
    alone = sweep.orbit(**MAPPER, days=60, errors=errors, samples=30, seed=4)
    keys = {"body": "moon", "harmonics": MAPPER["harmonics"], "solve": {"days": 60, "start": "frozen"}}
    keys |= {"grid": {x: MAPPER[x] for x in ("altitude", "i", "raan", "epoch")}}
    cell = sweep.evaluate(keys | {"errors": errors | {"samples": 30, "seed": 4}}).compute()
    assert [alone[name][0].item() for name in names] == pytest.approx([cell[name].item() for name in names], rel=1e-12)
    assert alone.errors_seed == 4 and "all 30 samples last" in alone.odds


def test_the_plot_has_the_band():
    keys = {"body": "venus", "harmonics": "J2", "periapsis": 400, "e": 0.01, "i": 50, "days": 5, "errors": {"a": 20}}
    (solution,) = answer(read_question(keys | {"samples": 2000}), Progress()).solutions
    (band,) = (x for x in histories("", solution).axes[0].collections if "90% of the samples" in x.get_label())
    days, heights = band.get_paths()[0].vertices.T
    assert [heights.min(), heights.max()] == pytest.approx(400 + 19.8 * norm.ppf([0.05, 0.95]), abs=0.3) and max(
        days
    ) == 5


def test_odds_that_take_the_air_as_known_say_so(tmp_path):
    keys = ball_in_air(tmp_path)
    found = sweep.orbit(body=keys.pop("name"), **keys, altitude=200, e=0, i=50, area_to_mass=0.01, errors={"a": 1})
    assert "add an error in area_to_mass" in found.notes and found.odds.startswith("in the likeliest weather, ")


def test_a_slip_is_the_same_state_a_week_later():
    """The state is osculating, so the two differ by the short-period terms, which change as the Moon turns."""
    on_time = sweep.orbit(**MAPPER, days=200).isel(solution=0)
    state = [on_time[name].item() for name in ("x", "y", "z", "vx", "vy", "vz")]
    late = sweep.orbit(harmonics=MAPPER["harmonics"], state=state, epoch="2028-03-08", days=200)
    assert on_time.slip_min_altitude == pytest.approx(late.min_altitude.item(), abs=1.5)
    assert (
        f"comes down to {on_time.slip_min_altitude:.0f} km. If the date slips, tune for the new `epoch`" in on_time.slip
    )
    assert sweep.orbit(**MAPPER | {"epoch": "2028-03-08"}, days=200).min_altitude[0] > 1.5 * late.min_altitude.item()


def test_a_late_orbit_ends_on_the_terrain():
    low = MAPPER | {"altitude": 40, "days": 100}
    on_time = sweep.orbit(**low).isel(solution=0)
    state = [on_time[name].item() for name in ("x", "y", "z", "vx", "vy", "vz")]
    late = sweep.orbit(harmonics=MAPPER["harmonics"], state=state, epoch="2028-03-08", days=100)
    assert on_time.slip_lifetime == pytest.approx(late.terrain_lifetime.item(), abs=0.15)
    assert late.lifetime > late.terrain_lifetime + 0.3


def test_each_of_several_solutions_has_its_odds(cli):
    """Periapsis is at 783 km, and a km of a moves it by 0.532. So the ground is 1.47 sigmas down: 92.9% last."""
    text = reply(cli, "--harmonics J2+earth --altitude 3000 --i 50 --frozen --days 0.01 --errors a=1000 --samples 2000")
    assert text.count(", 92% last") == 2 and "over 5% start underground" in text


def test_of_two_solutions_that_are_otherwise_alike_the_surer_is_best():
    keys = {"harmonics": "J2", "altitude": 400, "e": 0, "i": 50, "days": 5, "errors": {"a": 1}}
    (sure,) = answer(read_question(keys), Progress()).solutions
    assert best_of([sure._replace(watched=sure.watched | {"survival": 0.9}), sure]) == 1


def test_a_sun_synchronous_orbit_slips_into_the_same_local_time(cli):
    keys = {"body": "earth", "harmonics": "J2+J3+moon+sun", "ltan": 10, "days": 300}
    on_time = sweep.orbit(**keys, altitude=700, frozen=True, sun_sync=True, epoch="2028-03-01").isel(solution=0)
    start = {name: on_time[f"start_{name}"].item() for name in ("a", "e", "i", "argp")}
    late = sweep.orbit(**keys, **start, epoch="2028-03-08")
    assert on_time.slip_ltan_drift == pytest.approx(late.ltan_drift.item(), rel=1e-5) and "slip" not in on_time.attrs


@pytest.mark.parametrize(
    ("flags", "key", "words"),
    [
        ("--altitude 40 --i 84.5", "lifetime", "this start HITS on day {:.1f} (2028-"),
        ("--altitude 75 --i 84.5 --hold-altitude 45 105", "hold_dv", "this start costs {:.2f} m/s to hold."),
    ],
)
def test_what_a_slip_does(cli, solutions, flags, key, words):
    flags += " --harmonics 50x50+earth+sun --frozen --raan 0 --epoch 2028-03-01 --days 100 --solution 1"
    assert words.format(solutions(flags)[0]["slip"][key]) in reply(cli, flags)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--samples 10", "--samples needs errors to draw"),
        ("--errors 1", "--errors '1': write each name once, as NAME=VALUE"),
        ("--errors a=1km", "'1km' is not a number"),
        ("--errors ecc=0.1", "--errors: unknown key 'ecc'. Did you mean 'e'?"),
        ("--errors a=1 samples=5 --samples 6", "samples is given here, and as --samples too"),
        ("--errors a=1 --samples 0", "0 should be greater than or equal to 2"),
    ],
)
def test_refusals(cli, flags, words):
    status, _, err = cli(f"orbit {STILL} --altitude 400 {flags}")
    assert status == 2 and words in " ".join(err.split())


def test_the_band_of_flown_samples_is_that_of_averaged_ones():
    keys = {"body": "venus", "harmonics": "J2", "altitude": 400, "e": 0.01, "i": 50, "days": 2, "errors": {"a": 20}}
    mean, flown = (
        answer(read_question(keys | {"samples": 20, "method": method}), Progress()).solutions[0].history.spread
        for method in ("mean", "flight")
    )
    assert flown.p05[-1] == pytest.approx(mean.p05[-1], abs=0.5) and flown.p95[-1] == pytest.approx(
        mean.p95[-1], abs=0.5
    )
