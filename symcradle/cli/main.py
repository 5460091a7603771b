"""Parse the command line, run one command, and turn its outcome into an exit status."""

import argparse
import errno
import io
import os
import re
import stat
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from symcradle import __version__
from symcradle.cli.options import refuse_rounded
from symcradle.errors import InputError, shorten
from symcradle.runtime.limits import DEFAULTS, limits
from symcradle.runtime.progress import showing_progress

COMMANDS = (
    "chain",
    "formula",
    "family",
    "verify",
    "prove",
    "audit",
    "check",
    "derive",
    "design",
    "analyze",
    "evolve",
    "sensitivity",
    "plot",
)
_SEARCHING = ("family", "audit", "check", "derive")  # these work in a second process
_EPILOG = """\
examples:
  symcradle chain 5 --c 1/4
  symcradle formula mass --parity odd --format latex
  symcradle check 'm_i = m_{N-i}'
  symcradle COMMAND --help

exit status: 0 holds, 1 refuted, 2 bad input, 3 undecided"""
_MASK = "\0"  # no word of a real command line has it
_LIKE_AN_OPTION = re.compile(r"-(?!-|(h|[0-9]*)\Z)")


class _Parser(argparse.ArgumentParser):
    """A parser with one-line errors."""

    def __init__(self, **settings: Any):
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        message = message.replace(f"{_MASK}-", "-").replace(r"'\x00-", "'-").replace(r'"\x00-', '"-')
        raise InputError(f"{shorten(message, 300)} (see {self.prog} --help)")


def _parsed(parser: argparse.ArgumentParser, words: Sequence[str]) -> argparse.Namespace:
    """-1/8, -3,-1 and -a+1 are values, so their minus is masked while argparse looks for options."""
    args = parser.parse_args([_MASK + each if _LIKE_AN_OPTION.match(each) else each for each in words])
    return argparse.Namespace(**{name: _unmasked(value) for name, value in vars(args).items()})


def _unmasked(value: object) -> object:
    if isinstance(value, list):
        return list(map(_unmasked, value))
    return value[1:] if isinstance(value, str) and value.startswith(f"{_MASK}-") else value


def _limit(text: str) -> tuple[str, int]:
    text = text.removeprefix(_MASK)
    name, _, value = text.partition("=")
    if not (value.isascii() and value.isdigit() and len(value) < 19):
        raise argparse.ArgumentTypeError(f"{shorten(text)!r} must be NAME=INTEGER")
    return name, int(value)


def build_parser() -> argparse.ArgumentParser:
    description = "Exact closed forms, proofs and LaTeX for analytic Newton's cradles (arXiv:2108.09386)."
    parser = _Parser(prog="symcradle", description=description, epilog=_EPILOG)
    parser.add_argument("--version", action="version", version=f"symcradle {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in COMMANDS:
        module = import_module(f"symcradle.cli.commands.{name}")
        epilog = "examples:\n" + "\n".join(f"  {example}" for example in module.EXAMPLES)
        command = commands.add_parser(name, help=module.SUMMARY, description=module.SUMMARY, epilog=epilog)
        module.configure(command)
        command.add_argument(
            "--limit",
            type=_limit,
            action="append",
            default=[],
            metavar="NAME=VALUE",
            help=f"change a limit: {', '.join(DEFAULTS)}",
        )
        command.set_defaults(run=module.run, searches=name in _SEARCHING)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        parser = build_parser()
        args = _parsed(parser, sys.argv[1:] if argv is None else argv)
        if "run" not in args:
            parser.print_help(sys.stderr)
            return 2
        refuse_rounded(args)
        if args.searches:
            import_module("symcradle.runtime.worker").start_early()
        with limits(**dict(args.limit)), showing_progress():
            status = args.run(args)
        sys.stdout.flush()
    except InputError as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("out of memory; try a smaller N, or --digits")
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        is_closed = _is_closed_pipe(error)
        # Point standard output elsewhere, or Python complains again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141 if is_closed else _fail(str(error))
    return status


def _is_closed_pipe(error: OSError) -> bool:
    """Windows calls a write to one an invalid argument."""
    if error.errno == errno.EINVAL and error.filename is None:
        return stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    return isinstance(error, BrokenPipeError)


def _fail(message: str) -> int:
    print(f"symcradle: {message}", file=sys.stderr)
    return 2
