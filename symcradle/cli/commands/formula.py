"""symcradle formula"""

from argparse import ArgumentParser, Namespace

from symcradle.cli import options
from symcradle.errors import InputError

SUMMARY = "closed forms for general N"
EXAMPLES = (
    "symcradle formula                    # list them",
    "symcradle formula mass spring --parity odd",
    "symcradle formula mass --a a --alpha alpha --standalone > masses.tex",
    "symcradle formula u --parity even --bare",
    "symcradle formula weight --family dual-hahn",
)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="the formulas to show (default: list them)")
    options.add_parity(parser)
    options.add_parameters(parser)
    options.add_variant(parser)
    output = options.add_output(parser, mathematica=True)
    output.add_argument("--bare", action="store_true", help="LaTeX: only the equations, for math mode")


def run(args: Namespace) -> int:
    from symcradle.output.latex import bare_equations
    from symcradle.output.views.formulas import formulas

    given = options.family(args) | options.parameters(args) | options.variant(args)
    result = formulas(*args.names, parity=args.parity, **given)
    if not args.bare:
        options.emit(result, args)
    elif not args.names:
        raise InputError("--bare needs the name of a formula")
    elif args.format not in (None, "latex") or args.standalone or args.label is not None:
        raise InputError("--bare is LaTeX with nothing around it: drop --standalone, --label or --format")
    else:
        print(bare_equations(result, columns=args.columns or 1))
    return 0
