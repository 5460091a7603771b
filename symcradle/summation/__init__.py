"""Summation of terms whose neighbours have a rational quotient, in k or in q^k.

``gosper`` sums one term, ``zeilberger`` a combination of its shifts, and ``recurrences`` a term that a few
functions span. This is a search: nothing rests on a result until the checker has verified it.
"""
