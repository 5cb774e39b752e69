"""The set that sweep chooses, if none is given."""

import pytest

import sweep

DATE = {"epoch": "2029-06-01"}
OWN = {"body": "europa", "gm": 3202.7, "reference_radius": 1565, "altitude": 100, "e": 0, "i": 80}


@pytest.mark.parametrize(
    ("keys", "label"),
    [
        ({"altitude": 75, "i": 84.5, "frozen": True} | DATE, "100x100+earth+sun"),
        ({"altitude": 500, "i": 60, "e": 0}, "30x30+earth"),
        ({"body": "earth", "frozen": True, "sun_sync": True, "repeat": "233/16"} | DATE, "J2..J70+J2^2+moon+sun+tides"),
        ({"body": "earth", "e": 0, "i": 0, "repeat": 1}, "J2..J10+4x4+J2^2"),
        ({"body": "mercury", "altitude": 400, "e": 0.1, "i": 80} | DATE, "J2..J6+C22+S22+sun"),
        ({"state": [1840, 0, 0, 0, 0, 1.63]}, "100x100+earth"),
        (OWN | {"coefficients": {"J2": 4e-4, "C22": 1e-4}}, "J2+C22"),
        (
            OWN | {"coefficients": {"J2": 4e-4}, "primary": {"name": "Jupiter", "gm": 1.267e8, "distance": 671100}},
            "J2+jupiter",
        ),
    ],
)
def test_the_set_is_named_and_gives_the_same_when_typed(keys, label):
    chosen = sweep.orbit(**keys)
    assert chosen.harmonics == label and chosen.equals(sweep.orbit(**keys, harmonics=label))
    assert "to the harmonic set" not in "".join(chosen.cautions.values) or "epoch" not in keys


@pytest.mark.parametrize(
    ("keys", "variable"),
    [
        ({"altitude": 30, "e": 0, "i": 86, "days": 20}, "lifetime"),
        ({"altitude": 200, "e": 0, "i": 10, "days": 400}, "min_altitude"),
    ],
)
def test_the_whole_field_would_change_little(keys, variable):
    chosen, whole = (sweep.orbit(**keys, **DATE, raan=0, harmonics=x) for x in ("Auto", "200x200+earth+sun"))
    assert chosen[variable].item() == pytest.approx(whole[variable].item(), rel=0.01)


def test_the_degree_rises_with_a_solved_periapsis_and_with_one_that_falls():
    def degree(**keys):
        return int(sweep.orbit(**keys).harmonics.partition("x")[0])

    assert degree(a=6000, i=55, e=0) < degree(a=6000, i=55, frozen=True, argp=90)
    grazing = {"a": 4500, "e": 0.05, "i": 56, "raan": 0, "argp": 0}
    assert (degree(**grazing), degree(**grazing, days=1200)) == (10, 50)


def test_the_degree_passes_100_only_to_end_the_caution_about_it():
    keys = {"altitude": 20, "e": 0, "i": 55}
    assert "degree is too low" in sweep.orbit(**keys, harmonics="100x100+earth").cautions.item()
    chosen = sweep.orbit(**keys)
    assert chosen.harmonics == "150x150+earth" and "degree is too low" not in chosen.cautions.item()
