"""The options that commands share, and the printing that they control."""

import re
import sys
from argparse import ArgumentParser, Namespace, _ArgumentGroup
from typing import Any

from symcradle.errors import InputError, shorten

EXIT_STATUS = {"proved": 0, "checked": 0, "refuted": 1, "undecided": 3}
_PARAMETERS = {
    "c": "the odd modes have frequencies s + c (default: the symbol c)",
    "a": "the even modes have frequencies |s + a| (default: 0, a free-free chain)",
    "alpha": "the deformation (default: 1/2, a mirror-symmetric chain)",
    "omega": "the unit of frequency (default: 1)",
    "m0": "the first mass (default: 1)",
}
_LISTS = ("frequencies", "eigenvalues", "weights", "minor")  # their long decimals may be measurements
_LONG_DECIMAL = re.compile(r"(?<![0-9.])(?=[0-9.]{14})[0-9]*\.[0-9]+(?:[eE][-+]?[0-9]{1,3})?")


def add_parameters(parser: ArgumentParser) -> Any:
    """--c, --a, --alpha, --omega, --m0, --family and --set. Returns their group."""
    group = parser.add_argument_group("parameters", "exact values: 3/8, 0.375, sqrt(2)/2, a symbol, a+1/2")
    for name, meaning in _PARAMETERS.items():
        group.add_argument(f"--{name}", metavar="VALUE", help=meaning)
    group.add_argument(
        "--family", metavar="NAME|FILE", help="a bundled family or a family file (default: para-racah)"
    )
    add_values(group)
    return group


def family(args: Namespace) -> dict[str, Any]:
    """--family and --set, as keyword arguments, if they are given."""
    given = {"family": args.family, "values": values(args)}
    return {name: each for name, each in given.items() if each is not None}


def parameters(args: Namespace) -> dict[str, Any]:
    """The parameters that were set, as keyword arguments."""
    return {name: getattr(args, name) for name in _PARAMETERS if getattr(args, name) is not None}


def add_values(group: _ArgumentGroup) -> None:
    group.add_argument(
        "--set", action="append", metavar="NAME=VALUE", help="a parameter of the family; may be repeated"
    )


def values(args: Namespace) -> dict[str, str] | None:
    found: dict[str, str] = {}
    for text in args.set or ():
        name, sign, value = map(str.strip, text.partition("="))
        if not (name and sign) or "=" in value:
            raise InputError(f"--set {shorten(text)} must be one NAME=VALUE, such as p=1/3")
        if name in found:
            raise InputError(f"{shorten(name)} is set twice")
        found[name] = value
    return found or None


def add_context(parser: ArgumentParser) -> None:
    """--let and --assume, and the walls and surgery of the cradle."""
    add_variant(parser)
    group = parser.add_argument_group("your own letters", "with --family none, no letter has a meaning yet")
    group.add_argument(
        "--let", action="append", metavar="'H_n = ...'", help="define a letter; may be repeated"
    )
    group.add_argument(
        "--assume",
        action="append",
        metavar="'n even'",
        help="a range, inequality, parity or linear relation; may be repeated",
    )


def context(args: Namespace) -> dict[str, Any]:
    """All that gives a formula its meaning, as keyword arguments."""
    texts = {name: getattr(args, name) for name in ("let", "assume", "parity")}
    return texts | family(args) | parameters(args) | variant(args)


def add_variant(parser: ArgumentParser) -> None:
    """--ends, --wall and --remove, for the commands that work for general N."""
    group = parser.add_argument_group("walls and surgery", "N and j are those before the surgery")
    group.add_argument(
        "--ends", metavar="KIND", help="fixed-free or free-fixed; a is then a symbol by default"
    )
    group.add_argument("--wall", metavar="VALUE", help="the first wall spring K_0 (default: the paper's)")
    group.add_argument("--remove", metavar="LIST", help="the mode 0, or a neighbouring pair such as 1,2")


def variant(args: Namespace) -> dict[str, Any]:
    given = {name: getattr(args, name, None) for name in ("ends", "wall", "remove")}
    return {name: each for name, each in given.items() if each is not None}


def add_force(group: _ArgumentGroup) -> None:
    group.add_argument("--force", action="store_true", help="replace a file that symcradle did not write")


def refuse_rounded(args: Namespace) -> None:
    """Hold the values that define a chain to the rule for Python's floats."""
    for name in (*_PARAMETERS, "wall", "set", *_LISTS):
        given = getattr(args, name, None) or []
        for text in [given] if isinstance(given, str) else given:
            for decimal in _LONG_DECIMAL.findall(text):
                from symcradle.values import fraction_near, looks_rounded

                fraction = fraction_near(decimal)
                if looks_rounded(decimal) and (fraction is not None or name not in _LISTS):
                    raise InputError(
                        f"--{name} {shorten(text)}: {shorten(decimal)} looks rounded; give the exact value, "
                        f"such as {fraction or '1/3 or sqrt(2)/2'}, or write the decimal as a fraction"
                    )


def tell_saved(out: str | None, is_saved: bool) -> None:
    if out is not None:
        said = "the certificate is in" if is_saved else "there is no certificate, so nothing was written to"
        print(f"symcradle: {said} {shorten(out, 200)}", file=sys.stderr)


def add_parity(parser: ArgumentParser) -> None:
    parser.add_argument("--parity", choices=("odd", "even"), help="the parity of N (default: both)")


def add_output(
    parser: ArgumentParser, *, mathematica: bool = False, more: tuple[str, ...] = ()
) -> _ArgumentGroup:
    """--format and the LaTeX options. Returns their group."""
    formats = ("table", "json", "csv", "latex", *["mathematica"] * mathematica, *more)
    group = parser.add_argument_group("output")
    group.add_argument("--format", choices=formats, type=str.lower, help="default: table")
    group.add_argument("--standalone", action="store_true", help="LaTeX: a whole document")
    group.add_argument("--label", help="LaTeX: number the equations, and label them")
    group.add_argument("--columns", type=int, choices=(1, 2), help="LaTeX: columns on the page (default: 1)")
    return group


def _has_latex_options(args: Namespace) -> bool:
    return args.standalone or args.label is not None or args.columns is not None


def output_format(args: Namespace) -> str:
    return args.format or ("latex" if _has_latex_options(args) else "table")


def emit(result: Any, args: Namespace, **options: Any) -> None:
    """Print a result in the format asked for. The options go to the result's view."""
    from symcradle.output.render import document, stream

    format = output_format(args)
    if format == "latex":
        from symcradle.output.latex import latex

        laid_out = document(result, **options)
        print(latex(laid_out, standalone=args.standalone, label=args.label, columns=args.columns or 1))
    elif _has_latex_options(args):
        raise InputError(f"--standalone, --label and --columns need --format latex, not {format}")
    elif format == "mathematica":
        from symcradle.output.mathematica.scripts import script

        print(script(result, **options))
    else:
        sys.stdout.writelines(stream(result, format, **options))
        print()
