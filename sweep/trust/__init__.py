"""When an answer cannot be trusted, and what to do about it. Every caution is worded in this package.

cautions.py lists the checks of an orbit, and sampling.py chooses the orbits to check when there are many. outcomes.py
has those that come from following one solution. omitted.py estimates the sizes of what is left out.
"""
