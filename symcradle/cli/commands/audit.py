"""symcradle audit"""

from argparse import ArgumentParser, Namespace

from symcradle.cli import options

SUMMARY = "judge the equations of arXiv:2108.09386 as they are printed"
EXAMPLES = (
    "symcradle audit",
    "symcradle audit 60",
    "symcradle audit 52-53,63 'after 103'",
    "symcradle audit --standalone > audit.tex",
)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "equations",
        nargs="*",
        metavar="EQUATION",
        help="60, (60), 52-53, 52,53 or a claim such as 'after 103'; a misprint among them gives exit "
        "status 1 (default: all, as a report with exit status 0)",
    )
    options.add_output(parser)


def run(args: Namespace) -> int:
    from symcradle.paper.audit import audit

    words: list[str] = []
    for word in args.equations:  # a claim need not be quoted
        words.append(f"{words.pop()} {word}" if words and words[-1].endswith(("before", "after")) else word)
    result = audit(*words)
    options.emit(result, args)
    # The whole audit expects misprints, and fails only on one that it cannot correct.
    unmended = (each.correction is None or each.correction.verdict == "refuted" for each in result.misprints)
    if any(unmended) or (result.misprints and not result.whole):
        return options.EXIT_STATUS["refuted"]
    verdicts = [found.verdict for each in result for found in (each.judgement, each.correction) if found]
    return options.EXIT_STATUS["undecided"] if "undecided" in verdicts else 0
