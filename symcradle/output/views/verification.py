"""The findings of ``verify``."""

from symcradle.chains.verifying.report import Verification
from symcradle.output.document import Block, Column, Document, Line, Paragraph, Table, separated
from symcradle.output.views.chain import assumed, heading
from symcradle.symbols import N


def document(report: Verification) -> Document:
    rows = tuple((each.name, each.verdict, each._detail) for each in report.results)
    letters = separated(((each,) for each in sorted(report.chain.free_symbols, key=str)), ", ")
    scope = ("for this ", N, " alone", *((", as identities in ", *letters) if letters else ()))
    closing: Line = ("Checked exactly, ", *scope, ".") if report else ("Refuted.",)
    if not report.chain._model.solved:
        fault = "The eigenvalues are radicals too deep to compute with"
        fault = fault if report.chain._model.closed else "No closed form of the eigenvalues was found"
        closing += (f" {fault}, so the spectrum and the motion were not checked.",)
    columns = Column("check"), Column("verdict"), Column("detail")
    in_words = tuple((name.replace("_", " "), *rest) for name, *rest in rows)
    table = Table(columns, rows, printed=Table(columns, in_words))
    blocks: tuple[Block, ...] = (table, Paragraph(closing), *assumed(report.chain))
    return Document(("Verification of the ", *heading(report.chain)), blocks)


def data(report: Verification) -> dict[str, object]:
    results = [
        {
            "name": each.name,
            "verdict": each.verdict,
            "detail": each.detail,
            "witness": each.witness and vars(each.witness),
        }
        for each in report.results
    ]
    return {
        "N": report.chain.N,
        "verdict": report.verdict,
        "conditions": report.conditions,
        "results": results,
    }
