"""Referee a made-up manuscript, in which no two equations are alike.

`manuscript.py SECTIONS` prints the seconds, and 0 in place of a fingerprint. It has at most 280 sections, and
fails on a wrong verdict. With the word `again` it times a second run, after one equation was edited.
"""

import os
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath}
\newcommand{\poch}[2]{\left(#1\right)_{#2}}
\begin{document}
"""
SECTION = r"""
\section{The case @}
Let $x$ be real. We define
\begin{equation}\label{sum@}
  f_n := \sum_{k=0}^{n} \binom{n}{k} (x + @)^k .
\end{equation}
The sum \eqref{sum@} has a closed form, and hence a recurrence:
\begin{align}
  f_n &= (x + @ + 1)^n , \\
  f_{n+1} - f_n &= (x + @) f_n .
\end{align}
For $n \ge 1$ a factor splits off,
\begin{equation}
  \poch{@ x}{n} = @ x \poch{@ x + 1}{n - 1} ,
\end{equation}
and here is a sign that is misprinted:
\begin{equation}
  \sum_{k=0}^{n} (k + @) = \frac{(n + 1)(2 \cdot @ - n)}{2} .
\end{equation}
"""
VERDICTS = {"definition": 1, "proved": 3, "refuted": 1}  # in each section


def referee(sections, edit=("", "")):
    from symcradle.referee import check_file

    body = "".join(SECTION.replace("@", str(number)) for number in sections).replace(*edit, 1)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "manuscript.tex")
        path.write_text(PREAMBLE + body + r"\end{document}")
        start = time.perf_counter()
        report = check_file(path)
        seconds = time.perf_counter() - start
    found = Counter(row.finding.kind for row in report.rows)
    if found != {kind: count * len(sections) for kind, count in VERDICTS.items()}:
        sys.exit(f"the verdicts are wrong: {found}")
    return seconds


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["SYMCRADLE_CACHE"]:
        referee([2, 3])  # imports and the start of the workers are not part of the work
        # The numbers in the formulas are about as large at every length, since large ones cost more.
        count = int(sys.argv[1])
        numbers = [4 + 280 * place // count for place in range(count)]
        seconds = referee(numbers)
        if sys.argv[2:] == ["again"]:
            seconds = referee(numbers, edit=("(x + 4) f_n", "4 f_n + x f_n"))
        print(seconds, 0)
