"""Holding an orbit within limits, with the least fuel.

Between two burn days, the motion is very nearly linear in where it starts. So a few evolutions give its slopes, and the
cheapest burns are a linear program. The plan is then followed in the full theory, and mended until it keeps the limits.

    schedule.py    the burn days, and the looks between them. A *path* is the orbit at each
    limits.py      how far a path is outside each limit
    impulses.py    what a jump of the elements costs, and the real impulses that make it
    program.py     the linear program
    problem.py     one orbit to hold
    search.py      its plan
    failures.py    or why it has none
    planning.py    the plans of many orbits, and their held evolution. Start here
    plans.py       the record of those
    flown.py       a plan in unaveraged flight
"""
