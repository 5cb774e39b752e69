"""What is watched along an orbit. Each watcher is one module, and one row of WATCHERS.

The row says what it gives, needs and costs: see row.py. Grids, `sweep orbit`, the maps and the page all take that from
here. The table stays light, so that a question is checked against it before any of the theory is loaded.

The module has two functions, with the records of track.py:

    sample_times(model, request)    on which days it must see the orbit. None if it follows the starts itself
    watch(track, request)           from a `Track` of some orbits, each of its variables and details, by [orbit, ...]

Watchers that see the same days may share a module, as those of outcome.py do. shadow.py is a short one to copy.
"""

from collections.abc import Collection
from typing import Any

import numpy as np

from sweep.inputs.area import Area
from sweep.inputs.budget import DISPOSAL_YEARS, Budget
from sweep.inputs.hold import Hold
from sweep.inputs.injection import Errors
from sweep.inputs.quantities import Quantity
from sweep.inputs.site import Sites
from sweep.theory.watchers import budget_needs, needs
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.row import Reads, Tolerance, Watcher

_HOLD = Reads(Hold, needs.check_hold, needs.LIMITS_TO_HOLD)
_ERRORS = Reads(Errors, needs.check_errors, "errors. Add an [errors] table, with a = 1, say.")
_SITE = Reads(Sites, needs.check_sites, "a site. Add a [site] table, with latitude = -90, say.")
_OF_AN_AREA: dict[str, Any] = {
    "module": "area",
    "is_together": True,
    "reads": Reads(
        Area, needs.check_area, "an area. Add an [area] table, with latitude = [-90, -80], say. It may be one place."
    ),
    "depends_on_longitude": True,
    "map_note": "The area: {area}.",
    "heading": "Over the area",
}
_BUDGET = Reads(Budget, budget_needs.check_budget, 'a budget. Add a [budget] table, with disposal = "impact", say.')
_OF_THE_END: dict[str, Any] = {
    "module": "disposal",
    "is_together": True,
    "reads": _BUDGET,
    "depends_on": Budget.keys_of_disposal,
    "takes_any_date": True,
    "flight_note": "What comes after the last day is from the mean theory.",
}
_OF_A_SUM: dict[str, Any] = {
    "module": "sums",
    "is_together": True,
    "reads": _BUDGET,
    "check": budget_needs.something_to_add,
    "parts": budget_needs.parts_of_the_sum,
    "map_note": "The budget: {budget}.",
    "heading": "The budget",
}
_IF_NOT_HELD: dict[str, Any] = {"fall": "cannot be held", "fallen_value": np.nan, "is_of_a_life": True, "worst": "most"}
_OF_THE_TIME: dict[str, Any] = {"is_of_a_life": True, "is_fraction": True}
_SHARE, _GAP = Tolerance(0.0002, 0.03), Tolerance(0.1, 0.1)

WATCHERS = (
    Watcher(
        "fate",
        variables={
            "lifetime": Quantity(
                "time until mean periapsis meets the surface",
                "day",
                note="With drag it is the re-entry. It is inf for an orbit that outlasts the span",
                in_flight="time until impact or escape, in flight",
                countdown="days until impact",
                share="survive",
                lead=3,
                worst="least",
                short="lifetime",
            ),
            "min_altitude": Quantity(
                "lowest mean periapsis altitude",
                "km",
                note="0 if it crashes or re-enters",
                in_flight="lowest altitude, in flight",
                fall="hits the surface",
                worst="least",
                short="lowest altitude",
            ),
            "escaped": Quantity(
                "the orbit escapes", "1", "bool", note='It comes with `method = "flight"`', share="escape", worst="most"
            ),
        },
        module="outcome",
        only_in_flight=("escaped",),
        takes_any_date=True,
        lines={"lifetime": ("lifetime, days", ".2f"), "min_altitude": ("lowest periapsis, km", ".3f")},
    ),
    Watcher(
        "decay",
        variables={
            f"lifetime_{end}": Quantity(
                f"time until re-entry, at the {end}", "day", countdown=f"days until impact, at the {end}", worst="least"
            )
            for end in ("earliest", "latest")
        },
        check=needs.drag,
        takes_any_date=True,
        flight_note="lifetime_earliest and lifetime_latest come from the mean theory.",
        evolutions=2,
        lines={f"lifetime_{end}": (f"at the {end}", ".2f") for end in ("earliest", "latest")},
    ),
    Watcher(
        "summit",
        variables={
            "max_altitude": Quantity(
                "highest mean apoapsis altitude",
                "km",
                in_flight="highest altitude, in flight",
                worst="most",
                short="highest altitude",
            )
        },
        module="outcome",
        takes_any_date=True,
        tolerances={"max_altitude": Tolerance(20, 0.02)},  # the spacecraft itself swings about its mean ellipse
        lines={"max_altitude": ("highest apoapsis, km", ".3f")},
    ),
    Watcher(
        "terrain",
        variables={
            "min_clearance": Quantity(
                "least height above the terrain",
                "km",
                note="At the Moon only, as is the next",
                fall="hits the terrain",
                lead=1,
                worst="least",
                short="clearance of the terrain",
            ),
            "terrain_lifetime": Quantity(
                "time until the orbit meets the terrain",
                "day",
                countdown="days until impact on the terrain",
                share="clear the terrain",
                lead=2,
                worst="least",
                short="lifetime over the terrain",
            ),
        },
        details={
            "closest_day": Quantity("at the closest pass: time", "day"),
            "closest_latitude": Quantity("at the closest pass: latitude", "degree"),
            "closest_longitude": Quantity("at the closest pass: east longitude", "degree"),
        },
        check=needs.terrain,
        attributes=needs.terrain_credit,
        takes_any_date=True,
        sees_terrain=True,
        tolerances={"min_clearance": Tolerance(2, 0.2), "terrain_lifetime": Tolerance(2)},
        nanoseconds=5e3,
        heading="Over the terrain",
        lines={
            "terrain_lifetime": ("lifetime, days", ".2f"),
            "min_clearance": ("least clearance, km", ".2f"),
            "closest_day": ("on day", ".2f"),
            "closest_latitude": ("at latitude, deg", ".2f"),
            "closest_longitude": ("and east longitude, deg", ".2f"),
        },
        json_keys={f"closest_{part}": f"closest_pass.{part}" for part in ("day", "latitude", "longitude")},
    ),
    Watcher(
        "fuel",
        variables={
            "hold_dv": Quantity(
                "Δv to hold the limits",
                "m/s",
                note="0 if no burn is needed, and NaN if they cannot be held",
                fall="cannot be held",
                fallen_value=np.nan,
                zero="no burns needed",
                lead=0,
                share="can be held",
                worst="most",
                short="Δv to hold",
            ),
            "hold_burns": Quantity(
                "burns to hold the limits",
                "1",
                fall="cannot be held",
                fallen_value=np.nan,
                worst="most",
                short="number of burns",
            ),
            "hold_unconverged": Quantity(
                "the search for the least Δv did not converge",
                "1",
                "bool",
                note="So a cheaper plan may exist; or, where `hold_dv` is NaN, a plan may exist",
                total="fuel not converged",
                worst="most",
            ),
        },
        module="outcome",
        reads=_HOLD,
        takes_any_date=True,
        tolerances={"hold_dv": Tolerance(1, 0.1)},
        map_note="The limits: {hold}.",
        heading="Held within its limits",
        lines={"hold_dv": ("delta-v, m/s", ".2f"), "hold_burns": ("burns", ".0f")},
    ),
    Watcher(
        "longitude",
        variables={
            "longitude_drift": Quantity(
                "the most that it strays from its longitude",
                "degree",
                note="For a stationary orbit",
                lead=0.05,
                worst="most",
                short="drift in longitude",
            )
        },
        check=needs.a_slot,
        nanoseconds=3e3,
        lines={"longitude_drift": ("strays from its longitude, deg", ".4f")},
    ),
    Watcher(
        "disposal",
        variables={
            f"disposal_days{ending}": Quantity(
                f"time from the last day to re-entry{words}",
                "day",
                short=f"time to come down{words}",
                is_spanless=True,
                fall=f"stays up for over {DISPOSAL_YEARS} years more",
                fallen_value=np.inf,
                worst="most",
            )
            for ending, words in (("", ""), ("_latest", ", at the latest"))
        },
        does_without=True,
        check=budget_needs.a_fall,
        evolutions=4,
        heading="After the last day, and any disposal burn",
        lines={"disposal_days": ("comes down after, days", ".2f"), "disposal_days_latest": ("at the latest", ".2f")},
        **_OF_THE_END,
    ),
    Watcher(
        "transfer",
        variables={
            "transfer_dv": Quantity(
                "Δv to reach the start", "m/s", is_spanless=True, worst="most", short="Δv to get there"
            )
        },
        details={"transfer_is_bound": Quantity("transfer_dv is only a lower bound", "1", "bool", worst="most")},
        reads=_BUDGET,
        depends_on=Budget.keys_of_transfer,
        check=budget_needs.a_way_in,
        flight_note="The transfer is in two-body motion.",
        map_note="The budget: {budget}.",
        nanoseconds_an_orbit=1e6,
        heading="The budget",
        lines={"transfer_dv": ("transfer, m/s", ".2f")},
    ),
    Watcher(
        "leaving",
        variables={
            "disposal_dv": Quantity(
                "Δv for the disposal", "m/s", zero="no burn needed", is_of_a_life=True, worst="most"
            )
        },
        check=budget_needs.a_way_out,
        map_note="The budget: {budget}.",
        evolutions=3,
        heading="The budget",
        lines={"disposal_dv": ("disposal, m/s", ".2f")},
        **_OF_THE_END,
    ),
    Watcher(
        "graveyard",
        variables={
            "graveyard_clearance": Quantity(
                "least height above the protected zone, in 100 years",
                "km",
                is_spanless=True,
                worst="least",
                short="clearance of the protected zone",
            )
        },
        check=budget_needs.a_graveyard,
        nanoseconds_an_orbit=1e8,
        heading="After the last day, and any disposal burn",
        lines={"graveyard_clearance": ("above the protected zone, km", ".1f")},
        **_OF_THE_END,
    ),
    Watcher(
        "total_dv",
        variables={
            "total_dv": Quantity(
                "Δv of the whole budget",
                "m/s",
                note="(transfer + hold + disposal) × (1 + margin). With errors, the hold is `hold_dv_p95`",
                lead=-0.1,
                short="Δv in all",
                **_IF_NOT_HELD,
            )
        },
        depends_on=Budget.keys_of_total,
        lines={"total_dv": ("in all, with the margin, m/s", ".2f")},
        **_OF_A_SUM,
    ),
    Watcher(
        "propellant",
        variables={"propellant": Quantity("propellant", "kg", lead=-0.2, **_IF_NOT_HELD)},
        depends_on=Budget.keys_of_propellant,
        lines={"propellant": ("propellant, kg", ".3f")},
        **_OF_A_SUM,
    ),
    Watcher(
        "thrust_days",
        variables={
            "thrust_days": Quantity("time for which the engine runs", "day", short="engine time", **_IF_NOT_HELD)
        },
        lines={"thrust_days": ("engine's time, days", ".3f")},
        **_OF_A_SUM,
    ),
    Watcher(
        "odds",
        variables={
            "survival": Quantity(
                "share of the samples not lost",
                "1",
                is_fraction=True,
                fall="is lost in every sample",
                lead=0.3,
                worst="least",
                short="odds of lasting",
            ),
            "lifetime_p05": Quantity(
                "5th percentile of the lifetime",
                "day",
                countdown="days until impact, at the 5th percentile",
                worst="least",
                short="lifetime (95% sure)",
            ),
            "lifetime_p95": Quantity(
                "95th percentile of the lifetime",
                "day",
                countdown="days until impact, at the 95th percentile",
                worst="least",
            ),
            "min_altitude_p05": Quantity(
                "5th percentile of the lowest mean periapsis",
                "km",
                in_flight="5th percentile of the lowest altitude, in flight",
                fall="hits the surface in over 5% of the samples",
                lead=0.2,
                worst="least",
                short="lowest altitude (95% sure)",
            ),
            "hold_dv_p95": Quantity(
                "95th percentile of the Δv to hold the limits",
                "m/s",
                note="It is inf if over 5% cannot be held",
                fall="cannot be held in over 5% of the samples",
                fallen_value=np.inf,
                zero="no burns needed",
                lead=0.1,
                worst="most",
                short="Δv to hold (95% sure)",
            ),
        },
        reads=_ERRORS,
        check=needs.limits_for_their_fuel,
        takes_any_date=True,
        map_note="The errors of the injection: {errors}.",
        follows_samples=True,
        heading="With the errors of its injection",
        lines={
            "survival": ("share that last", ".4f"),
            "lifetime_p05": ("lifetime at 5%, days", ".2f"),
            "lifetime_p95": ("lifetime at 95%, days", ".2f"),
            "min_altitude_p05": ("lowest periapsis at 5%, km", ".3f"),
            "hold_dv_p95": ("delta-v at 95%, m/s", ".2f"),
        },
    ),
    Watcher(
        "start",
        variables={
            "start_a": Quantity("semi-major axis at the start", "km", is_spanless=True),
            "start_e": Quantity("eccentricity at the start", "1", is_spanless=True),
            "start_i": Quantity("inclination at the start", "degree", is_spanless=True),
            "start_argp": Quantity("argument of periapsis at the start", "degree", is_spanless=True),
        },
        module="outcome",
        takes_any_date=True,
    ),
    Watcher(
        "keeping",
        variables={
            "keep_dv": Quantity(
                "yearly Δv to keep e and ω",
                "m/s/year",
                note="This fixed policy resets both every `keep_every` days. For the least fuel, use `[hold]`",
                is_spanless=True,
                fall="falls between burns",
                fallen_value=np.nan,
                lead=4,
                worst="most",
            ),
            "keep_min_altitude": Quantity(
                "lowest mean periapsis altitude while kept",
                "km",
                fall="falls between burns",
                worst="least",
                short="lowest altitude while kept",
            ),
        },
        details={"keep_every": Quantity("between burns: time", "day")},
        check=needs.some_burns,
        attributes=needs.burn_interval,
        takes_any_date=True,
        flight_note="Keeping acts on mean elements, so keep_dv and keep_min_altitude come from the mean theory.",
        map_note="An estimate for one simple policy: e and ω are put back every {solve_keep_every:.4g} days. For the "
        "least fuel, give limits under [hold].",
        evolutions=1,
        heading="With e and argp put back (an estimate)",
        lines={
            "keep_every": ("every, days", ".2f"),
            "keep_dv": ("delta-v, m/s a year", ".1f"),
            "keep_min_altitude": ("lowest periapsis, km", ".3f"),
        },
    ),
    Watcher(
        "wander",
        details={"wander": Quantity("wander from the design", "1", worst="most")},
        lines={"wander": ("wander: rms change of e and i", ".6f")},
    ),
    Watcher(
        "shadow",
        variables={
            "max_eclipse": Quantity(
                "longest eclipse", "minute", note="It needs an epoch, as do the next two", lead=5, worst="most"
            ),
            "ltan_drift": Quantity(
                "largest drift of the node's local time",
                "minute",
                note="It counts on past 12 hours",
                worst="most",
                short="drift in local time",
            ),
        },
        check=needs.a_date,
        tolerances={"max_eclipse": Tolerance(1), "ltan_drift": Tolerance(1)},
        nanoseconds=5e3,
        lines={
            "max_eclipse": ("longest eclipse, min", ".1f"),
            "ltan_drift": ("largest local time drift, min", ".1f"),
        },
    ),
    Watcher(
        "darkness",
        variables={
            "max_darkness": Quantity(
                "longest darkness, with the neighbour's shadow",
                "minute",
                lead=5.5,
                worst="most",
                short="longest darkness",
            )
        },
        details={"darkness_day": Quantity("in the longest darkness: time", "day")},
        check=needs.a_date,
        tolerances={"max_darkness": Tolerance(1)},
        nanoseconds=7e3,
        lines={"max_darkness": ("longest darkness, min", ".1f"), "darkness_day": ("that is on day", ".2f")},
    ),
    Watcher(
        "contact",
        variables={
            "contact": Quantity(
                "share of the time in contact with the site", "1", lead=0.4, short="time in contact", **_OF_THE_TIME
            ),
            "max_gap": Quantity(
                "longest gap in contact with the site",
                "hour",
                is_of_a_life=True,
                lead=0.6,
                short="longest gap in contact",
            ),
            "passes": Quantity("passes a day, over all sites and craft", "1/day", is_of_a_life=True, short="passes"),
            "pass_minutes": Quantity(
                "mean length of a pass",
                "minute",
                note="A pass is one craft's time in view of one site",
                is_of_a_life=True,
            ),
            "contact_one_lost": Quantity(
                "contact without the craft that is missed most",
                "1",
                short="time in contact with one craft lost",
                **_OF_THE_TIME,
            ),
        },
        module="contact",
        reads=_SITE,
        check=needs.craft_to_lose,
        tolerances={"max_gap": Tolerance(0.1)} | dict.fromkeys(("contact", "contact_one_lost"), Tolerance(0.001, 0.02)),
        depends_on_longitude=True,
        map_note="The site: {site}.",
        nanoseconds=4e3,
        nanoseconds_a_pass=2.2e3,
        heading="Contact with the site",
        lines={
            "contact": ("share of the time", ".4f"),
            "max_gap": ("longest gap, hours", ".2f"),
            "passes": ("passes a day", ".2f"),
            "pass_minutes": ("mean pass, min", ".2f"),
            "contact_one_lost": ("share without one craft", ".4f"),
        },
    ),
    Watcher(
        "relay",
        variables={
            "relay_contact": Quantity(
                "share of the time in contact with the site and the Earth",
                "1",
                note="At the Moon, for craft that see the Earth's centre",
                lead=0.5,
                short="time linked to the Earth",
                **_OF_THE_TIME,
            )
        },
        module="contact",
        reads=_SITE,
        check=needs.the_moon,
        tolerances={"relay_contact": Tolerance(0.001, 0.02)},
        depends_on_longitude=True,
        map_note="The site: {site}.",
        nanoseconds=4e3,
        nanoseconds_a_pass=2.2e3,
        heading="Contact with the site",
        lines={"relay_contact": ("share with the Earth too", ".4f")},
    ),
    Watcher(
        "coverage",
        variables={
            "coverage": Quantity(
                "share of the time that the area is served",
                "1",
                note="Averaged over its places",
                lead=0.35,
                short="coverage",
                **_OF_THE_TIME,
            ),
        },
        tolerances={"coverage": _SHARE},
        details={"coverage_sampled": Quantity("the shares are from a sample of instants", "1", "bool")},
        nanoseconds_a_pass=4e4,
        lines={"coverage": ("share of the time served", ".5f")},
        **_OF_AN_AREA,
    ),
    Watcher(
        "one_lost",
        variables={
            "coverage_one_lost": Quantity(
                "coverage without the craft that is missed most",
                "1",
                short="coverage with one craft lost",
                **_OF_THE_TIME,
            )
        },
        check=needs.craft_to_lose,
        tolerances={"coverage_one_lost": Tolerance(0.001, 0.1)},
        nanoseconds_a_pass=4e4,
        lines={"coverage_one_lost": ("without one craft", ".5f")},
        **_OF_AN_AREA,
    ),
    Watcher(
        "worst_place",
        variables={
            "coverage_worst": Quantity(
                "share of the time that the worst place is served",
                "1",
                note="It is 0 if any place is never served",
                zero="a place is never served",
                short="coverage of the worst place",
                **_OF_THE_TIME,
            )
        },
        details={
            "worst_latitude": Quantity("of the place that is served least: latitude", "degree"),
            "worst_longitude": Quantity("of the place that is served least: east longitude", "degree"),
        },
        tolerances={"coverage_worst": Tolerance(0.001, 0.1)},
        nanoseconds_a_pass=2e4,
        lines={
            "coverage_worst": ("share at the worst place", ".5f"),
            "worst_latitude": ("its latitude, deg", ".2f"),
            "worst_longitude": ("its east longitude, deg", ".2f"),
        },
        **_OF_AN_AREA,
    ),
    Watcher(
        "worst_day",
        variables={
            "coverage_worst_day": Quantity(
                "share served of the worst place's worst 24 hours",
                "1",
                short="coverage of the worst place and day",
                **_OF_THE_TIME,
            )
        },
        tolerances={"coverage_worst_day": Tolerance(0.02, 0.1)},
        nanoseconds_a_pass=3e3,
        lines={"coverage_worst_day": ("share of its worst day", ".5f")},
        **_OF_AN_AREA,
    ),
    Watcher(
        "revisit",
        variables={
            "revisit_max": Quantity(
                "longest gap at any place of the area",
                "hour",
                note="It is the whole span if any place is never served",
                is_of_a_life=True,
                lead=0.34,
                short="longest revisit",
            )
        },
        details={
            "revisit_latitude": Quantity("of the longest gap: latitude", "degree"),
            "revisit_longitude": Quantity("of the longest gap: east longitude", "degree"),
        },
        tolerances={"revisit_max": _GAP},
        nanoseconds_a_pass=5e3,
        lines={
            "revisit_max": ("longest gap, hours", ".2f"),
            "revisit_latitude": ("at latitude, deg", ".2f"),
            "revisit_longitude": ("and east longitude, deg", ".2f"),
        },
        **_OF_AN_AREA,
    ),
    Watcher(
        "mean_revisit",
        variables={
            "revisit_mean": Quantity(
                "mean gap at a place of the area",
                "hour",
                note="A place with no gap counts as 0",
                is_of_a_life=True,
                short="mean revisit",
            )
        },
        tolerances={"revisit_mean": _GAP},
        nanoseconds_a_pass=2e4,
        lines={"revisit_mean": ("mean gap, hours", ".2f")},
        **_OF_AN_AREA,
    ),
    # These two give arrays along the request's `history_days`.
    Watcher("history", module="history", takes_any_date=True),
    Watcher("lighting", module="history"),
)

WATCHED = {name: watcher for watcher in WATCHERS for name in watcher.variables}
"""The variables that a grid can ask for, each with its watcher."""

READS = {watcher.reads.table.section: watcher.reads for watcher in WATCHERS if watcher.reads}
"""The tables that watchers read, by their names in a file."""


def watchers_of(variables: Collection[str]) -> list[Watcher]:
    """Those that give any of these."""
    return [watcher for watcher in WATCHERS if not watcher.variables.keys().isdisjoint(variables)]


def evolutions_after(request: Request) -> int:
    """How many more its watchers make of each start, once that has been followed."""
    rows = [watcher for watcher in WATCHERS if watcher.name in request.watchers]
    return sum(watcher.evolutions for watcher in rows) + samples_of(request)


def samples_of(request: Request) -> int:
    """How many are followed about each start."""
    is_asked = any(watcher.follows_samples for watcher in WATCHERS if watcher.name in request.watchers)
    return request.table(Errors).samples if is_asked and request.has(Errors) else 0
