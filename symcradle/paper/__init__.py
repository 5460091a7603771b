"""The formulas of arXiv:2108.09386 as printed, and the audit that judges them.

``source`` loads the two TOML files and ``reading`` turns their LaTeX into SymPy. ``evaluating`` compares the
sides on the ``specimens`` of their ``settings``, with the values that ``meanings`` gives the letters.
``general`` asks ``check`` about every N, and ``audit`` weighs both answers.
"""
