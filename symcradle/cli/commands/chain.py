"""symcradle chain"""

from argparse import ArgumentParser, Namespace

from symcradle.cli.chains import add_chain, add_lists, chain_from, list_options
from symcradle.cli.options import add_output, emit

SUMMARY = "the masses, springs and spectrum of one chain of a family"
EXAMPLES = (
    "symcradle chain 5 --c 1/4",
    "symcradle chain 4 --a 1/2 --c 1 --ends fixed-free",
    "symcradle chain 3 --alpha alpha --format latex",
    "symcradle chain 6 --c 1/2 --remove 1,2",
    "symcradle chain 5 --family krawtchouk --set p=1/3",
    "symcradle chain 200 --rho 3 --Z 8 --digits 20 --format csv",
)


def configure(parser: ArgumentParser) -> None:
    add_chain(parser, from_file=False)
    add_lists(add_output(parser, mathematica=True))


def run(args: Namespace) -> int:
    emit(chain_from(args), args, **list_options(args))
    return 0
