"""symcradle family"""

import sys
from argparse import ArgumentParser, Namespace
from typing import Any

from symcradle.cli import options
from symcradle.errors import shorten

SUMMARY = "the spectrum and closed forms of your own family, for every N"
EXAMPLES = (
    "symcradle family                    # list the bundled ones",
    "symcradle family --b 0 --u 'n*(N+1-n)'",
    "symcradle family --masses 'binomial(N, i)' --springs 'i*binomial(N, i)' --out mine.txt",
    "symcradle family --frequencies 's, s+c'",
    "symcradle family q-para-racah --set a=1",
)
_FORMULAS = {
    "b": "the diagonal, for n = 0..N",
    "u": "the squared off-diagonal, for n = 1..N",
    "masses": "for i = 0..N",
    "springs": "for i = 0..N+1, with 0 at a free end",
    "frequencies": "'EVEN, ODD' in s, or one formula in n: the mirror-symmetric chain with these",
    "eigenvalues": "the same for their squares",
}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("family", nargs="?", metavar="NAME|FILE", help="a bundled family, or a family file")
    group = parser.add_argument_group("or formulas", "in the index, N, j = floor(N/2) and any parameters")
    for name, meaning in _FORMULAS.items():
        group.add_argument(f"--{name}", metavar="FORMULA", help=meaning)
    group.add_argument(
        "--let", action="append", metavar="'A_n = ...'", help="define a letter; may be repeated"
    )
    group.add_argument("--assume", action="append", metavar="'0 < p < 1'", help="may be repeated")
    options.add_values(group)
    options.add_parity(parser)
    output = options.add_output(parser, mathematica=True)
    output.add_argument("--out", metavar="FILE", help="write the family file, with all that is proved")
    output.add_argument("--certificate", metavar="FILE", help="write the proofs here, for prove --replay")
    options.add_force(output)


def run(args: Namespace) -> int:
    from symcradle.api.family import family
    from symcradle.output.views.family import Bundled

    names = ("family", *_FORMULAS, "let", "assume", "parity", "out", "certificate")
    given: dict[str, Any] = {name: getattr(args, name) for name in names} | {"values": options.values(args)}
    if all(each is None for each in given.values()):
        options.emit(Bundled(), args)
        return 0
    options.emit(result := family(**given, force=args.force), args)
    options.tell_saved(args.certificate, bool(result._certificates))
    if args.out is not None:
        is_written = result.verdict != "refuted" and result._stated.lines
        said = "nothing was written to" if not is_written else "the family is in"
        print(f"symcradle: {said} {shorten(args.out, 200)}", file=sys.stderr)
    return options.EXIT_STATUS[result.verdict]
