"""Find closed forms.

``first_order``, ``interpolation``, ``simplification`` and ``piecewise`` only propose formulas. One is
returned when ``check`` has accepted it, and with that verdict.
"""

from symcradle.closed_forms.entry import derive

__all__ = ["derive"]
