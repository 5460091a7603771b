"""symcradle prove"""

from argparse import ArgumentParser, Namespace

from symcradle.cli import options

SUMMARY = "prove the theorems for every N, or check their certificates"
EXAMPLES = (
    "symcradle prove",
    "symcradle prove spectrum transfer",
    "symcradle prove --out certificates",
    "symcradle prove --replay certificates",
    "symcradle prove gamma --standalone > gamma.tex",
)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "theorems", nargs="*", metavar="THEOREM", help="default: all, which also lists their names"
    )
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--out", metavar="DIR", help="write the certificates and their checker here")
    group.add_argument("--replay", metavar="DIR", help="check the certificates that are here")
    options.add_output(parser)


def run(args: Namespace) -> int:
    from symcradle.reasoning.proving import prove, replay

    result = (
        prove(*args.theorems, out=args.out) if args.replay is None else replay(args.replay, *args.theorems)
    )
    options.emit(result, args, brief=args.format in ("table", "csv") or not (args.format or _for_latex(args)))
    return options.EXIT_STATUS[result.verdict]


def _for_latex(args: Namespace) -> bool:
    return args.standalone or args.label is not None or args.columns is not None
