"""Write errata.md and facts.md afresh: python docs/update_errata.py"""

from pathlib import Path

import symcradle as sc
from symcradle.checker.facts import FACTS
from symcradle.output.document import Code, Column, Document, Table
from symcradle.output.latex import markdown
from symcradle.output.views import audit as view
from symcradle.output.views.theorems import ProofWriter
from symcradle.paper.proving.theorems import THEOREMS
from symcradle.paper.results import Audit

INTRODUCTION = """\
# Errata and audit of arXiv:2108.09386

`symcradle audit` accounts for each numbered equation of Schérer, Vinet and Zhedanov, *Analytic "Newton's
cradles" with perfect transfer and fractional revival*, and for claims in its prose. It finds {tally}.
A misprint is one of the arXiv text: the journal version was not seen. Several share one cause, and some
fail only in a corner or under one reading, as their notes say.

`python docs/update_errata.py` generates this page.

## Running the audit

```
symcradle audit                      # everything
symcradle audit 60 52-53 'after 103' # these in full; (60) and 52,53 are read too
```

In Python, `sc.audit(60, "52-53")` has `entries` and `misprints`, and `[60]` finds an entry. A claim is named
by the nearest equation, with a `b` for the second one there.

| status | means |
|---|---|
| `proved` | certificates show for every N that the printed formula follows from the theorems of \
[`prove`](proofs.md) and the [textbook facts](facts.md) that the entry names |
| `checked` | it is exactly true on a stated finite set of chains, and no more is claimed; the entry says \
why it is not proved |
| `misprint` | it has an exact counterexample; the corrected form is judged in the same way |
| `definition` | it asserts nothing |

No status is stored. Each formula is first compared on chains that are rebuilt from their eigenvalues, with U
taken from the eigenvectors of (7). Then it is reduced, as printed, to identities for the
[checker](checker.md):

| in the formula | in the identities |
|---|---|
| a letter with a closed form | that form; the entry rests on the theorem that gives it its meaning |
| U, A⁻¹, the motion, or a letter after surgery | a formula that is *quoted* from a textbook fact or from a \
theorem; what is left of U and its like is an arbitrary real number |
| A, or a letter after an affine change | its entries, with further identities which show that these are \
those of the chain, or obey the recurrence |
| θ, t* | their values, with further identities which show that these obey (81) and give the phases |
| a limit in c | the same limit |
| a product of matrices | its general entry |
| sums over the modes | their terms, mode by mode; a Kronecker delta beside them is such a sum too |

The steps of these certificates ship with the package, which spares the search for them. Each audit forms the
identities anew from the printed formulas and replays every certificate, and searches only if one is rejected.

Some entries are a textbook fact in the paper's letters: (11) and (121) the spectral theorem, (15) the normal
modes, (106) and (111) the weights of a persymmetric matrix, and (107) Christoffel's formula. For these the
checker adds no more than that both say the same. `audit 107` shows what is quoted.
A reduced identity may ask for more than the printed formula does, so its failure leaves
the entry `checked` and makes no misprint.

| exit status | when |
|---|---|
| 0 | the whole audit ran and corrected each misprint, or no named equation is a misprint |
| 1 | a named equation is a misprint, or a correction failed |
| 3 | a judgement was left open, and has the status `undecided`; the time allowed for an equation is 900 s, \
or what `--limit seconds=…` sets |

In JSON each of the `entries` has `equation`, `status`, the `formula` in LaTeX, and where they apply `claim`,
`parity`, `range`, `proviso`, `nonzero`, `theorems`, `quoted`, `replayed`, `assumes`, `accepted`, `tested`,
`counterexample`, `reason` and `note`. `assumes` names the facts, those of its theorems included, and
`accepted` has the checker's statements. Each of `quoted` has a `formula`, with its `theorems` and its facts,
as `lemmas`. A `correction` has a `verdict` and the same details.
`sets` holds the chains that `tested` names."""

FACTS_INTRODUCTION = """\
# What is assumed

These are the {count} textbook facts that a result can name under `assumes`. symcradle does not prove them.
The written proofs cite them as lemmas, by the numbers here.
Those that no theorem cites serve `family`, or the rules of [calculus](calculus.md).

The checker also has [rules](checker.md#the-rules) of its own, and a few lines of prose lead from the
obligations of a [theorem](proofs.md) to its statement.
For a family, that prose is on [its own page](family-proofs.md).

`python docs/update_errata.py` generates this page from `symcradle/checker/facts.py`."""


def page(report: Audit) -> str:
    misprints = [block for entry in report.misprints for block in view.section(entry)]
    sections = (
        Document(("Misprints",), tuple(misprints)),
        Document(("Every equation and claim",), (view.overview(report), *view.conventions(report))),
    )
    parts = (INTRODUCTION.format(tally=view.tally(report)), *(markdown(each, level=2) for each in sections))
    return "\n\n".join(parts) + "\n"


def facts_page(report: Audit) -> str:
    """Each fact, and what rests on it."""
    judged = [(each.equation, each.correction or each.judgement) for each in report if each.judgement]
    rows = tuple(
        (
            str(number),
            Code(name),
            ", ".join(x for x, entry in THEOREMS.items() if name in entry.assumes) or "none",
            str(sum(name in found.assumes for _, found in judged)),
        )
        for number, name in enumerate(FACTS, 1)
    )
    table = Table(
        tuple(
            map(
                Column,
                ("lemma", "name in assumes", "theorems that cite it", "entries of the audit that rest on it"),
            )
        ),
        rows,
    )
    text = markdown(Document(("The facts",), (*ProofWriter().facts(list(FACTS)), table)), level=2)
    return f"{FACTS_INTRODUCTION.format(count=len(FACTS))}\n\n{text}\n"


if __name__ == "__main__":
    report = sc.audit()
    for name, text in (("errata.md", page(report)), ("facts.md", facts_page(report))):
        Path(__file__).with_name(name).write_text(text, encoding="utf-8", newline="\n")
