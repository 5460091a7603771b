"""From a LaTeX manuscript to a flat list of its mathematics. It understands no formula.

Text passes through ``tokens``, ``expansion`` (with ``macros``, ``files`` and ``numbering``), ``displays``
(rows and their numbers), ``equations`` (rows joined and split) and ``passages`` (the prose around them).
"""

from symcradle.manuscript.passages import Passage, equations_in, is_latex, passages_of

__all__ = ["Passage", "equations_in", "is_latex", "passages_of"]
