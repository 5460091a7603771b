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
    group.add_argument(
        "--replay", metavar="PATH", help="check a directory of certificates, or one from check or derive"
    )
    options.add_force(options.add_output(parser))


def run(args: Namespace) -> int:
    from symcradle.paper.proving import prove, replay

    if args.replay is None:
        result = prove(*args.theorems, out=args.out, force=args.force)
    else:
        result = replay(args.replay, *args.theorems)
    options.emit(result, args, out=args.out)
    return options.EXIT_STATUS[result.verdict]
