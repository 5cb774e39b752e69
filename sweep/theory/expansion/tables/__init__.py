"""A field's averaged potential as a table, so that a step of evolution costs the same at any degree.

a is constant in the averaged motion. For one a, with ϖ = Ω + ω, the potential over n² a² is a power series in e:

    P = Σ_d e^d Σ_k Re(A_dk(i, Ω) exp(ikϖ)),        for k = d, d − 2, ... down to 0 or 1

The whole field is in the *terms* A_dk, and a few dozen of them are enough. They are tabulated in rows of i and columns
of Ω. With ϖ in place of ω they do not change with Ω on the equator, so nothing is singular there. A retrograde orbit is
a prograde one run backward, so the rows stop just past 90°.

An orbit stays within a few degrees of one inclination. So the table is made a *band* of eight rows at a time, when an
orbit first needs it. A band depends on the field and on a alone, so no result depends on which were made before.

    lookup.py    what compiled code holds, and how it reads the rates from it
    bands.py     how one band is made
    cache.py     which bands are kept
"""
