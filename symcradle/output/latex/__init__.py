"""LaTeX and Markdown for formulas and results.

``printer`` writes an expression on one line, in the order that ``ordering`` gives. ``breaking`` cuts it
into ``chunks`` by the estimates of ``measure``; ``equations``, ``prose`` and ``tables`` place them;
``shortening`` names what repeats in a table; ``pages`` and ``notebook`` put whole documents together.
"""

import re
from fractions import Fraction
from math import inf

from sympy import Basic, MatrixBase, sympify
from sympy.printing.latex import LatexPrinter

from symcradle.display import Displayable
from symcradle.errors import InputError, shorten
from symcradle.language.sympy_output import released
from symcradle.output import render
from symcradle.output.document import Document, Equation, flattened
from symcradle.output.latex import notebook, pages, prose
from symcradle.output.latex.equations import display
from symcradle.output.latex.printer import Printer

__all__ = ["bare_equations", "latex", "markdown", "math_mode"]

_LABEL = re.compile(r"[A-Za-z0-9][A-Za-z0-9:._/+-]{0,99}")
_ORDERS = (None, "lex", "grlex", "grevlex", "rev-lex", "rev-grlex", "rev-grevlex", "old", "none")
_MODES = ("plain", "inline", "equation", "equation*")


def latex(
    obj: object,
    *,
    standalone: bool = False,
    label: str | None = None,
    columns: int | None = 1,
    bare: bool = False,
    **settings: object,
) -> str:
    r"""LaTeX for an expression, a relation or a result such as a chain.

    An expression gives a fragment for math mode, and with ``label`` a numbered equation. A result gives a
    fragment for the body of a manuscript. ``standalone`` makes either a whole document. Formulas and tables
    are broken to fit one column of a page with this many ``columns``; None breaks nothing. ``bare`` gives
    only a result's equations, and ``digits`` gives decimals. A result takes the other flags of its command,
    such as ``steps``; the remaining settings are those of ``sympy.latex``.

    >>> from symcradle import formula
    >>> print(latex(formula("mass", parity="even")))
    \frac{(-N)_{i} (c)_{i} (1 - j - c)_{i}}{i! \, (c - j)_{i} (1 - N - c)_{i}}
    """
    width, digits = _width(columns), settings.pop("digits", None)
    if label is not None and not (isinstance(label, str) and _LABEL.fullmatch(label)):
        rule = "must be 1 to 100 ASCII letters, digits or : . _ / + -, and start with a letter or digit"
        raise InputError(f"label = {shorten(repr(label))} {rule}")
    if isinstance(obj, Displayable | Document):
        laid_out, settings = _document(obj, digits, settings)
        printer = _printer({"full_prec": True} | settings)
        if bare:
            if standalone or label is not None:
                raise InputError("bare is LaTeX with nothing around it: drop standalone and label")
            return bare_equations(laid_out, columns=columns)
        text = pages.body(laid_out, printer, width, columns=columns or 1, label=label, alone=standalone)
        if not standalone:
            return f"% In the preamble: {pages.packages(text)}\n{text}"
    else:
        text = _expression(_as_sympy(obj, digits), settings, width, label, standalone)
    return pages.standalone_document(text, columns or 1) if standalone else text


def bare_equations(obj: Displayable | Document, *, columns: int | None = 1) -> str:
    """Only the equations of a result, each as a fragment for math mode, without their conditions."""
    equations = [block for block in flattened(_laid_out(obj).blocks) if isinstance(block, Equation)]
    shown = (display(Equation(each.left, each.right), Printer(), _width(columns)) for each in equations)
    return "\n\n".join(each.formula() for each in shown)


def math_mode(result: Displayable | Document, printer: LatexPrinter | None = None) -> str:
    """A result as one formula that MathJax, KaTeX and pdflatex accept, with the settings of ``printer``."""
    usual = LatexPrinter()._settings
    given = {} if printer is None else printer._settings
    changed = {
        name: given[name] for name in Printer._default_settings if given.get(name, usual[name]) != usual[name]
    }
    return notebook.math_document(_laid_out(result), Printer({"full_prec": True} | changed))


def markdown(result: Displayable | Document, *, level: int = 3) -> str:
    """A result as GitHub's Markdown with ``$`` formulas. Its title is a heading of this level."""
    return notebook.markdown_document(_laid_out(result), Printer({"full_prec": True}), level)


def _width(columns: int | None) -> float:
    if columns is not None and (type(columns) is not int or columns not in pages.WIDTHS):
        raise InputError(f"columns = {shorten(repr(columns))} must be 1, 2 or None")
    return inf if columns is None else pages.WIDTHS[columns]


def _laid_out(obj: Displayable | Document) -> Document:
    return obj if isinstance(obj, Document) else render.on_screen(obj)


def _document(
    obj: Displayable | Document, digits: object, given: dict[str, object]
) -> tuple[Document, dict[str, object]]:
    """The layout under the options that its view has, and the settings that are left for the printer."""
    given = given if digits is None else given | {"digits": digits}
    options = {} if isinstance(obj, Document) else render.view_options(obj, given)
    for name in (given.keys() - options.keys()) & {"digits", "steps", "show", "modes"}:
        raise InputError(f"{name} does not apply to a {type(obj).__name__}")
    laid_out = obj if isinstance(obj, Document) else render.document(obj, **options)
    return laid_out, {name: each for name, each in given.items() if name not in options}


def _printer(settings: dict[str, object]) -> Printer:
    for name in settings:
        if name not in Printer._default_settings:
            raise InputError(f"{shorten(repr(name))} is not an option of latex or of sympy.latex")
    if settings.get("mode", "plain") not in _MODES:
        raise InputError(f"mode = {shorten(repr(settings['mode']))} must be one of {', '.join(_MODES)}")
    if settings.get("order") not in _ORDERS:
        raise InputError(f"order = {shorten(repr(settings['order']))} must be one of {_ORDERS}")
    if not isinstance(settings.get("mul_symbol"), str | None):
        raise InputError(f"mul_symbol = {shorten(repr(settings['mul_symbol']))} must be a string or None")
    names = settings.get("symbol_names", {})
    if not isinstance(names, dict) or not all(isinstance(tex, str) and tex for tex in names.values()):
        raise InputError("symbol_names must be a dict from symbols to LaTeX")
    return Printer(settings)


def _as_sympy(obj: object, digits: object) -> Basic:
    if not isinstance(obj, Basic | MatrixBase | int | Fraction | tuple | list) or _has_text(obj):
        raise InputError(f"latex takes a SymPy expression or a result, not a {type(obj).__name__} like this")
    value = sympify(tuple(obj) if isinstance(obj, list) else obj)
    if digits is None:
        return released(value)
    if type(digits) is not int or digits < 1 or not hasattr(value, "evalf"):
        raise InputError(f"digits = {shorten(repr(digits))} must be a positive integer, for an expression")
    return value.evalf(digits)


def _has_text(obj: object) -> bool:
    """Whether a list holds anything but values. SymPy would run text as Python."""
    return isinstance(obj, tuple | list) and not all(isinstance(each, Basic | int | Fraction) for each in obj)


def _expression(
    expr: Basic, settings: dict[str, object], width: float, label: str | None, standalone: bool
) -> str:
    printer, mode = _printer(settings), settings.get("mode", "plain")
    if label is not None and mode in ("inline", "equation*"):
        raise InputError(f"a label needs a numbered equation, not mode = {mode!r}")
    if mode == "inline":
        text = prose.in_text(prose.line_chunks(expr, printer, width), width)
        return rf"\raggedright {text}" if standalone else text
    equation, numbered = Equation(None, expr), label is not None or mode == "equation"
    if mode == "plain" and not (numbered or standalone):
        return display(equation, printer, width).formula()
    if settings.get("itex") and label is None:
        return f"$${display(equation, printer, width).formula()}$$"
    return pages.displays(equation, printer, width, label, numbered=numbered)
