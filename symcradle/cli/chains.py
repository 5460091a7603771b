"""The arguments that describe a chain, for every command that takes one."""

from argparse import ArgumentParser, Namespace
from typing import Any

from symcradle.cli.options import add_parameters, family, parameters
from symcradle.errors import InputError

_INTEGERS = {"rho": "c = (mu + rho)/Z", "Z": "the common denominator", "mu": "a = mu/Z (default: 0)"}


def add_walls_and_surgery(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("walls and surgery")
    group.add_argument(
        "--ends",
        metavar="KIND",
        help="free-free, fixed-fixed, fixed-free or free-fixed (default: by the spectrum)",
    )
    group.add_argument("--wall", metavar="VALUE", help="the first wall spring K_0 (default: the paper's)")
    group.add_argument(
        "--remove",
        action="append",
        default=[],
        metavar="LIST",
        help="remove these modes, such as 0 or 1,2; repeat it to cut what is left",
    )


def add_chain(parser: ArgumentParser, from_file: bool = True) -> None:
    """N and the parameters, or --file."""
    parser.add_argument("N", nargs="?" if from_file else None, help="the chain has N + 1 masses")
    if from_file:
        parser.add_argument(
            "--file", metavar="FILE", help="take the chain from a file instead, as analyze does"
        )
    group = add_parameters(parser)
    for name, meaning in _INTEGERS.items():
        group.add_argument(f"--{name}", metavar="INTEGER", help=f"in place of --a and --c: {meaning}")
    add_walls_and_surgery(parser)


def add_digits(group: Any) -> None:
    group.add_argument("--digits", metavar="D", help="decimals with D significant digits, all of them right")


def digits(args: Namespace) -> int | None:
    from symcradle.chains.rounding import read_digits

    return None if args.digits is None else read_digits(args.digits, 1)


def add_lists(group: Any) -> None:
    """--digits, --show and --modes, for the commands that print a chain."""
    add_digits(group)
    group.add_argument(
        "--show", default="", metavar="LIST", help="more columns: b, u, eigenvalue, weight or all"
    )
    group.add_argument("--modes", action="store_true", help="also the normal modes, as unit eigenvectors")


def list_options(args: Namespace) -> dict[str, Any]:
    return {"digits": digits(args), "show": args.show.replace(",", " ").split(), "modes": args.modes}


def build(make: Any, args: Namespace) -> Any:
    """Call ``make(ends=, wall=)`` and operate on its chain. The walls are those of the last chain."""
    from symcradle.values import exact_list

    walls = {"ends": args.ends, "wall": args.wall}
    chain = make() if args.remove else make(**walls)
    for count, indices in enumerate(args.remove, 1):
        chain = chain.remove(*exact_list(indices, "remove"), **(walls if count == len(args.remove) else {}))
    return chain


def chain_from(args: Namespace, keep_file: bool = False) -> Any:
    """The chain that the arguments of ``add_chain`` describe, or with ``keep_file`` its file."""
    given: dict[str, Any] = (
        parameters(args)
        | family(args)
        | {name: getattr(args, name) for name in _INTEGERS if getattr(args, name) is not None}
    )
    if getattr(args, "file", None) is None:
        if args.N is None:
            raise InputError("give N, or a chain with --file")
        from symcradle.families.cradle import cradle

        return build(lambda **walls: cradle(args.N, **given, **walls), args)
    if args.N is not None or given or (not args.remove and (args.ends or args.wall)):
        raise InputError("--file gives the whole chain, so it goes with neither N nor the parameters")
    if keep_file and not args.remove:
        return args.file
    from symcradle.files.chain_file import analyze

    return build(lambda **_: analyze(args.file), args)
