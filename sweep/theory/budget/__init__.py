"""The Δv of getting to an orbit, and of leaving it. All is in two-body motion, but for the decay in deorbit.py.

transfers.py   the cheapest impulses between two ellipses, with the time free. routes.py has the kinds that it tries,
               and simplex.py its search
apsidal.py     what has a closed form: burns at an apsis, capture from a hyperbola, and spirals
deorbit.py     the least burn after which drag ends an orbit in time
endings.py     an impact, and the graveyard
"""
