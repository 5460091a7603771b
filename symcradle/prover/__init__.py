"""Find certificates. None of this is trusted: only their replay makes a theorem.

``certificates`` is the way in. ``trees`` grows the tree of cases by running the checker's rules. ``search``
answers their questions about signs, and ``steps`` and ``spans`` those about sums, with FLINT behind them in
``algebra`` and ``writing``. ``statement`` and ``expressions`` carry formulas to the checker's terms and back.
"""
