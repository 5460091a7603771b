"""From the formulas of a family to its spectrum and closed forms, for every N.

``lattices``, ``patterns`` and ``forms`` propose; ``small_matrices`` tests at small N; ``proofs`` has the
checker accept a certificate. Only the last two give verdicts.
"""
