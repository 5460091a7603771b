"""symcradle check"""

from argparse import ArgumentParser, Namespace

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
)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("equation", nargs="?", metavar="'LHS = RHS'", help="in plain text or LaTeX")
    parser.add_argument(
        "--file", help="check the displayed equations of a LaTeX file, or the lines of a text"
    )
    options.add_context(parser)
    options.add_parity(parser)
    options.add_parameters(parser)
    output = options.add_output(parser)
    output.add_argument("--steps", action="store_true", help="show the cases of the proof")
    output.add_argument("--out", metavar="FILE", help="write the certificate here, for prove --replay")
    options.add_force(output)


def run(args: Namespace) -> int:
    from symcradle.api.check import check
    from symcradle.referee import check_file

    if (args.equation is None) == (args.file is None):
        raise InputError("give either one equation, in quotes, or --file")
    if args.file is not None and args.out is not None:
        raise InputError("--out saves the certificate of one equation, so it does not go with --file")
    context, shown = options.context(args), {"steps": args.steps, "as_table": args.format == "csv"}
    if args.file is not None:
        options.emit(report := check_file(args.file, **context), args, **shown)
        return options.EXIT_STATUS[report.verdict]
    options.emit(result := check(args.equation, out=args.out, force=args.force, **context), args, **shown)
    options.tell_saved(args.out, result.replayed)
    return options.EXIT_STATUS[result.verdict]
