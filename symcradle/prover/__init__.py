"""Turn a proved claim into a certificate, and have the checker replay it.

``statement`` writes the claim in the checker's language. ``proofs`` grows its tree of cases by running the
checker's rules. ``search`` answers their questions about signs, and ``steps`` those about sums. None of this
is trusted.
"""
