"""symcradle check"""

import os
import sys
from argparse import ArgumentParser, Namespace
from typing import Any

from symcradle.cli import options
from symcradle.errors import InputError

SUMMARY = "prove or refute an identity for every N"
EXAMPLES = (
    "symcradle check 'm_i = m_{N-i}'",
    "symcradle check 'b_i = (K_i + K_{i+1})/m_i' --a a --steps",
    r"symcradle check '\sum_{k=0}^n \binom{n}{k}^2 = \binom{2n}{n}'",
    "symcradle check 'f_n = 2^n - 1' --let 'f_0 = 0' --let 'f_n = 2 f_{n-1} + 1'",
    "symcradle check '|c - 1| = c - 1' --assume 'c > 1'",
    "symcradle check --file paper.tex --parity odd",
    "symcradle check --file source.zip --format lines --mark marked.pdf",
)
_BY_LINE = ("lines", "github")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("equation", nargs="?", metavar="'LHS = RHS'", help="in plain text or LaTeX")
    group = parser.add_argument_group("a manuscript")
    group.add_argument(
        "--file",
        action="extend",
        nargs="+",
        metavar="PATH",
        help="a LaTeX file, its folder or archive, or a text with one formula to a line; may be repeated",
    )
    group.add_argument("--root", metavar="DIR", help=r"the folder under which \input may read")
    group.add_argument("--strict", action="store_true", help="exit 3 also if anything was not read")
    group.add_argument("--mark", metavar="FILE.pdf", help="typeset it, and mark each verdict on its equation")
    group.add_argument("--no-cache", action="store_true", help="keep no certificates for the next run")
    options.add_context(parser)
    options.add_parity(parser)
    options.add_parameters(parser)
    output = options.add_output(parser, more=_BY_LINE)
    output.add_argument("--steps", action="store_true", help="show the cases of the proof")
    output.add_argument("--out", metavar="FILE", help="write the certificate here, for prove --replay")
    options.add_force(output)


def run(args: Namespace) -> int:
    from symcradle.api.check import check

    if args.file is None and args.equation is not None and _is_manuscript(args.equation):
        args.file, args.equation = [args.equation], None
    if (args.equation is None) == (args.file is None):
        raise InputError("give either one equation, in quotes, or --file")
    context = options.context(args)
    if args.file is not None:
        return _referee(args, context)
    if args.root is not None or args.mark is not None or args.strict or args.format in _BY_LINE:
        raise InputError("--root, --mark, --strict and the formats lines and github need --file")
    options.emit(
        result := check(args.equation, out=args.out, force=args.force, **context), args, steps=args.steps
    )
    options.tell_saved(args.out, result.replayed)
    return options.EXIT_STATUS[result.verdict]


def _is_manuscript(text: str) -> bool:
    return "=" not in text and (os.path.exists(text) or text.lower().endswith((".tex", ".zip", ".gz")))


def _referee(args: Namespace, context: dict[str, Any]) -> int:
    from symcradle.referee import check_file

    if args.out is not None:
        raise InputError("--out saves the certificate of one equation, so it does not go with --file")
    own = {"root": args.root, "strict": args.strict, "mark": args.mark, "force": args.force}
    report = check_file(args.file, cache=not args.no_cache, **own, **context)
    if args.format in _BY_LINE:
        sys.stdout.writelines(f"{line}\n" for line in report.lines(github=args.format == "github"))
    else:
        options.emit(report, args, steps=args.steps)
    return options.EXIT_STATUS[report.verdict]
