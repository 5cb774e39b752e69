"""Holding an orbit within limits, with the least fuel.

Between two burn days, the motion is very nearly linear in where it starts. So a few evolutions give its Jacobian, and
the cheapest burns are a linear program. They are followed in the full theory, and the program is set up again about
that path, until the two agree. That is sequential linear programming.

    schedule.py      the burn days, and the sample times between them. A *path* is the orbit at each
    limits.py        how far a path is outside each limit
    impulses.py      what a jump of the elements costs, and the real impulses that make it
    program.py       the linear program, with its cutting planes
    highs.py         the solver
    problem.py       one orbit to hold
    trust_region.py  how far its linear motion is believed
    search.py        the rounds of programs that give its plan
    failures.py      or why it has none
    planning.py      the plans of many orbits, and their held evolution. Start here
    plans.py         the record of those
    launch.py        the start of a design that is to be held
    flown.py         a plan in unaveraged flight

Sequential linear programming is due to Griffith and Stewart (1961), and cutting planes to Kelley (1960).
"""
