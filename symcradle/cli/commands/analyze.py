"""symcradle analyze"""

from argparse import ArgumentParser, Namespace

from symcradle.cli.chains import add_lists, list_options
from symcradle.cli.options import add_output, emit

SUMMARY = "the spectrum and behaviour of given masses and springs, or of a matrix"
EXAMPLES = (
    "symcradle analyze chain.csv",
    "echo '[[0, 1, 0], [2, 0, 2], [0, 1, 0]]' | symcradle analyze -",
    "symcradle analyze chain.json --show weight --digits 30",
    "symcradle chain 5 --c 1/4 --digits 3 --format csv | symcradle analyze - --time '4*pi'",
)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a table or JSON with mass and spring, b and u, d and e, or B and J; or a tridiagonal matrix "
        "as rows, in LaTeX or in Matrix Market format; - is standard input",
    )
    parser.add_argument("--time", metavar="T", help="also give the momentum that has arrived at this time")
    add_lists(add_output(parser, mathematica=True))


def run(args: Namespace) -> int:
    from symcradle.chains.evolution import State
    from symcradle.chains.motion import Start
    from symcradle.files.chain_file import analyze

    options, chain = list_options(args), analyze(args.file)
    if args.time is not None:
        start = Start.read(chain._model)
        options["state"] = State.at(chain, args.time, start, options["digits"], most_waves=0)
    emit(chain, args, analysis=True, **options)
    return 0
