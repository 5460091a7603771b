import os
import re
import shutil
import subprocess
from itertools import count

import pytest

_FAULTS = re.compile(r"^(?:!|Overfull \\[hv]box|Missing character|.*multiply defined).*(?:\n.*){0,3}", re.M)
_MANUSCRIPT = r"""\documentclass[%s]{%s}
\usepackage{amsmath,booktabs,longtable}
\begin{document}
%s
\end{document}
"""


def _missing(tool):
    (pytest.fail if os.environ.get("SYMCRADLE_REQUIRE_TOOLS") else pytest.skip)(f"{tool} is not installed")


@pytest.fixture
def pdflatex(tmp_path):
    """Compile LaTeX and return the path of the PDF. An error, an overfull box or a lost glyph fails the test.

    A text that is not a whole document is pasted into a manuscript of this ``style`` and these ``options``.
    """
    if not shutil.which("pdflatex"):
        _missing("pdflatex")
    numbers = count()

    def compile(text, columns=1, options="10pt", style="article"):
        if (
            style != "article"
            and subprocess.run(["kpsewhich", f"{style}.cls"], capture_output=True).returncode
        ):
            _missing(style)
        if not text.startswith(r"\documentclass"):
            text = _MANUSCRIPT % (options + ",twocolumn" * (columns == 2), style, text)
        source = tmp_path / f"export{next(numbers)}.tex"
        source.write_text(text, encoding="ascii")
        command = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "-no-shell-escape", source.name]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=300)
        faults = _FAULTS.findall(source.with_suffix(".log").read_text(errors="replace"))
        assert not faults, f"{source}:\n" + "\n".join(faults[:5])
        assert done.returncode == 0, source
        return source.with_suffix(".pdf")

    return compile
