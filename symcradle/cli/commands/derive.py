"""symcradle derive"""

from argparse import ArgumentParser, Namespace

from symcradle.cli import options

SUMMARY = "the shortest closed form of an expression, sum or limit"
EXAMPLES = (
    "symcradle derive 'm_i/m_0' --c 1/2",
    "symcradle derive 'sum(m_i, i, 0, N)' --steps",
    "symcradle derive 'm_i/m_0' --a a --c 1 --format latex",
    "symcradle derive 'm_i/m_0' --as 'c->1'",
    "symcradle derive 'm_i' --as 'N->oo' --along 'i = x*N' --leading",
)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("expression", metavar="'EXPRESSION'", help="in plain text or LaTeX")
    parser.add_argument("--as", dest="tends", metavar="'c->1'", help="take a limit: 'a->0', 'c->1', 'N->oo'")
    parser.add_argument(
        "--along", action="append", metavar="'i = x*N'", help="what moves with it; may be repeated"
    )
    parser.add_argument("--leading", action="store_true", help="the leading term in place of the limit")
    options.add_context(parser)
    options.add_parity(parser)
    options.add_parameters(parser)
    output = options.add_output(parser, mathematica=True)
    output.add_argument("--steps", action="store_true", help="show the derivation")
    output.add_argument("--out", metavar="FILE", help="write the certificate here, for prove --replay")
    options.add_force(output)


def run(args: Namespace) -> int:
    from symcradle.api.derive import derive

    result = derive(
        args.expression,
        tends=args.tends,
        along=args.along,
        leading=args.leading,
        out=args.out,
        force=args.force,
        **options.context(args),
    )
    options.emit(result, args, steps=args.steps)
    options.tell_saved(args.out, bool(result.theorems))
    return options.EXIT_STATUS[result.verdict]
