"""Turn a proved claim into a certificate, and have the checker replay it.

``statement`` writes the claim in the checker's language. ``proofs`` grows its tree of cases by running the
checker's rules, and ``steps`` finds what they ask for about each sum. None of this is trusted.
"""
