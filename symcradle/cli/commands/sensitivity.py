"""symcradle sensitivity"""

import os
from argparse import ArgumentParser, Namespace

from symcradle.cli.chains import add_chain, add_digits, chain_from, digits
from symcradle.cli.options import add_output, emit

SUMMARY = "how errors in the masses and springs move the eigenvalues and spoil the transfer"
EXAMPLES = (
    "symcradle sensitivity 4 --c 1/2",
    "symcradle sensitivity 20 --c 1/4 --digits 6 --format csv",
    "symcradle sensitivity chain.csv --format json",
)


def configure(parser: ArgumentParser) -> None:
    add_chain(parser)
    add_digits(add_output(parser, mathematica=True))


def run(args: Namespace) -> int:
    if args.file is None and args.N is not None and _is_file(args.N):
        args.file, args.N = args.N, None
    emit(chain_from(args).sensitivity, args, digits=digits(args))
    return 0


def _is_file(word: str) -> bool:
    """A whole number is N, even if a file has that name."""
    return not word.isdigit() and (word == "-" or os.path.exists(word) or any(map(str.isalpha, word)))
