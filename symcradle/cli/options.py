"""The options that commands share, and the printing that they control."""

import sys
from argparse import ArgumentParser, Namespace
from typing import Any

from symcradle.errors import shorten

EXIT_STATUS = {"proved": 0, "checked": 0, "refuted": 1, "undecided": 3}
_PARAMETERS = {
    "c": "the odd modes have frequencies s + c (default: the symbol c)",
    "a": "the even modes have frequencies |s + a| (default: 0, a free-free chain)",
    "alpha": "the deformation (default: 1/2, a mirror-symmetric chain)",
    "omega": "the unit of frequency (default: 1)",
    "m0": "the first mass (default: 1)",
}


def add_parameters(parser: ArgumentParser) -> Any:
    """--c, --a, --alpha, --omega and --m0. Returns their group."""
    group = parser.add_argument_group("parameters", "exact values: 3/8, 0.375, sqrt(2)/2, a symbol, a+1/2")
    for name, meaning in _PARAMETERS.items():
        group.add_argument(f"--{name}", metavar="VALUE", help=meaning)
    return group


def parameters(args: Namespace) -> dict[str, str]:
    """The parameters that were set, as keyword arguments."""
    return {name: getattr(args, name) for name in _PARAMETERS if getattr(args, name) is not None}


def add_context(parser: ArgumentParser) -> None:
    """--let, --assume and --family."""
    group = parser.add_argument_group("your own letters")
    group.add_argument(
        "--let", action="append", metavar="'H_n = ...'", help="define a letter; may be repeated"
    )
    group.add_argument(
        "--assume",
        action="append",
        metavar="'n even'",
        help="a range, inequality, parity or linear relation; may be repeated",
    )
    group.add_argument(
        "--family", metavar="NAME", help="whose letters b, u, m, K, ... are: para-racah or none"
    )


def context(args: Namespace) -> dict[str, Any]:
    """All that gives a formula its meaning, as keyword arguments."""
    return {name: getattr(args, name) for name in ("let", "assume", "family", "parity")} | parameters(args)


def tell_saved(out: str | None, is_saved: bool) -> None:
    if out is not None:
        said = "the certificate is in" if is_saved else "there is no certificate, so nothing was written to"
        print(f"symcradle: {said} {shorten(out, 200)}", file=sys.stderr)


def add_parity(parser: ArgumentParser) -> None:
    parser.add_argument("--parity", choices=("odd", "even"), help="the parity of N (default: both)")


def add_output(parser: ArgumentParser, formats: tuple[str, ...] = ("table", "json", "csv", "latex")) -> Any:
    """--format and the LaTeX options. Returns their group."""
    group = parser.add_argument_group("output")
    group.add_argument("--format", choices=formats, type=str.lower, help="default: table")
    group.add_argument("--standalone", action="store_true", help="LaTeX: a whole document")
    group.add_argument("--label", help="LaTeX: number the equations, and label them")
    group.add_argument("--columns", type=int, choices=(1, 2), help="LaTeX: columns on the page (default: 1)")
    return group


def emit(result: Any, args: Namespace, **options: Any) -> None:
    """Print a result in the format asked for. The options go to the result's view."""
    from symcradle.errors import InputError
    from symcradle.output.render import document, render

    for_latex = args.standalone or args.label is not None or args.columns is not None
    format = args.format or ("latex" if for_latex else "table")
    if format == "latex":
        from symcradle.output.latex import latex

        laid_out = document(result, **options)
        print(latex(laid_out, standalone=args.standalone, label=args.label, columns=args.columns or 1))
    elif for_latex:
        raise InputError(f"--standalone, --label and --columns need --format latex, not {format}")
    else:
        print(render(result, format, **options))
