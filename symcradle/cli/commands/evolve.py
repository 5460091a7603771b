"""symcradle evolve"""

from argparse import ArgumentParser, Namespace
from math import inf

from symcradle.cli.chains import add_chain, add_digits, chain_from, digits
from symcradle.cli.options import add_output, emit, output_format

SUMMARY = "the momenta and displacements at a given time"
EXAMPLES = (
    "symcradle evolve 5 --c 1/3 --alpha 2/3 --time '2*pi'",
    "symcradle evolve 2 --c 1/2 --time t",
    "symcradle evolve 3 --c 1/2 --time '2*pi' --momenta p,q,0,0",
    "symcradle evolve 20 --c 1/4 --time 1.5 --digits 30",
)
_MOST_WAVES = 6


def configure(parser: ArgumentParser) -> None:
    add_chain(parser)
    group = parser.add_argument_group("motion", "without initial values, mass 0 gets a unit kick")
    group.add_argument("--time", required=True, metavar="T", help="an exact value such as 2*pi, or a symbol")
    group.add_argument("--momenta", metavar="LIST", help="the momenta at t = 0")
    group.add_argument("--displacements", metavar="LIST", help="the displacements at t = 0")
    group.add_argument("--weighted", action="store_true", help="mass-weighted values, given and printed")
    add_digits(add_output(parser, mathematica=True))


def run(args: Namespace) -> int:
    from symcradle.chains.evolution import State
    from symcradle.chains.motion import Start

    chain = chain_from(args)
    start = Start.read(chain._model, args.momenta, args.displacements, args.weighted)
    is_table = output_format(args) == "table"  # it would cut a long sum of cosines short
    emit(State.at(chain, args.time, start, digits(args), _MOST_WAVES if is_table else inf), args)
    return 0
