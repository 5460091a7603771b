"""Find closed forms.

``first_order``, ``interpolation``, ``simplification`` and ``piecewise`` only propose formulas. One is
returned when ``check`` has accepted it, and with that verdict.
"""
