"""From text to a formula with a meaning. No text is run as Python.

``typography``, ``scanning``, ``series``, ``layout``, ``formula.lark`` and ``building`` make a ``tree`` of
plain text or LaTeX, and know no letter. A ``context`` then gives the tree its meaning. What is unknown or has
two readings is refused with its position. ``symbolic`` and ``from_sympy`` lead to SymPy and back.
"""
