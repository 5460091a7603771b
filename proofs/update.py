"""Write this directory afresh, and the proofs that ship for prove and audit: python proofs/update.py

Only statements that have no proof yet are searched for. With --afresh, all are.
"""

import re
import sys
from pathlib import Path

import symcradle as sc
from symcradle.checker.facts import FACTS
from symcradle.output.document import Document
from symcradle.output.latex import markdown
from symcradle.output.views.theorems import ProofWriter, title_of
from symcradle.paper.audit import heads as audit_heads
from symcradle.paper.proving import certificates, standalone
from symcradle.paper.proving.theorems import THEOREMS, heads

INTRODUCTION = """\
# Proofs for every N

Each theorem has a page with its proof, and a file with a certificate for each obligation. The
[textbook facts](../docs/facts.md) that they assume are stated once. `python proofs/check.py proofs` replays
the certificates with the standard library alone, and [docs/proofs.md](../docs/proofs.md) describes them.
`python proofs/update.py` generates this directory.

| theorem | subject | name for `prove` | obligations | certificates |
|---|---|---|---|---|"""


def page(name: str) -> list[str]:
    """A theorem with the definition of every letter. All pages number the results alike."""
    writer = ProofWriter()
    text = markdown(Document((title_of(name),), (*writer.theorem(name), *writer.division())), level=1)
    links = [
        f"- {kind} {reference.number}: [{title_of(other)}]({file}.md)"
        for other, reference in writer.references.items()
        for kind, file in [("Lemma", "../docs/facts") if other in FACTS else ("Theorem", other)]
        if other != name and re.search(rf"{kind}\s{reference.number}\b", text)
    ]
    return [text, *(["## Results used", "\n".join(links)] if links else [])]


def statements() -> list[dict]:
    """All that a proof ships for."""
    return [*(head for name in THEOREMS for head in heads(name)), *audit_heads()]


def update(directory: Path) -> None:
    proofs = sc.prove(out=directory)
    if proofs.verdict != "proved":
        raise SystemExit(str(proofs))
    rows = (
        f"| {at} | [{title_of(x.name)}]({x.name}.md) | `{x.name}` | {x.obligations} | [JSON]({x.name}.json) |"
        for at, x in enumerate(proofs.results, 1)
    )
    pages = {name: page(name) for name in THEOREMS} | {"README": ["\n".join((INTRODUCTION, *rows))]}
    for name, parts in pages.items():
        (directory / f"{name}.md").write_text("\n\n".join(parts) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    package = Path(certificates.__file__).parent
    kept = certificates.text_for(statements(), afresh="--afresh" in sys.argv)
    (package / certificates.FILE).write_text(kept, encoding="ascii", newline="\n")
    certificates.kept.cache_clear()
    released = "".join(f"{name} {key}\n" for name, (_, keys) in standalone.listing().items() for key in keys)
    (package / standalone.RELEASED).write_text(released, encoding="ascii", newline="\n")
    update(Path(__file__).parent)
