"""The matrix as the Hamiltonian of one excitation on an XX chain, with fields b_n and couplings sqrt(u_n)."""

from flint import fmpq
from sympy import pi

from symcradle.chains.jacobi import mirror_pairs
from symcradle.chains.model import HALF, FromMatrix, Model
from symcradle.chains.transfer import Transfer, absent
from symcradle.notation import Quantity
from symcradle.numbers.signs import sign
from symcradle.numbers.text import Phrase, equation, is_long, rational


def state_transfer_of(model: Model) -> Transfer:
    """Whether exp(-iAt) takes the first site to the last, up to a phase.

    It does so at T exactly when the matrix is persymmetric and each (lambda_{n+1} - lambda_n) T/pi is odd.
    """
    if model.obstacle:
        return absent(False, *model.obstacle)
    symmetry = persymmetry(model)
    if symmetry.perfect is False:
        return symmetry
    rule = gap_rule(model)
    return rule if symmetry.perfect or rule.perfect is False else symmetry


def persymmetry(model: Model) -> Transfer:
    """The first condition: b_n = b_{N-n} and u_n = u_{N+1-n}."""
    if isinstance(model, FromMatrix) and model.alpha is not None:  # without building a long matrix
        pairs = [(model.alpha, HALF)]
    elif isinstance(model, FromMatrix) and model.is_numeric:
        return absent(False, "the matrix is not persymmetric")
    else:
        b, u = model.exact("b"), model.exact("u")
        pairs = [(each[p], each[q]) for each, first in ((b, 0), (u, 1)) for p, q in mirror_pairs(each, first)]
    needed = []
    for left, right in pairs:
        if found := sign(left - right):
            return absent(False, "the matrix is not persymmetric")
        if found is None:
            needed.append(equation(left, right))
    if len(needed) == 1 and not is_long(needed[0]):
        return absent(None, "persymmetry needs ", needed[0])
    return absent(None, "the matrix is not persymmetric") if needed else Transfer(True)


def gap_rule(model: Model) -> Transfer:
    """The second condition: the gaps between neighbouring eigenvalues are odd multiples of one unit."""
    if (found := model.gaps) is None:
        reason = "the ratios of the gaps between the eigenvalues are not all rational"
        return absent(None if model.has_symbols else False, reason)
    gaps, first = found
    common, doubts = fmpq(1), []
    for n, gap in enumerate(gaps):
        if (ratio := model.field.as_rational(gap / gaps[0])) is None:
            if not (symbols := sorted(model.field.to_sympy(gap / gaps[0]).free_symbols, key=str)):
                return absent(False, *_ratio(n), " is irrational")
            rule = " must be a ratio of odd integers, and it depends on "
            doubts.append(absent(None, *_ratio(n), rule, symbols[-1]))
        elif ratio.p * ratio.q % 2 == 0:
            value = () if is_long(rational(ratio)) else (rational(ratio), ", which is ")
            return absent(False, *_ratio(n), " is ", *value, "not a ratio of odd integers")
        else:
            common = common.gcd(ratio)
    return doubts[0] if doubts else Transfer(True, pi / rational(common) / first)


def _ratio(n: int) -> Phrase:
    low, high, lowest, second = (Quantity("lambda", k) for k in (n, n + 1, 0, 1))
    return ((high - low) / (second - lowest),)
