"""Contact with sites: the share of a life for which any is served, the longest time without, and the passes."""

from collections.abc import Iterator

import numpy as np

from sweep.gravity.model import Model
from sweep.inputs.site import Sites
from sweep.theory.coverage import places, sightlines
from sweep.theory.coverage.geometry import Formation
from sweep.theory.coverage.losses import share_without_one
from sweep.theory.coverage.passes import PassTable, described, sunlit_share
from sweep.theory.coverage.places import Service
from sweep.theory.coverage.steps import Steps
from sweep.theory.watchers.formations import formations
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays, SampleTimes, Track, ephemeris_days

_PARTS = 200  # of a life, for its plot
_FIGURES = ("contact", "max_gap", "passes", "pass_minutes")


def sample_times(model: Model, request: Request) -> SampleTimes:
    return SampleTimes(
        ephemeris_days(model, request.days, is_flown=request.is_flown or bool(request.whole_fleet.members))
    )


def contact(track: Track, request: Request) -> Arrays:
    """With a history it has more, for one orbit's reply: see `_in_detail`."""
    of_several = ("contact_one_lost",) if request.has_several_craft else ()
    found = {name: np.full(len(track.starts), np.nan) for name in (*_FIGURES, *of_several)}
    if request.history_days is not None:
        shape = len(track.starts), len(request.table(Sites).each)
        found |= {f"site_{name}": np.full(shape, np.nan) for name in (*_FIGURES, "sunlit")}
        found |= {f"part_{name}": np.full((len(track.starts), _PARTS), np.nan) for name in ("end", *_FIGURES[:2])}
        found["pass_table"] = np.full(len(track.starts), None)

    for n, steps, services in _services_of_each(track, request, sightlines.SITE):
        for name, value in zip(_FIGURES, _figures(services, steps.formation.life), strict=True):
            found[name][n] = value
        for name in of_several:
            found[name][n] = share_without_one(steps, services)
        if request.history_days is not None:
            _in_detail(found, n, track, request, steps.formation, services)
    return found


def relay(track: Track, request: Request) -> Arrays:
    """The same share at lunar sites, counting only the craft that also see the Earth's centre."""
    found = {"relay_contact": np.full(len(track.starts), np.nan)}
    if request.history_days is not None:
        found["site_relay_contact"] = np.full((len(track.starts), len(request.table(Sites).each)), np.nan)
    for n, steps, services in _services_of_each(track, request, sightlines.SITE_AND_EARTH):
        found["relay_contact"][n] = places.share_of(places.any_served(services), steps.formation.life)
        if request.history_days is not None:
            found["site_relay_contact"][n] = [places.share_of(each.served, steps.formation.life) for each in services]
    return found


def _services_of_each(track: Track, request: Request, kind: int) -> Iterator[tuple[int, Steps, list[Service]]]:
    """For each fleet that has a life: its index, its craft, and what they do for each site."""
    sites = request.table(Sites).each
    needs_sun = any(site.min_sun is not None for site in sites) or request.history_days is not None
    has_sky = kind == sightlines.SITE_AND_EARTH or bool(needs_sun and track.model.sky)
    for n, formation in formations(track, request, has_sky=has_sky):
        steps = Steps(formation, lambda _: track.on_progress(0))
        services = [Service.of(steps, places.sight_of(formation, site, kind), site) for site in sites]
        yield n, steps, services


def _figures(services: list[Service], life: float) -> tuple[float, float, float, float]:
    """The _FIGURES of some sites together."""
    served, lengths = (
        places.any_served(services),
        np.concatenate([each.passes.end - each.passes.begin for each in services]),
    )
    minutes = 1440 * float(lengths.mean()) if len(lengths) else np.nan
    return places.share_of(served, life), 24 * places.longest_gap(served, life), len(lengths) / life, minutes


def _in_detail(
    found: Arrays, n: int, track: Track, request: Request, formation: Formation, services: list[Service]
) -> None:
    """Fill in an orbit's figures for each site, and for each part of its life; and its passes, if asked for.

    The parts that are not used stay NaN.
    """
    for k, service in enumerate(services):
        for name, value in zip(_FIGURES, _figures([service], formation.life), strict=True):
            found[f"site_{name}"][n, k] = value
        if track.model.sky and len(service.sight.skyline):
            found["site_sunlit"][n, k] = sunlit_share(formation, service.sight)
    period = 360 / track.model.mean_motion(track.starts.a[n])
    for name, values in _by_parts(places.any_served(services), formation.life, period).items():
        found[f"part_{name}"][n, : len(values)] = values
    if request.lists_passes:
        tables = [
            described(formation, each.sight, each.passes, k, track.on_progress) for k, each in enumerate(services)
        ]
        found["pass_table"][n] = PassTable(*map(np.concatenate, zip(*tables, strict=True)))


def _by_parts(served: np.ndarray, life: float, period: float) -> Arrays:
    """The last day of each part, its share in contact, and the hours of the longest gap that touches it.

    A part is a day or more, and whole revolutions, so that the phase of the orbit does not show.
    """
    length, gaps = period * np.ceil(max(life / _PARTS, 1) / period), places.gaps_between(served, life)
    edges = np.r_[length * np.arange(max(int(life / length), 1)), life]
    firsts, lasts = gaps[:, 1].searchsorted(edges[:-1], "right"), gaps[:, 0].searchsorted(edges[1:])
    longest = [np.diff(gaps[first:last]).max(initial=0) for first, last in zip(firsts, lasts, strict=True)]
    shares = np.diff(places.served_until(served, edges)) / np.diff(edges)
    return {"end": edges[1:], "contact": shares, "max_gap": 24 * np.array(longest)}
