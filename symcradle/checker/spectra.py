"""Replay the certificate of a family (format 3): the spectrum of a Jacobi matrix for every N, and more.

The certificate gives formulas. The identities that they must meet are composed here, and each needs a proof
of format 2. docs/family-proofs.md has the lemmas by which those identities give the statements.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from .identities import KEYS, MAX_STEPS, accept_identity
from .terms import parse
from .values import Unproved, require

FAMILY_KEYS = ("format", "claim", "parity", "reals", "positive", "definitions", "proofs")
SIZES = {
    None: "N >= 1",
    "odd": "N >= 1 and N == 2*j + 1",
    "even": "N >= 1 and N == 2*j",
}
RUNNING = ("row", "col", "run")  # no formula of the certificate may have these, so none depends on them
ROWS, INNER = "0 <= row and row <= N", "1 <= row and row <= N"
Demand = tuple[str, str, str]  # a label, an equation, and its range


def lattices_in(certificate: Any) -> range:
    return range(1, 3 if any(head.startswith("lambda2(") for head in certificate["definitions"]) else 2)


def nonzero(formula: str) -> str:
    return f"({formula})/({formula}) == 1"


def acting(i: int, vector: str) -> str:
    """The matrix, in the splitting of lattice i, times a vector whose index is written @."""
    ahead, here, behind = (vector.replace("@", each) for each in ("row + 1", "row", "row - 1"))
    return f"b(row)*{here} - A{i}(row)*{ahead} - C{i}(row)*{behind}"


def independence(i: int, label: str, place: str) -> Iterator[Demand]:
    """That g, g mu, g mu^2, ... are independent on the first rows, or on the last."""
    row, col = place.replace("@", "row"), place.replace("@", "col")
    yield f"{label} factor {i}", nonzero(f"g{i}({row})"), f"0 <= row and row <= last{i}"
    yield f"{label} nodes {i}", nonzero(f"mu({row}) - mu({col})"), f"0 <= col < row and row <= last{i}"


def spectrum(lattices: range) -> Iterator[Demand]:
    yield "sum of neighbours", "mu(row + 1) + mu(row - 1) == beta*mu(row) + offset", ROWS
    yield "product of neighbours", "mu(row + 1)*mu(row - 1) == mu(row)**2 - offset*mu(row) + rest", ROWS
    yield "count", " + ".join(f"last{i} + 1" for i in lattices) + " == N + 1", ""
    for i in lattices:
        entries, value = f"b(row) + A{i}(row) + C{i}(row) + g{i}(row)", f"lambda{i}"
        yield f"length {i}", f"abs(floor(last{i})) == last{i}", ""
        yield f"values {i}", f"{entries} == {entries}", ROWS
        yield f"splitting {i}", f"u(row) == A{i}(row - 1)*C{i}(row)", INNER
        yield f"first row {i}", f"C{i}(0) == 0", ""
        yield f"last row {i}", f"A{i}(N) == 0", ""
        images = (
            f"{value}(0)",
            f"{value}(1)*mu(row) + p{i}",
            f"{value}(2)*mu(row)**2 + r{i}*mu(row) + t{i}",
        )
        for degree, (power, image) in enumerate(zip(("", "*mu(@)", "*mu(@)**2"), images, strict=True)):
            yield f"degree {degree} of {i}", f"{acting(i, f'g{i}(@){power}')} == g{i}(row)*({image})", ROWS
        steps = f"{value}(row + 3) - {value}(row) == (beta + 1)*({value}(row + 2) - {value}(row + 1))"
        yield f"lattice {i}", steps, ROWS
        yield from independence(i, "first", "@")
    if len(lattices) > 1:
        pairs = "0 <= row and row <= last1 and 0 <= col and col <= last2"
        yield "lattices apart", nonzero("lambda1(row) - lambda2(col)"), pairs


def uniform(lattices: range) -> Iterator[Demand]:
    """Past an end, an eigenvector goes on as ``near`` or ``far`` times its last entry."""
    require(len(lattices) == 1, "a uniform chain has one lattice")
    ends = "(near if row == 0 else 0) + (far if row == N else 0)"
    angle = "pi*(4*row + 4 - near*(near + 1) - far*(far + 1))/(4*N + 8 - 2*near**2 - 2*far**2)"
    yield "ends", "near**3 - near == far**3 - far == 0", ""
    yield "count", "last1 == N", ""
    yield "diagonal", f"b(row) == middle - hop*({ends})", ROWS
    yield "off-diagonal", "u(row) == hop**2", INNER
    yield "cosines", f"lambda1(row) == middle - 2*hop*cos({angle})", ROWS


def polynomials(lattices: range) -> Iterator[Demand]:
    lower = "(T(row, col - 1) if col > 0 else 0) - (u(row)*T(row - 1, col) if col < row else 0)"
    step = f"T(row + 1, col) == (lambda1(col) - b(row))*T(row, col) + {lower}"
    yield "monic", "T(row, row) == 1", ROWS
    yield "recurrence", step, "0 <= col and col <= row and row < N"


def weights(lattices: range) -> Iterator[Demand]:
    """``dmu`` and ``gap`` are differences in a form that shows their factors."""
    square = f"{ROWS} and 0 <= col and col <= N"
    yield "irreducible", nonzero("u(row)"), INNER
    yield "differences", "dmu(row, col) == mu(row) - mu(col)", square
    for i in lattices:
        ranges = [
            (i, "0, row - 1"),
            (i, f"row + 1, last{i}"),
            *((k, f"0, last{k}") for k in lattices if k != i),
        ]
        gaps = "*".join(f"Product(gap{i}{k}(row, run), (run, {ends}))" for k, ends in ranges)
        far = f"g{i}(N - row)*Product(dmu(N - row, N - run), (run, 0, row - 1))"
        near = f"g{i}(row)*Product(A{i}(run)*dmu(row, run), (run, 0, row - 1))"
        right = f"(-1)**N*{near}*Product(C{i}(run), (run, 1, N - row))"
        pairs = f"0 <= col < row and row <= last{i}"
        yield from independence(i, "last", "N - @")
        for k in lattices:
            yield f"gaps {i}{k}", f"gap{i}{k}(row, col) == lambda{i}(row) - lambda{k}(col)", square
        yield f"simple {i}", nonzero(f"lambda{i}(row) - lambda{i}(col)"), pairs
        yield f"weight {i}", f"w{i}(row)*{gaps}*{far} == {right}", f"0 <= row and row <= last{i}"


def masses(lattices: range) -> Iterator[Demand]:
    """The matrix telescopes on the terms f of a series F, which it annuls in all rows but the outer two."""
    image = "lambda1(col)*f(row, col) - (lambda1(col - 1)*f(row, col - 1) if col > 0 else 0)"
    yield "irreducible", nonzero("u(row)"), INNER
    yield "first mass", "M(0) == 1", ""
    yield "balance", "M(row) == M(row - 1)*A1(row - 1)/C1(row)", INNER
    yield "terms", "abs(floor(terms)) == terms", ""
    yield "first term", "f(row, 0) == 1", ROWS
    yield "telescope", f"{acting(1, 'f(@, col)')} == {image}", f"{ROWS} and 0 <= col and col <= terms"
    yield "last term", "lambda1(terms)*f(row, terms) == 0", "1 <= row and row < N"


def alternating(lattices: range, sites: int) -> Iterator[Demand]:
    """On every other site, the square of the matrix d, v less its centre is b, u plus a constant."""
    left, right = f"2*row + {sites}", f"2*row + {sites + 1}"
    squared = f"(v({left}) if {left} > 0 else 0) + (v({right}) if {right} <= inner else 0)"
    yield "diagonal", "d(row) == centre + swing*(-1)**row", "0 <= row and row <= inner"
    yield "squared diagonal", f"b(row) == {squared}", f"N >= 1 and {ROWS}"
    yield "squared products", f"u(row) == v({left} - 1)*v({left})", INNER
    yield "one site", f"lambda1(row) == {squared}", "N == 0 and row == 0"
    yield "one point", " == ".join([*(f"last{i} + {i - 1}" for i in lattices), "0"]), "N == 0"


def kernel() -> Iterator[Demand]:
    """The matrix B, U less ``lone`` is a product of two bidiagonal ones, and d, v has them the other way."""
    rows = "0 <= row and row <= inner"
    yield "ends", "behind(0) == ahead(inner + 1) == 0", ""
    yield "diagonal", "B(row) == ahead(row) + behind(row) + lone", f"{rows} + 1"
    yield "products", "U(row + 1) == ahead(row)*behind(row + 1)", rows
    yield "other diagonal", "d(row) == ahead(row) + behind(row + 1) + lone", rows
    yield "other products", "v(row) == ahead(row)*behind(row)", "1 <= row and row <= inner"


def lifted_weights(lattices: range, rest: int, has_lone: bool) -> Iterator[Demand]:
    """``away`` is the place of ``lone`` less an eigenvalue of b, u, in a form that shows its factors."""
    yield "one site", "w1(0) == 1", "N == 0"
    yield "irreducible", nonzero("v(row)"), "1 <= row and row <= inner"
    if has_lone:
        gaps = "*".join(f"Product(away{i}(run), (run, 0, last{i}))" for i in lattices)
        pairs = "Product(behind(2*run + 1)*behind(2*run + 2), (run, 0, N - 1))*behind(2*N + 1)"
        last = "behind(2*N + 2)" if rest else "(centre - swing - lone)"
        yield "lone weight", f"w0*{gaps} == {pairs}*{last}", ""
        yield "outer rows", nonzero("ahead(0)*behind(inner + 1)"), ""
        for i in lattices:
            points = f"0 <= row and row <= last{i}"
            yield f"away {i}", f"away{i}(row) == (lone - centre)**2 - swing**2 - lambda{i}(row)", points
            yield f"apart {i}", nonzero(f"away{i}(row)"), points


PARTS_OF_A_FAMILY = {each.__name__: each for each in (spectrum, uniform, polynomials, weights, masses)}
LIFTS = ("alternating", "kernel", "lifted weights")  # parts about a larger matrix, which reduces to b, u
INNER_SIZES = ("2*N", "2*N + 1", "2*N + 2")
CONCLUSIONS = {
    "polynomials": "P_n(x) = Sum(T(n, k)*Product(x - lambda1(r), (r, 0, k - 1)), (k, 0, n)) for n = 0..N",
    "weights": "the weight of lambda1(s) is w1(s), and likewise on a second lattice",
    "masses": "with F(i) = Sum(f(i, k), (k, 0, terms)), and where no F(i) is 0, it is the matrix of the "
    "masses M(i)*F(i)**2 and the springs C1(i)*M(i)*F(i)*F(i - 1), with "
    "lambda1(terms)*f(i, terms)*M(i)*F(i) at the walls beside i = 0 and i = N",
}


def excess(certificate: Any) -> int:
    """The last index of the alternating matrix, less 2N."""
    return [parse(each) for each in INNER_SIZES].index(parse(certificate["definitions"]["inner"]))


def demands(certificate: Any, part: str) -> tuple[str, Iterator[Demand]]:
    """The sizes for which a part is stated, and its identities. A larger matrix exists for N = 0 too."""
    lattices, sizes = lattices_in(certificate), SIZES[certificate["parity"]]
    if part not in LIFTS:
        return sizes, PARTS_OF_A_FAMILY[part](lattices)
    rest, has_lone = excess(certificate), "kernel" in certificate["claim"]
    sizes = sizes.replace("N >= 1", "N >= 0") if rest or has_lone else sizes
    if part == "lifted weights":
        require(rest < 2 and "weights" in certificate["claim"], "there are no weights to lift")
        return sizes, lifted_weights(lattices, rest, has_lone)
    return sizes, kernel() if part == "kernel" else alternating(lattices, rest // 2)


def obligations(certificate: Any, part: str) -> dict[str, dict[str, Any]]:
    """The statements that a part needs, by label, each as the head of a certificate of format 2."""
    definitions, reals, parity = (certificate[key] for key in ("definitions", "reals", "parity"))
    words = {word for text in (*definitions.values(), *certificate["positive"]) for word in words_in(text)}
    require(words.isdisjoint(RUNNING), f"a formula has one of the letters {', '.join(RUNNING)}")
    signs = [f"({parse(text)}) > 0" for text in certificate["positive"]]
    require(all(words_in(text) <= set(reals) for text in signs), "a condition has more than real letters")
    sizes, wanted = demands(certificate, part)
    return {
        f"{part}: {label}": {
            "format": 2,
            "claim": claim,
            "where": " and ".join(filter(None, (sizes, where, *signs))),
            "integers": ["N", *["j"] * bool(parity), *(x for x in RUNNING if x in words_in(where))],
            "reals": reals,
            "definitions": definitions,
        }
        for label, claim, where in wanted
    }


def words_in(text: str) -> set[str]:
    return set(re.findall(r"[A-Za-z_]\w*", text))


def accept_part(certificate: Any, part: str, steps: int = MAX_STEPS) -> int:
    cases = 0
    for label, head in obligations(certificate, part).items():
        try:
            require(label in certificate["proofs"], "it has no proof")
            require(certificate["proofs"][label].keys() <= set(KEYS), "its proof rests on another")
            cases += accept_identity({**certificate["proofs"][label], **head}, steps)
        except Unproved as fault:
            raise type(fault)(f"{label}: {fault}") from None
    return cases


def is_extension(certificate: Any, earlier: Any) -> bool:
    """Whether it says all that an earlier one does, of the same formulas, and with the same proofs."""
    count = len(earlier["claim"])
    return (
        all(certificate[key] == earlier[key] for key in ("format", "parity", "reals", "positive"))
        and all(earlier[key].items() <= certificate[key].items() for key in ("definitions", "proofs"))
        and certificate["claim"][:count] == earlier["claim"]
        and lattices_in(certificate) == lattices_in(earlier)
        and ("alternating" not in earlier["claim"] or "kernel" not in certificate["claim"][count:])
    )


def accept_family(certificate: Any, earlier: Iterable[Any] = ()) -> int:
    """Raise ``Unproved`` unless the certificate proves its statement. This counts its cases.

    The parts that it shares with an ``earlier`` certificate, which was accepted, are not replayed again.
    """
    try:
        require(sorted(certificate) == sorted(FAMILY_KEYS), f"its keys must be {', '.join(FAMILY_KEYS)}")
        first, *others = parts = certificate["claim"]
        allowed = {"spectrum": {*CONCLUSIONS, *LIFTS}, "uniform": {"alternating", "kernel"}}.get(first)
        is_founded = type(parts) is list and allowed is not None and set(others) <= allowed
        require(is_founded, "its claim must start with the spectrum")
        require("alternating" in parts or set(LIFTS).isdisjoint(parts), "it has no alternating matrix")
        done = {part for each in earlier if is_extension(certificate, each) for part in each["claim"]}
        return sum(accept_part(certificate, part) for part in dict.fromkeys(parts) if part not in done)
    except (TypeError, ValueError, LookupError, AttributeError, RecursionError):
        raise Unproved("it is malformed") from None


def lifted_statement(certificate: Any) -> Iterator[str]:
    rest, has_lone = excess(certificate), "kernel" in certificate["claim"]
    factor = (", over x - centre + swing", "", ", times x - centre - swing")[rest]
    yield f"the one with d(0..inner) and v(1..inner) has it at (x - centre)**2 - swing**2 for x{factor}"
    if has_lone:
        yield "the one with B(0..inner + 1) and U(1..inner + 1) has the latter, times x - lone"
    if "lifted weights" in certificate["claim"]:
        share = "(x - centre + swing)/(2*(x - centre))" + ("*ahead(0)/(x - lone)" if has_lone else "")
        yield f"in the last one, an eigenvalue x that comes from lambda1(s) has the weight w1(s)*{share}"
        if has_lone:
            yield "and lone has the weight w0"
    if (rest or has_lone) and certificate["parity"] != "odd":
        yield "what concerns the larger matrices holds for N = 0 too"


def family_statement(certificate: Any) -> list[str]:
    """What an accepted certificate proves, in lines."""
    roots = "*".join(f"Product(x - lambda{i}(s), (s, 0, last{i}))" for i in lattices_in(certificate))
    lines = [
        "the tridiagonal matrix with the diagonal b(0..N) and the products u(1..N) of the entries beside it",
        f"has the characteristic polynomial {roots}",
        *(CONCLUSIONS[part] for part in certificate["claim"] if part in CONCLUSIONS),
        *(lifted_statement(certificate) if "alternating" in certificate["claim"] else ()),
    ]
    count = len(lines)  # of those that have letters of their own
    lines += [
        f"for all integers with {SIZES[certificate['parity']]}",
        *[f"for almost all reals {', '.join(certificate['reals'])}"] * bool(certificate["reals"]),
        *(f"with {text} > 0" for text in certificate["positive"]),
    ]
    definitions = certificate["definitions"]
    taken, own = (
        words_in(" ".join((*certificate["reals"], *(x.partition("(")[0] for x in definitions)))),
        "xsnkriF",
    )

    def apart(letter: str) -> str:
        return apart(f"{letter}_") if letter in taken else letter

    lines[:count] = (re.sub(rf"\b[{own}]\b", lambda found: apart(found[0]), line) for line in lines[:count])
    needed = words_in(" ".join(lines))
    for _ in definitions:
        shown = {head: body for head, body in definitions.items() if head.partition("(")[0] in needed}
        needed |= words_in(" ".join(shown.values()))
    lines += [f"where {head} = {body}" for head, body in shown.items()]
    return [" ".join(line.split()) for line in lines]
