"""Decide a user's identity on its whole range.

``claim`` fixes the range. ``counterexamples`` tests the formula at points through ``evaluation``, and
``prover`` argues for all of them through ``normal_form``. The two routes share only the tree, and ``verdict``
joins them.
"""

from symcradle.identities.entry import check_statement

__all__ = ["check_statement"]
