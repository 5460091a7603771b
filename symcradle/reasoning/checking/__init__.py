"""Decide a user's identity for every N.

``claim`` fixes what a formula means. ``search`` tests it at points through ``direct``, and ``prover``
argues for all of them through ``normal``; the two routes share only the closed forms. ``verdict`` joins them.
"""

from symcradle.reasoning.checking.entry import check, check_file, check_statement

__all__ = ["check", "check_file", "check_statement"]
