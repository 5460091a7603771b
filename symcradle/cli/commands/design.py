"""symcradle design"""

from argparse import ArgumentParser, Namespace

from symcradle.cli.chains import add_lists, add_walls_and_surgery, build, list_options
from symcradle.cli.options import add_output, emit

SUMMARY = "the chain that has a given spectrum"
EXAMPLES = (
    "symcradle design --frequencies 0,1,4,15 --m0 209",
    "symcradle design --eigenvalues -3,-1,1,3",
    "symcradle design --frequencies 1,2 --weights 2,1 --m0 2 --wall 2",
    "symcradle design --eigenvalues 1,4,9 --minor 2,6",
)


def configure(parser: ArgumentParser) -> None:
    spectrum = parser.add_mutually_exclusive_group(required=True)
    spectrum.add_argument(
        "--frequencies", metavar="LIST", help="exact values separated by commas, in any order"
    )
    spectrum.add_argument("--eigenvalues", metavar="LIST", help="the squared frequencies")
    spectrum.add_argument(
        "--file",
        metavar="FILE",
        help="a table with a column frequency or eigenvalue and perhaps weight or minor, "
        "a saved chain, or a bare list of frequencies; - is standard input",
    )
    group = parser.add_argument_group("which chain", "with none of the first three it is mirror-symmetric")
    group.add_argument("--alpha", metavar="VALUE", help="deform the mirror-symmetric chain")
    group.add_argument("--weights", metavar="LIST", help="one for each value of the spectrum, up to a factor")
    group.add_argument("--minor", metavar="LIST", help="the eigenvalues without the last row and column")
    group.add_argument("--m0", metavar="VALUE", help="the first mass (default: 1)")
    add_walls_and_surgery(parser)
    add_lists(add_output(parser, mathematica=True))


def run(args: Namespace) -> int:
    from symcradle.files.spectrum_file import design

    names = ("frequencies", "eigenvalues", "file", "weights", "minor", "alpha", "m0")
    given = {name: getattr(args, name) for name in names}
    emit(build(lambda **walls: design(**given, **walls), args), args, **list_options(args))
    return 0
