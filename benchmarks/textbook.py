"""Referee four made-up sections in the manner of a handbook, with eleven equations each.

`textbook.py` prints the seconds, and 0 in place of a fingerprint. It fails unless all is proved.
"""

import sys
import tempfile
import time
from pathlib import Path

# The name, the argument, and the series of the polynomial, with the coefficients of its two relations.
FAMILIES = [
    ("K", "{}_2F_1(-n,-x;-N;1/p)", "p(N-n)", "n(1-p)", "-x", "p(N-x)", "x(1-p)", "-n"),
    ("M", "{}_2F_1(-n,-x;b;1-1/c)", "c(n+b)", "n", "(c-1)x", "c(x+b)", "x", "n(c-1)"),
    ("C", "{}_2F_0(-n,-x;-;-1/a)", "a", "n", "-x", "a", "x", "-n"),
    ("D", "{}_2F_1(-n,-x;2b;2)", "(n+2b)", "(-n)", "2x", "(x+2b)", "(-x)", "2n"),
]
SUMS = [
    r"\sum_{k=0}^n \binom{n}{k} (y+@)^k = (y+@+1)^n",
    r"\sum_{k=0}^n \binom{n}{k} \binom{m+@}{k} = \binom{n+m+@}{n}",
    r"\sum_{k=0}^n \frac{(y+@)_k}{k!} = \frac{(y+@+1)_n}{n!}",
    r"{}_2F_1(-n,y;z+@;1) = \frac{(z+@-y)_n}{(z+@)_n}",
    r"(y+@)_{2n} = 4^n \left(\frac{y+@}{2}\right)_n \left(\frac{y+@+1}{2}\right)_n",
    r"\sum_{k=0}^n \frac{(-1)^k}{k+@} \binom{n}{k} = \frac{n!}{(@)_{n+1}}",
]


def section(number, letter, series, A, C, value, B, D, eigenvalue):
    def at(n, x):
        return f"{letter}_{{{n}}}({x})"

    span = r", \quad n = 0,\ldots,N-1" if "N" in series else ""

    def relation(factor, up, down, after, before):
        here = at("n", "x")
        return f"{factor} {here} = {up} {after} - ({up} + {down}) {here} + {down} {before}{span}"

    equations = [
        f"{at('n', 'x')} := {series}",
        f"{at('n', 0)} = 1",
        f"{at(0, 'x')} = 1",
        relation(value, A, C, at("n+1", "x"), at("n-1", "x")),
        relation(eigenvalue, B, D, at("n", "x+1"), at("n", "x-1")),
        *(each.replace("@", str(number)) for each in SUMS),
    ]
    return f"\\section{{{letter}}}\n" + "".join(
        f"\\begin{{equation}}{x}\\end{{equation}}\n" for x in equations
    )


def referee(body):
    try:
        from symcradle.referee import check_file
    except ImportError:  # the second release
        from symcradle.reasoning.refereeing import check_file

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "textbook.tex")
        path.write_text(rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}")
        start = time.perf_counter()
        kinds = [row.finding.kind for row in check_file(path).rows]
        if set(kinds) - {"definition", "proved"}:
            sys.exit(f"the verdicts are wrong: {kinds}")
        return time.perf_counter() - start


if __name__ == "__main__":
    referee("".join(rf"\[{each.replace('@', '9')}\]" for each in SUMS))  # this starts the workers
    print(referee("".join(section(number, *each) for number, each in enumerate(FAMILIES, 1))), 0)
