"""The formulas of arXiv:2108.09386 as printed, and the audit that judges them.

``source`` loads the TOML files and ``reading`` turns their LaTeX into trees. ``evaluating`` compares the
sides on the ``sample_chains`` of their ``settings``, with the values that ``meanings`` gives the letters.
``general`` turns a formula into ``goals`` that imply it for every N, by the ``rules`` and by ``reducing`` its
matrices and sums. ``deciding`` proves the goals, and ``audit`` weighs both answers.
"""
