"""symcradle verify"""

from argparse import ArgumentParser, Namespace

from symcradle.cli.chains import add_chain, chain_from
from symcradle.cli.options import EXIT_STATUS, add_output, emit

SUMMARY = "exact checks of one chain, with its parameters set or left as symbols"
EXAMPLES = (
    "symcradle verify 5 --c 1/4",
    "symcradle verify 9 --a a --alpha alpha",
    "symcradle verify 41 --a a --only spectrum",
)


def configure(parser: ArgumentParser) -> None:
    add_chain(parser)
    parser.add_argument("--only", default="", metavar="LIST", help="run just these checks")
    add_output(parser)


def run(args: Namespace) -> int:
    from symcradle.files.claims import verify

    report = verify(chain_from(args, keep_file=True), *args.only.replace(",", " ").split())
    emit(report, args)
    return EXIT_STATUS[report.verdict]
