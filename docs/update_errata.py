"""Write errata.md afresh, and the certificates that the audit replays: python docs/update_errata.py"""

from pathlib import Path

import symcradle as sc
from symcradle.output.document import Document
from symcradle.output.latex import markdown
from symcradle.output.views import audit as view
from symcradle.paper import certificates
from symcradle.paper.deciding import on_stated_range
from symcradle.paper.general import plan_of
from symcradle.paper.results import Audit
from symcradle.paper.source import everything

INTRODUCTION = """\
# Errata and audit of arXiv:2108.09386

`symcradle audit` accounts for each numbered equation of Schérer, Vinet and Zhedanov, *Analytic "Newton's
cradles" with perfect transfer and fractional revival*, and for claims in its prose. It finds {tally}.
A misprint is one of the arXiv text: the journal version was not seen. Several share one cause, and some
fail only in a corner or under one reading, as their notes say.

`python docs/update_errata.py` generates this page and those certificates.

## Running the audit

```
symcradle audit                      # everything
symcradle audit 60 52-53 'after 103' # these in full; (60) and 52,53 are read too
```

In Python, `sc.audit(60, "52-53")` has `entries` and `misprints`, and `[60]` finds an entry. A claim is named
by the nearest equation, with a `b` for the second one there.

| status | means |
|---|---|
| `proved` | certificates show for every N that the printed formula follows from the theorems and lemmas \
of [`prove`](proofs.md) that the entry names |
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
| U, A⁻¹, the motion, or a letter after surgery or an affine change | a formula that is *quoted* from the \
statement of a theorem or lemma; what is left of U and its like is an arbitrary real number |
| θ, t* | their values, with further identities which show that these obey (81) and give the phases |
| a product of matrices | its general entry |
| sums over the modes | their terms, mode by mode; a Kronecker delta beside them is such a sum too |

The steps of these certificates ship with the package, which spares the search for them. Each audit forms the
identities anew from the printed formulas and replays every certificate, and searches only if one is rejected.

The proof of a quoted formula is partly or wholly prose. Some entries, such as (17), (31) and (107), only
restate what they quote, so that the checker adds no more than that both say the same. `audit 107` shows the
quoted formulas. A reduced identity may ask for more than the printed formula does, so its failure leaves
the entry `checked` and makes no misprint.

| exit status | when |
|---|---|
| 0 | the whole audit ran and corrected each misprint, or no named equation is a misprint |
| 1 | a named equation is a misprint, or a correction failed |
| 3 | a judgement was left open, and has the status `undecided`; the time allowed for an equation is 900 s, \
or what `--limit seconds=…` sets |

In JSON each of the `entries` has `equation`, `status`, the `formula` in LaTeX, and where they apply `claim`,
`parity`, `range`, `proviso`, `nonzero`, `theorems`, `quoted`, `replayed`, `tested`, `counterexample`,
`reason` and `note`. Each of `quoted` has a `formula`, and the `theorems` and `lemmas` that state it. A
`correction` has a `verdict` and the same details. `sets` holds the chains that `tested` names."""


def page(report: Audit) -> str:
    misprints = [block for entry in report.misprints for block in view.section(entry)]
    sections = (
        Document(("Misprints",), tuple(misprints)),
        Document(("Every equation and claim",), (view.overview(report), *view.conventions(report))),
    )
    parts = (INTRODUCTION.format(tally=view.tally(report)), *(markdown(each, level=2) for each in sections))
    return "\n\n".join(parts) + "\n"


def claims() -> list:
    """The goals of all formulas that are not misprinted, and of the corrections."""
    forms = (each.corrected or each for each in everything().values() if not each.defines)
    goals = dict.fromkeys(goal for each in forms for goal in plan_of(each).goals)
    return [on_stated_range(goal.context.meaning(goal.statement)) for goal in goals]


if __name__ == "__main__":
    kept = Path(certificates.__file__).with_name(certificates.FILE)
    kept.write_text(certificates.text_for(claims()), encoding="ascii", newline="\n")
    Path(__file__).with_name("errata.md").write_text(page(sc.audit()), encoding="utf-8", newline="\n")
