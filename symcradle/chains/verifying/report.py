"""``verify``: run the verifiers that apply to a chain, and collect their verdicts."""

from collections.abc import Callable
from dataclasses import dataclass, field

from sympy import Rel, S

from symcradle.chains.chain import Chain
from symcradle.chains.model import require_symbolic_room
from symcradle.chains.transfer import revival_period
from symcradle.chains.verifying import dynamics, matrix, perturbation, walls
from symcradle.chains.verifying.subject import Refuted, Subject, Witness
from symcradle.display import Displayable
from symcradle.errors import InputError, shorten
from symcradle.numbers.text import Phrase, words
from symcradle.runtime.limits import require_within
from symcradle.verdicts import Verdict, weakest


@dataclass(frozen=True)
class Finding:
    """One verifier's verdict, with a witness if it is ``refuted``."""

    name: str
    verdict: Verdict
    _detail: Phrase = field(repr=False)
    witness: Witness | None = None

    def __bool__(self) -> bool:
        return self.verdict == "checked"

    @property
    def detail(self) -> str:
        return words(self._detail)


@dataclass(frozen=True)
class Verification(Displayable):
    """The findings on one chain. It is true if every one of them is ``checked``."""

    _view = "verification"
    chain: Chain
    results: tuple[Finding, ...]

    @property
    def verdict(self) -> Verdict:
        return weakest(result.verdict for result in self.results)

    @property
    def conditions(self) -> tuple[Rel, ...]:
        return self.chain.conditions

    def __bool__(self) -> bool:
        return self.verdict == "checked"


def _moves(s: Subject) -> bool:
    return s.chain.ends is not None and s.model.solved


def _has_paper_walls(s: Subject) -> bool:
    """Whether it is a deformed mirror-symmetric chain between walls, with m_N/m_0 as in (91) and (93)."""
    if not _moves(s) or s.model.alpha is None or s.chain.ends != "fixed-fixed":
        return False
    return s.field(s.model.end_ratio) * (1 - s.alpha) == s.alpha


# Each verifier, and the chains that make its claim. One typed in by hand is taken to be meant as a cradle.
VERIFIERS: dict[str, tuple[Callable[[Subject], Phrase], Callable[[Subject], bool]]] = {
    "persymmetry": (matrix.persymmetry, lambda s: s.model.alpha is not None or bool(s.model.given_as)),
    "spectrum": (matrix.spectrum, lambda s: s.model.solved),
    "masses_and_springs": (
        matrix.masses_and_springs,
        lambda s: s.chain.ends is not None and not s.model.given_as,
    ),
    "orthogonality": (matrix.orthogonality, lambda s: s.model.solved),
    "projectors": (matrix.projectors, lambda s: s.model.solved and s.model.alpha is not None),
    "fractional_revival": (dynamics.fractional_revival, lambda s: revival_period(s.model) is not None),
    "perfect_transfer": (dynamics.perfect_transfer, _moves),
    "total_momentum": (
        dynamics.total_momentum,
        lambda s: (
            (_moves(s) and s.chain.ends == "free-free")
            or (_has_paper_walls(s) and revival_period(s.model) is not None)
        ),
    ),
    "gamma_sum": (walls.gamma_sum, _has_paper_walls),
    "limit": (walls.limit_of_no_walls, lambda s: s.model.with_lowest(S.Zero) is not None),
}
ON_REQUEST = {"sensitivity": (perturbation.sensitivity, _moves)}  # its work grows as N^3
_ALL = VERIFIERS | ON_REQUEST


def run_verifier(name: str, subject: Subject) -> Finding:
    try:
        return Finding(name, "checked", _ALL[name][0](subject))
    except Refuted as refutation:
        witness = refutation.witness
        expected = () if witness.expected is None else (", not ", witness.expected)
        return Finding(name, "refuted", (f"{witness.where} is ", witness.found, *expected), witness)


def verify(chain: Chain, *names: str) -> Verification:
    """Test what a chain claims, exactly and at its own N: all that applies, or just the named checks.

    >>> from symcradle import cradle
    >>> verify(cradle(5, a="a", alpha="alpha"), "spectrum").verdict
    'checked'
    """
    if not isinstance(chain, Chain):
        raise InputError(f"verify takes a Chain, such as cradle(5), not {shorten(repr(chain))}")
    if chain._model.obstacle:
        raise InputError(f"verify needs a Jacobi matrix, and {words(chain._model.obstacle)}")
    subject = Subject(chain)
    for name in names:
        if name not in _ALL:
            raise InputError(f"{shorten(repr(name))} is not a check; choose from {', '.join(_ALL)}")
        if not _ALL[name][1](subject):
            raise InputError(f"the check {name} does not apply to this chain")
    if not names:
        require_within("matrix_n", chain.N, f"verifying everything at N = {chain.N}")
        require_symbolic_room(subject.model.shape, chain.N, "verifying everything")
    names = names or tuple(name for name, (_, applies) in VERIFIERS.items() if applies(subject))
    return Verification(chain, tuple(run_verifier(name, subject) for name in names))
