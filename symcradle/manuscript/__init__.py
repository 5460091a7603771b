"""From a LaTeX manuscript to a flat list of its mathematics. It understands no formula.

Text passes through ``tokens``, ``expansion`` (with ``expander``, ``macros``, ``conditionals``, ``files`` and
``numbering``), ``displays`` (rows and their numbers), ``pieces`` and ``equations`` (rows joined and split)
and ``passages`` (the prose around them). Each token keeps its file, line and column all the way.
``sources`` finds the main file of a folder or an archive, and ``typesetting`` runs TeX on a copy.
"""

from symcradle.manuscript.passages import Block, Passage, equations_in, is_latex, passages_of

__all__ = ["Block", "Passage", "equations_in", "is_latex", "passages_of"]
