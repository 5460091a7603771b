"""symcradle plot"""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from typing import Any

from symcradle.cli.chains import add_chain, build, chain_from
from symcradle.cli.options import add_force
from symcradle.errors import InputError

SUMMARY = "figures of a chain and of its motion"
EXAMPLES = (
    "symcradle plot profile 30 --c 1/4 --width column --out profile.pdf",
    "symcradle plot snapshots 40 --c 1/4 --fractions 0,1/4,1/2,1 --out snapshots.png",
    "symcradle plot revivals 40 --rho 3 --Z 8 --alpha 1/3 --out revivals.svg",
    "symcradle plot spacetime --file chain.csv --until 20 --out map.png",
    "symcradle plot animation --frequencies 0,1,4,15 --out kick.gif",
)
_OPTIONS = ("times", "fractions", "until", "frames", "weighted", "rescale", "normalized", "log")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "kind", metavar="KIND", help="profile, snapshots, revivals, spacetime, animation or sensitivity"
    )
    add_chain(parser)
    parser.add_argument("--frequencies", metavar="LIST", help="design the chain from these instead")
    group = parser.add_argument_group("the figure")
    group.add_argument(
        "--out", required=True, metavar="FILE", help="a .png, .pdf or .svg file; .gif for an animation"
    )
    add_force(group)
    group.add_argument(
        "--title", metavar="TEXT", help="in place of the description of the chain; '' for none"
    )
    group.add_argument("--width", metavar="WIDTH", help="for print: column, page, or a length such as 8.6cm")
    group.add_argument(
        "--times", "--time", metavar="LIST", help="snapshots at these times, such as 0,pi,2*pi"
    )
    group.add_argument("--fractions", metavar="LIST", help="snapshots at these fractions of the span")
    group.add_argument("--until", metavar="T", help="the end of the span (default: the transfer time)")
    group.add_argument("--frames", metavar="COUNT", help="how many times to show")
    switches = {
        "weighted": "mass-weighted momenta, as in the paper, or true ones (default: weighted)",
        "rescale": "a scale of its own for each snapshot (default: one for all)",
        "normalized": "a profile scaled as in the paper, or as it is (default: normalized)",
        "log": "a logarithmic axis for a profile or the sensitivity (default: past 3 decades)",
    }
    for name, meaning in switches.items():
        group.add_argument(f"--{name}", action=BooleanOptionalAction, help=meaning)


def run(args: Namespace) -> int:
    from symcradle.output.figures import plot
    from symcradle.output.figures.kinds import checked_kind

    options = {name: getattr(args, name) for name in _OPTIONS}
    kind = checked_kind(args.kind, options, args.out, args.force, [args.file, args.family])
    chain = chain_from(args) if args.frequencies is None else _designed(args)
    plot(chain, kind, out=args.out, force=args.force, title=args.title, width=args.width, **options)
    return 0


def _designed(args: Namespace) -> Any:
    from symcradle.chains.design import design

    for name in ("N", "file", "a", "c", "omega", "mu", "rho", "Z", "family", "set"):
        if getattr(args, name) is not None:
            raise InputError(
                f"--frequencies gives the spectrum, so it does not go with {'--' * (name != 'N')}{name}"
            )
    given = {name: getattr(args, name) for name in ("alpha", "m0") if getattr(args, name) is not None}
    return build(lambda **walls: design(frequencies=args.frequencies, **given, **walls), args)
