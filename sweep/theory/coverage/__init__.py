"""What craft see of the ground, and when: accesses, and the figures of merit that come from them.

See Wertz and Larson (1999), Space Mission Analysis and Design, chapter 7. A place is *served* while enough craft count.

    geometry.py     the craft, a circle of latitude, and what counts. All the rest read these three records
    sightlines.py   the accesses of one place, to 0.1 s
    places.py       one place: its passes, and when it is served. A site is such a place, and so is an area of no size
    passes.py       what it sees during those. losses.py has what it would lose with a craft
    areas.py        many places: their figures. layout.py says which places
    steps.py        all the craft at even steps, for the next three
    swaths.py       the accesses of every place on a circle of latitude at once, which tally.py adds up
    slivers.py      the longest gap on a circle, between its places too
    instants.py     many places at single instants, for the limits of dilution.py and for sampled shares
    horizons.py     a skyline from the Moon's terrain
"""
