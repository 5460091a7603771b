"""The formulas of arXiv:2108.09386 as printed, and the audit that judges them.

``source`` loads the two TOML files and ``reading`` turns their LaTeX into SymPy. ``evaluating`` compares the
sides on the ``specimens`` of each of the ``settings``; ``general`` asks ``check`` and ``prove`` about every N.
"""
