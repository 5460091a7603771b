"""``family``: from what a user gives to a solution, within the limits."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from sympy import Basic, Expr, Symbol, Tuple

from symcradle.api import sympy_input
from symcradle.api.sympy_input import Said, assumption_of, definition_of
from symcradle.errors import InputError, shorten
from symcradle.families.catalog import parities
from symcradle.families.family_file import family_text, merged_values, stated_family
from symcradle.families.stated import Stated
from symcradle.language.context import Context
from symcradle.language.reading import read_expression
from symcradle.language.sympy_output import handed_out
from symcradle.numbers.text import plain
from symcradle.runtime.worker import within_limits
from symcradle.saving import CERTIFICATE, FAMILY, Target, require_room, sealed, write, write_certificates
from symcradle.spectra import inverse
from symcradle.spectra.claims import lines_of
from symcradle.spectra.results import GROUP_OF, NAMES, Solution
from symcradle.spectra.solving import solved
from symcradle.values import exact

_HEADS = {"b": "b_n", "u": "u_n", "masses": "m_i", "springs": "K_i"}
_WAYS = ({"family"}, {"b", "u"}, {"masses", "springs"}, {"frequencies"}, {"eigenvalues"})


def family(
    family: object = None,
    *,
    b: object = None,
    u: object = None,
    masses: object = None,
    springs: object = None,
    frequencies: object = None,
    eigenvalues: object = None,
    let: Said = None,
    assume: Said = None,
    parity: str | None = None,
    values: Mapping[str, object] | None = None,
    out: Target = None,
    certificate: Target = None,
    force: bool = False,
) -> Solution:
    """The spectrum and the closed forms, for every N, of a matrix, a chain, a spectrum or a saved family.

    ``out`` receives the family file, with all that was proved, and ``certificate`` the proofs.

    >>> found = family(b=0, u="n*(N + 1 - n)")
    >>> found.verdict, found.lattices[0].eigenvalue
    ('proved', -N + 2*s)
    """
    given = {"family": family, "b": b, "u": u, "masses": masses, "springs": springs}
    given |= {"frequencies": frequencies, "eigenvalues": eigenvalues}
    given = {name: each for name, each in given.items() if each is not None}
    if set(given) not in _WAYS:
        raise InputError(
            "give just one of these: b and u; masses and springs; frequencies; eigenvalues; a name or a file"
        )
    parities(parity)
    lets, said = sympy_input.equations(let), sympy_input.conditions(assume)
    context = Context.read(map(definition_of, lets), map(assumption_of, said))
    lines = tuple(dict.fromkeys(each.statement.text for each in context.lets))
    formulas = (
        part for each in given.values() for part in (each if isinstance(each, list | tuple) else [each])
    )
    parts = (*formulas, *lets, *said, *merged_values(values).values())
    own = Tuple(*(each for each in parts if isinstance(each, Basic))).atoms(Symbol)
    rules = tuple(each.text for each in context.assumptions)
    require_room((out, FAMILY), (certificate, CERTIFICATE), inputs=[family], force=force)
    setting, proposed = Stated(lines, rules), inverse.Proposed()
    if "frequencies" in given or "eigenvalues" in given:
        stated, proposed = _of_spectrum(given, context, setting.with_parity(parity), merged_values(values))
        if not proposed.lines:
            reasons = (f"{proposed.reason} The command design gives their matrix for one N.",)
            return Solution(Stated(()), reasons=reasons)
    else:
        stated = stated_family(family) if "family" in given else _stated(given, context)
        stated = replace(stated, lines=(*lines, *stated.lines), assume=(*stated.assume, *rules))
    stated = replace(stated, assume=(*stated.assume, *_signs(own, stated)))
    result = solved(stated.with_parity(parity or proposed.parity).with_values(merged_values(values)))
    result = _with_conditions(result, proposed, parity)
    write_certificates(certificate, [f"{text}\n" for text in result._certificates])
    if out is not None and result.verdict != "refuted":
        write(out, sealed(_completed(result).encode(), "family"))
    return handed_out(_in_symbols(result, own), own, is_sealed=True)


def _signs(own: set[Symbol], stated: Stated) -> list[str]:
    """What the caller's symbols for the parameters say of their signs."""
    words = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<="}
    found = []
    for symbol in sorted((each for each in own if each.name in stated.parameters), key=str):
        found += [f"{symbol} {sign} 0" for word, sign in words.items() if symbol.assumptions0.get(word)][:1]
    return found


def _in_symbols(result: Solution, own: set[Symbol]) -> Solution:
    """As ``family=``, the result has the caller's symbols for its parameters."""
    settings = result._stated.settings
    new = {x.name: x for x in own if settings.get(x.name) == Symbol(x.name) != x and not x.is_integer}
    values = tuple(sorted((dict(result._stated.values) | new).items()))
    return replace(result, _stated=replace(result._stated, values=values)) if new else result


def _text(value: object, name: str) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, Expr | int) and not isinstance(value, bool):
        return plain(sympy_input.side(value))
    raise InputError(f"{name} = {shorten(repr(value))} must be a formula, as a string or a SymPy expression")


def _stated(given: Mapping[str, object], context: Context) -> Stated:
    texts = {name: _text(each, name) for name, each in given.items()}
    for name, text in texts.items():
        if read_expression(context.source(text)).conditions:
            raise InputError(f"{name} = {shorten(text)} must be one formula; conditions go with --assume")
    return Stated(tuple(f"{_HEADS[name]} = {text}" for name, text in texts.items()))


def _of_spectrum(
    given: Mapping[str, object], context: Context, setting: Stated, values: Mapping[str, object]
) -> tuple[Stated, inverse.Proposed]:
    """The family with this spectrum, which assumes what makes it a Jacobi matrix."""
    ((name, spectrum),) = given.items()
    parts = spectrum if isinstance(spectrum, list | tuple) else inverse.split_at_commas(_text(spectrum, name))
    lattices, numbers = inverse.lattices_of([_text(each, name).strip() for each in parts], name, context)
    setting = replace(setting, defaults=numbers, values=tuple((x, exact(y, x)) for x, y in values.items()))
    proposed, stopped = within_limits(inverse.proposals, *lattices, setting)
    if proposed is None:
        proposed = inverse.Proposed(reason=f"The work was stopped: {stopped}.")
    rules = (f"{plain(each)} > 0" for each in proposed.margins)
    return replace(
        setting, lines=(*setting.lines, *proposed.lines), assume=(*setting.assume, *rules), values=()
    ), proposed


def _with_conditions(result: Solution, proposed: inverse.Proposed, parity: str | None) -> Solution:
    settings = {Symbol(name): each for name, each in result._stated.settings.items()}
    margins = [x for each in proposed.margins if (x := each.xreplace(settings)).free_symbols]
    result = replace(result, positive=tuple(dict.fromkeys((*margins, *result.positive))))
    if proposed.parity and not parity:
        result = replace(result, unsolved=(*result.unsolved, "even"))
    if proposed.reason and not (proposed.parity and parity):
        return replace(result, reasons=(proposed.reason, *result.reasons))
    return result


def _completed(result: Solution) -> str:
    """The family's own lines, and those of our forms that it lacks and that read back as they should."""
    stated, found = result._stated, []
    own = {None} | {GROUP_OF.get(letter) for each in stated.readings.values() for letter in each.unset}
    groups = {name: GROUP_OF[letter] for letter, name in NAMES.items() if letter in GROUP_OF}
    for form in result.forms:
        if groups.get(form.name) not in own and (form.verdict == "proved" or form.name == "eigenvalue"):
            lines = lines_of(form, stated)
            with suppress(InputError):
                replace(stated, lines=(*stated.lines, *lines)).with_values({})
                found += lines
    return family_text(stated, found)
