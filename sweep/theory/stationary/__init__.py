"""Orbits that stay over one longitude, which is their *slot*. They are flown: averaging drops what moves them.

    belt.py         the stationary orbit, and the push that the tesserals give along it
    longitudes.py   how far a flight is from its slot
    tuning.py       the start that stays there
    libration.py    where it goes if it is left alone
    hill.py         the linear motion about a flight, and what an impulse does to that
    program.py      the cheapest impulses that keep the box, in that motion
    planes.py       the impulses that keep the inclination, from a plan of holding/
    keeping.py      a plan flown with feedback, and the rounds of flights and programs. Start here

An *offset* is the angle by which the spacecraft is ahead of its slot, in degrees: east, if the body turns eastward.

For the subject, see Soop (1994), Handbook of Geostationary Orbits.
"""
