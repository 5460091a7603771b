"""symcradle design"""

from argparse import ArgumentParser, Namespace
from typing import Any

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
    from symcradle.chains.design import design

    names = ("frequencies", "eigenvalues", "weights", "minor", "alpha", "m0")
    given = {name: getattr(args, name) for name in names if getattr(args, name) is not None}
    if args.file is not None:
        from symcradle.files.spectrum_file import read_spectrum

        given = _overridden(read_spectrum(args.file), given, args)

    def make(**walls: Any) -> Any:
        return design(**given, **{name: value for name, value in walls.items() if value is not None})

    emit(build(make, args), args, **list_options(args))
    return 0


def _overridden(saved: dict[str, Any], flags: dict[str, str], args: Namespace) -> dict[str, Any]:
    """What the file says, with each flag in place of the file's answer to the same question."""
    from symcradle.runtime.notes import note
    from symcradle.values import exact

    shapes = ("alpha", "weights", "minor")
    if flag := next((name for name in shapes if name in flags), None):
        for name in shapes:
            if saved.pop(name, None) is not None:
                note(f"--{flag} takes the place of the file's {name}")
        saved.pop("wall", None)  # the range of the wall depends on the matrix
    if args.ends is not None or args.wall is not None:
        saved = {name: value for name, value in saved.items() if name not in ("ends", "wall")}
    if "wall" in saved and "m0" in flags:
        saved["wall"] *= exact(flags["m0"], "m0") / saved["m0"]
    return saved | flags
