"""One grammar for plain text and pasted LaTeX. It knows the notation and nothing of the values.

Text passes through ``scanning`` (tokens), ``layout`` (brackets, rows and columns), ``formula.lark`` (a tree)
and ``building`` (SymPy). What is unknown or has two readings is refused with its position.
"""

from symcradle.language.reading import Statement, read_equation, read_expression, read_value

__all__ = ["Statement", "read_equation", "read_expression", "read_value"]
