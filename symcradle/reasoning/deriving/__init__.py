"""Find closed forms.

``guessing``, ``fitting``, ``shapes`` and ``covering`` only propose formulas. One is returned when the checker
has accepted it, and with the checker's verdict.
"""

from symcradle.reasoning.deriving.entry import derive

__all__ = ["derive"]
