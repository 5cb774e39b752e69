"""What a choice computes for itself: `prune`, `refine` and `verify`.

    space.py        a case as a position among the grid's cells, and the digits that it may have
    cases.py        computing any list of cases, on the workers, and never twice
    trials.py       what is known of some cases, a stage at a time
    pruning.py      only the cells that can still reach the shortlist
    surrogate.py    a guess at what lies between the cases that are known
    valleys.py      where a search starts, and how it narrows
    proposals.py    which cases to compute next
    refining.py     the best between the grid's points, and the front of a trade-off
    easing.py       which requirements bind the best, and what easing each would gain
    verifying.py    the first row in flight, with enough samples
    searching.py    the last three in turn, and what they found
    planning.py     what all that will take

Every step is settled by the steps before it. So a search that is run again asks for the same cases, and that is how
it resumes: `cases.py` has them in its journal.
"""
